"""The site of `gndgraph serve`."""
