"""This package changes fields in the text of a record, and leaves every other character as it is."""
