"""This package finds the corrections for findings, tries them against the rules, and writes corrected records."""
