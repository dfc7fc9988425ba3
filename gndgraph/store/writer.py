"""This module holds the writer, the one process that may change a store.

An update is a transaction in SQLite's write-ahead log, so readers go on beside it. A first load and a migration
write a database under another name without any journal, and give it its name when it is whole.
"""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from gndgraph.errors import GndgraphError, UsageError
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.messages import Message
from gndgraph.runtime.atomic import new_file
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import planning
from gndgraph.runtime.store_files import DATABASE, GENERATION, GRAPHS, MANIFEST, UNFINISHED, WRITER_LOCK
from gndgraph.sources.reading import Reading
from gndgraph.store import format_1, linking, log, state
from gndgraph.store.changes import Change, Changes, Loaded
from gndgraph.store.databases import LockedError, connect, locked
from gndgraph.store.derived_tables import execute_all
from gndgraph.store.folder import StoreFolder, is_store, manifest_for, reporting_damage
from gndgraph.store.index import IndexWriter
from gndgraph.store.state import State
from gndgraph.store.update import DerivedClasses, Update, last_passes

_SCHEMA = f"{state.SCHEMA}; {log.SCHEMA}; {linking.SCHEMA}; CREATE INDEX records_by_change ON records (modified)"


@contextmanager
def writing(
    path: Path, reading: Reading, derived_tables: DerivedClasses, *, is_temporary: bool = False
) -> Iterator["Writer"]:
    """Lock the store, and bring its format and derived tables up to date. `reading` lends workers and notices."""
    with ExitStack() as stack:
        with _reporting_failure(path):
            stack.enter_context(_only_writer(path))
            writer = stack.enter_context(closing(Writer(path, reading, derived_tables, is_temporary)))
            writer.open()
        yield writer


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        with reporting_damage(path):
            yield
    except (OSError, sqlite3.Error) as error:
        reason = getattr(error, "strerror", None) or error
        raise GndgraphError(Message("store.cannot-write", store=path, reason=reason)) from None


@contextmanager
def _only_writer(path: Path) -> Iterator[None]:
    if is_store(path):
        if not StoreFolder.open(path).is_writable:
            raise GndgraphError(Message("store.cannot-write", store=path, reason=Message("store.read-only")))
    elif path.exists():
        left = (WRITER_LOCK, UNFINISHED, f"{GENERATION}1", f".{MANIFEST}")  # by a first load that was killed
        if not path.is_dir() or any(not each.name.startswith(left) for each in path.iterdir()):
            raise UsageError(Message("store.folder-in-use", store=path))
    was_there = path.exists()
    path.mkdir(parents=True, exist_ok=True)
    with ExitStack() as lock:
        try:
            lock.enter_context(locked(path / WRITER_LOCK))
        except LockedError:
            raise GndgraphError(Message("store.locked", store=path)) from None
        try:
            yield
        finally:
            if not is_store(path):
                lock.close()  # Windows cannot delete an open file
                with suppress(OSError):
                    (path / WRITER_LOCK).unlink()
                    if not was_there:
                        path.rmdir()


