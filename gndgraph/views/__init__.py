"""This package runs SPARQL on the graph: the view of the access points, the other views, and users' queries."""
