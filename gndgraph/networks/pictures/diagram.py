"""This module collects who is in a picture, and which links the records state between them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

from gndgraph.formats.rdf.ontology import roles, translations
from gndgraph.messages import Message, translated
from gndgraph.networks.clusters import Cluster
from gndgraph.networks.kin import PROPERTIES, Link
from gndgraph.networks.links import COLLECTIVE, Person
from gndgraph.runtime.terminal import printable

Kind = Literal["kin", "identity", "contact"]
IDENTITIES = {"real-name": "real name", "pseudonym": "pseudonym", COLLECTIVE: Message("networks.collective-pseudonym")}
"""The roles in a pseudonym cluster are written with these words."""


@cache
def role_word(role: str, language: str) -> str:
    word = IDENTITIES.get(role, role)
    return translations(language).get(word) or translated(word, language)


class Box(NamedTuple):
    person: Person
    is_basic_heading: bool = False

    @property
    def label(self) -> str:
        return printable(self.person.heading or self.person.id or self.person.iri or "?")


class Edge(NamedTuple):
    """An edge says that the box `target` is the `relation` of the box `source`."""

    source: int
    target: int
    relation: str
    inverse: str

    @property
    def kind(self) -> Kind:
        return kind_of(self.relation)

    def reversed(self) -> "Edge":
        return Edge(self.target, self.source, self.inverse, self.relation)


@cache
def kind_of(relation: str) -> Kind:
    if relation in IDENTITIES:
        return "identity"
    return "kin" if any(relation in roles()[term][:2] for term in PROPERTIES["family"]) else "contact"


@dataclass
class Diagram:
    boxes: list[Box] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    start: int | None = None
    """The start is the number of the box that the picture is about."""
    is_path: bool = False
    _numbers: dict[str, int] = field(default_factory=dict)

    def number(self, box: Box) -> int:
        """Return the number of a box, adding it if it is new. Persons without an IRI never share a box."""
        iri = box.person.iri
        number = self._numbers.setdefault(iri, len(self.boxes)) if iri else len(self.boxes)
        if number == len(self.boxes):
            self.boxes.append(box)
        return number


def diagram_of_links(links: Iterable[Link], *, is_path: bool = False) -> Diagram:
    diagram = Diagram(is_path=is_path)
    for link in links:
        source, target = diagram.number(Box(link.source)), diagram.number(Box(link.target))
        diagram.edges.append(Edge(source, target, link.relation, link.inverse))
        if link.depth:
            diagram.start = 0
    return diagram


def diagram_of_clusters(clusters: Iterable[Cluster], *, of: str | None = None) -> Diagram:
    """Return a diagram that starts at the IRI `of`. A collective pseudonym has one box for all its clusters."""
    diagram = Diagram()
    for cluster in clusters:
        members, basic = cluster.members, cluster.basic_heading or ""
        numbers = [
            diagram.number(Box(Person(each.id, each.iri, each.heading, each.facts), each.iri == basic))
            for each in members
        ]
        diagram.edges += [Edge(numbers[a], numbers[b], members[b].role, members[a].role) for a, b in cluster.links]
    diagram.start = next((number for number, box in enumerate(diagram.boxes) if of and box.person.iri == of), None)
    return diagram
