"""This package turns records into triples and back. The mapping supplies facts, and the shapes judge them."""
