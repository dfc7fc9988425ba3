"""This module adds the access points to a record that is shown to the public."""

from collections.abc import Iterable

from pyoxigraph import Literal

from gndgraph.formats.rdf.terms import gg, iri_term, literal, rdfs
from gndgraph.formats.rdf.triples import Triples, join, together

_DERIVED = {"authorized": (gg.authorizedAccessPoint, rdfs.label), "variant": (gg.variantAccessPoint,)}
_ALL_DERIVED = {predicate for predicates in _DERIVED.values() for predicate in predicates}


def _literal(text: str) -> str:
    return literal(text) if text.isprintable() else str(Literal(text))


def with_access_points(iri: str, triples: Triples, names: Iterable[tuple[str, str]]) -> Triples:
    """Return the triples with the access points. The authorized one is also the label, which any RDF tool shows."""
    record = iri_term(iri)
    if triples.has(gg.authorizedAccessPoint):  # the source was itself a publication
        triples = triples.keeping(lambda triple: triple[0] != record or triple[1] not in _ALL_DERIVED)
    derived = [(record, predicate, _literal(text)) for kind, text in names for predicate in _DERIVED[kind]]
    stated = set(triples.with_predicate(rdfs.label))
    return together([join(triple for triple in derived if triple not in stated), triples])
