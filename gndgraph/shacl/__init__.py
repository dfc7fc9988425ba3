"""This package is a SHACL engine. It knows nothing of the GND."""
