"""This package holds RDF as N-Triples text, and reads and writes the syntaxes that it comes in."""
