"""load."""

import os
from pathlib import Path

from gndgraph.api.sources import Source, reading_of
from gndgraph.store import loading
from gndgraph.store.loading import Loaded


def load(store: str | os.PathLike[str], source: Source) -> Loaded:
    """Creates or updates a store, which is then a source. All of a load takes effect, or none of it."""
    (reading := reading_of(source)).will_write(store)
    return loading.load(Path(store), reading)
