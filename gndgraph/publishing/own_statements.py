"""This module reads the publisher's own statements about persons, which are published beside the GND's."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import InputError
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.terms import blank_node, iri_term, is_blank, is_iri, text_of
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.formats.records.text import composed
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.mapping.editorial_notes import without_editorial_notes
from gndgraph.messages import Message, located
from gndgraph.publishing.exclusion import Exclusion
from gndgraph.runtime import limits
from gndgraph.runtime.output import extension_of


@dataclass(frozen=True)
class OwnStatements:
    files: tuple[str, ...]
    triples: Triples

    def without(self, exclusion: Exclusion) -> "OwnStatements":
        """Return the statements without those that have the number or a name of an excluded person.

        A blank node goes as a whole, with those around and within it, since the rest would still describe that person.
        """

        def reveals(term: str) -> bool:
            text = "" if is_blank(term) else text_of(term)
            return exclusion.is_numbered_in(text) or exclusion.is_named_in(text)

        statements = self.triples.statements()
        gone = {subject for subject, _, value in statements if is_blank(subject) and reveals(value)}
        while outer := {subject for subject, _, value in statements if is_blank(subject) and value in gone} - gone:
            gone |= outer
        reached = {value for _, _, value in statements if is_blank(value)}
        while True:
            left = [each for each in statements if gone.isdisjoint(each) and not any(map(reveals, each))]
            if not (orphans := reached - gone - {value for _, _, value in left}):
                return OwnStatements(self.files, join(left))
            gone |= orphans


def read_own_statements(paths: Iterable[str | os.PathLike[str]]) -> OwnStatements:
    """Read files of RDF into memory. Raises InputError, with the line, for one that is ill-formed or empty."""
    files, triples = [], set()
    for number, path in enumerate(map(Path, paths)):
        source = Input(path)
        data = next(source.chunks(limits.DOCUMENT_BYTES + 1), b"")
        if len(data) > limits.DOCUMENT_BYTES:
            raise InputError(
                located(source.name, Message("publishing.own-too-long", limit=limits.DOCUMENT_BYTES // 10**6))
            )
        refuse_entities(data, source.name)
        syntax = RdfFormat.from_extension(extension_of(path.name)) or RdfFormat.TURTLE
        labels: dict[str, str] = {}
        try:
            quads = list(pyoxigraph.parse(data, syntax))
        except SyntaxError as error:
            place = f"{source.name}:{error.lineno}" if error.lineno else source.name
            raise InputError(
                located(place, Message("publishing.own-syntax", syntax=syntax.name, reason=error.msg))
            ) from None
        if not quads:
            raise InputError(located(source.name, Message("publishing.own-empty")))
        for quad in quads:
            subject, value = (_usual(str(term), labels, f"own{number}n") for term in (quad.subject, quad.object))
            triples.add((subject, str(quad.predicate), value))
        files.append(path.name)
    return OwnStatements(tuple(files), without_editorial_notes(join(sorted(triples))))


def _usual(term: str, labels: dict[str, str], prefix: str) -> str:
    """Return a term as the dump writes it, so that the two graphs join and each run gives the same bytes."""
    if is_blank(term):
        return labels.setdefault(term, blank_node(f"{prefix}{len(labels)}"))
    if not is_iri(term):
        return composed(term)
    # The document about a record, at /about, is not the person.
    return iri_term(iri_of(number)) if "/about" not in term and (number := parse_number(text_of(term))) else term
