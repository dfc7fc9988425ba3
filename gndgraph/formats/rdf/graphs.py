"""This module converts N-Triples text to and from the graphs of Oxigraph and rdflib."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Store

if TYPE_CHECKING:
    import rdflib

Term = NamedNode | BlankNode | Literal
Row = dict[str, Term]


def quads(triples: str) -> Iterator[pyoxigraph.Quad]:
    """Parse N-Triples. Unlike `Store.load`, this keeps the labels of blank nodes, which name their record."""
    return pyoxigraph.parse(triples, RdfFormat.N_TRIPLES, lenient=True)


def in_memory(triples: str) -> Store:
    store = Store()
    store.extend(quads(triples))
    return store


def as_term(text: str) -> Term:
    if text[0] == "_":
        return BlankNode(text[2:])
    term = next(quads(f"_:s <urn:p> {text} .")).object
    assert isinstance(term, Term)
    return term


def select(store: Store, query: str) -> pyoxigraph.QuerySolutions:
    solutions = store.query(query)
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    return solutions


@contextmanager
def quiet_rdflib() -> Iterator[None]:
    """rdflib logs a traceback for each date before Christ, and pySHACL changes how rdflib makes literals."""
    import rdflib

    logger, normalizes = logging.getLogger("rdflib.term"), rdflib.NORMALIZE_LITERALS
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.disabled, rdflib.NORMALIZE_LITERALS = was_disabled, normalizes


def term_to_rdflib(term: object) -> "rdflib.term.Identifier":
    """Return a term of Oxigraph for rdflib. Literals and the labels of blank nodes stay as they are written."""
    import rdflib

    if isinstance(term, Literal):
        is_text = term.language or term.datatype.value.endswith("#string")
        return rdflib.Literal(term.value, term.language, None if is_text else term.datatype.value, normalize=False)
    if isinstance(term, NamedNode | BlankNode):
        return rdflib.BNode(term.value) if isinstance(term, BlankNode) else rdflib.URIRef(term.value)
    return rdflib.Literal(str(term))  # rdflib has no triple terms


def to_rdflib(parts: Iterable[str], into: "rdflib.Graph | None" = None) -> "rdflib.Graph":
    import rdflib

    graph = rdflib.Graph() if into is None else into
    for part in parts:
        with quiet_rdflib():
            for quad in quads(part):
                graph.add((term_to_rdflib(quad.subject), term_to_rdflib(quad.predicate), term_to_rdflib(quad.object)))
    return graph


def from_rdflib(term: "rdflib.term.Node") -> str:
    """Return a term of rdflib as N-Triples."""
    import rdflib

    if isinstance(term, rdflib.Literal):
        datatype = NamedNode(term.datatype) if term.datatype else None
        return str(Literal(str(term), language=term.language, datatype=datatype))
    return f"_:{term}" if isinstance(term, rdflib.BNode) else f"<{term}>"


def graph_as_triples(graph: "rdflib.Graph") -> str:
    return "".join(sorted(" ".join(map(from_rdflib, triple)) + " .\n" for triple in graph.triples((None, None, None))))
