"""What the formats of records and of RDF share: how one is described, and the cutting of text, JSON and XML."""
