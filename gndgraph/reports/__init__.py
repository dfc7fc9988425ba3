"""This package writes results as text, tables, pages and pictures."""
