"""Catalogue records: one format-neutral model, a reader for each format, and the MARC 21 writer."""
