"""This module keeps the graph for SPARQL, a copy of the records in Oxigraph that is made when a query first needs it.

Oxigraph allows no reader beside a writer, so a finished copy never changes. The next one starts as hard links to its
files, and follows the store's log of changes.
"""

import json
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pyoxigraph import Store

from gndgraph.errors import GndgraphError
from gndgraph.formats.rdf.graphs import quads
from gndgraph.formats.rdf.terms import gndo, text_of
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.mapping.editorial_notes import without_editorial_notes
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.progress import Progress, during, planning, unwatched
from gndgraph.runtime.store_files import GRAPHS, MANIFEST
from gndgraph.store import format_1
from gndgraph.store.databases import PATIENCE, LockedError, is_writable, locked
from gndgraph.store.folder import StoreFolder
from gndgraph.store.log import Log
from gndgraph.store.packing import unpacked

_LOADED_RECORDS = 5000
"""This many records go into Oxigraph at a time. Its bulk loader holds them in memory."""
_UNMERGED_LOADS = 4
"""Each load adds files that a query has to look into. Merging doubles a small graph, so a few stay unmerged."""
_DATA, _CONTENTS, _IN_USE, _BUILDING = "data", "contents.json", "in-use.lock", "building.lock"
_PUBLIC = "public"

Extend = Callable[[Triples], Triples]


@contextmanager
def graph_in(store: StoreFolder, progress: Progress = unwatched, extend: Extend | None = None) -> Iterator[Path]:
    """Yield the folder of the graph as the store is now. `extend` gives other triples for each record."""
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as spare, ExitStack() as stack:
        if extend:
            with store.reading() as db:
                _load(Path(spare, _DATA), db, None, progress, extend)
        yield Path(spare, _DATA) if extend else Graphs(store, Path(spare)).current(stack, progress)


class Graphs:
    """This class manages the copies of one store's graph. They go to `spare` if the store cannot take them.

    A graph that `is_public` has no editorial notes. Its copies have a folder of their own.
    """

    def __init__(self, store: StoreFolder, spare: Path, *, is_public: bool = False) -> None:
        self._store, self._is_public, folder = store, is_public, _PUBLIC if is_public else ""
        self._own = store.path / GRAPHS / folder
        can_take = not store.generation and store.is_writable and is_writable(store.path / GRAPHS, self._own)
        self._home = self._own if can_take else spare / folder

    def current(self, stack: ExitStack, progress: Progress = unwatched) -> Path:
        """Return the folder of the current copy, which is made if need be."""
        if folder := self.ready(stack):
            return folder
        try:
            return self._build(stack, progress)
        except (OSError, sqlite3.OperationalError) as error:
            raise GndgraphError(Message("store.cannot-write-graph", folder=self._home, reason=error)) from None

    def ready(self, stack: ExitStack) -> Path | None:
        """Return the folder of the current copy, if there is one. It is not removed until the stack is left."""
        if (old := self._store.generation) and not self._is_public and (self._store.path / MANIFEST).exists():
            db = stack.enter_context(self._store.reading())
            if _is_whole_in_format_1(old / format_1.GRAPH, db):
                return old / format_1.GRAPH
        with self._store.reading() as db:
            return self._held(self._stamps(db)[0], stack)

    def _stamps(self, db: sqlite3.Connection) -> list[str]:
        return [self._store.generation.name.replace("-", "")] if self._store.generation else Log(db).stamps()

    def _held(self, stamp: str, stack: ExitStack) -> Path | None:
        for copy in (copy for home in {self._home, self._own} for copy in home.glob(f"{stamp}-*")):
            with suppress(OSError, ValueError, sqlite3.Error, LockedError), ExitStack() as attempt:
                attempt.enter_context(locked(copy / _IN_USE, shared=True, timeout=PATIENCE))
                if json.loads((copy / _CONTENTS).read_bytes()) == _sizes(copy / _DATA):
                    stack.push(attempt.pop_all())
                    return copy / _DATA
        return None

    def _build(self, stack: ExitStack, progress: Progress) -> Path:
        self._home.mkdir(parents=True, exist_ok=True)
        with ExitStack() as turn:
            while True:
                with suppress(LockedError):  # short waits let Ctrl-C through
                    turn.enter_context(locked(self._home / _BUILDING, timeout=0.5))
                    break
            with self._store.reading() as db:
                stamp, *earlier = self._stamps(db)
                if folder := self._held(stamp, stack):  # another process has made it meanwhile
                    return folder
                (copy := self._home / f"{stamp}-{secrets.token_hex(3)}").mkdir()
                extend = without_editorial_notes if self._is_public else Triples
                try:
                    _load(copy / _DATA, db, self._start_from(earlier, copy / _DATA), progress, extend)
                except BaseException:
                    self._remove(copy)
                    raise
            (copy / _IN_USE).touch()
            (copy / _CONTENTS).write_text(json.dumps(_sizes(copy / _DATA)), encoding="utf-8")
            stack.enter_context(locked(copy / _IN_USE, shared=True))
            for other in self._home.glob("*-*"):
                if other != copy:
                    self._remove(other)
            return copy / _DATA

    def _start_from(self, stamps: list[str], folder: Path) -> str | None:
        """Copy the newest graph that the log goes back to into the folder, and return its stamp."""
        present = {copy.name.partition("-")[0] for home in {self._home, self._own} for copy in home.glob("*-*")}
        for stamp in filter(present.__contains__, stamps):
            with ExitStack() as stack:
                if base := self._held(stamp, stack):
                    Store.read_only(str(base)).backup(str(folder))
                    return stamp
        return None

    @staticmethod
    def _remove(copy: Path) -> None:
        with suppress(LockedError, OSError):
            with suppress(sqlite3.Error), locked(copy / _IN_USE):
                (copy / _CONTENTS).unlink(missing_ok=True)  # so that nobody takes it up once the lock is closed
            shutil.rmtree(copy, ignore_errors=True)


