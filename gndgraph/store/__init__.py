"""A store holds the newest version of each record, an index for names and links, and the graph for SPARQL."""
