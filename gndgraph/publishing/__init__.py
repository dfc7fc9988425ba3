"""This package writes dumps: one converted file, or a whole publication."""
