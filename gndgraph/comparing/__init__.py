"""This package tells what has changed between the records of two sources, or the findings of two reports."""
