"""This package has a client for each service on the network, and the one HTTP policy that they share."""
