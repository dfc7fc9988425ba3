"""Any source as batches of descriptions, in one process or many, in order and counted. It knows no format."""
