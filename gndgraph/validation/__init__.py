"""This package checks records against the cataloguing rules, which are the SHACL shapes in `shapes/`."""
