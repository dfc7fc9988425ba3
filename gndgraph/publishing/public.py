"""A record as others may see it."""

from collections.abc import Iterable

from pyoxigraph import Literal

from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.rdf.triples import Triples, join, together

_DERIVED = {"authorized": gg.authorizedAccessPoint, "variant": gg.variantAccessPoint}


def without_editorial_notes(triples: Triples) -> Triples:
    """The flag for the Basic Heading is a triple of its own, and stays."""
    notes = triples.subjects(gg.field, '"667"')
    return triples.without(notes) if notes else triples


def with_access_points(iri: str, triples: Triples, names: Iterable[tuple[str, str]]) -> Triples:
    if triples.has(gg.authorizedAccessPoint):  # the source was itself a publication
        triples = triples.keeping(lambda triple: triple[1] not in _DERIVED.values())
    return together([join((f"<{iri}>", _DERIVED[kind], str(Literal(text))) for kind, text in names), triples])
