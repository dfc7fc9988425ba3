"""RDF as gndgraph handles it in bulk, which is N-Triples text, and the syntaxes that it comes in."""
