"""The persons and families of the GND: records to RDF, cataloguing rules, access points and networks.

What this module exports is the whole public interface. Everything in its submodules may change.
"""

from gndgraph.runtime import compiled as _compiled  # noqa: F401 - before any module that it may stand in for
from gndgraph.api import (
    Answer, Change, Cluster, ComparedFinding, Difference, Duplicate, Endpoint, Fetched, Finding, Fixed, GndgraphError,
    Heading, InputError, Link, Loaded, Match, Member, Notice, Person, PersonRow, Publication, QueryTimeoutError, Rule,
    Sources, Summary, Updated, UsageError, View, convert, diff, duplicates, fetch, find, fix, graph, headings, load,
    match, network, persons, publish, queries, query, rules, to_networkx, update, validate,
)  # fmt: skip
from gndgraph.web import serve

__all__ = [
    "Answer", "Change", "Cluster", "ComparedFinding", "Difference", "Duplicate", "Endpoint", "Fetched", "Finding",
    "Fixed", "GndgraphError", "Heading", "InputError", "Link", "Loaded", "Match", "Member", "Notice", "Person",
    "PersonRow", "Publication", "QueryTimeoutError", "Rule", "Sources", "Summary", "Updated", "UsageError", "View",
    "convert", "diff", "duplicates", "fetch", "find", "fix", "graph", "headings", "load", "match", "network", "persons",
    "publish", "queries", "query", "rules", "serve", "to_networkx", "update", "validate",
]  # fmt: skip
