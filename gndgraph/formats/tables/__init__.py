"""This package reads tables as people save them."""
