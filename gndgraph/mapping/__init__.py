"""From records to triples. The mapping supplies facts; it is for the shapes to judge them."""
