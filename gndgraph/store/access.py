"""This module gives an index or a graph for any source: a store's own, or a temporary one."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gndgraph.errors import GndgraphError, InputError
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import during, for_bar, planning
from gndgraph.sources.reading import Reading
from gndgraph.sources.resolver import Remote
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.graph import Extend, graph_in
from gndgraph.store.index import Index
from gndgraph.store.state import State
from gndgraph.store.writer import writing


def has_current(store: StoreFolder, *derived_tables: type[DerivedTables]) -> bool:
    if store.generation or not derived_tables:
        return not derived_tables
    with store.reading() as db:
        return all(map(State(db).is_current, derived_tables))


def chosen_among(store: StoreFolder, derived_tables: Iterable[type[DerivedTables]]) -> list[type[DerivedTables]]:
    """Return the derived tables without those that the store was told to leave out."""
    with store.reading() as db:
        return [derived for derived in derived_tables if not State(db).leaves_out(derived.name)]


def renewed(store: StoreFolder, reading: Reading, *derived_tables: type[DerivedTables]) -> bool:
    """Renew the store's derived tables if needed and possible, and return whether they are current now."""
    if has_current(store, *derived_tables):
        return True
    if len(chosen_among(store, derived_tables)) < len(derived_tables):
        reading.notify(Notice(Message("store.without-findings", store=store.name), kind="info"))
        return False
    if store.generation or not store.is_writable:
        return False
    try:
        with writing(store.path, reading, derived_tables):
            return True
    except InputError:
        raise
    except GndgraphError as error:
        reading.notify(Notice(Message("store.answer-from-records", reason=error), kind="info"))
        return False


@contextmanager
def one_state(reading: Reading) -> Iterator[None]:
    """Let all passes and look-ups within the block see one state of each store. Call `renewed` before, not within."""
    with ExitStack() as stack:
        for origin in reading.open():
            if isinstance(origin, StoreFolder):
                stack.enter_context(origin.holding_state())
        yield


@contextmanager
def store_of(
    reading: Reading, *derived_tables: type[DerivedTables], answers_links: bool = False
) -> Iterator[StoreFolder]:
    """Yield the source itself if it is a store that has or can get these derived tables, and else a temporary store."""
    if (store := reading.sole(StoreFolder)) and renewed(store, reading, *derived_tables):
        yield store
        return
    if store and store.generation:
        reading.notify(Notice(Message("store.quicker-when-converted"), store.name, kind="info"))
    with temporary_store(reading, *derived_tables, answers_links=answers_links) as store:
        yield store


@contextmanager
def temporary_store(
    reading: Reading, *derived_tables: type[DerivedTables], answers_links: bool = False
) -> Iterator[StoreFolder]:
    """Yield a store with only these derived tables.

    With `answers_links`, records from elsewhere can look up their links' targets in it, as `--against` needs.
    """
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
        opened = writing(Path(folder), reading, derived_tables, is_temporary=True)
        with opened as writer, writer.transaction() as update:
            (update.read if answers_links else update.read_once)(reading)
        yield StoreFolder.open(Path(folder))


@contextmanager
def index_of(reading: Reading, *derived_tables: type[DerivedTables]) -> Iterator[Index]:
    if not derived_tables and (remote := reading.sole(Remote)):
        from gndgraph.store.remote_index import RemoteIndex

        with closing((index := RemoteIndex(remote.endpoint, reading.begin_pass())).db):
            yield index
    else:
        with store_of(reading, *derived_tables) as store, store.reading() as connection:
            yield Index(connection)


@contextmanager
def graph_of(reading: Reading, extend: Extend | None = None) -> Iterator[Path]:
    with ExitStack() as stack:
        with planning(reading.progress, passes.BUILDING_GRAPH):
            store = stack.enter_context(store_of(reading))
            folder = stack.enter_context(graph_in(store, reading.progress, extend))
        with during(for_bar(reading.progress), passes.QUERYING) as report:
            report(0, None)
            yield folder
