"""This package has what records and RDF share: the description of a format, and the cutting of text, JSON and XML."""
