"""This module keeps the log of changes, by which a copy of the graph catches up, as far back as a copy needs it."""

import secrets
import sqlite3
from collections.abc import Iterator
from pathlib import Path

SCHEMA = """
    CREATE TABLE revisions (revision INTEGER PRIMARY KEY, stamp TEXT);
    CREATE TABLE log (revision INTEGER, iri TEXT, before BLOB);
    CREATE INDEX log_by_revision ON log (revision);
"""
_SINCE = "FROM log WHERE revision > (SELECT revision FROM revisions WHERE stamp = ?)"
_LEAST_ROOM = 1000


class Log:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    @property
    def revision(self) -> int:
        """Return how many updates have changed a record."""
        return int(self.db.execute("SELECT coalesce(max(revision), 0) FROM revisions").fetchone()[0])

    def stamps(self) -> list[str]:
        """Return the stamps of the revisions, the newest first. They are random, so no other store's graph fits."""
        return [stamp for (stamp,) in self.db.execute("SELECT stamp FROM revisions ORDER BY revision DESC")]

    def replaced_since(self, stamp: str) -> Iterator[bytes]:
        return (before for (before,) in self.db.execute(f"SELECT before {_SINCE} AND before NOT NULL", (stamp,)))

    def written_since(self, stamp: str | None) -> tuple[int, sqlite3.Cursor]:
        """Return the number and the triples of the records written since a stamp, or of all without a stamp."""
        clause, values = (f"WHERE iri IN (SELECT iri {_SINCE})", [stamp]) if stamp else ("", [])
        (count,) = self.db.execute(f"SELECT count(*) FROM records {clause}", values).fetchone()
        return count, self.db.execute(f"SELECT triples FROM records {clause}", values)


class LogWriter:
    """This class writes one revision into the log, if any change is noted."""

    def __init__(self, db: sqlite3.Connection, graphs: Path, records: int) -> None:
        self._db, self.revision, self._has_changes = db, Log(db).revision + 1, False
        stamps = [copy.name.partition("-")[0] for copy in (*graphs.glob("*-*"), *graphs.glob("public/*-*"))]
        needed = f"SELECT min(revision) FROM revisions WHERE stamp IN ({', '.join('?' * len(stamps))})"
        (self._oldest,) = db.execute(needed, stamps).fetchone()
        (logged,) = db.execute("SELECT count(*) FROM log WHERE revision > ?", (self._oldest,)).fetchone()
        # Beyond this, a new graph is quicker than taking triples out of an old one.
        self._room = max(records // 10, _LEAST_ROOM) - logged if self._oldest else 0

    def note(self, iri: str, before: bytes | None) -> None:
        self._has_changes, self._room = True, self._room - 1
        if self._room >= 0:
            self._db.execute("INSERT INTO log VALUES (?, ?, ?)", (self.revision, iri, before))

    def finish(self) -> None:
        if self._has_changes or self.revision == 1:
            oldest = self._oldest if self._room >= 0 and self._oldest else self.revision
            self._db.execute("DELETE FROM log WHERE revision <= ?", (oldest,))
            self._db.execute("DELETE FROM revisions WHERE revision < ?", (oldest,))
            self._db.execute("INSERT INTO revisions VALUES (?, ?)", (self.revision, secrets.token_hex(8)))
