"""Reading any source as batches of descriptions, in one process or many."""
