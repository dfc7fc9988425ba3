"""The records of the whole input by number and name. It is made only when a link or a draft asks for it."""

import sqlite3
from collections.abc import Iterable

from gndgraph.mapping.links import Answers, Entry

_MOST_NAMESAKES = 1000


class Directory:
    def __init__(self, targets: Iterable[tuple[list[str], Entry, bool]], base: str) -> None:
        # SQLite keeps a database without a name in a temporary file, and removes that however the process ends.
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.execute("CREATE TABLE entries (key, iri, is_family, life_years, PRIMARY KEY (key, iri)) WITHOUT ROWID")
        self._db.execute("CREATE TABLE drafts (name PRIMARY KEY, copies) WITHOUT ROWID")
        for keys, entry, is_draft in targets:
            if is_draft:
                entry = entry._replace(iri=base + self._unique(entry.iri))
            self._db.executemany("INSERT OR IGNORE INTO entries VALUES (?, ?, ?, ?)", [(key, *entry) for key in keys])

    def _unique(self, name: str) -> str:
        """Two drafts never merge, not even identical ones."""
        count = "INSERT INTO drafts VALUES (?, 1) ON CONFLICT DO UPDATE SET copies = copies + 1 RETURNING copies"
        (copies,) = self._db.execute(count, (name,)).fetchone()
        return name if copies == 1 else f"{name}-{copies}"

    def answer(self, keys: Iterable[str]) -> Answers:
        query = f"SELECT iri, is_family, life_years FROM entries WHERE key = ? LIMIT {_MOST_NAMESAKES}"
        answers = {key: [Entry(*row) for row in self._db.execute(query, (key,))] for key in keys}
        # A list that was cut could make an ambiguous name look unique.
        return {key: entries for key, entries in answers.items() if len(entries) < _MOST_NAMESAKES}

    def close(self) -> None:
        self._db.close()
