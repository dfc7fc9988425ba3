"""This module works out what one person is to another, such as a great-granddaughter or the wife of a cousin.

It concludes only what the links prove. The mother of a brother may be a stepmother, and the son of a grandfather may
be the father, so such cases stay a composition of two relations.
"""

import heapq
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from gndgraph.formats.rdf.terms import is_blank
from gndgraph.networks.kin import PROPERTIES
from gndgraph.networks.links import Relationship, relationships
from gndgraph.store.index import Index

BLOOD = "blood"
_UP_AND_DOWN = {
    "parent": (1, 0), "grandparent": (2, 0), "child": (0, 1), "grandchild": (0, 2),
    "sibling": (1, 1), "half-sibling": (1, 1),
}  # fmt: skip
_NO_KIN = ("family", "member", "related family")
_COST_OF_A_WORD = 4
_COSTS = {"cousin": 4.5, "aunt or uncle": 3.5, "niece or nephew": 3.5, "ancestor": 30, "descendant": 30, "relative": 31}
"""A stated role costs more than the exact relation that it may stand for. Any other role costs a little less than 1."""
_MOST_PERSONS = 5000


class Relation(NamedTuple):
    """A relation is what one word can say: a stated role, or so many generations `up` and then `down` by blood."""

    role: str
    person: str
    up: int = 0
    down: int = 0
    is_half: bool = False


class Kinship(NamedTuple):
    relations: tuple[Relation, ...]
    """Each relation starts at the person at whom the one before it ends."""
    persons: tuple[str, ...]
    """The links lead through these IRIs and blank nodes, from the start to the relative."""
    last_role: str = ""
    """This role decides how the chain may go on. Siblings and grandchildren count as `child`."""


def kinships(index: Index, start: str, relatives: Collection[str]) -> dict[str, Kinship]:
    """Return the closest kinship of each relative to `start`. One who is no kin, or too distant, is left out."""
    links = cache(lambda key: relationships(index, key, PROPERTIES["family"]))
    found: dict[str, Kinship] = {}
    order, seen = count(), set()
    waiting = [(0.0, next(order), Kinship((), (start,)))]
    while waiting and len(found) < len(relatives) and links.cache_info().currsize < _MOST_PERSONS:
        cost, _, kinship = heapq.heappop(waiting)
        here = kinship.persons[-1]
        if (state := (here, kinship.last_role)) in seen:
            continue
        seen.add(state)
        if here in relatives and kinship.relations:
            found.setdefault(here, kinship)
        for link in links(here):
            if link.role not in _NO_KIN and link.other not in kinship.persons:
                added, further = _extended(kinship, link, links)
                heapq.heappush(waiting, (cost + added, next(order), further))
    return found


def _extended(
    kinship: Kinship, link: Relationship, links: Callable[[str], Sequence[Relationship]]
) -> tuple[float, Kinship]:
    """Return the kinship that one more link gives, after the cost of that link."""
    relations, persons = kinship.relations, (*kinship.persons, link.other)
    if link.role not in _UP_AND_DOWN:
        cost = _COST_OF_A_WORD + _COSTS.get(link.role, 0.9)
        return cost, Kinship((*relations, Relation(link.role, link.other)), persons, link.role)
    up, down = _UP_AND_DOWN[link.role]
    cost = up + down - 0.1 * (link.role == "half-sibling")
    if _goes_on(kinship.last_role, link.role):
        *before, last = relations
        relations, up, down = tuple(before), last.up + up, last.down + down
    else:
        cost += _COST_OF_A_WORD
    is_half = (up, down) == (1, 1) and (
        link.role == "half-sibling" or _have_different_parents(persons[-2 - (link.role == "child")], link.other, links)
    )
    last_role = link.role if link.role in ("parent", "grandparent") else "child"
    return cost, Kinship((*relations, Relation(BLOOD, link.other, up, down, is_half)), persons, last_role)


def _goes_on(last_role: str, role: str) -> bool:
    """Return whether a link continues a relation by blood. A turn needs the child through whom the chain came up."""
    if last_role == "parent":
        return role != "grandchild"
    if last_role == "grandparent":
        return role not in ("child", "grandchild")
    return last_role == "child" and role in ("child", "grandchild")


def _have_different_parents(one: str, other: str, links: Callable[[str], Sequence[Relationship]]) -> bool:
    """Return whether both have two parents with records, and share only one. Unlinked names may be one person."""

    def parents(key: str) -> Iterator[str]:
        return (link.other for link in links(key) if link.role == "parent" and not is_blank(link.other))

    own, others = set(parents(one)), set(parents(other))
    return len(own) == len(others) == 2 and len(own & others) == 1
