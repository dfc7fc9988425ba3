"""This module prepares a record for the public: it removes editorial notes, and adds the access points."""

from collections.abc import Iterable

from pyoxigraph import Literal

from gndgraph.formats.rdf.terms import gg, iri_term, literal
from gndgraph.formats.rdf.triples import Triples, join, together

_DERIVED = {"authorized": gg.authorizedAccessPoint, "variant": gg.variantAccessPoint}


def without_editorial_notes(triples: Triples) -> Triples:
    """Return the triples without the notes in 667. The flag for the Basic Heading is no note, and stays."""
    notes = triples.subjects(gg.field, literal("667"))
    return triples.without(notes) if notes else triples


def with_access_points(iri: str, triples: Triples, names: Iterable[tuple[str, str]]) -> Triples:
    if triples.has(gg.authorizedAccessPoint):  # the source was itself a publication
        triples = triples.keeping(lambda triple: triple[1] not in _DERIVED.values())
    return together([join((iri_term(iri), _DERIVED[kind], str(Literal(text))) for kind, text in names), triples])
