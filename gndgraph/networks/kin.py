"""Kin and other relations: everybody within some steps of a person, and the shortest path between two."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from gndgraph.formats.rdf.terms import agrelon, gndo
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.kinship import KIN_PROPERTIES
from gndgraph.networks.links import Person, Tie, person, ties
from gndgraph.store.index import Index

PROPERTIES = {
    "family": frozenset(
        [gndo.familialRelationship, gndo.memberOfTheFamily, gndo.relatedFamily, *(agrelon[x] for x in KIN_PROPERTIES)]
    ),
    "all": PERSON_LINKS,
}


@dataclass(frozen=True, slots=True)
class Link:
    """`target` is the `relation` of `source`, and `source` is the `inverse` of `target`: parent and child, say.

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


def _link(source: Person, tie: Tie, depth: int | None) -> Link:
    return Link(source, tie.role, tie.person, tie.inverse, tie.remark or None, tie.inverse_remark or None, depth)


def all_links(index: Index, properties: frozenset[str]) -> Iterator[Link]:
    """Each once, seen from a record that states it."""
    done: set[str] = set()
    for iri in index.linking(properties):
        source = person(index, iri)
        yield from (_link(source, tie, None) for tie in ties(index, iri, properties) if tie.other not in done)
        done.add(iri)


def around(index: Index, start: str, properties: Container[str], depth: int) -> Iterator[Link]:
    """Each link once, seen from the end that is nearer to the start."""
    level, reached, done = [(start, person(index, start))], {start}, set()
    for step in range(1, depth + 1):
        following = []
        for key, source in level:
            for tie in ties(index, key, properties):
                if tie.other not in done:
                    yield _link(source, tie, step)
                if tie.other not in reached:
                    reached.add(tie.other)
                    following.append((tie.other, tie.person))
            done.add(key)
        if not (level := following):
            return


def path(index: Index, start: str, end: str, properties: Container[str], depth: int | None) -> list[Link]:
    """Empty if there is none. The graph is read only as far as the search goes, so no library's search fits."""
    level = [(start, person(index, start), 0)]
    steps: dict[str, tuple[str, Link]] = {}
    for key, source, distance in level:
        if end in steps or distance == depth:
            break
        for tie in ties(index, key, properties):
            if tie.other not in steps and tie.other != start:
                steps[tie.other] = key, _link(source, tie, distance + 1)
                level.append((tie.other, tie.person, distance + 1))
    links = []
    while end in steps:
        end, link = steps[end]
        links.append(link)
    return links[::-1]
