"""This module searches persons by free text and filters, and gives a count, a page of hits and facets."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gndgraph.mapping.search_words import words
from gndgraph.matching import terms
from gndgraph.matching.filters import condition_of
from gndgraph.matching.finding import iri_in, search
from gndgraph.matching.name_parsing import vocabulary
from gndgraph.matching.register import Condition, Register, RegisterEntry
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.spelling import key_of, one_error_from
from gndgraph.matching.terms import FACETS, facet_term, facet_values

_READ = 1000
"""The facts of this many hits are read, to rank the hits and to choose the values of the facets."""
_BEST_NAMES, _MOST_WORDS, _ALTERNATIVES, _FACET_VALUES = 50, 12, 40, 10
_COUNTED = 20_000
"""Above this many hits the facets are estimated, since counting each value would take too long."""


class FacetValue(NamedTuple):
    value: str
    persons: int


@dataclass(frozen=True)
class Hits:
    total: int
    rows: list[PersonRow]
    facets: dict[str, list[FacetValue]]
    is_widened: bool
    """The search is widened to similar words if no record has the words as they were typed."""
    are_facets_estimated: bool


def browse(
    register: Register, text: str, filters: Mapping[str, list[str]], offset: int, limit: int, *, with_facets: bool
) -> Hits:
    condition, is_widened = condition_of(register, filters, lambda _: None), False
    if iri := iri_in(text):
        head = _meeting(register.entries_at([register.index.resolve(iri) or iri]), condition)
        total, sample = len(head), head
    else:
        condition, is_widened = _with_text(register, words(text)[:_MOST_WORDS], condition)
        total = register.total(condition) if words(text) or not text.strip() else 0
        is_read = total and (with_facets or text.strip())
        head = sample = register.entries(register.records(condition, _READ)) if is_read else []
        if total and text.strip():
            head = _ranked(register, text, sample, condition)
    page = head[offset : offset + limit]
    if len(page) < limit and len(head) < total and offset < total:
        # The rest follow in the order of the store, without those that were moved up into the head.
        moved = sorted({each.record for each in head} - {each.record for each in sample})
        start = max(offset - len(head), 0)
        skipped = 0 if moved else start
        rest = register.records(condition, start - skipped + limit + len(moved), len(sample) + skipped)
        records = [each for each in rest if each not in moved][start - skipped :]
        page += register.entries(records)[: limit - len(page)]
    is_estimated = with_facets and total > _COUNTED and bool(condition)
    facets = _facets(register, condition, sample, total, is_estimated) if with_facets else {}
    rows = [row for each in page if (row := row_at(register.index, each.iri))]
    return Hits(total, rows, facets, is_widened, is_estimated)


def _meeting(entries: list[RegisterEntry], condition: Condition) -> list[RegisterEntry]:
    return [each for each in entries if meets(each, condition)]


def meets(entry: RegisterEntry, condition: Condition) -> bool:
    own = terms.terms_of(entry.facts) if condition else set()
    return not any(own.isdisjoint(group) for group in condition)


def _with_text(register: Register, wanted: list[str], filters: Condition) -> tuple[Condition, bool]:
    """Return the filters plus the strictest reading of the words that has hits, and whether it takes similar words."""
    if not wanted:
        return filters, False
    whole = [register.known(_exactly(word)) for word in wanted]
    if _exists(register, whole):
        return whole + filters, False
    unfinished = [
        own + _starting(register, word) if not own or len(word) == 1 or position == len(wanted) else own
        for position, (word, own) in enumerate(zip(wanted, whole, strict=True), 1)
    ]
    if _exists(register, unfinished):
        return unfinished + filters, False
    if wanted != (fewer := [word for word in wanted if word not in vocabulary("Particle", "LeadingRank")] or wanted):
        return _with_text(register, fewer, filters)
    similar = [own + _similar(register, word) for word, own in zip(wanted, unfinished, strict=True)]
    corrected = [own or other for own, other in zip(unfinished, similar, strict=True)]
    return (corrected if _exists(register, corrected) else similar) + filters, True


def _starting(register: Register, word: str) -> list[str]:
    if len(word) == 1:
        return [terms.INITIAL + key_of(word)[0]]
    starts = terms.NAME_WORD + word, terms.FACT_WORD + word
    return [term for start in starts for term in register.starting(start, _ALTERNATIVES)]


def _exists(register: Register, condition: Condition) -> bool:
    return any(True for _ in register.records(condition, 1))


def _exactly(word: str) -> list[str]:
    found = [terms.NAME_WORD + word, terms.FACT_WORD + word]
    if word.isascii() and word.isdigit() and len(word) <= 4:
        return found + [terms.year_term(letter, int(word)) for letter in (terms.BORN, terms.DIED)]
    return [*found, f"{terms.FACT_WORD}{word}in"]  # Arzt finds an Ärztin


def _similar(register: Register, word: str) -> list[str]:
    if not 3 <= len(word) <= 30 or word.isdigit():
        return []
    keys = {key_of(word), *map(key_of, one_error_from(word))}
    near = [terms.KEY + each for each in keys] + [terms.FACT_WORD + each for each in one_error_from(word)]
    return register.known(near)[:_ALTERNATIVES]


def _ranked(register: Register, text: str, sample: list[RegisterEntry], condition: Condition) -> list[RegisterEntry]:
    """Return the hits with those first that `find` gives for the text, then by the words that their heading shares."""
    named = {each.iri: position for position, each in enumerate(search(register.index, text, _BEST_NAMES))}
    further = _meeting(register.entries_at(named.keys() - {each.iri for each in sample}), condition)
    wanted = set(words(text))
    keys = set(map(key_of, wanted))

    def order(entry: RegisterEntry) -> tuple[int, ...]:
        own = words(entry.heading or "")
        shared = len(wanted.intersection(own)) + len(keys.intersection(map(key_of, own)))
        return named.get(entry.iri, _BEST_NAMES), -shared, -len(entry.facts.names), entry.record

    return sorted(sample + further, key=order)


def _facets(
    register: Register, condition: Condition, sample: list[RegisterEntry], total: int, is_estimated: bool
) -> dict[str, list[FacetValue]]:
    seen: dict[str, Counter[str]] = {facet: Counter() for facet in FACETS}
    labels: dict[str, str] = {}
    for entry in sample:
        for facet, values in facet_values(entry.facts).items():
            own = {facet_term(facet, value): value for value in values}
            seen[facet].update(own.keys())
            labels.update(own)
    facets = {}
    for facet, counts in seen.items():
        is_closed = facet in ("kind", "century", "gender")
        found = dict(counts.most_common(None if is_closed else _FACET_VALUES))
        if is_estimated:
            found = {term: round(count * total / len(sample)) for term, count in found.items()}
        elif total > len(sample):
            chosen = register.starting(FACETS[facet]) if is_closed else found
            found = {term: register.total([*condition, [term]]) for term in chosen}
        counted = [FacetValue(labels.get(term, term[1:].replace("_", "-")), n) for term, n in found.items() if n]
        facets[facet] = sorted(counted, key=_by_century if facet == "century" else lambda x: (-x.persons, x.value))
    return facets


def _by_century(each: FacetValue) -> tuple[int, str]:
    return int(each.value.replace("v", "-")), ""
