"""This package has the functions that are named like the commands, and those that the command line and the site need.

Only what `gndgraph` itself exports is public. A `source` is a path, an open stream, an `rdflib.Graph`, an `Endpoint`, a
list of these, or `Sources`. Iterators read their source as they are consumed. Errors are subclasses of GndgraphError.
"""
