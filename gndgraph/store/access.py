"""An index or a graph for any source: a store's own, or a temporary one."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gndgraph.errors import GndgraphError, InputError
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import during, for_bar, planning
from gndgraph.sources.opener import Remote
from gndgraph.sources.reading import Reading
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.graph import Extend, graph_in
from gndgraph.store.index import Index
from gndgraph.store.state import State
from gndgraph.store.writer import writing


def has_current(store: StoreFolder, *parts: type[DerivedTables]) -> bool:
    if store.generation or not parts:
        return not parts
    with store.reading() as db:
        return all(map(State(db).is_current, parts))


def renewed(store: StoreFolder, reading: Reading, *parts: type[DerivedTables]) -> bool:
    """Whether the store has these parts, after an attempt to renew them. Only an update converts format 1."""
    if has_current(store, *parts):
        return True
    if store.generation or not store.is_writable:
        return False
    try:
        with writing(store.path, reading, parts):
            return True
    except InputError:
        raise
    except GndgraphError as error:
        reading.notify(Notice(f"{error}; the answer is worked out from the records instead", kind="info"))
        return False


@contextmanager
def store_of(reading: Reading, *parts: type[DerivedTables], answers_links: bool = False) -> Iterator[StoreFolder]:
    """The source itself if it is a store that has these parts, or can be given them."""
    if (store := reading.sole(StoreFolder)) and renewed(store, reading, *parts):
        yield store
        return
    if store and store.generation:
        reading.notify(Notice("this is quicker once a load or update has converted the store", store.name, kind="info"))
    with temporary_store(reading, *parts, answers_links=answers_links) as store:
        yield store


@contextmanager
def temporary_store(
    reading: Reading, *parts: type[DerivedTables], answers_links: bool = False
) -> Iterator[StoreFolder]:
    """It has no other parts than these, and knows what links ask about only if it `answers_links`."""
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
        with writing(Path(folder), reading, parts, is_temporary=True) as writer, writer.transaction() as update:
            (update.read if answers_links else update.read_once)(reading)
        yield StoreFolder.open(Path(folder))


@contextmanager
def index_of(reading: Reading, *parts: type[DerivedTables]) -> Iterator[Index]:
    if not parts and (remote := reading.sole(Remote)):
        from gndgraph.store.remote_index import RemoteIndex

        index = RemoteIndex(remote.endpoint, reading.begin_pass())
        with closing(index.db):
            yield index
    else:
        with store_of(reading, *parts) as store, store.reading() as connection:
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
