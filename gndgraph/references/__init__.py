"""This package checks and repairs the GND numbers in the user's own titles, editions and tables."""
