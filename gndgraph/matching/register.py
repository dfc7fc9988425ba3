"""This module queries the index of persons that `PersonTables` writes."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from math import log2
from typing import NamedTuple

from gndgraph.matching.facts import Facts
from gndgraph.matching.other_identifiers import Identifier
from gndgraph.matching.terms import EVERYBODY, KEY, identifier_term
from gndgraph.store.index import Index

_UNSEEN_PERSONS = 5000
"""A small source says little about how common a name is, so this many persons with other names are assumed."""
_RAREST = 14.0
_CACHED_COUNTS = 200_000

Condition = list[list[str]]
"""A person meets a condition by having at least one index term of each list."""


class RegisterEntry(NamedTuple):
    record: int
    iri: str
    heading: str | None
    facts: Facts


class Register:
    """A register looks up persons by their index terms. It caches counts, so it serves one command or request."""

    def __init__(self, index: Index) -> None:
        self.index, self._db = index, index.db
        query = "SELECT ifnull((SELECT persons FROM term_counts WHERE term = ?), 0)"
        self.count: Callable[[str], int] = lru_cache(_CACHED_COUNTS)(
            lambda term: index.db.execute(query, (term,)).fetchone()[0]
        )

    def rarity(self, key: str) -> float:
        """Return the rarity of a word's key in bits: 10 if one person in 1,024 has it in a name."""
        return min(log2((self.count(EVERYBODY) + _UNSEEN_PERSONS) / max(self.count(KEY + key), 1)), _RAREST)

    def known(self, terms: Iterable[str]) -> list[str]:
        """Return those of the index terms that some person has, the commonest first."""
        query = "SELECT term FROM json_each(?) CROSS JOIN term_counts ON term = value ORDER BY persons DESC, term"
        return [term for (term,) in self._db.execute(query, (json.dumps(list(terms)),))]

    def starting(self, start: str, limit: int = -1) -> list[str]:
        """Return the index terms with this start, the commonest first."""
        query = "SELECT term FROM term_counts WHERE term >= ?1 AND term < ?1 || '~' ORDER BY persons DESC, 1 LIMIT ?2"
        return [term for (term,) in self._db.execute(query, (start, limit))]

    def fitting(self, pattern: str) -> list[str]:
        """Return the index terms that fit a pattern, in which a star stands for any letters."""
        query = "SELECT term FROM term_counts WHERE term >= ?1 AND term < ?1 || '~' AND term GLOB ?2"
        return [term for (term,) in self._db.execute(query, (pattern.partition("*")[0], pattern))]

    def records(self, condition: Condition, limit: int = -1, offset: int = 0) -> Iterator[int]:
        """Yield the row ids of the records that meet a condition, in the order in which they were stored."""
        if not all(condition):
            return iter(())
        query = "SELECT rowid FROM person_terms WHERE person_terms MATCH ? ORDER BY rowid LIMIT ? OFFSET ?"
        return (record for (record,) in self._db.execute(query, (_expression(condition), limit, offset)))

    def total(self, condition: Condition) -> int:
        if not all(condition):
            return 0
        if sum(map(len, condition)) <= 1:
            return self.count(condition[0][0] if condition else EVERYBODY)
        query = "SELECT count(*) FROM person_terms WHERE person_terms MATCH ?"
        return int(self._db.execute(query, (_expression(condition),)).fetchone()[0])

    def entries(self, records: Iterable[int]) -> list[RegisterEntry]:
        return self._entries("id = value", records)

    def entries_at(self, iris: Iterable[str]) -> list[RegisterEntry]:
        return self._entries("iri = value", iris)

    def identified(self, identifiers: Iterable[Identifier]) -> list[RegisterEntry]:
        """Return the persons who have one of these identifiers of VIAF, Wikidata, ORCID or ISNI."""
        return self.entries(records) if (records := list(self.records([[*map(identifier_term, identifiers)]]))) else []

    def _entries(self, join: str, values: Iterable[object]) -> list[RegisterEntry]:
        query = f"""
            SELECT record, iri, heading, facts FROM (SELECT value FROM json_each(?))
            CROSS JOIN records ON {join} CROSS JOIN persons ON record = id"""
        rows = self._db.execute(query, (json.dumps(list(values)),))
        return [RegisterEntry(record, iri, heading, Facts.unpacked(facts)) for record, iri, heading, facts in rows]

    def everybody(self) -> Iterator[tuple[int, Facts]]:
        return ((record, Facts.unpacked(text)) for record, text in self._db.execute("SELECT * FROM persons"))


def _expression(condition: Condition) -> str:
    groups = ("(" + " OR ".join(f'"{term}"' for term in terms) + ")" for terms in condition or [[EVERYBODY]])
    return " AND ".join(groups)
