"""This module searches persons by free text and filters, and gives a count, a page of hits and facets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from gndgraph.formats.records.text import with_hyphens
from gndgraph.mapping.search_words import words
from gndgraph.matching import terms
from gndgraph.matching.facets import FacetValue, facets_among, facets_of
from gndgraph.matching.filters import condition_of
from gndgraph.matching.finding import records_numbered, search
from gndgraph.matching.name_parsing import vocabulary
from gndgraph.matching.register import Condition, Register, RegisterEntry
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.spelling import key_of, one_error_from

_RANKED = 1000
"""The facts of this many hits are read to rank them."""
_BEST_NAMES, _MOST_WORDS, _ALTERNATIVES = 50, 12, 40
_SIGN_WORDS = {
    "*": re.compile(r"\b(?:geb|geboren|born|b)\.? ?(?=\d{3})"),
    "†": re.compile(r"\b(?:gest|gestorben|died|d)\.? ?(?=\d{3})"),
}
_OPEN_DATES = {
    terms.DIED: re.compile(r"(?<![\w.-])(?:- ?|[†+] ?)(\d{3,4})\b"),
    terms.BORN: re.compile(r"\* ?(\d{3,4})\b|\b(\d{3,4}) ?-(?! ?\w)"),
}


@dataclass(frozen=True)
class Hits:
    total: int
    rows: list[PersonRow]
    facets: dict[str, list[FacetValue]]
    is_widened: bool
    """The search is widened to similar words if no record has the words as they were typed."""


def browse(
    register: Register, text: str, filters: Mapping[str, list[str]], offset: int, limit: int, *, with_facets: bool
) -> Hits:
    condition, is_widened = condition_of(register, filters, lambda _: None), False
    if (numbered := records_numbered(register.index, text)) is not None:
        head = sample = _meeting(register.entries_at(numbered), condition)
        total, facets = len(head), facets_among(head) if with_facets else {}
    else:
        condition, is_widened = _reading(register, text, condition)
        total = register.total(condition)
        head = sample = register.entries(register.records(condition, _RANKED)) if total and text.strip() else []
        head = head and _ranked(register, text, sample, condition)
        facets = facets_of(register, condition, total) if with_facets else {}
    page = head[offset : offset + limit]
    if len(page) < limit and len(head) < total and offset < total:
        # The rest follow in the order of the store, without those that were moved up into the head.
        moved = sorted({each.record for each in head} - {each.record for each in sample})
        start = max(offset - len(head), 0)
        skipped = 0 if moved else start
        rest = register.records(condition, start - skipped + limit + len(moved), len(sample) + skipped)
        records = [each for each in rest if each not in moved][start - skipped :]
        page += register.entries(records)[: limit - len(page)]
    rows = [row for each in page if (row := row_at(register.index, each.iri))]
    return Hits(total, rows, facets, is_widened)


def _meeting(entries: list[RegisterEntry], condition: Condition) -> list[RegisterEntry]:
    return [each for each in entries if meets(each, condition)]


def meets(entry: RegisterEntry, condition: Condition) -> bool:
    own = terms.terms_of(entry.facts) if condition else set()
    return not any(own.isdisjoint(group) for group in condition)


def _reading(register: Register, text: str, filters: Condition) -> tuple[Condition, bool]:
    """Return the condition for a text and the filters, and whether it takes similar words.

    `-1855` or `gest. 1855` is a year of death, and `1855-` or `geb. 1855` one of birth, if anybody fits that.
    """
    for sign, pattern in _SIGN_WORDS.items():
        text = pattern.sub(sign, text)
    wanted = words(text)[:_MOST_WORDS]
    if text.strip() and not wanted:
        return [[]], False
    condition, is_widened = _with_text(register, wanted, [])
    dates = ((letter, pattern.search(with_hyphens(text))) for letter, pattern in _OPEN_DATES.items())
    years = [[terms.year_term(letter, int(match[match.lastindex or 0]))] for letter, match in dates if match]
    if years and _exists(register, condition + years):
        return condition + years + filters, is_widened
    # The index lacks some words of a heading, such as those of "ca. 3. Jh." or "-1855?".
    for named in search(register.index, text, 1):
        own = words(named.heading)
        if own == wanted or (set(own) >= set(wanted) and (is_widened or not _exists(register, condition))):
            its = {term for entry in register.entries_at([named.iri]) for term in terms.terms_of(entry.facts)}
            if indexed := [word for word in wanted if not its.isdisjoint(_exactly(word))]:
                return _with_text(register, indexed, filters)
    return condition + filters, is_widened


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
