"""Writes a source again with its corrections, and all else byte for byte."""
