"""A shapes graph, read without rdflib, whose import alone would take a third of the time for checking a draft."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import InputError
from gndgraph.formats.rdf.terms import TRUE, gg, owl, rdf, rdfs, sh, text_of
from gndgraph.formats.rdf.triples import Triple
from gndgraph.mapping.vocabularies import spelt_out
from gndgraph.runtime.resources import SHAPES

TARGETS = (sh.targetClass, sh.targetSubjectsOf, sh.targetObjectsOf, sh.targetNode, sh.target)
CLASS_TYPES = (rdfs.Class, owl.Class)
WITH_WORDS = {gg.wordPattern: sh.pattern, gg.wordSelect: sh.select}
"""Our properties that name kinds of words, and those of SHACL that they become when the words are spelt out."""


class ShapesFile(NamedTuple):
    name: str
    data: bytes
    base: str | None = None


@cache
def builtin_files() -> tuple[ShapesFile, ...]:
    """Without word-patterns.ttl, which is a copy of the vocabularies for other engines."""
    paths = sorted(path for path in SHAPES.glob("*.ttl") if path.stem != "word-patterns")
    return tuple(ShapesFile(path.name, path.read_bytes()) for path in paths)


class ShapesGraph:
    """Terms are N-Triples text. Blank nodes are numbered as they come, so every process has the same labels."""

    def __init__(self, files: tuple[ShapesFile, ...]) -> None:
        self.properties: dict[str, dict[str, list[str]]] = {}
        self.file_of: dict[str, ShapesFile] = {}
        """The file that first says something about a subject."""
        for number, file in enumerate(files):
            self._read(file, f"_:shape{number}n")

    def _read(self, file: ShapesFile, label: str) -> None:
        syntax = RdfFormat.from_extension(Path(file.name).suffix[1:]) or RdfFormat.TURTLE
        labels: dict[str, str] = {}

        def text(term: object) -> str:
            written = str(term)
            return labels.setdefault(written, f"{label}{len(labels)}") if written[0] == "_" else written

        try:
            for quad in pyoxigraph.parse(file.data, syntax, base_iri=file.base):
                subject, value = text(quad.subject), text(quad.object)
                self.file_of.setdefault(subject, file)
                properties, predicate = self.properties.setdefault(subject, {}), str(quad.predicate)
                if value not in (values := properties.setdefault(predicate, [])):
                    values.append(value)
                if predicate in WITH_WORDS:
                    properties[WITH_WORDS[predicate]] = [str(pyoxigraph.Literal(spelt_out(text_of(value))))]
        except SyntaxError as error:
            where = f"{file.name}:{error.lineno}" if error.lineno else file.name
            raise InputError(f"{where}: the shapes are no valid {syntax.name}: {error.msg}") from None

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
        """The text in that language, else one without a language, else the English one, else any."""
        texts = {term.rpartition('"')[2][1:3]: text_of(term) for term in self.all(subject, predicate)}
        return next((texts[key] for key in (language, "", "en", *texts) if key in texts), None)

    def members(self, head: str) -> list[str]:
        """The items of an RDF list."""
        nodes: dict[str, str] = {}
        while (first := self.one(head, rdf.first)) and head not in nodes:
            nodes[head], head = first, self.one(head, rdf.rest) or rdf.nil
        return list(nodes.values())

    def is_class(self, shape: str) -> bool:
        """A shape that is also a class has its instances as targets."""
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
        """The triples of a blank node, and of the blank nodes it leads to."""
        triples, waiting = [], [node]
        for subject in waiting:
            for predicate, values in self.properties.get(subject, {}).items() if subject[0] == "_" else ():
                triples += [(subject, predicate, value) for value in values]
                waiting += [value for value in values if value not in waiting]
        return triples

    def prologue(self, constraint: str) -> str:
        """The PREFIX lines for a query in the shapes."""
        holders = list(self.all(constraint, sh.prefixes))
        for holder in holders:
            holders += [other for other in self.all(holder, owl.imports) if other not in holders]
        declarations = (each for holder in holders for each in self.all(holder, sh.declare))
        return "".join(
            f"PREFIX {self.text(each, sh.prefix)}: <{self.text(each, sh.namespace)}>\n" for each in declarations
        )
