"""Creates and updates a store.

A load never touches the current generation. It copies it, changes the copy, and names that in the manifest last.
"""

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from pyoxigraph import Store

from gndgraph.atomic import new_file
from gndgraph.batches.batch import Batch
from gndgraph.batches.reading import Reading
from gndgraph.errors import GndgraphError, UsageError
from gndgraph.identifiers import number_of
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.notices import Notice, Notify
from gndgraph.rdf.graphs import quads
from gndgraph.rdf.terms import gndo
from gndgraph.rdf.triples import Triples, join
from gndgraph.store.entries import Entry, entry_of
from gndgraph.store.folder import MANIFEST, WRITER_LOCK, StoreFolder, is_store, unpacked
from gndgraph.store.index import Index, IndexWriter, Version
from gndgraph.views.access_points import names_of

_GRAPH_RECORDS = 10_000
"""How many records go into Oxigraph at a time. Its bulk loader holds them in memory."""

Extend = Callable[[Triples], Triples]


@dataclass
class Loaded:
    """What a load did with the records it read. `older` ones were passed over for the version in the store."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    older: int = 0


def entries(batch: Batch) -> list[Entry]:
    return list(map(entry_of, batch.descriptions, names_of(batch.descriptions, variants=True)))


def load(path: Path, reading: Reading, *, with_graph: bool = True, extend: Extend | None = None) -> Loaded:
    """`extend` gives a record's triples for the graph. It and `with_graph` are for temporary stores only."""
    batches = reading.run(entries, needs_gnd_records=True)
    try:
        with closing(batches), _writing(path) as old, closing(_Update(old)) as update:
            for entry in chain.from_iterable(batches):
                update.add(entry)
            if update.writer:
                update.finish(reading, (extend or Triples) if with_graph else None)
            return update.loaded
    except (OSError, sqlite3.Error) as error:
        raise GndgraphError(f"cannot write the store {path}: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def _writing(path: Path) -> Iterator[StoreFolder]:
    if path.exists() and not is_store(path):
        # A first load that was killed has left no more than these.
        left = (WRITER_LOCK, "generation-1", f".{MANIFEST}")
        if not path.is_dir() or any(not each.name.startswith(left) for each in path.iterdir()):
            raise UsageError(f"{path} exists and is no store; name the store first, and a new or empty folder for it")
    was_there = path.exists()
    path.mkdir(parents=True, exist_ok=True)
    # SQLite's lock works on every system, and ends with the process.
    with closing(sqlite3.connect(path / WRITER_LOCK, timeout=0)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF").execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise GndgraphError(f"{path}: the store is locked by another load; try again when that has ended") from None
        try:
            _remove_unused(path)
            yield StoreFolder.open(path) if is_store(path) else StoreFolder(path, 0, MAPPING_VERSION)
        finally:
            _remove_unused(path)
            if not is_store(path):
                (path / WRITER_LOCK).unlink()
                if not was_there:
                    shutil.rmtree(path, ignore_errors=True)


def _remove_unused(path: Path) -> None:
    """Unfinished generations, and old ones that nobody reads any more."""
    current = StoreFolder.open(path).current if is_store(path) else None
    for folder in path.glob("generation-*"):
        if folder != current:
            with closing(sqlite3.connect(folder / "index.sqlite", timeout=0)) as probe:
                try:
                    probe.execute("BEGIN EXCLUSIVE")
                except sqlite3.DatabaseError as error:
                    if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                        continue
            shutil.rmtree(folder, ignore_errors=True)


class _Update:
    def __init__(self, old: StoreFolder) -> None:
        self.loaded = Loaded()
        self.writer: IndexWriter | None = None
        """None until something changes."""
        self._old, self._new = old, replace(old, generation=old.generation + 1)
        self._connections = ExitStack()
        if old.generation:
            self._db = self._connections.enter_context(closing(old.connect()))
        else:
            self._begin()

    def close(self) -> None:
        self._connections.close()

    def _begin(self) -> IndexWriter:
        self._new.current.mkdir()
        copy = self._connections.enter_context(closing(sqlite3.connect(self._new.index)))
        if self._old.generation:
            self._db.backup(copy)
        self._db, self.writer = copy, IndexWriter(copy)
        copy.execute("CREATE TEMP TABLE changed (id INTEGER PRIMARY KEY, before)")
        return self.writer

    def add(self, entry: Entry) -> None:
        version, before = Version.of(self._db, entry.iri), None
        if version:
            (before,) = self._db.execute("SELECT triples FROM records WHERE id = ?", (version.id,)).fetchone()
            if version.is_newer_than(entry):
                self.loaded.older += 1
                return
            if before == entry.row[1] and self._old.mapping >= MAPPING_VERSION:
                self.loaded.unchanged += 1
                return
        record = (self.writer or self._begin()).put(entry, version.id if version else None)
        self._db.execute("INSERT OR IGNORE INTO changed VALUES (?, ?)", (record, before))
        self.loaded.replaced += bool(version)
        self.loaded.added += not version

    def finish(self, reading: Reading, extend: Extend | None) -> None:
        assert self.writer
        self.writer.commit()
        self._report_loops(reading.notify)
        counts = "SELECT (SELECT count(*) FROM changed), (SELECT count(*) FROM records)"
        changed, total = self._db.execute(counts).fetchone()
        if extend:
            self._update_graph(lambda done: reading.progress(done, done / changed), extend, is_new=2 * changed > total)
        self._db.commit()
        with self._new.index.open("rb+") as index:
            os.fsync(index.fileno())
        finished = replace(self._new, mapping=MAPPING_VERSION) if changed == total else self._new
        with new_file(self._new.path / MANIFEST) as manifest:
            manifest.write(finished.manifest)

    def _report_loops(self, notify: Notify) -> None:
        index = Index(self._db)
        stubs = self._db.execute("SELECT iri FROM changed JOIN records USING (id) WHERE status = 'redirect'").fetchall()
        for (iri,) in stubs:
            if not index.resolve(iri):
                notify(Notice(f"the redirect of {number_of(iri) or iri} ends in a loop, and reaches no record"))

    def _update_graph(self, progress: Callable[[int], None], extend: Extend, *, is_new: bool) -> None:
        """If most records have changed, the graph `is_new`: that is faster than taking triples out."""
        if not is_new:
            Store.read_only(str(self._old.graph)).backup(str(self._new.graph))  # made of hard links, so it is quick
        graph = Store(str(self._new.graph))
        for (before,) in () if is_new else self._db.execute("SELECT before FROM changed WHERE before NOT NULL"):
            for quad in quads(self._stated_by_no_other(unpacked(before))):
                graph.remove(quad)
        rows = self._db.execute(
            "SELECT triples FROM records" + ("" if is_new else " WHERE id IN (SELECT id FROM changed)")
        )
        done = 0
        while some := rows.fetchmany(_GRAPH_RECORDS):
            graph.bulk_extend(quads("".join([extend(unpacked(packed)) for (packed,) in some])))
            done += len(some)
            progress(done)
        if done > _GRAPH_RECORDS:
            graph.optimize()
        graph.flush()

    def _stated_by_no_other(self, triples: Triples) -> Triples:
        """A family and its member may both state the membership."""
        query = "SELECT 1 FROM links WHERE subject = ? AND property = ? AND object = ?"
        return join(
            (subject, predicate, value)
            for subject, predicate, value in triples.statements()
            if predicate != gndo.memberOfTheFamily
            or not self._db.execute(query, (subject[1:-1], predicate, value[1:-1])).fetchone()
        )
