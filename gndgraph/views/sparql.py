"""The text of SPARQL queries: which terms it names."""

import re

from gndgraph.rdf.terms import rdf

_PREFIX = re.compile(r"(?i)PREFIX\s+(\w*):\s*<([^<>]*)>")


def terms_in(query: str) -> frozenset[str]:
    """At least the IRIs that one of our own queries names. Triples with other predicates need not be loaded for it."""
    prefixes = dict(_PREFIX.findall(query))
    names = re.findall(r"(\w*):(\w+)", query)
    named = (f"<{prefixes[prefix]}{name}>" for prefix, name in names if prefix in prefixes)
    return frozenset([*named, *re.findall(r"<[^<>\s]+>", query), *([rdf.type] if " a " in query else [])])
