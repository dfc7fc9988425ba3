"""The sources of a command: what they are, and how each is opened."""

import io
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from pyoxigraph import NamedNode

from gndgraph.errors import InputError, UsageError, one_of
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.rdf.graphs import from_rdflib
from gndgraph.sources import formats
from gndgraph.sources.endpoint import Endpoint
from gndgraph.sources.inputs import Input
from gndgraph.sources.stored import StoreFolder, is_store, is_unfinished_store
from gndgraph.sources.tally import Summary, Tally
from gndgraph.sources.workers import Workers

if TYPE_CHECKING:
    import rdflib

Item: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | Endpoint"
Source: TypeAlias = "Item | Iterable[Item] | Sources"
Opened = tuple[Input, str] | StoreFolder | Endpoint

log = logging.getLogger("gndgraph")


class Sources:
    """What to read, and how. Every function takes one of these in place of a bare path, stream or graph.

    Each item is a file, a folder, a store's folder, `"-"` for standard input, an open stream, an `rdflib.Graph` or an
    `Endpoint`. `format` and `encoding` override what is detected. `base` starts the IRIs of drafts. With `jobs` above
    1, batches run in other processes, and a script needs the usual `if __name__ == "__main__":`; with `scheduler`,
    they run on that Dask cluster. `progress` is called with the records done and their share of all, if known; the
    count starts again with each pass.

    Damaged records and other notices go to the logger `gndgraph`.
    """

    def __init__(
        self,
        *items: Item,
        format: str | None = None,
        encoding: str | None = None,
        base: str = DRAFT_BASE,
        jobs: int = 1,
        scheduler: str | None = None,
        progress: Callable[[int, float | None], None] | None = None,
    ) -> None:
        if not items:
            raise UsageError(
                "name at least one source: a file, a folder, a store, - for standard input, or an endpoint"
            )
        if format is not None:
            one_of("input format", format, formats.FORMAT_NAMES)
        if jobs < 1:
            raise UsageError("--jobs is at least 1")
        try:
            NamedNode(base + "0")
        except ValueError:
            raise UsageError(f"--base needs the start of an IRI, such as {DRAFT_BASE}, not {base!r}") from None
        self._items, self._format, self._encoding, self._base = items, format, encoding, base
        self._jobs, self._scheduler, self._progress = jobs, scheduler, progress
        self._opened: list[Opened] | None = None
        self._tally = Tally()
        self._passes = 0
        self._in_background = False

    @property
    def summary(self) -> Summary:
        """The counts of the latest pass over the sources."""
        return self._tally


def as_sources(source: Source) -> Sources:
    if isinstance(source, Sources):
        return source
    is_one = isinstance(source, str | os.PathLike | Endpoint) or hasattr(source, "read") or hasattr(source, "triples")
    return Sources(source) if is_one else Sources(*source)  # type: ignore[arg-type, misc]


def opened(sources: Sources) -> list[Opened]:
    """Raises InputError at once for any source that is missing or unknown, before the work on the others."""
    if sources._opened is None:
        sources._opened = [each for item in sources._items for each in _open(item, sources)]
    return sources._opened


def _open(item: Item, sources: Sources) -> Iterator[Opened]:
    if isinstance(item, Endpoint):
        yield item
    elif hasattr(item, "triples"):
        lines = (" ".join(map(from_rdflib, triple)) + " .\n" for triple in item.triples((None, None, None)))
        stream = io.BytesIO("".join(sorted(lines)).encode())
        stream.name = "<graph>"
        yield Input(stream, "utf-8"), "nt"
    elif not isinstance(item, str | os.PathLike):
        yield _detected(Input(item, sources._encoding), sources)
    elif item == "-":
        yield _detected(Input(sys.stdin.buffer, sources._encoding), sources)
    elif is_store(path := Path(item)):
        store = StoreFolder.open(path)
        if store.notice:
            log.warning("%s", store.notice)
        yield store
    elif (path / "SHA256SUMS").is_file() and (path / "graph.nt.gz").is_file():  # a publication has it several times
        yield _detected(Input(path / "graph.nt.gz"), sources)
    elif path.is_dir():
        if not (found := list(_in_folder(path, sources))):
            raise InputError(f"{path}: the folder holds no records")
        yield from found
    else:
        yield _detected(Input(path, sources._encoding), sources)


def _in_folder(folder: Path, sources: Sources) -> Iterator[Opened]:
    if is_unfinished_store(folder):
        raise InputError(f"{folder}: the first load into this store has not finished; wait for it, or load again")
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir():
            if not path.is_symlink():
                yield from _open(path, sources) if is_store(path) else _in_folder(path, sources)
            continue
        source = Input(path, sources._encoding)
        if source.head.strip() and (sources._format or formats.detect(source.head)):
            yield _detected(source, sources)
        else:
            log.warning("%s: passed over, since it is empty or in no format that gndgraph reads", source.name)


def _detected(source: Input, sources: Sources) -> tuple[Input, str]:
    if not source.head.strip():
        raise InputError(f"{source.name}: the file is empty")
    if not (name := sources._format or formats.detect(source.head)):
        raise InputError(
            f"{source.name}: this is no GND data in a format that gndgraph knows (PICA3, PICA+, MARC 21, Aleph, RDF); "
            "if it is, name the format with --from"
        )
    if source.notice:
        log.warning("%s: %s", source.name, source.notice)
    return source, name


def like(sources: Sources, item: Item, *, in_background: bool) -> Sources:
    """Another source, to be read with the same workers."""
    other = Sources(item, jobs=sources._jobs, scheduler=sources._scheduler, progress=sources._progress)
    other._in_background = in_background
    return other


def new_tally(sources: Sources) -> Tally:
    """Starts a pass over the sources."""
    sources._tally = Tally()
    sources._passes += 1
    return sources._tally


def tell_once(sources: Sources, messages: list[str]) -> None:
    """A later pass finds the same things again."""
    for message in messages if sources._passes == 1 else ():
        log.warning("%s", message)


def draft_base(sources: Sources) -> str:
    return sources._base


def report_progress(sources: Sources, records: int, share: float | None) -> None:
    if sources._progress and not sources._in_background:
        sources._progress(records, share)


def workers_for(sources: Sources) -> Workers:
    return Workers(sources._jobs, sources._scheduler, in_background=sources._in_background)
