"""This module runs the view `access-points` on a batch."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pyoxigraph import Store

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import in_memory, quads, select
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import gndo, is_blank, literal, text_of
from gndgraph.formats.rdf.triples import Triples, join, together
from gndgraph.identifiers import number_of
from gndgraph.runtime.resources import QUERIES

Kind = Literal["authorized", "variant"]
Names = list[tuple[Kind, str]]
"""The access points of a record are the authorized one, then the variants in alphabetical order."""

_STAND_IN = "\uffff"
"""No cleaned text has this character."""


@dataclass(frozen=True, slots=True)
class Heading:
    """A heading is an access point of a record. `id` is the record's GND number, or None for a draft."""

    id: str | None
    iri: str
    kind: Kind
    heading: str


@cache
def _view() -> str:
    return (QUERIES / "access-points.rq").read_text(encoding="utf-8")


@cache
def predicates(*, variants: bool) -> frozenset[str]:
    """Return the predicates that `names_in` needs in the graph."""
    unwanted = (gndo.variantNameForThePerson, *([] if variants else [gndo.variantNameForTheFamily]))
    return terms_in(_view()).difference(unwanted)


def names_in(graph: Store, with_variants: list[Triples] | None = None) -> dict[str, Names]:
    """Return the access points of each record by its IRI. The variant names of persons come from `with_variants`.

    The view does not look into those. So it gets one stand-in for all variants of a record, which saves most work.
    """
    variants: defaultdict[str, list[str]] = defaultdict(list)
    for part in with_variants or ():
        for record, _, name in part.with_predicate(gndo.variantNameForThePerson):
            if not is_blank(name):
                variants[record].append(text_of(name))
    stand_ins = list(quads(join((record, gndo.variantNameForThePerson, literal(_STAND_IN)) for record in variants)))
    graph.extend(stand_ins)
    names: defaultdict[str, set[tuple[Kind, str]]] = defaultdict(set)
    for record, kind, heading in select(graph, _view()):
        before, stand_in, after = heading.value.partition(_STAND_IN)
        if stand_in:
            names[record.value].update([("variant", before + name + after) for name in variants[str(record)]])
        elif with_variants is not None or kind.value == "authorized":
            names[record.value].add((kind.value, heading.value))
    for quad in stand_ins:
        graph.remove(quad)
    return {record: sorted(some) for record, some in names.items()}


def authorized(names: Names) -> str | None:
    return names[0][1] if names and names[0][0] == "authorized" else None


def layers(descriptions: list[Description]) -> list[list[int]]:
    """Divide the positions into groups without two versions of one record, which would merge in one graph."""
    seen: Counter[str] = Counter()
    parts: defaultdict[int, list[int]] = defaultdict(list)
    for position, each in enumerate(descriptions):
        parts[seen[each.iri]].append(position)
        seen[each.iri] += 1
    return list(parts.values())


def names_of(descriptions: list[Description], *, variants: bool) -> list[Names]:
    found: list[Names] = [[] for _ in descriptions]
    for layer in layers(descriptions):
        parts = [descriptions[position].triples for position in layer]
        graph = in_memory(together([part.only(predicates(variants=variants)) for part in parts]))
        names = names_in(graph, parts if variants else None)
        for position in layer:
            found[position] = names.get(descriptions[position].iri, [])
    return found


def as_headings(iri: str, names: Names) -> Iterator[Heading]:
    number = number_of(iri)
    return (Heading(number, iri, kind, text) for kind, text in names)
