"""This module writes the tables that a store keeps for `persons`, `match` and `duplicates`."""

import sqlite3
from collections import Counter
from typing import ClassVar

from gndgraph.matching.facts import Facts, facts_of
from gndgraph.matching.terms import IDENTIFIER, terms_of
from gndgraph.store.derived_tables import DerivedTables, Records

_BUFFERED = 20_000
Row = tuple[str, str] | None
"""A row holds a person's packed facts and index terms. A record that is not live has none."""


class PersonTables(DerivedTables):
    """A full-text index serves as the inverted index of all terms, since it intersects long lists by skipping."""

    name = "persons"
    tables: ClassVar[dict[str, str]] = {
        "persons": "CREATE TABLE persons (record INTEGER PRIMARY KEY, facts)",
        "person_terms": """CREATE VIRTUAL TABLE person_terms USING fts5 (
            terms, content = '', detail = none, columnsize = 0, tokenize = "ascii tokenchars '_'")""",
        "term_counts": "CREATE TABLE term_counts (term TEXT PRIMARY KEY, persons INTEGER) WITHOUT ROWID",
    }

    def __init__(self, db: sqlite3.Connection, *, is_new: bool = False) -> None:
        super().__init__(db, is_new=is_new)
        self._added: dict[int, tuple[str, str]] = {}
        self._removed: dict[int, str] = {}

    @staticmethod
    def rows(records: Records) -> list[Row]:
        return [each and (each.packed(), _text(each)) for each in map(facts_of, records.descriptions)]

    def put(self, record: int, row: Row) -> None:
        if row:
            self._added[record] = row
        if len(self._added) >= _BUFFERED:
            self._write()

    def delete(self, record: int) -> None:
        if self._added.pop(record, None):
            return
        if row := self.db.execute("SELECT facts FROM persons WHERE record = ?", (record,)).fetchone():
            self.db.execute("DELETE FROM persons WHERE record = ?", (record,))
            self._removed[record] = _text(Facts.unpacked(row[0]))
        if len(self._removed) >= _BUFFERED:
            self._write()

    def finish(self) -> None:
        self._write()
        if self.is_new:  # a question then reads one list for each term, not dozens
            self.db.execute("INSERT INTO person_terms (person_terms) VALUES ('optimize')")

    def _write(self) -> None:
        """Write the buffered changes in the order of the records, since the full-text index is slow in any other."""
        run, added = self.db.executemany, sorted(self._added.items())
        forget = "INSERT INTO person_terms (person_terms, rowid, terms) VALUES ('delete', ?, ?)"
        run(forget, sorted(self._removed.items()))
        run("INSERT INTO persons VALUES (?, ?)", [(record, packed) for record, (packed, _) in added])
        run("INSERT INTO person_terms (rowid, terms) VALUES (?, ?)", [(record, text) for record, (_, text) in added])
        changes = Counter(" ".join([text for _, (_, text) in added]).split())
        changes.subtract(" ".join(self._removed.values()).split())
        count = "INSERT INTO term_counts VALUES (?1, ?2) ON CONFLICT DO UPDATE SET persons = persons + ?2"
        run(count, sorted((term, by) for term, by in changes.items() if by and term[0] != IDENTIFIER))
        run("DELETE FROM term_counts WHERE term = ? AND NOT persons", [(x,) for x, by in changes.items() if by < 0])
        self._added, self._removed = {}, {}


def _text(person: Facts) -> str:
    return " ".join(sorted(terms_of(person)))
