"""Checks records against SHACL shapes. The rules themselves are in `shapes/`."""
