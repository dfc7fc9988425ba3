"""This package forms new records from a table of facts, as the guides prescribe."""
