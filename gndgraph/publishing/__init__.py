"""Dumps: one converted file, or a whole publication."""
