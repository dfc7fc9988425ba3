"""This package has one reader for each kind of file. It finds the GND numbers, and knows how to replace them."""
