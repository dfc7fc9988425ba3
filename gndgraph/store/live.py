"""This module opens a store for a server, whose threads read it and see its updates as they come."""

import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from gndgraph.errors import GndgraphError, QueryTimeoutError
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.processes import command_calling
from gndgraph.runtime.store_files import MANIFEST
from gndgraph.sources.reading import Reading
from gndgraph.store.access import chosen_among, has_current, renewed, temporary_store
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.graph import Graphs
from gndgraph.store.index import Index
from gndgraph.store.state import State

_PREPARED_BEFORE_START = 20_000
"""The derived tables of a store with more records are made while the site is already up."""
_GRAPH_PATIENCE = 60.0


class _ClosingError(Exception):
    pass


class LiveStore(ExitStack):
    """A live store follows updates. If it cannot be given its derived tables, a temporary copy stands in for it."""

    def __init__(self, store: StoreFolder, reading: Reading, derived_tables: tuple[type[DerivedTables], ...]) -> None:
        super().__init__()
        self._store = self._read = store
        self._reading, self._derived_tables = reading, chosen_among(store, derived_tables)
        spare = tempfile.TemporaryDirectory(prefix="gndgraph-", ignore_cleanup_errors=True)
        self._spare = Path(self.enter_context(spare))
        self._copies = self.enter_context(ExitStack())
        self._lock, self._threads = threading.RLock(), threading.local()
        self._open: weakref.WeakSet[Index] = weakref.WeakSet()
        self._preparing: threading.Thread | None = None
        self._building: subprocess.Popen[bytes] | None = None
        self._is_closing = False
        self._counts: dict[Path, int] = {}
        self._seen, self._versions = self._signature(), self._wanted_versions()
        self._prepared_for: object = None
        self.callback(self._stop)

    def start(self) -> None:
        if has_current(self._store, *self._derived_tables):
            return
        with self._store.reading() as db:
            (records,) = db.execute("SELECT coalesce(max(id), 0) FROM records").fetchone()
        self._prepared_for = self._seen
        if records > _PREPARED_BEFORE_START:
            self._prepare_in_background(may_write=True)
        else:
            self._prepare(self._reading, may_write=True)

    def _stop(self) -> None:
        self._is_closing = True
        if self._building:
            self._building.kill()
            self._building.wait()
        if self._preparing:
            self._preparing.join(10)
        for index in list(self._open):
            index.db.close()

    def _wanted_versions(self) -> list[str]:
        return [derived.version() for derived in self._derived_tables]

    def _signature(self) -> tuple[object, ...]:
        """Return a value that changes whenever a connection could miss an update, or derived tables could be stale."""
        written = 0
        with suppress(OSError):
            written = (self._store.path / MANIFEST).stat().st_mtime_ns
        return written, self._store.stamp, self._store.has_log and not self._store.is_writable, int(time.time() // 3600)

    @property
    def index(self) -> Index:
        """Return this thread's index. Its connection is closed when nothing refers to the index any more."""
        if self._signature() != self._seen or self._prepared_for not in (None, self._seen):
            with self._lock, suppress(GndgraphError):  # a store that is being replaced is asked again next time
                self._look_again()
        key = self._seen, self._read
        if getattr(self._threads, "key", None) != key:
            index = Index(key[1].connect())
            weakref.finalize(index, index.db.close)
            if key[1].generation:  # this keeps a migration from removing it
                index.db.execute("BEGIN").execute("SELECT 1 FROM records LIMIT 1")
            with self._lock:
                self._open.add(index)
            self._threads.key, self._threads.index = key, index
        own: Index = self._threads.index
        return own

    @contextmanager
    def snapshot(self) -> Iterator[Index]:
        """Yield an index that shows one state of the store, whatever updates land meanwhile."""
        assert self.index  # asking for it notices a store that has been replaced
        with self._read.reading() as db:
            yield Index(db)

    @property
    def records(self) -> int:
        """Return the number of live records. Format 1 notes no counts, but never changes, so it is counted once."""
        db, generation = self.index.db, self._read.generation
        if generation and generation not in self._counts:
            (self._counts[generation],) = db.execute("SELECT count(*) FROM records WHERE status = 'live'").fetchone()
        return self._counts[generation] if generation else State(db).count("live")

    def _look_again(self) -> None:
        before, self._store = self._seen, StoreFolder.open(self._store.path)
        self._seen = self._signature()
        versions, self._versions = self._versions, self._wanted_versions()
        if has_current(self._store, *self._derived_tables):
            self._read, self._prepared_for = self._store, None
        elif self._prepared_for == before and before[:2] == self._seen[:2] and versions == self._versions:
            self._prepared_for = self._seen
        else:
            self._read = self._store
            if not (self._preparing and self._preparing.is_alive()):
                self._prepared_for = self._seen
                # If another version of gndgraph updates the store, each would keep undoing the other's work.
                self._prepare_in_background(may_write=versions != self._versions)

    def _prepare_in_background(self, *, may_write: bool) -> None:
        def go_on(_records: int, _share: float | None) -> None:
            if self._is_closing:
                raise _ClosingError

        def prepare() -> None:
            try:
                self._prepare(replace(self._reading, in_background=True, progress=go_on), may_write=may_write)
            except GndgraphError as error:
                self._reading.notify(Notice(Message("store.not-all-checked", reason=error)))
            except _ClosingError:
                return

        self._preparing = threading.Thread(target=prepare, daemon=True)
        self._preparing.start()

    def _prepare(self, reading: Reading, *, may_write: bool) -> None:
        store, stamp = self._store, self._store.stamp
        if not (may_write and renewed(store, reading, *self._derived_tables)):
            records = replace(reading, items=[store.path])
            copy = self._copies.enter_context(temporary_store(records, *self._derived_tables))
            with self._lock:
                if (self._store, store.stamp) == (store, stamp):
                    self._read = copy

    @contextmanager
    def graph(self) -> Iterator[Path]:
        """Yield the current graph, without editorial notes. Raise QueryTimeoutError while it is being made."""
        deadline = time.monotonic() + _GRAPH_PATIENCE
        with ExitStack() as stack:
            while self.index and not (folder := Graphs(self._store, self._spare, is_public=True).ready(stack)):
                self._build_graph(deadline - time.monotonic())
            assert folder
            yield folder

    def _build_graph(self, seconds: float) -> None:
        """Build the graph in a process of its own, since the bulk loader would hold up every request."""
        with self._lock:
            if not self._building or self._building.poll() is not None:
                command = command_calling(__name__, "build_graph")
                self._building = subprocess.Popen([*command, self._store.path, self._spare])
            building = self._building
        try:
            if building.wait(max(seconds, 0)):
                raise GndgraphError(Message("store.graph-failed"))
        except subprocess.TimeoutExpired:
            raise QueryTimeoutError(Message("store.graph-not-ready")) from None


def build_graph(store: str, spare: str) -> None:
    try:
        with ExitStack() as stack:
            Graphs(StoreFolder.open(Path(store)), Path(spare), is_public=True).current(stack)
    except (GndgraphError, KeyboardInterrupt) as error:
        sys.exit(f"gndgraph: {error}" if str(error) else 1)
