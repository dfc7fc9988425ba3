"""This module recognises a store's folder, and opens it for reading."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from gndgraph.errors import InputError
from gndgraph.formats.rdf.description import Description
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.messages import Message
from gndgraph.runtime import store_files
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.store_files import DATABASE, GENERATION, GRAPHS, MANIFEST, UNFINISHED, WRITER_LOCK
from gndgraph.runtime.tally import Tally
from gndgraph.sources.pieces import Cutting, Origin, Piece
from gndgraph.store import format_1
from gndgraph.store.databases import connect, is_corruption, is_writable
from gndgraph.store.packing import RECORD_COLUMNS, from_row
from gndgraph.store.state import State

FORMAT_VERSION = 2
_LOG = f"{DATABASE}-wal"


def _damaged(store: str | Path, reason: Message) -> InputError:
    return InputError(Message("store.damaged", store=store, reason=reason))


@contextmanager
def reporting_damage(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, zlib.error) as error:
        if isinstance(error, zlib.error) or is_corruption(error):
            raise _damaged(path, Message("store.corrupt")) from None
        raise


def is_store(folder: Path) -> bool:
    """Return whether the folder is a store, even one that has lost a file and might pass for a folder of records."""
    has_graphs = (folder / WRITER_LOCK).is_file() and (folder / GRAPHS).is_dir()
    return store_files.is_marked_as_store(folder) or has_graphs or format_1.is_in(folder)


def store_in(folder: Path, notify: Notify) -> "StoreFolder | None":
    """Return the store in a folder, or None. Raise InputError if it is damaged, or its first load has not finished."""
    if is_store(folder):
        if (store := StoreFolder.open(folder)).mapping < MAPPING_VERSION:
            notify(Notice(Message("store.older-mapping", old=store.mapping, new=MAPPING_VERSION), store.name))
        return store
    if (folder / WRITER_LOCK).is_file() and any((folder / name).exists() for name in (UNFINISHED, f"{GENERATION}1")):
        raise InputError(Message("store.unfinished", store=folder))
    return None


def manifest_for(mapping: int) -> bytes:
    return json.dumps({"format": FORMAT_VERSION, "mapping": mapping}, indent=2).encode() + b"\n"


def _manifest_in(path: Path) -> dict[str, int]:
    """Return a store's manifest, or nothing if it is missing or damaged, since the other files can tell the same."""
    try:
        content = json.loads((path / MANIFEST).read_bytes())
        if (format := content["format"]) not in (1, FORMAT_VERSION):
            raise InputError(Message("store.newer-format", store=path, found=format, known=FORMAT_VERSION))
        return {key: int(content[key]) for key in ("format", "mapping", *["generation"] * (format == 1))}
    except (ValueError, KeyError, TypeError, OSError):
        return {}


@dataclass
class StoreFolder(Origin):
    path: Path
    mapping: int
    """This is the oldest version of the mapping that made any of the store's records."""
    generation: Path | None = None
    """Only a store of format 1 has a generation, which is the folder with its data."""
    _share_read: float = field(default=0, init=False, repr=False, compare=False)
    _held: sqlite3.Connection | None = field(default=None, init=False, repr=False, compare=False)

    @classmethod
    def open(cls, path: Path) -> "StoreFolder":
        manifest = _manifest_in(path)
        if manifest.get("format") == 1:
            store = cls(path, manifest["mapping"], format_1.generation_in(path, manifest["generation"]))
        elif not (manifest or (path / DATABASE).exists()) and format_1.is_in(path):
            store = cls(path, 1, format_1.generation_in(path, None))
        else:
            store = cls(path, manifest.get("mapping", MAPPING_VERSION))
        with store.reading() as db:
            return store if store.generation else cls(path, min(store.mapping, State(db)["mapping"]))

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def database(self) -> Path:
        return self.generation / format_1.INDEX if self.generation else self.path / DATABASE

    @property
    def extent(self) -> tuple[int, int]:
        size = self.database.stat().st_size
        return round(size * self._share_read), size

    @property
    def is_writable(self) -> bool:
        return is_writable(self.path, self.database)

    @property
    def stamp(self) -> tuple[object, ...]:
        """Return a value that changes when the database is written or replaced, but not for a commit in the log."""
        with suppress(OSError):
            found = self.database.stat()
            return found.st_ino, found.st_size, found.st_mtime_ns
        return ()

    @property
    def has_log(self) -> bool:
        return (self.path / _LOG).exists()

    def connect(self) -> sqlite3.Connection:
        """Return a connection for reading. Outside of a transaction, each statement sees the latest update."""
        name = self.database.relative_to(self.path).as_posix()
        if not self.database.is_file():
            raise _damaged(self.path, Message("store.file-missing", file=name))
        # SQLite notices the loss of whole pages, but fills up a last one that is cut short.
        if not (size := self.database.stat().st_size) or (size % 4096 and not self.has_log):
            raise _damaged(self.path, Message("store.file-cut-short", file=name))
        failure = None
        for options in self._ways_to_open():
            db = None
            try:
                db = connect(self.database, options)
                if self.generation:
                    format_1.adapt(db)
                db.execute(f"SELECT {RECORD_COLUMNS} FROM records LIMIT 1").fetchall()
                return db
            except sqlite3.Error as error:
                if db:
                    db.close()
                if is_corruption(error) or error.sqlite_errorcode == sqlite3.SQLITE_ERROR:
                    raise _damaged(self.path, Message("store.file-overwritten", file=name)) from None
                failure = failure or error
        raise InputError(Message("store.unreadable", store=self.path, reason=failure))

    def _ways_to_open(self) -> Iterator[str]:
        if self.generation:
            yield "mode=ro"
            return
        if self.is_writable:
            yield "mode=rw"  # the last to close then removes the log
        elif self.has_log:
            yield from ("mode=ro&readonly_shm=1", "mode=ro")
        if not self.has_log or not (self.path / _LOG).stat().st_size:  # also on a full disk
            yield "mode=ro&immutable=1"

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Yield a connection that sees the store as it is now, whatever updates follow."""
        if self._held:
            with reporting_damage(self.path):
                yield self._held
            return
        # Writers ignore a reader who may not write, and so cannot start SQLite's log.
        stamp = None if self.generation or self.is_writable or self.has_log else self.stamp
        try:
            with reporting_damage(self.path), closing(self.connect()) as db:
                db.execute("BEGIN").execute("SELECT 1 FROM records LIMIT 1")
                yield db
        finally:
            if stamp and stamp != self.stamp:
                raise InputError(Message("store.updated-while-read", store=self.path))

    @contextmanager
    def holding_state(self) -> Iterator[None]:
        """Let every `reading` within the block see the store as it is now."""
        before = self._held
        with self.reading() as self._held:
            try:
                yield
            finally:
                self._held = before

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        with self.reading() as db:
            done, (highest,) = 0, db.execute("SELECT max(id) FROM records").fetchone()  # quicker than a count
            rows = db.execute(f"SELECT {RECORD_COLUMNS} FROM records ORDER BY id")
            while some := rows.fetchmany(cutting.batch_records):
                done += len(some)
                self._share_read = done / highest
                yield Piece(self.name, len(some), partial(_read_rows, self.name, some))


def _read_rows(store: str, rows: list[tuple[Any, ...]], _tally: Tally) -> list[Description]:
    with reporting_damage(store):
        return list(map(from_row, rows))
