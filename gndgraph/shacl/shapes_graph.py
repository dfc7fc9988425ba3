"""This module reads shapes without rdflib, whose import alone would take a third of the time of a small check."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import InputError
from gndgraph.formats.rdf.terms import TRUE, blank_node, is_blank, language_of, owl, rdf, rdfs, sh, text_of
from gndgraph.formats.rdf.triples import Triple
from gndgraph.messages import Message, located

TARGETS = (sh.targetClass, sh.targetSubjectsOf, sh.targetObjectsOf, sh.targetNode, sh.target)
CLASS_TYPES = (rdfs.Class, owl.Class)


class ShapesFile(NamedTuple):
    name: str
    data: bytes
    base: str | None = None
    is_trusted: bool = False
    """The caller vouches that the file's shapes may take the engine's shortcuts.

    Their patterns mean the same in RE2, Oxigraph and Python. Their queries bind `$this` before they use it. They do
    not tell `01` from `1`, and use no constraint component or function of their own.
    """


class ShapesGraph:
    """A shapes graph holds terms as N-Triples text. Its blank nodes have the same labels in every process."""

    def __init__(self, files: tuple[ShapesFile, ...]) -> None:
        self.properties: dict[str, dict[str, list[str]]] = {}
        self.file_of: dict[str, ShapesFile] = {}
        """Each subject belongs to the file that first says something about it."""
        for number, file in enumerate(files):
            self.read(file, number)

    def read(self, file: ShapesFile, number: int) -> None:
        """Add the shapes of a file. Its number sets its blank nodes apart from those of other files."""
        label = f"shape{number}n"
        syntax = RdfFormat.from_extension(Path(file.name).suffix[1:]) or RdfFormat.TURTLE
        labels: dict[str, str] = {}

        def text(term: object) -> str:
            written = str(term)
            return labels.setdefault(written, blank_node(f"{label}{len(labels)}")) if is_blank(written) else written

        try:
            for quad in pyoxigraph.parse(file.data, syntax, base_iri=file.base):
                subject, value = text(quad.subject), text(quad.object)
                self.file_of.setdefault(subject, file)
                self.add(subject, str(quad.predicate), value)
        except SyntaxError as error:
            where = f"{file.name}:{error.lineno}" if error.lineno else file.name
            raise InputError(located(where, Message("shapes.syntax", syntax=syntax.name, reason=error.msg))) from None

    def add(self, subject: str, predicate: str, value: str) -> None:
        if value not in (values := self.properties.setdefault(subject, {}).setdefault(predicate, [])):
            values.append(value)

    def is_trusted(self, shape: str) -> bool:
        return self.file_of[shape].is_trusted

    def all(self, subject: str, predicate: str) -> list[str]:
        return self.properties.get(subject, {}).get(predicate, [])

    def one(self, subject: str, predicate: str) -> str | None:
        return next(iter(self.all(subject, predicate)), None)

    def text(self, subject: str, predicate: str) -> str | None:
        return None if (term := self.one(subject, predicate)) is None else text_of(term)

    def uses(self, predicate: str) -> bool:
        return any(predicate in properties for properties in self.properties.values())

    def says(self, subject: str, predicate: str) -> bool:
        return TRUE in self.all(subject, predicate)

    def in_language(self, subject: str, predicate: str, language: str) -> str | None:
        """Return the text in the language, else one without a language, else the English one, else any."""
        texts = {language_of(term)[:2]: text_of(term) for term in self.all(subject, predicate)}
        return next((texts[key] for key in (language, "", "en", *texts) if key in texts), None)

    def members(self, head: str) -> list[str]:
        """Return the items of an RDF list."""
        nodes: dict[str, str] = {}
        while (first := self.one(head, rdf.first)) and head not in nodes:
            nodes[head], head = first, self.one(head, rdf.rest) or rdf.nil
        return list(nodes.values())

    def is_class(self, shape: str) -> bool:
        """Return whether a shape is also a class, so that its instances are its targets."""
        types = self.all(shape, rdf.type)
        is_shape = sh.NodeShape in types or sh.PropertyShape in types
        return is_shape and any(kind in types for kind in CLASS_TYPES)

    def targeted_shapes(self) -> list[str]:
        return [
            shape
            for shape, properties in self.properties.items()
            if any(target in properties for target in TARGETS) or self.is_class(shape)
        ]

    def triples(self) -> Iterator[Triple]:
        for subject, properties in self.properties.items():
            for predicate, values in properties.items():
                for value in values:
                    yield subject, predicate, value

    def below(self, node: str) -> list[Triple]:
        """Return the triples of a blank node, and of the blank nodes that it leads to."""
        triples, waiting = [], [node]
        for subject in waiting:
            for predicate, values in self.properties.get(subject, {}).items() if is_blank(subject) else ():
                triples += [(subject, predicate, value) for value in values]
                waiting += [value for value in values if value not in waiting]
        return triples

    def prologue(self, constraint: str) -> str:
        """Return the PREFIX lines for the query of a constraint."""
        holders = list(self.all(constraint, sh.prefixes))
        for holder in holders:
            holders += [other for other in self.all(holder, owl.imports) if other not in holders]
        declarations = (each for holder in holders for each in self.all(holder, sh.declare))
        return "".join(
            f"PREFIX {self.text(each, sh.prefix)}: <{self.text(each, sh.namespace)}>\n" for each in declarations
        )
