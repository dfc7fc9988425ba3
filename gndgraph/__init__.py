"""The persons and families of the GND: records to RDF, cataloguing rules, access points and networks.

What this module exports is the whole public interface. Everything in its submodules may change.
"""

from gndgraph.api import (
    Answer, Change, Cluster, Endpoint, Finding, GndgraphError, Heading, InputError, Link, Loaded, Member, Notice,
    Person, Publication, QueryTimeoutError, Rule, Sources, Summary, UsageError, View,
    convert, find, graph, headings, load, network, publish, queries, query, rules, validate,
)  # fmt: skip
from gndgraph.web import serve

__all__ = [
    "Answer", "Change", "Cluster", "Endpoint", "Finding", "GndgraphError", "Heading", "InputError", "Link", "Loaded",
    "Member", "Notice", "Person", "Publication", "QueryTimeoutError", "Rule", "Sources", "Summary", "UsageError",
    "View", "convert", "find", "graph", "headings", "load", "network", "publish", "queries", "query", "rules", "serve",
    "validate",
]  # fmt: skip
