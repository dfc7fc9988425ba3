"""What a store notes about itself: versions, counts, and where a harvest ended."""

import sqlite3
from collections.abc import Iterable
from typing import Any

from gndgraph.runtime.tally import Tally
from gndgraph.store.derived_tables import DerivedTables

SCHEMA = "CREATE TABLE state (key TEXT PRIMARY KEY, value) WITHOUT ROWID"


class State:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def __getitem__(self, key: str) -> Any:
        """None if nothing is noted."""
        row = self._db.execute("SELECT value FROM state WHERE key = ?", (key,)).fetchone()
        return row and row[0]

    def __setitem__(self, key: str, value: str | int) -> None:
        if self[key] != value:
            self._db.execute("REPLACE INTO state VALUES (?, ?)", (key, value))

    def has_any(self, start: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM state WHERE instr(key, ?) = 1", (start,)).fetchone())

    def is_current(self, part: type[DerivedTables]) -> bool:
        return bool(self[f"part {part.name}"] == part.version())

    def forget_all_but(self, parts: Iterable[type[DerivedTables]]) -> None:
        """A part that another version of gndgraph keeps has missed the update."""
        kept = [f"part {part.name}" for part in parts]
        self._db.execute(
            f"DELETE FROM state WHERE key GLOB 'part *' AND key NOT IN ({', '.join('?' * len(kept))})", kept
        )

    def count(self, kind: str) -> int:
        """The records of a status, or those that are `plain` or `recent`."""
        return int(self[f"count {kind}"] or 0)

    @property
    def tally(self) -> Tally:
        """What a pass over all records would count."""
        live, redirects, deletions, plain, recent = map(self.count, ("live", "redirect", "deleted", "plain", "recent"))
        return Tally(live + redirects + deletions, redirects, deletions, plain, recent=recent)