class Writer:
    db: sqlite3.Connection

    def __init__(self, path: Path, reading: Reading, derived_tables: DerivedClasses, is_temporary: bool) -> None:
        self.path, self._reading, self._derived_tables, self._is_temporary = path, reading, derived_tables, is_temporary
        self.loaded = Loaded()
        """These counts are the sum of all updates of this writer."""
        self.first_revision = 0
        """The store had this revision before the first update of this writer."""
        self._changes = Changes()
        self._stack = ExitStack()
        self._stack.callback(self._changes.db.close)
        self._workers = self._stack.enter_context(reading.workers())
        self._is_unfinished = False

    def close(self) -> None:
        with self._stack:
            if hasattr(self, "db"):
                self.db.close()
            with suppress(OSError):
                (self.path / UNFINISHED).unlink(missing_ok=True)

    def open(self) -> None:
        store = StoreFolder.open(self.path) if is_store(self.path) else None
        if not store:
            self._create(MAPPING_VERSION)
        elif store.generation:
            self._notify(Message("store.converting"))
            self._create(store.mapping)
            with store.reading() as old, self._updating(self._derived_tables) as update:
                update.migrate(old)
            self.db.execute("PRAGMA journal_mode = DELETE")  # a failed update leaves the converted records whole
        else:
            self._connect()
            State(self.db)["mapping"] = store.mapping
            if stale := [derived for derived in self._derived_tables if not State(self.db).is_current(derived)]:
                self._notify(Message("store.renewing", tables=_listed(stale)))
                with self._updating(stale) as update:
                    update.renew()
        self.first_revision = log.Log(self.db).revision

    def _notify(self, message: str) -> None:
        self._reading.notify(Notice(message, str(self.path), kind="info"))

    def _create(self, mapping: int) -> None:
        (self.path / UNFINISHED).unlink(missing_ok=True)
        self.db, self._is_unfinished = connect(self.path / UNFINISHED, "mode=rwc"), True
        self.db.executescript("PRAGMA page_size = 4096; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        IndexWriter(self.db)
        execute_all(self.db, _SCHEMA)
        State(self.db)["mapping"] = mapping

    def _connect(self) -> None:
        self.db, self._is_unfinished = connect(self.path / DATABASE, "mode=rw"), False
        self.db.executescript("PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 0")

    def recall(self, key: str) -> str | None:
        value: str | None = State(self.db)[f"remembered {key}"]
        return value

    @property
    def newest_change(self) -> str:
        """Return the latest date of change in the store, or an empty string if no record has one."""
        return str(self.db.execute("SELECT max(modified) FROM records").fetchone()[0] or "")

    def changes(self) -> Iterator[Change]:
        return iter(self._changes)

    def apply(
        self,
        source: Reading | None,
        *,
        remember: Mapping[str, str] | None = None,
        only_known: bool = False,
        prune: bool = False,
        force: bool = False,
    ) -> Loaded:
        """Load a source in one transaction. With `only_known`, only the store's records and their successors count."""
        with self.transaction() as update:
            if source:
                update.read(source, only_known=only_known)
                if prune:
                    update.prune(source, is_forced=force)
            for key, value in (remember or {}).items():
                State(self.db)[f"remembered {key}"] = value
        self.loaded += update.loaded
        return update.loaded

    @contextmanager
    def transaction(self) -> Iterator[Update]:
        with _reporting_failure(self.path):
            with self._updating(self._derived_tables) as update:
                State(self.db).forget_all_but(self._derived_tables)
                yield update
            if self._is_unfinished:
                self._name_database()
            self._tidy()

    @contextmanager
    def _updating(self, derived_tables: DerivedClasses) -> Iterator[Update]:
        self.db.execute("BEGIN IMMEDIATE")
        try:
            update = Update(self.db, derived_tables, self._reading, self._workers, self._changes, self.path / GRAPHS)
            with planning(self._reading.progress, *last_passes(derived_tables)):
                yield update
                update.finish()
            for derived in derived_tables:
                State(self.db).mark_current(derived, is_temporary=self._is_temporary)
            self.db.commit()
            self._changes.db.commit()
        except BaseException:
            self._changes.db.rollback()
            with suppress(sqlite3.Error):
                self.db.rollback()
            raise

    def _name_database(self) -> None:
        self.db.execute("PRAGMA journal_mode = WAL")
        self.db.close()
        with (self.path / UNFINISHED).open("rb+") as file:
            os.fsync(file.fileno())
        for ending in ("-wal", "-shm"):  # of a migration that was killed before it wrote the manifest
            (self.path / f"{DATABASE}{ending}").unlink(missing_ok=True)
        (self.path / UNFINISHED).replace(self.path / DATABASE)
        self._connect()
        try:
            self._write_manifest()
        except GndgraphError:
            self.db.close()
            (self.path / DATABASE).unlink()
            raise

    def _write_manifest(self) -> None:
        manifest, content = self.path / MANIFEST, manifest_for(State(self.db)["mapping"])
        if not manifest.exists() or manifest.read_bytes() != content:
            with new_file(manifest) as file:
                file.write(content)

    def _tidy(self) -> None:
        """Clean up after an update that has taken effect. Whatever fails here is left for the next update."""
        with suppress(GndgraphError, OSError, sqlite3.Error):
            self._write_manifest()
            format_1.remove_unused(self.path)
            # A reader that is still at an older state keeps the log from being emptied, and is not waited for.
            with closing(connect(self.path / DATABASE, "mode=rw", timeout=0.1)) as db:
                db.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _listed(derived_tables: DerivedClasses) -> str:
    *others, last = (Message(f"store.tables-{derived.name}") for derived in derived_tables)
    return Message("store.and", others=tuple(others), last=last) if others else last
