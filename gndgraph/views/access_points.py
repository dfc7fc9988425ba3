"""Runs the view `access-points` on a batch."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pyoxigraph import Store

from gndgraph.identifiers import number_of
from gndgraph.rdf.description import Description
from gndgraph.rdf.graphs import in_memory, select
from gndgraph.rdf.terms import gndo
from gndgraph.rdf.triples import together
from gndgraph.resources import QUERIES
from gndgraph.views.sparql import terms_in

Kind = Literal["authorized", "variant"]
Names = list[tuple[Kind, str]]
"""The access points of one record: the authorized one, then the variants in alphabetical order."""


@dataclass(frozen=True, slots=True)
class Heading:
    """An access point. `id` is the record's GND number, or None for a draft."""

    id: str | None
    iri: str
    kind: Kind
    heading: str


@cache
def _view() -> str:
    return (QUERIES / "access-points.rq").read_text(encoding="utf-8")


@cache
def predicates(*, variants: bool) -> frozenset[str]:
    """What the view reads. It gives no variants from a graph that has none, which is the fastest way to ask."""
    unwanted = () if variants else (gndo.variantNameForThePerson, gndo.variantNameForTheFamily)
    return terms_in(_view()).difference(unwanted)


def names_in(graph: Store) -> dict[str, Names]:
    names: defaultdict[str, Names] = defaultdict(list)
    for record, kind, heading in select(graph, _view()):
        names[record.value].append((kind.value, heading.value))
    for each in names.values():
        each.sort()
    return dict(names)


def authorized(names: Names) -> str | None:
    return names[0][1] if names and names[0][0] == "authorized" else None


def layers(descriptions: list[Description]) -> list[list[int]]:
    """Positions, divided so that no part has two versions of one record: in one graph they would merge."""
    seen: Counter[str] = Counter()
    parts: defaultdict[int, list[int]] = defaultdict(list)
    for position, each in enumerate(descriptions):
        parts[seen[each.iri]].append(position)
        seen[each.iri] += 1
    return list(parts.values())


def names_of(descriptions: list[Description], *, variants: bool) -> list[Names]:
    found: list[Names] = [[] for _ in descriptions]
    for layer in layers(descriptions):
        triples = together([descriptions[position].triples for position in layer])
        names = names_in(in_memory(triples.only(predicates(variants=variants))))
        for position in layer:
            found[position] = names.get(descriptions[position].iri, [])
    return found


def as_headings(iri: str, names: Names) -> Iterator[Heading]:
    number = number_of(iri)
    return (Heading(number, iri, kind, text) for kind, text in names)
