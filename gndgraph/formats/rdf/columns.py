"""This module holds the triples of many records by predicate, for questions about all nodes at once."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any

from gndgraph.formats.rdf.lines import as_columns, opposites, texts_of
from gndgraph.formats.rdf.triples import Triple, Triples, join

_FEW_SEARCHES = 2
"""This many searches through a column take as long as making an index of it."""


class Side:
    """A side is the subjects or the objects of one predicate. Nothing is worked out before it is asked for."""

    def __init__(self, triples: list[Triple], place: int) -> None:
        self._triples, self._place, self._searches = triples, place, 0

    @cached_property
    def terms(self) -> set[str]:
        return set(map(itemgetter(self._place), self._triples))

    @property
    def has_no_term_twice(self) -> bool:
        return len(self.terms) == len(self._triples)

    @cached_property
    def opposite(self) -> dict[str, list[str]]:
        """Map each term to the terms at the other end of its triples."""
        return opposites(self._triples, self._place)

    def across(self, terms: set[str]) -> set[str]:
        """Return the terms at the other end of the triples that have any of these terms."""
        if not (present := terms & self.terms):
            return set()
        self._searches += 1
        if self._searches <= _FEW_SEARCHES:
            place = self._place
            return {triple[2 - place] for triple in self._triples if triple[place] in present}
        return set(chain.from_iterable(map(self.opposite.__getitem__, present)))

    @cached_property
    def texts(self) -> dict[str, str]:
        """Map each IRI and literal to its text."""
        return texts_of(self.terms)


class Columns:
    def __init__(self, parts: Iterable[Triples]) -> None:
        self.parts, self._sides = list(parts), dict[tuple[str, int], Side]()
        self.known: dict[object, Any] = {}
        """A caller may cache here what it has worked out from these triples."""

    @cached_property
    def _columns(self) -> tuple[dict[str, list[Triple]], dict[str, list[int]]]:
        return as_columns([part.by_predicate() for part in self.parts])

    def add(self, part: Triples) -> None:
        """Add triples that belong to no part. Nobody must have asked about their predicates yet."""
        columns, owners = self._columns
        for predicate, triples in part.by_predicate().items():
            columns.setdefault(predicate, []).extend(triples)
            owners.setdefault(predicate, []).extend([-1] * len(triples))

    @property
    def predicates(self) -> Iterable[str]:
        return self._columns[0].keys()

    def triples(self, predicate: str) -> list[Triple]:
        return self._columns[0].get(predicate, [])

    def owners(self, predicate: str) -> list[int]:
        """Return, for each triple with this predicate, the index of the part that has it."""
        return self._columns[1].get(predicate, [])

    def only(self, predicates: Iterable[str]) -> Triples:
        return join(chain.from_iterable(map(self.triples, sorted(predicates))))

    def objects(self, predicate: str) -> Side:
        return self.side(predicate, 2)

    def side(self, predicate: str, place: int) -> Side:
        """Return the subjects of a predicate for the place 0, and its objects for the place 2."""
        if not (side := self._sides.get((predicate, place))):
            side = self._sides[predicate, place] = Side(self.triples(predicate), place)
        return side
