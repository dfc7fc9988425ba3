"""Catalogue records: one model, what the fields of PICA, MARC 21 and Aleph mean, and the formats they come in."""
