"""The index finds records by IRI, access points by their words, and links from either end."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from gndgraph.formats.rdf.description import Description, Status
from gndgraph.mapping.links import DirectoryEntry
from gndgraph.store.databases import require_sqlite
from gndgraph.store.derived_tables import execute_all
from gndgraph.store.entries import IndexEntry, StatedLink, marks_of
from gndgraph.store.packing import RECORD_COLUMNS, from_json, from_row

_INDEXED_LETTERS = 4
"""The start of a word has an entry of its own in the search index up to this length."""
LABEL_OF = "label of "
"""A target that came as a label in RDF is stored under its IRI with these words before it."""
_ENTRY_COLUMNS = ("is_catalogued", "heading", "kind", "is_basic_heading", "is_split", "is_undifferentiated")

_SCHEMA = f"""
    CREATE TABLE records (
        id INTEGER PRIMARY KEY, iri TEXT UNIQUE, status, modified, is_catalogued, heading, kind, is_basic_heading,
        is_split, is_undifferentiated, file, line, lines, notation, triples);
    CREATE TABLE links (record INTEGER, subject, property, object, label, remark);
    CREATE INDEX links_by_record ON links (record);
    CREATE INDEX links_by_subject ON links (subject);
    CREATE INDEX links_by_object ON links (object);
    CREATE TABLE redirects (record INTEGER, retired, successor);
    CREATE INDEX redirects_by_record ON redirects (record);
    CREATE INDEX redirects_by_retired ON redirects (retired);
    CREATE INDEX redirects_by_successor ON redirects (successor);
    CREATE TABLE names (rank INTEGER PRIMARY KEY, record INTEGER, kind, heading, words);
    CREATE INDEX names_by_record ON names (record);
    CREATE VIRTUAL TABLE search USING fts5 (
        words, content = names, content_rowid = rank, tokenize = ascii, detail = none, columnsize = 0,
        prefix = '{" ".join(map(str, range(1, _INDEXED_LETTERS + 1)))}');
