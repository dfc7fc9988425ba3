"""The persons and families of the GND: records to RDF, cataloguing rules, access points and networks.

What this module exports is the whole public interface. Everything in its submodules may change.
"""

from gndgraph.api import (
    Answer, Change, Cluster, ComparedFinding, Difference, Endpoint, Fetched, Finding, GndgraphError, Heading,
    InputError, Link, Loaded, Member, Notice, Person, Publication, QueryTimeoutError, Rule, Sources, Summary, Updated,
    UsageError, View,
    convert, diff, fetch, find, graph, headings, load, network, publish, queries, query, rules, update, validate,
)  # fmt: skip
from gndgraph.web import serve

__all__ = [
    "Answer", "Change", "Cluster", "ComparedFinding", "Difference", "Endpoint", "Fetched", "Finding", "GndgraphError",
    "Heading", "InputError", "Link", "Loaded", "Member", "Notice", "Person", "Publication", "QueryTimeoutError", "Rule",
    "Sources", "Summary", "Updated", "UsageError", "View",
    "convert", "diff", "fetch", "find", "graph", "headings", "load", "network", "publish", "queries", "query", "rules",
    "serve", "update", "validate",
]  # fmt: skip
