"""A store's folder, and how it is opened for reading."""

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
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.store_files import (
    DATABASE,
    GENERATION,
    GRAPHS,
    MANIFEST,
    UNFINISHED,
    WRITER_LOCK,
    is_marked_as_store,
)
from gndgraph.runtime.tally import Tally
from gndgraph.sources.pieces import Cutting, Origin, Piece
from gndgraph.store import format_1
from gndgraph.store.databases import connect, is_corruption, is_writable
from gndgraph.store.packing import RECORD_COLUMNS, from_row
from gndgraph.store.state import State

FORMAT_VERSION = 2


class DamagedStoreError(InputError):
    def __init__(self, path: str | Path, reason: str) -> None:
        super().__init__(path, reason)

    def __str__(self) -> str:
        return (
            f"{self.args[0]}: the store is damaged ({self.args[1]}), and was left as it is; "
            "restore it from a backup, or load its sources into a new store"
        )


@contextmanager
def reporting_damage(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, zlib.error) as error:
        if isinstance(error, zlib.error) or is_corruption(error):
            raise DamagedStoreError(path, "a part of its database cannot be read") from None
        raise


def is_store(folder: Path) -> bool:
    """Also one that has lost a file, which must not pass for an empty folder or for one of records."""
    has_graphs = (folder / WRITER_LOCK).is_file() and (folder / GRAPHS).is_dir()
    return is_marked_as_store(folder) or has_graphs or format_1.is_in(folder)


def store_in(folder: Path, notify: Notify) -> "StoreFolder | None":
    """Raises InputError if it is damaged, or if the first load into this folder is under way or was killed."""
    if is_store(folder):
        if (store := StoreFolder.open(folder)).mapping < MAPPING_VERSION:
            older = f"the store was made by an older mapping (version {store.mapping}, now {MAPPING_VERSION})"
            notify(Notice(f"{older}; load its sources again to bring it up to date", store.name))
        return store
    if (folder / WRITER_LOCK).is_file() and any((folder / name).exists() for name in (UNFINISHED, f"{GENERATION}1")):
        raise InputError(f"{folder}: the first load into this store has not finished; wait for it, or load again")
    return None


def manifest_for(mapping: int) -> bytes:
    return json.dumps({"format": FORMAT_VERSION, "mapping": mapping}, indent=2).encode() + b"\n"


def _manifest_in(path: Path) -> dict[str, int]:
    """Empty if it is missing or damaged, since the other files can tell what it says."""
    try:
        content = json.loads((path / MANIFEST).read_bytes())
        if (format := content["format"]) not in (1, FORMAT_VERSION):
            raise InputError(
                f"{path}: the store has format version {format}, but this gndgraph reads up to version "
                f"{FORMAT_VERSION}; upgrade gndgraph"
            )
        return {key: int(content[key]) for key in ("format", "mapping", *["generation"] * (format == 1))}
    except (ValueError, KeyError, TypeError, OSError):
        return {}


@dataclass
class StoreFolder(Origin):
    path: Path
    mapping: int
    """The oldest version of the mapping that made any of its records."""
    generation: Path | None = None
    """Only format 1 has one."""
    _share_read: float = field(default=0, init=False, repr=False, compare=False)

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
        """Changes when the database is written or replaced. A commit that is still in the log leaves it as it is."""
        with suppress(OSError):
            found = self.database.stat()
            return found.st_ino, found.st_size, found.st_mtime_ns
        return ()

    @property
    def _log(self) -> Path:
        return self.path / f"{DATABASE}-wal"

    @property
    def has_log(self) -> bool:
        return self._log.exists()

    @property
    def is_read_without_locks(self) -> bool:
        """Whoever may not write cannot start SQLite's log, and so cannot make a writer wait."""
        return not (self.generation or self.is_writable or self.has_log)

    def connect(self) -> sqlite3.Connection:
        """For reading. Each statement sees the latest update, unless the caller begins a transaction."""
        name = self.database.relative_to(self.path).as_posix()
        if not self.database.is_file():
            raise DamagedStoreError(self.path, f"{name} is missing")
        # SQLite notices the loss of whole pages, but fills up a last one that is cut short.
        if not (size := self.database.stat().st_size) or (size % 4096 and not self.has_log):
            raise DamagedStoreError(self.path, f"{name} is cut short")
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
                    raise DamagedStoreError(self.path, f"{name} is cut short or overwritten") from None
                failure = failure or error
        raise InputError(f"{self.path}: the store cannot be read: {failure}")

    def _ways_to_open(self) -> Iterator[str]:
        if self.generation:
            yield "mode=ro"
            return
        if self.is_writable:
            yield "mode=rw"  # the last to close then removes the log
        elif self.has_log:
            yield from ("mode=ro&readonly_shm=1", "mode=ro")
        if not self.has_log or not self._log.stat().st_size:  # also on a full disk
            yield "mode=ro&immutable=1"

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """The store as it is now, whatever updates follow."""
        stamp = self.stamp if self.is_read_without_locks else None
        try:
            with reporting_damage(self.path), closing(self.connect()) as db:
                db.execute("BEGIN").execute("SELECT 1 FROM records LIMIT 1")
                yield db
        finally:
            if stamp and stamp != self.stamp:
                raise InputError(f"{self.path}: the store was updated while it was read; run the command again")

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
