"""RDF as gndgraph handles it in bulk: the triples of one record, as N-Triples text."""
