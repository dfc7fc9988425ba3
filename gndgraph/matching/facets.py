"""This module counts how many of all hits of a search have each value of each facet."""

import random
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from gndgraph.matching.register import Condition, Register, RegisterEntry
from gndgraph.matching.terms import FACETS, facet_term, facet_values

_SHOWN = 10
_COMPLETE = ("kind", "century", "gender")
"""These facets have few values, and show them all."""
_READ = 3000
"""Up to this many hits are read and counted one by one. With more, the index counts each likely value."""
_EFFORT = 20_000_000
"""Beyond the likely values, a facet tries this many further ones, divided by the number of hits."""
_MOST_TRIED = 500


class FacetValue(NamedTuple):
    value: str
    persons: int


Facets = dict[str, list[FacetValue]]
_Labels = dict[str, str | None]
"""A term has no label if narrower or clearer ones stand for it: countries for a continent, a name for a number."""


def facets_among(entries: Iterable[RegisterEntry]) -> Facets:
    labels: _Labels = {}
    return {facet: _shown(facet, counts, labels) for facet, counts in _counted(entries, labels).items()}


def facets_of(register: Register, condition: Condition, total: int) -> Facets:
    """Return the commonest values of each facet. Every count is exact.

    The values come from a random sample of the hits, and from a walk through the store's values, the commonest first.
    That walk ends when no value is left that could beat those found, or when it has cost too much.
    """
    if total <= _READ:
        return facets_among(register.entries(register.records(condition)))
    sample = random.Random(0).sample(list(register.records(condition)), _READ) if condition else []
    labels: _Labels = {}
    facets = {}
    for facet, seen in _counted(register.entries(sample), labels).items():
        counts = Counter({term: register.total([*condition, [term]]) for term, _ in seen.most_common(_SHOWN + 5)})
        tried = _MOST_TRIED if facet in _COMPLETE or not condition else min(_EFFORT // total, _MOST_TRIED)
        for term in register.starting(FACETS[facet], tried):
            best = counts.most_common(_SHOWN)
            if facet not in _COMPLETE and len(best) == _SHOWN and register.count(term) <= best[-1][1]:
                break
            if term not in counts and labels.get(term, term) and (count := register.total([*condition, [term]])):
                _counted(register.entries(register.records([*condition, [term]], _SHOWN)), labels)
                if labels.get(term):
                    counts[term] = count
        facets[facet] = _shown(facet, counts, labels)
    return facets


def _counted(entries: Iterable[RegisterEntry], labels: _Labels) -> dict[str, Counter[str]]:
    """Count the index terms of each facet, and note the label of each term."""
    counts = {facet: Counter[str]() for facet in FACETS}
    for facts in (entry.facts for entry in entries):
        for facet, values in facet_values(facts).items():
            own = {facet_term(facet, value): value for value in values}
            counts[facet].update(own.keys())
            for term, value in own.items():
                labels.setdefault(term, value)
        for facet, entities in (("occupation", facts.occupations), ("place", facts.places)):
            labels.update((facet_term(facet, each.number), None) for each in entities if each.number and each.label)
        labels.update((facet_term("country", code[:2]), None) for code in facts.countries if "-" in code)
    return {facet: Counter({term: n for term, n in its.items() if labels[term]}) for facet, its in counts.items()}


def _shown(facet: str, counts: Counter[str], labels: _Labels) -> list[FacetValue]:
    values = [FacetValue(label, count) for term, count in counts.items() if (label := labels[term])]
    if facet == "century":
        return sorted(values, key=lambda each: int(each.value.replace("v", "-")))
    return sorted(values, key=lambda each: (-each.persons, each.value))[: None if facet in _COMPLETE else _SHOWN]
