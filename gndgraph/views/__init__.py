"""What is derived from the graph: access points, query results and networks."""
