"""This module knows the prefixes that a query may use without declaring them."""

from gndgraph.formats.rdf.sparql import tokens
from gndgraph.formats.rdf.terms import DCTERMS, FOAF, PREFIXES, RDFS, SH, SKOS

USUAL_PREFIXES = PREFIXES | {
    "rdfs": RDFS, "dct": DCTERMS, "sh": SH, "skos": SKOS, "foaf": FOAF, "wd": "http://www.wikidata.org/entity/",
}  # fmt: skip


def undeclared_prefixes(query: str) -> list[str]:
    declared, used, previous = set[str](), dict[str, None](), ""
    for token in tokens(query):
        if token.kind == "term" and token.text[0] not in "<\"'@" and not token.text.startswith("_:"):
            prefix = token.text.partition(":")[0]
            if previous == "PREFIX":
                declared.add(prefix)
            used[prefix] = None
        previous = token.text
    return [prefix for prefix in used if prefix not in declared]


def with_usual_prefixes(query: str) -> str:
    """Return the query with its usual prefixes declared, for another server. Its lines keep their numbers."""
    known = (prefix for prefix in undeclared_prefixes(query) if prefix in USUAL_PREFIXES)
    return "".join(f"PREFIX {prefix}: <{USUAL_PREFIXES[prefix]}> " for prefix in known) + query
