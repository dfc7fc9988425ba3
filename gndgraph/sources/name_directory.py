"""This module lists the records of the whole input by number and name, for the links and drafts that need that."""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from gndgraph.mapping.links import Answers, DirectoryEntry, label_key, linked_key

_MOST_NAMESAKES = 1000
_LINKED = linked_key("")


class Scanned(NamedTuple):
    batch: int
    """A batch is known by the number of its first piece."""
    questions: set[str]
    targets: list[tuple[list[str], DirectoryEntry, bool]]
    """Each record has keys, an entry, and a flag for a draft, whose entry has only a name in place of an IRI."""


def _entry(row: tuple[str, int, str, str, str, str, str]) -> DirectoryEntry:
    return DirectoryEntry(row[0], bool(row[1]), *row[2:6])


class Directory:
    def __init__(self, scans: Iterable[Scanned], base: str) -> None:
        # SQLite keeps a database without a name in a temporary file, and removes that however the process ends.
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript("""
            CREATE TABLE entries (key, iri, is_family, life_years, label, field, idn);
            CREATE TABLE drafts (name PRIMARY KEY, copies) WITHOUT ROWID;
            CREATE TABLE questions (batch INTEGER PRIMARY KEY, keys);
        """)
        for batch, questions, targets in scans:
            self._db.execute("INSERT INTO questions VALUES (?, ?)", (batch, json.dumps(list(questions))))
            rows = []
            for keys, entry, is_draft in targets:
                iri = base + self._unique(entry.iri) if is_draft else entry.iri
                rows += [(key, iri, *entry[1:]) for key in keys]
            self._db.executemany("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        self._db.execute("CREATE INDEX by_key ON entries (key, iri)")

    def _unique(self, name: str) -> str:
        """Return a name that no earlier draft has. Two drafts never merge, not even identical ones."""
        count = "INSERT INTO drafts VALUES (?, 1) ON CONFLICT DO UPDATE SET copies = copies + 1 RETURNING copies"
        (copies,) = self._db.execute(count, (name,)).fetchone()
        return name if copies == 1 else f"{name}-{copies}"

    def answers_for(self, batch: int) -> Answers:
        (keys,) = self._db.execute("SELECT keys FROM questions WHERE batch = ?", (batch,)).fetchone()
        # Of several names for one IRI, that of a record comes before a bare label, in whatever order they were read.
        query = f"""
            SELECT iri, is_family, life_years, label, field, idn, min((field = '') || label) FROM entries WHERE key = ?
            GROUP BY iri LIMIT {_MOST_NAMESAKES}"""
        answers = {}
        for key in json.loads(keys):
            if key.startswith(_LINKED):
                if self._is_asked(label_key(key.removeprefix(_LINKED))):
                    answers[key] = list[DirectoryEntry]()
            # A list that was cut could make an ambiguous name look unique.
            elif 0 < len(entries := list(map(_entry, self._db.execute(query, (key,))))) < _MOST_NAMESAKES:
                answers[key] = entries
        return answers

    def _is_asked(self, key: str) -> bool:
        self._db.executescript("""
            CREATE TABLE IF NOT EXISTS asked AS SELECT DISTINCT value FROM questions, json_each(keys);
            CREATE INDEX IF NOT EXISTS asked_by_value ON asked (value);
        """)
        return bool(self._db.execute("SELECT 1 FROM asked WHERE value = ?", (key,)).fetchone())

    def close(self) -> None:
        self._db.close()