"""


class Known(NamedTuple):
    status: Status
    heading: str | None
    kind: str
    is_basic_heading: bool
    is_split: bool = False
    """A split record may have any status, and has no single successor."""
    is_undifferentiated: bool = False


def _has_marks(db: sqlite3.Connection) -> bool:
    """Return whether `records` has the columns for splits and names. Earlier releases leave them out, or empty."""
    return any(column[1] == "is_split" for column in db.execute("PRAGMA table_info(records)").fetchall())


class Index:
    """This class reads an index. A subclass may fetch records as they are asked for."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.db = connection
        self._ends: dict[str, str | None] = {}
        self._ends_as_of: object = None

    def need(self, iris: Iterable[str]) -> None:
        """Announce that these records, and all links to them, are about to be read."""

    def need_linked_by(self, properties: Iterable[str]) -> None:
        """Announce that all links with these properties are about to be read."""

    def need_named(self, text: str, *, exactly: bool) -> None:
        """Announce that this name is about to be searched for."""

    @cached_property
    def _known_query(self) -> str:
        marks = "is_split, is_undifferentiated" if _has_marks(self.db) else "NULL, NULL"
        return f"SELECT status, heading, kind, is_basic_heading, {marks} FROM records WHERE iri = ?"

    def known(self, iri: str) -> Known | None:
        row = self.db.execute(self._known_query, (iri,)).fetchone()
        if row and row[4] is None and (description := self.description(iri)):
            row = *row[:4], *marks_of(description)
        return Known(row[0], row[1], row[2], bool(row[3]), bool(row[4]), bool(row[5])) if row else None

    def split_into(self, iri: str) -> tuple[str, ...]:
        """Return the IRIs that a split record names, which may be none. Any other record has none."""
        return description.split_into if (description := self.description(iri)) else ()

    def other_type(self, iri: str) -> DirectoryEntry | None:
        """Return the name and the linking field of a place, subject, body, event or work, if the index has it."""
        if not self.db.execute("SELECT 1 FROM sqlite_master WHERE name = 'targets'").fetchone():
            return None
        query = f"SELECT entry FROM targets WHERE iri IN (?1, '{LABEL_OF}' || ?1) ORDER BY modified DESC"
        entries = [from_json(DirectoryEntry, text) for (text,) in self.db.execute(query, (iri,)).fetchall()]
        return next((each for each in entries if each.field not in ("", "500") and not self.known(iri)), None)

    def description(self, iri: str) -> Description | None:
        row = self.db.execute(f"SELECT {RECORD_COLUMNS} FROM records WHERE iri = ?", (iri,)).fetchone()
        return from_row(row) if row else None

    def descriptions(self, records: Iterable[int]) -> Iterator[tuple[Description, str | None]]:
        """Yield the records with these ids, each with its heading. An id that no record has is passed over."""
        query = f"SELECT heading, {RECORD_COLUMNS} FROM records WHERE id = ?"
        rows = (row for record in records for row in self.db.execute(query, (record,)).fetchall())
        return ((from_row(row[1:]), row[0]) for row in rows)

    def names(self, iri: str) -> list[tuple[str, str]]:
        query = "SELECT names.kind, names.heading FROM records JOIN names ON record = id WHERE iri = ? ORDER BY 1, 2"
        return self.db.execute(query, (iri,)).fetchall()

    def matches(self, words: list[str], *, is_unfinished: bool) -> Iterator[tuple[str, str, str, str]]:
        """Yield IRI, kind, access point and words of each match by rank. The last word may be unfinished."""
        *others, last = words
        # For a longer start FTS5 first gathers all its names, however few of them have the other words.
        start = last[:_INDEXED_LETTERS] if is_unfinished and others else last
        expression = " ".join(f'"{word}"' for word in (*others, start)) + "*" * is_unfinished
        query = """
            SELECT iri, names.kind, names.heading, names.words FROM search
            CROSS JOIN names ON names.rank = search.rowid CROSS JOIN records ON id = record
            WHERE search MATCH ? AND instr(' ' || names.words, ?) ORDER BY search.rowid"""
        return self.db.execute(query, (expression, f" {last}"))

    def successor(self, iri: str) -> str | None:
        """Return the IRI that replaces this one. A live or split record has none, even if another lists it."""
        if (known := self.known(iri)) and (known.status != "redirect" or known.is_split):
            return None
        query = """
            SELECT successor FROM redirects JOIN records ON id = record WHERE retired = ?
            ORDER BY iri = retired DESC, modified DESC, successor"""
        return str(row[0]) if (row := self.db.execute(query, (iri,)).fetchone()) else None

    def resolve(self, iri: str) -> str | None:
        """Return the IRI at the end of a chain of redirects, or None if the chain is a loop."""
        self.need([iri])
        if not (successor := self.successor(iri)):
            return iri
        # The ends of chains are remembered while the store stays the same, so that each chain is walked once.
        state = self.db.execute("PRAGMA data_version").fetchone(), self.db.total_changes
        if state != self._ends_as_of:
            self._ends, self._ends_as_of = {}, state
        chain, end = {iri}, successor
        while end not in self._ends and end not in chain:
            self.need([end])
            if successor := self.successor(end):
                chain.add(end)
                end = successor
            else:
                self._ends[end] = end
        self._ends |= dict.fromkeys(chain, self._ends.get(end))
        return self._ends[iri]

    def with_successors(self, iris: Iterable[str]) -> set[str]:
        """Return these IRIs, and all that their redirects and splits lead to."""
        found = set(waiting := list(iris))
        for iri in waiting:
            is_split = (known := self.known(iri)) and known.is_split
            new = set(filter(None, self.split_into(iri) if is_split else [self.successor(iri)])) - found
            found |= new
            waiting += new
        return found

    def retired(self) -> Iterator[tuple[str, str | None, bool]]:
        """Yield each retired IRI, the IRI that it resolves to, and whether that record is deleted."""
        # Nearly all are listed once, by the live record that took them over, and need no walk.
        query = """
            SELECT retired, successor, count(*) = 1 AND status = 'live' AND iri = successor
                AND NOT EXISTS (SELECT 1 FROM records AS own WHERE own.iri = retired)
            FROM redirects JOIN records ON id = record GROUP BY retired ORDER BY retired"""
        for iri, successor, is_plain in self.db.execute(query):
            if is_plain:
                yield iri, successor, False
            elif (end := self.resolve(iri)) != iri:
                yield iri, end, bool(end and (known := self.known(end)) and known.status == "deleted")

    def links(self, iri: str) -> list[tuple[str, StatedLink]]:
        """Return the links from and to a record under any IRI that it has had, each after the IRI that states it."""
        iris = [iri]
        for current in iris:
            self.need([current])
            rows = self.db.execute("SELECT DISTINCT retired FROM redirects WHERE successor = ?", (current,)).fetchall()
            iris += [old for (old,) in rows if old != iri and self.successor(old) == current]
        query = """
            SELECT iri, subject, property, object, label, remark FROM links JOIN records ON id = record
            WHERE subject = ?1 OR object = ?1"""
        return [(row[0], StatedLink(*row[1:])) for each in iris for row in self.db.execute(query, (each,))]

    def linking(self, properties: Iterable[str]) -> list[str]:
        """Return the IRIs of the records that state a link with one of these properties."""
        wanted = sorted(properties)
        self.need_linked_by(wanted)
        query = f"""
            SELECT DISTINCT iri FROM links JOIN records ON id = record
            WHERE property IN ({", ".join("?" * len(wanted))}) ORDER BY iri"""
        return [iri for (iri,) in self.db.execute(query, wanted)]