def _sizes(folder: Path) -> dict[str, int]:
    """Return the size of each file of a graph. RocksDB would open some that are cut short, and answer from the rest."""
    return {file.name: file.stat().st_size for file in folder.iterdir() if not file.name.startswith(("LOG", "LOCK"))}


def _load(folder: Path, db: sqlite3.Connection, since: str | None, progress: Progress, extend: Extend) -> None:
    graph = Store(str(folder))
    try:
        if since:
            for before in Log(db).replaced_since(since):
                for quad in quads(_stated_by_no_other(db, extend(unpacked(before)))):
                    graph.remove(quad)
        total, rows = Log(db).written_since(since)
        done, merges = 0, total > _UNMERGED_LOADS * _LOADED_RECORDS
        with planning(progress, *[passes.MERGING_GRAPH] * merges), during(progress, passes.BUILDING_GRAPH) as report:
            while some := rows.fetchmany(_LOADED_RECORDS):
                graph.bulk_extend(quads("".join([extend(unpacked(packed)) for (packed,) in some])))
                done += len(some)
                report(done, done / total)
            if merges:
                with during(progress, passes.MERGING_GRAPH):
                    graph.optimize()
        graph.flush()
    finally:
        del graph  # a traceback would keep its files open


def _stated_by_no_other(db: sqlite3.Connection, triples: Triples) -> Triples:
    """Return the triples without the memberships that another record, a family or its member, still states."""
    query = "SELECT 1 FROM links WHERE subject = ? AND property = ? AND object = ?"
    return join(
        (subject, predicate, value)
        for subject, predicate, value in triples.statements()
        if predicate != gndo.memberOfTheFamily
        or not db.execute(query, (text_of(subject), predicate, text_of(value))).fetchone()
    )


def _is_whole_in_format_1(folder: Path, db: sqlite3.Connection) -> bool:
    """Return whether a graph of format 1 is undamaged. It has no list of its files, so it is asked for a record."""
    try:
        if not format_1.has_whole_manifest(folder):
            return False
        graph = Store.read_only(str(folder))
        for (packed,) in db.execute("SELECT triples FROM records ORDER BY id DESC LIMIT 1").fetchall():
            quad = next(quads(unpacked(packed)))
            for known in ((quad.subject, None, None), (None, quad.predicate, None), (None, None, quad.object)):
                if next(graph.quads_for_pattern(*known), None) is None:
                    return False
    except (OSError, RuntimeError):
        return False
    return True
