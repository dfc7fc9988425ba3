"""An index or a graph for any source: a store's own, or a temporary one."""

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gndgraph.batches.reading import Reading
from gndgraph.sources.names import Remote
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.loading import Extend, load


@contextmanager
def store_of(reading: Reading, *, with_graph: bool = True, extend: Extend | None = None) -> Iterator[StoreFolder]:
    """While it is open, no load removes the generation that it names."""
    if not extend and (store := reading.sole(StoreFolder)):
        with closing(store.connect()):
            yield store
        return
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
        load(Path(folder), reading, with_graph=with_graph, extend=extend)
        yield StoreFolder.open(Path(folder))


@contextmanager
def index_of(reading: Reading) -> Iterator[Index]:
    if remote := reading.sole(Remote):
        from gndgraph.store.remote_index import RemoteIndex

        index = RemoteIndex(remote.endpoint, reading.begin_pass())
        with closing(index.db):
            yield index
    else:
        with store_of(reading, with_graph=False) as store, closing(store.connect()) as connection:
            yield Index(connection)


@contextmanager
def graph_of(reading: Reading, extend: Extend | None = None) -> Iterator[Path]:
    with store_of(reading, extend=extend) as store:
        yield store.graph
