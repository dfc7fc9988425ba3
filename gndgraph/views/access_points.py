"""This module gives the access points of a batch, as the view `access-points` defines them.

Most are only a person's whole name and life years. Joining those needs no query, and a test holds it equal to the view.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import in_memory, select
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import is_literal, text_of
from gndgraph.formats.rdf.triples import together
from gndgraph.identifiers import number_of
from gndgraph.mapping.codes import FAMILY_NAMES, PERSON_NAMES
from gndgraph.mapping.life import life_years
from gndgraph.runtime.resources import QUERIES

Kind = Literal["authorized", "variant"]
_KINDS: tuple[Kind, Kind] = ("authorized", "variant")
Names = list[tuple[Kind, str]]
"""The access points of a record are the authorized one, then the variants in alphabetical order."""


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


def _from_view(descriptions: list[Description], *, variants: bool) -> dict[str, Names]:
    """Return the access points of each record by its IRI."""
    graph = in_memory(together([each.triples.only(terms_in(_view())) for each in descriptions]))
    names: defaultdict[str, set[tuple[Kind, str]]] = defaultdict(set)
    for record, kind, heading, _ in select(graph, _view()):
        if variants or kind.value == "authorized":
            names[record.value].add((kind.value, heading.value))
    return {record: sorted(some) for record, some in names.items()}


def _of_whole_names(description: Description, *, variants: bool) -> Names | None:
    """Return a person's access points, or None for a family, and for a person who has a name only in parts."""
    triples, subject = description.triples, description.subject
    names: set[tuple[Kind, str]] = set()
    for kind, (as_text, as_node), (of_family, _) in zip(
        _KINDS[: 1 + variants], PERSON_NAMES, FAMILY_NAMES, strict=False
    ):
        texts = [name for its, _, name in triples.with_predicate(as_text) if its == subject and is_literal(name)]
        if triples.has(of_family) or (not texts and triples.has(as_node)):
            return None
        names.update([(kind, text_of(name)) for name in texts])
    years = life_years(triples, subject)
    return sorted([(kind, f"{name}, {years}") for kind, name in names] if years else names)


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
    """Return the access points of each record."""
    found = [_of_whole_names(each, variants=variants) for each in descriptions]
    positions = [position for position, names in enumerate(found) if names is None]
    others = [descriptions[position] for position in positions]
    for layer in layers(others):
        names = _from_view([others[at] for at in layer], variants=variants)
        for at in layer:
            found[positions[at]] = names.get(others[at].iri)
    return [names or [] for names in found]


def as_headings(iri: str, names: Names) -> Iterator[Heading]:
    number = number_of(iri)
    return (Heading(number, iri, kind, text) for kind, text in names)
