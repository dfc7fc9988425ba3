"""An index or a graph for any source: a store's own, or a temporary one."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gndgraph.sources.endpoint import Endpoint
from gndgraph.sources.opening import Sources, new_tally, opened
from gndgraph.sources.stored import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.loading import load


@contextmanager
def store_of(sources: Sources, *, with_graph: bool = True, extend: Callable[[str], str] = str) -> Iterator[StoreFolder]:
    """While it is open, no load removes the generation that it names."""
    store, *others = opened(sources)
    if isinstance(store, StoreFolder) and not others and extend is str:
        with closing(store.connect()):
            yield store
        return
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
        load(Path(folder), sources, with_graph=with_graph, extend=extend)
        yield StoreFolder.open(Path(folder))


@contextmanager
def index_of(sources: Sources) -> Iterator[Index]:
    endpoint, *others = opened(sources)
    if isinstance(endpoint, Endpoint) and not others:
        from gndgraph.store.remote import RemoteIndex

        index = RemoteIndex(endpoint, new_tally(sources))
        with closing(index.db):
            yield index
    else:
        with store_of(sources, with_graph=False) as store, closing(store.connect()) as connection:
            yield Index(connection)


@contextmanager
def graph_of(sources: Sources, extend: Callable[[str], str] = str) -> Iterator[Path]:
    with store_of(sources, extend=extend) as store:
        yield store.graph
