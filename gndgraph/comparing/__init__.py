"""What changed: between the records of two sources, and between the findings of two reports."""
