"""Services on the network: a client for each, and the one HTTP policy that they share."""
