"""A record as others may see it."""

import re
from collections.abc import Iterable

from pyoxigraph import Literal

from gndgraph.rdf.description import keeping
from gndgraph.rdf.terms import gg

_EDITORIAL = f' {gg.field} "667" .\n'
_EDITORIAL_NODE = re.compile(rf"(_:\S++){re.escape(_EDITORIAL)}")
_DERIVED = {"authorized": gg.authorizedAccessPoint, "variant": gg.variantAccessPoint}


def without_editorial_notes(triples: str) -> str:
    """The flag for the Basic Heading is a triple of its own, and stays."""
    if _EDITORIAL not in triples:
        return triples
    notes = _EDITORIAL_NODE.findall(triples)
    starts, ends = tuple(f"{note} " for note in notes), tuple(f"> {note} ." for note in notes)
    return "\n".join([line for line in triples.split("\n") if not (line.startswith(starts) or line.endswith(ends))])


def with_access_points(iri: str, triples: str, names: Iterable[tuple[str, str]]) -> str:
    if gg.authorizedAccessPoint in triples:  # the source was itself a publication
        triples = keeping(triples, lambda triple: triple[1] not in _DERIVED.values())
    return "".join([f"<{iri}> {_DERIVED[kind]} {Literal(text)} .\n" for kind, text in names]) + triples
