"""This package knows how catalogue records, RDF and tables are written, and no other package does."""
