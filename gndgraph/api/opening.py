"""This module has `open`, which reads a source once for any number of calls."""

import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Self

from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.api.storing import load
from gndgraph.errors import UsageError
from gndgraph.messages import Message
from gndgraph.sources.files import File
from gndgraph.sources.reading import Reading
from gndgraph.store.folder import StoreFolder


class OpenSource(Sources):
    """An open source is the result of `open`. Its temporary files go when it is closed or no longer used."""

    def __init__(self, reading: Reading) -> None:
        folder = Path(tempfile.mkdtemp(prefix="gndgraph-"))
        self._open = reading
        self._remove = weakref.finalize(reading, shutil.rmtree, folder, ignore_errors=True)
        if reading.is_only(StoreFolder):
            return
        files = [origin for origin in reading.open() if isinstance(origin, File)]
        for number, file in enumerate(files):
            file.content.raw.copy_to(folder / f"file-{number}")
        load(folder / "store", self)
        reading.store = StoreFolder.open(folder / "store")
        if len(files) < len(reading.open()):  # an endpoint is not asked again
            reading.origins = [reading.store]

    @property
    def _reading(self) -> Reading:  # type: ignore[override]
        if not self._remove.alive:
            raise UsageError(Message("selection.closed"))
        return self._open

    def close(self) -> None:
        self._remove()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open(source: Source) -> OpenSource:
    """Read, index and check a source once, and return what every function takes in its place.

    Later changes to the files are not seen. The copy lies in the temporary folder, so use `load` for millions of
    records. Where the source has several versions of a record, searches and findings use the newest, as a store does.
    """
    return source if isinstance(source, OpenSource) else OpenSource(reading_of(source).narrowed(None))
