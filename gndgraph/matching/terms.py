"""This module forms the terms under which the index holds a person. A term's first letter says what it stands for."""

import re
from functools import lru_cache

from gndgraph.mapping.search_words import words
from gndgraph.matching.dates import Life, When
from gndgraph.matching.facts import Entity, Facts
from gndgraph.matching.other_identifiers import Identifier
from gndgraph.matching.spelling import key_of, pieces

EVERYBODY = "a"
KEY, INITIAL, NAME_WORD, FACT_WORD = "k", "i", "n", "f"
BORN, DIED, DAY = "b", "d", "y"
IDENTIFIER = "x"
"""The terms of identifiers are not counted, since nearly each is one person's own."""
FACETS = {"kind": "t", "century": "h", "occupation": "o", "place": "p", "gender": "g", "country": "c"}
_PREFIX = re.compile(r"(?: [a-z']+)+$")
_YEAR_ZERO = 20_000
"""This offset gives every year five digits, of which four name its decade and three its century."""


@lru_cache(maxsize=1 << 16)
def facet_term(facet: str, value: str) -> str:
    return FACETS[facet] + "_".join(words(value))


def facet_values(facts: Facts) -> dict[str, list[str]]:
    countries = [code for each in facts.countries for code in (each, "-".join(each.split("-")[:2]))]
    return {
        "kind": [facts.kind],
        "century": _century(facts.life),
        "occupation": list(map(str, facts.occupations)),
        "place": list(map(str, facts.places)),
        "gender": [facts.gender] if facts.gender else [],
        "country": list(dict.fromkeys(countries)),
    }


def _century(life: Life) -> list[str]:
    """Return the century of birth, or else of death or activity. 18 is 1700 to 1799, and `v1` is the last BC."""
    if not (known := life.born or life.died or life.active):
        return []
    year = (known.first + known.last - 1) // 2 if known.year is None else known.year
    return [str(year // 100 + 1) if year >= 0 else f"v{-(year // 100)}"]


def terms_of(facts: Facts) -> set[str]:
    terms = {EVERYBODY, *map(identifier_term, facts.identifiers)}
    for name in facts.names:
        text = str(name)
        terms.update([KEY + key_of(word) for _, word in pieces(text)], [NAME_WORD + word for word in words(text)])
        if " " in name.surname or "-" in name.surname:  # De Vries may be asked for as Devries
            terms.add(KEY + key_of("".join(words(name.surname))))
        if name.surname and (prefix := _PREFIX.search(name.forename)):  # von Gerden as Vongerden
            terms.add(KEY + key_of("".join(words(prefix[0] + name.surname))))
        if not name.rank:
            terms.update([INITIAL + key_of(word)[0] for _, word in pieces(name.forename)])
    terms.update([facet_term(facet, value) for facet, values in facet_values(facts).items() for value in values])
    terms.update([facet_term("country", code.partition("-")[0]) for code in facts.countries])
    for facet, entities in (("occupation", facts.occupations), ("place", facts.places)):
        for entity in entities:
            terms.update(_entity_terms(facet, entity))
    for letter, date in zip((BORN, DIED), facts.life, strict=False):
        if date and date.year is not None:
            year = year_term(letter, date.year)
            terms.update((year, year[:-1], year[:-2]), [day_term(letter, date)] * bool(date.day))
    return terms


@lru_cache(maxsize=1 << 16)
def _entity_terms(facet: str, entity: Entity) -> list[str]:
    return [facet_term(facet, entity.number or entity.label), *(FACT_WORD + word for word in words(entity.label))]


def year_term(letter: str, year: int) -> str:
    return f"{letter}{_YEAR_ZERO + year}"


def day_term(letter: str, date: When) -> str:
    return f"{DAY}{letter}{date.month}_{date.day}"


def identifier_term(identifier: Identifier) -> str:
    return IDENTIFIER + identifier.scheme[0] + identifier.value.replace("-", "").lower()


def range_terms(letter: str, first: int, last: int) -> list[str]:
    """Return the index terms of the fewest years, decades and centuries that make up a range of years."""
    terms, year = [], first
    while year <= last:
        digits = next(each for each in (2, 1, 0) if year % 10**each == 0 and year + 10**each <= last + 1)
        terms.append(year_term(letter, year)[: 6 - digits])
        year += 10**digits
    return terms
