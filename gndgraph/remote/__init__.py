"""Services on the network: a client for each."""
