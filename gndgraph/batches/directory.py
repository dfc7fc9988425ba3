"""The records of the whole input by number and name. It is made only when a link or a draft asks for it."""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from gndgraph.mapping.links import Answers, Entry

_MOST_NAMESAKES = 1000


class Scanned(NamedTuple):
    batch: int
    """The number of its first piece."""
    questions: set[str]
    targets: list[tuple[list[str], Entry, bool]]
    """Each record's keys and entry, and whether it is a draft, whose entry has only a name in place of an IRI."""


class Directory:
    def __init__(self, scans: Iterable[Scanned], base: str) -> None:
        # SQLite keeps a database without a name in a temporary file, and removes that however the process ends.
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript("""
            CREATE TABLE entries (key, iri, is_family, life_years);
            CREATE TABLE drafts (name PRIMARY KEY, copies) WITHOUT ROWID;
            CREATE TABLE questions (batch INTEGER PRIMARY KEY, keys);
        """)
        for batch, questions, targets in scans:
            self._db.execute("INSERT INTO questions VALUES (?, ?)", (batch, json.dumps(list(questions))))
            rows = []
            for keys, entry, is_draft in targets:
                iri = base + self._unique(entry.iri) if is_draft else entry.iri
                rows += [(key, iri, entry.is_family, entry.life_years) for key in keys]
            self._db.executemany("INSERT INTO entries VALUES (?, ?, ?, ?)", rows)
        self._db.execute("CREATE INDEX by_key ON entries (key, iri)")

    def _unique(self, name: str) -> str:
        """Two drafts never merge, not even identical ones."""
        count = "INSERT INTO drafts VALUES (?, 1) ON CONFLICT DO UPDATE SET copies = copies + 1 RETURNING copies"
        (copies,) = self._db.execute(count, (name,)).fetchone()
        return name if copies == 1 else f"{name}-{copies}"

    def answers_for(self, batch: int) -> Answers:
        (keys,) = self._db.execute("SELECT keys FROM questions WHERE batch = ?", (batch,)).fetchone()
        query = f"SELECT iri, is_family, life_years FROM entries WHERE key = ? GROUP BY iri LIMIT {_MOST_NAMESAKES}"
        answers = {key: [Entry(*row) for row in self._db.execute(query, (key,))] for key in json.loads(keys)}
        # A list that was cut could make an ambiguous name look unique.
        return {key: entries for key, entries in answers.items() if len(entries) < _MOST_NAMESAKES}

    def close(self) -> None:
        self._db.close()
