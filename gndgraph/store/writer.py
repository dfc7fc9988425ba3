"""This module holds the writer, the one process that may change a store.

An update is a transaction in SQLite's write-ahead log, so readers go on beside it. A first load and a migration
write a database under another name without any journal, and give it its name when it is whole.
"""

import os
import sqlite3
from collections.abc import Iterator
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
from gndgraph.store import changes, format_1, linking, log, state
from gndgraph.store.changes import Changes, Loaded
from gndgraph.store.databases import LockedError, connect, locked
from gndgraph.store.derived_tables import execute_all
from gndgraph.store.folder import StoreFolder, is_store, manifest_for, reporting_damage
from gndgraph.store.index import IndexWriter
from gndgraph.store.state import FINDINGS, State
from gndgraph.store.update import SCHEMA as HARVESTED
from gndgraph.store.update import DerivedClasses, Update, last_passes

_SCHEMA = f"{state.SCHEMA}; {log.SCHEMA}; {linking.SCHEMA}; CREATE INDEX records_by_change ON records (modified)"
_LATER_TABLES = f"{changes.SCHEMA}; {HARVESTED}"
"""Earlier releases of the same format lack these tables, and can do without them."""


@contextmanager
def writing(
    path: Path,
    reading: Reading,
    derived_tables: DerivedClasses,
    *,
    is_temporary: bool = False,
    report: str = "",
    findings: bool | None = None,
) -> Iterator["Writer"]:
    """Lock the store, and bring its format and derived tables up to date. `reading` lends workers and notices.

    The changes are noted for a `report`, such as that of `update`, until the writer is told that it is `delivered`.
    `findings` says whether the store is to have findings from now on.
    """
    with ExitStack() as stack:
        with _reporting_failure(path):
            stack.enter_context(_only_writer(path))
            writer = stack.enter_context(closing(Writer(path, reading, derived_tables, is_temporary, report)))
            writer.open(findings)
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

    def __init__(
        self, path: Path, reading: Reading, derived_tables: DerivedClasses, is_temporary: bool, report: str
    ) -> None:
        self.path, self._reading, self._derived_tables, self._is_temporary = path, reading, derived_tables, is_temporary
        self.loaded = Loaded()
        """These counts are the sum of all updates of this writer."""
        self._report, self._stack = report, ExitStack()
        self._workers = self._stack.enter_context(reading.workers())
        self._is_unfinished = False

    def close(self) -> None:
        with self._stack:
            if hasattr(self, "db"):
                self.db.close()
            with suppress(OSError):
                (self.path / UNFINISHED).unlink(missing_ok=True)

    def open(self, findings: bool | None) -> None:
        store = StoreFolder.open(self.path) if is_store(self.path) else None
        if store and not store.generation:
            self._connect()
            execute_all(self.db, _LATER_TABLES)
            State(self.db)["mapping"] = store.mapping
        else:
            self._create(store.mapping if store else MAPPING_VERSION)
        was_without = State(self.db).leaves_out(FINDINGS)
        self.has_findings = not was_without if findings is None else findings
        self._derived_tables = [each for each in self._derived_tables if self.has_findings or each.name != FINDINGS]
        if store and store.generation:
            self._notify(Message("store.converting"))
            with store.reading() as old, self._updating(self._derived_tables) as update:
                update.migrate(old)
            self.db.execute("PRAGMA journal_mode = DELETE")  # a failed update leaves the converted records whole
        elif store and (stale := [each for each in self._derived_tables if not State(self.db).is_current(each)]):
            self._notify(Message("store.adding-findings") if was_without and findings else _renewing(stale))
            with self._updating(stale) as update:
                update.renew()
                for (report,) in self.db.execute("SELECT DISTINCT report FROM unreported").fetchall():
                    State(self.db)[f"unreported {report} renewed"] = True
        noted = State(self.db)[f"unreported {self._report}"] if self.changes() else None
        self.first_revision: int = log.Log(self.db).revision if noted is None else noted
        """The store had this revision before the first change that has not been reported."""
        if noted is not None:
            self._notify(Message("store.undelivered"))

    def _notify(self, message: str) -> None:
        self._reading.notify(Notice(message, str(self.path), kind="info"))

    def _create(self, mapping: int) -> None:
        (self.path / UNFINISHED).unlink(missing_ok=True)
        self.db, self._is_unfinished = connect(self.path / UNFINISHED, "mode=rwc"), True
        self.db.executescript("PRAGMA page_size = 4096; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        IndexWriter(self.db)
        execute_all(self.db, f"{_SCHEMA}; {_LATER_TABLES}")
        State(self.db)["mapping"] = mapping

    def _connect(self) -> None:
        self.db, self._is_unfinished = connect(self.path / DATABASE, "mode=rw"), False
        self.db.executescript("PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 0")
        self.db.execute("PRAGMA journal_mode = WAL")  # a copy that VACUUM INTO has made is in another mode

    @property
    def newest_change(self) -> str:
        """Return the latest date of change in the store, or an empty string if no record has one."""
        return str(self.db.execute("SELECT max(modified) FROM records").fetchone()[0] or "")

    def changes(self) -> Changes:
        return Changes(self.db, self._report)

    @property
    def has_lost_revisions(self) -> bool:
        """Return whether the derived tables were renewed after an unreported change, so that none of them looks new."""
        return bool(State(self.db)[f"unreported {self._report} renewed"])

    def delivered(self) -> None:
        """Note that the changes have been reported. If even that fails, they are only reported once more."""
        with suppress(sqlite3.Error), self.db:
            self.db.execute("BEGIN IMMEDIATE")
            self.changes().clear()
            self.db.execute("DELETE FROM state WHERE key GLOB ?", (f"unreported {self._report}*",))

    def apply(self, source: Reading, *, prune: bool = False, force: bool = False) -> None:
        """Load a source in one transaction."""
        with self.transaction() as update:
            update.read(source, is_full_dump=prune)
            if prune:
                update.prune(source, is_forced=force)

    @contextmanager
    def transaction(self) -> Iterator[Update]:
        with _reporting_failure(self.path):
            with self._updating(self._derived_tables) as update:
                State(self.db).forget_all_but(self._derived_tables)
                yield update
                if self._report:
                    State(self.db)[f"unreported {self._report}"] = self.first_revision
            self.loaded += update.loaded
            if self._is_unfinished:
                self._name_database()
            self._tidy()

    @contextmanager
    def _updating(self, derived_tables: DerivedClasses) -> Iterator[Update]:
        self.db.execute("BEGIN IMMEDIATE")
        try:
            update = Update(self.db, derived_tables, self._reading, self._workers, self.changes(), self.path / GRAPHS)
            with planning(self._reading.progress, *last_passes(derived_tables)):
                yield update
                update.finish()
            State(self.db)[f"without {FINDINGS}"] = not self.has_findings
            for derived in derived_tables:
                State(self.db).mark_current(derived, is_temporary=self._is_temporary)
            self.db.commit()
        except BaseException:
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


def _renewing(derived_tables: DerivedClasses) -> str:
    *others, last = (Message(f"store.tables-{derived.name}") for derived in derived_tables)
    return Message("store.renewing", tables=Message("store.and", others=tuple(others), last=last) if others else last)
