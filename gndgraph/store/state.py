"""This module holds what a store notes about itself: versions, counts, and where a harvest ended."""

import sqlite3
from collections.abc import Iterable
from typing import Any

from gndgraph.runtime.tally import Tally
from gndgraph.store.derived_tables import DerivedTables

SCHEMA = "CREATE TABLE state (key TEXT PRIMARY KEY, value) WITHOUT ROWID"
FINDINGS = "findings"
"""A store may be loaded without the derived tables of this name."""


class State:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def __getitem__(self, key: str) -> Any:
        """Return the value that is noted under the key, or None."""
        row = self._db.execute("SELECT value FROM state WHERE key = ?", (key,)).fetchone()
        return row and row[0]

    def __setitem__(self, key: str, value: str | int) -> None:
        if self[key] != value:
            self._db.execute("REPLACE INTO state VALUES (?, ?)", (key, value))

    def has_any(self, start: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM state WHERE instr(key, ?) = 1", (start,)).fetchone())

    def leaves_out(self, name: str) -> bool:
        """Return whether the user has chosen to do without the derived tables of this name."""
        return bool(self[f"without {name}"])

    def _noted_version(self, derived: type[DerivedTables]) -> list[str]:
        """Return the version, the digest of the text and the digest of the meaning. Older stores have only one item."""
        return str(self[f"part {derived.name}"]).rsplit("|", 2)

    def _has_same_text(self, derived: type[DerivedTables]) -> bool:
        return self._noted_version(derived)[:2] == [derived.version(), derived.fingerprint().of_text]

    def is_current(self, derived: type[DerivedTables]) -> bool:
        """Return whether the tables are as this gndgraph would make them. Files are parsed only if a byte differs."""
        if self._has_same_text(derived):
            return True
        version, *digests = self._noted_version(derived)
        return version == derived.version() and bool(digests) and digests[-1] == derived.fingerprint().of_meaning

    def mark_current(self, derived: type[DerivedTables], *, is_temporary: bool) -> None:
        """Note the version of the tables. A temporary store sees no other gndgraph, so it is spared the parsing."""
        if not self._has_same_text(derived):
            meaning = "" if is_temporary else derived.fingerprint().of_meaning
            self[f"part {derived.name}"] = f"{derived.version()}|{derived.fingerprint().of_text}|{meaning}"

    def forget_all_but(self, derived_tables: Iterable[type[DerivedTables]]) -> None:
        """Mark all other derived tables as stale. Another version of gndgraph made them, and they miss this update."""
        keys = [f"part {derived.name}" for derived in derived_tables]
        marks = ", ".join("?" * len(keys))
        self._db.execute(f"DELETE FROM state WHERE key GLOB 'part *' AND key NOT IN ({marks})", keys)

    def count(self, kind: str) -> int:
        """Return how many records have a status, or are `plain` or `recent`."""
        return int(self[f"count {kind}"] or 0)

    @property
    def tally(self) -> Tally:
        """Return the counts that a pass over all records would give."""
        live, redirects, deletions, plain, recent = map(self.count, ("live", "redirect", "deleted", "plain", "recent"))
        return Tally(live + redirects + deletions, redirects, deletions, plain, recent=recent)