class IndexWriter:
    """This class writes an index, and makes its tables if they are missing. The caller begins the transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        require_sqlite()
        self.db = connection
        connection.execute("PRAGMA cache_size = -100000")
        if not connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'records'").fetchone():
            execute_all(connection, _SCHEMA)
        elif not _has_marks(connection):
            execute_all(connection, "ALTER TABLE records ADD is_split; ALTER TABLE records ADD is_undifferentiated")
        connection.execute("CREATE TEMP TABLE IF NOT EXISTS new_names (rank, record INTEGER, kind, heading, words)")
        connection.execute("CREATE INDEX IF NOT EXISTS new_names_by_record ON new_names (record)")

    def delete(self, record: int) -> None:
        forget = "INSERT INTO search (search, rowid, words) SELECT 'delete', rank, words FROM names WHERE record = ?"
        self.db.execute(forget, (record,))
        for table in ("links", "redirects", "names", "new_names"):
            self.db.execute(f"DELETE FROM {table} WHERE record = ?", (record,))
        self.db.execute("DELETE FROM records WHERE id = ?", (record,))

    def put(self, entry: IndexEntry, replacing: int | None = None) -> int:
        """Add a record and return its id, which is that of the record that it replaces, if any."""
        db = self.db
        if replacing:
            self.delete(replacing)
        values = (replacing, *entry.row, *attrgetter(*_ENTRY_COLUMNS)(entry))
        columns = f"id, {RECORD_COLUMNS}, {', '.join(_ENTRY_COLUMNS)}"
        record = db.execute(f"INSERT INTO records ({columns}) VALUES (?{', ?' * 14})", values).lastrowid or 0
        names = [(rank, record, *rest) for rank, *rest in entry.names]
        db.executemany("INSERT INTO links VALUES (?, ?, ?, ?, ?, ?)", [(record, *each) for each in entry.links])
        db.executemany("INSERT INTO redirects VALUES (?, ?, ?)", [(record, *each) for each in entry.redirects])
        db.executemany("INSERT INTO new_names VALUES (?, ?, ?, ?, ?)", names)
        return record

    def finish(self) -> None:
        """Add the new names to the search index by rank, since it is slow to take them in any other order."""
        self.db.execute("INSERT OR IGNORE INTO names SELECT * FROM new_names ORDER BY rank")
        self.db.execute(
            "INSERT INTO search (rowid, words) SELECT rank, min(words) FROM new_names GROUP BY 1 ORDER BY 1"
        )
        self.db.execute("DELETE FROM new_names")


class Version(NamedTuple):
    """This is the version of a record that an index holds."""

    id: int
    modified: str
    status: Status
    is_catalogued: bool
    heading: str | None
    packed: bytes

    @classmethod
    def of(cls, db: sqlite3.Connection, iri: str) -> "Version | None":
        query = "SELECT id, modified, status, is_catalogued, heading, triples FROM records WHERE iri = ?"
        return cls(*row) if (row := db.execute(query, (iri,)).fetchone()) else None

    def is_newer_than(self, entry: IndexEntry) -> bool:
        """Return whether this version beats the incoming one, which wins if a date is missing or all else is equal."""
        if not (self.modified and entry.modified):
            return False
        incoming = entry.modified, entry.status != "live", entry.is_catalogued
        return (self.modified, self.status != "live", bool(self.is_catalogued)) > incoming
