"""This module finds the field of a record that a term comes from, and the line of that field."""

from functools import cached_property
from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import (
    dcatde,
    dcterms,
    gg,
    gndo,
    iri_term,
    is_iri,
    is_literal,
    label_of,
    local_name,
    text_of,
)
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.reverse import name_at

_FIELDS = {
    gndo.preferredNameEntityForThePerson: "100", gg.preferredName: "100",
    gndo.variantNameEntityForThePerson: "400", gg.variantName: "400",
    gg.date: "548", gg.otherName: "700", gg.relation: "", gg.successor: "", gg.note: "",
    gg.otherIdentifier: "024", gg.irregularity: "",
}  # fmt: skip


class FieldPlaces:
    """This class knows the fields of one record. It parses the triples only if a finding has a value to place."""

    def __init__(self, description: Description) -> None:
        self.description = description
        self._by_text: dict[str, dict[str, str]] = {}

    @cached_property
    def nodes(self) -> Nodes:
        return Nodes(self.description.triples)

    @cached_property
    def numbers(self) -> dict[str, str]:
        """Map each node that is a field to its PICA3 number."""
        return {
            node: number or self.nodes.text(node, gg.field)
            for predicate, number in _FIELDS.items()
            for node in self.nodes.all(self.description.subject, predicate)
        }

    @cached_property
    def links(self) -> dict[str, str]:
        """Map the target of each link to the first field that links to it."""
        links: dict[str, str] = {}
        for node in reversed(self.numbers):
            links |= dict.fromkeys(self.nodes.all(node, gg.target), node)
            links |= {iri_term(iri_of(idn)): node for idn in self.nodes.texts(node, gg.idn)}
        return links

    def _with_text(self, number: str, text: str) -> str | None:
        """Return the node of the first field that has this number and text."""
        if number not in self._by_text:
            nodes = [node for node, its in self.numbers.items() if its == number]
            self._by_text[number] = {self.text(node): node for node in reversed(nodes)}
        return self._by_text[number].get(text)

    def text(self, node: str) -> str:
        properties = self.nodes.properties[node]
        for predicate in (gg.text, gg.label, gndo.preferredName, gg.number):
            if predicate in properties and (text := text_of(properties[predicate][0])):
                return text
        return name_at(self.nodes, node).label or number_of(self.nodes.text(node, gg.target)) or ""

    def place(self, terms: list[str], number: str | None) -> tuple[str | None, int | None]:
        """Return the field and line of the first term that has a place, or else of the rule's field `number`."""
        for term in terms:
            node = term if term in self.numbers else self.links.get(term)
            if is_literal(term):
                text = text_of(term)
                fitting = (self._with_text(each, text) for each in (number or "", "400" if number == "100" else ""))
                node = next(filter(None, fitting), None) or self.links.get(iri_term(iri_of(text)))
            if node:
                return self.numbers[node], self.description.line_of_node(label_of(node)) or self.description.line
        line = self.description.lines.get(number or "")
        if terms and number in ("100", "548") and not line:
            nodes = [node for node, its in self.numbers.items() if its == number]
            node = min(nodes, key=lambda each: text_of(terms[0]) not in self.text(each), default=None)
            line = self.description.line_of_node(label_of(node)) if node else None
        return number, line or self.description.line

    @cached_property
    def idn(self) -> str | None:
        own = (text_of(idn) for subject, _, idn in self.description.triples.with_predicate(gg.idn) if is_iri(subject))
        return next(own, None) or number_of(self.description.iri)

    @cached_property
    def level(self) -> str | None:
        return self._code(gndo.descriptionLevel)

    @cached_property
    def library(self) -> str | None:
        """Return the ISIL of the library that maintains the record, or else of the one that made it."""
        return self._code(dcatde.maintainer) or self._code(dcterms.creator)

    def _code(self, predicate: str) -> str | None:
        return next(
            (unquote(local_name(iri)) for iri in self.description.triples.values(predicate) if is_iri(iri)), None
        )
