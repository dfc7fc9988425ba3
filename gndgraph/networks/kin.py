"""This module finds everybody within some links of a person, and the shortest path between two persons."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gndgraph.formats.rdf.terms import agrelon, gndo
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.kinship import KIN_PROPERTIES
from gndgraph.networks.links import Person, Relationship, person, relationships
from gndgraph.store.index import Index

PROPERTIES = {
    "family": frozenset(
        [gndo.familialRelationship, gndo.memberOfTheFamily, gndo.relatedFamily, *(agrelon[x] for x in KIN_PROPERTIES)]
    ),
    "all": PERSON_LINKS,
}


class KinshipSentence(NamedTuple):
    """A sentence about a kinship needs to know more than its words."""

    is_composed: bool = False
    through: tuple[Person, ...] = ()
    """These persons prove the kinship. They are given only if the path takes another way."""


@dataclass(frozen=True, slots=True)
class Link:
    """A link says that `target` is the `relation` of `source`, and `source` its `inverse`: parent and child, say.

    `remark` is what the record of `source` says about the other, and `inverse_remark` the other way round.
    `depth` counts the steps from where the walk began; it is None in a list of all links.
    """

    source: Person
    relation: str
    target: Person
    inverse: str
    remark: str | None
    inverse_remark: str | None
    depth: int | None
    kinship: str | None = None
    """On a path, the kinship says in words what `target` is to the person at the start, if the two are kin."""
    _sentence: KinshipSentence = field(default=KinshipSentence(), compare=False, repr=False)


def _link(source: Person, related: Relationship, depth: int | None) -> Link:
    remarks = related.remark or None, related.inverse_remark or None
    return Link(source, related.role, related.person, related.inverse, *remarks, depth)


def all_links(index: Index, properties: frozenset[str]) -> Iterator[Link]:
    """Yield each link with one of these properties once, seen from a record that states it."""
    done: set[str] = set()
    for iri in index.linking(properties):
        source = person(index, iri)
        related = relationships(index, iri, properties)
        yield from (_link(source, each, None) for each in related if each.other not in done)
        done.add(iri)


def around(
    index: Index, start: str, properties: Container[str], depth: int, *, cross_links: bool = False
) -> Iterator[Link]:
    """Yield each link within `depth` steps of a record once, seen from the end that is nearer to the start.

    With `cross_links`, the links among the persons at the last step follow, such as the marriage of two cousins.
    """
    level, reached, done = [(start, person(index, start))], {start}, set()
    for step in range(1, depth + 1):
        following = []
        for key, source in level:
            for related in relationships(index, key, properties):
                if related.other not in done:
                    yield _link(source, related, step)
                if related.other not in reached:
                    reached.add(related.other)
                    following.append((related.other, related.person))
            done.add(key)
        if not (level := following):
            return
    for key, source in level if cross_links else ():
        done.add(key)
        across = (each for each in relationships(index, key, properties) if each.other in reached)
        yield from (_link(source, each, depth) for each in across if each.other not in done)


def path(index: Index, start: str, end: str, properties: Container[str], depth: int | None) -> list[Link]:
    """Return the links of a shortest path, if any. No library's search fits, since the graph is read on demand."""
    level = [(start, person(index, start), 0)]
    steps: dict[str, tuple[str, Link]] = {}
    for key, source, distance in level:
        if end in steps or distance == depth:
            break
        for related in relationships(index, key, properties):
            if related.other not in steps and related.other != start:
                steps[related.other] = key, _link(source, related, distance + 1)
                level.append((related.other, related.person, distance + 1))
    links = []
    while end in steps:
        end, link = steps[end]
        links.append(link)
    return links[::-1]


def parallel_links(index: Index, link: Link, properties: Container[str]) -> list[Link]:
    """Return all links between the two ends of a link, who may be both spouses and cousins."""
    related = relationships(index, link.source.iri, properties) if link.source.iri and link.target.iri else []
    return [_link(link.source, each, link.depth) for each in related if each.other == link.target.iri] or [link]
