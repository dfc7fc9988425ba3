"""The sources of a command, and the run over their batches."""

import io
import logging
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypeVar

from pyoxigraph import NamedNode

from gndgraph.errors import InputError, UsageError, one_of
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.rdf.graphs import from_rdflib
from gndgraph.sources import formats
from gndgraph.sources.batches import Batch, Done, Piece, Questions, process, scan
from gndgraph.sources.cutting import CUTTERS
from gndgraph.sources.directory import Directory
from gndgraph.sources.endpoint import Endpoint
from gndgraph.sources.inputs import Input
from gndgraph.sources.stored import StoreFolder, is_store
from gndgraph.sources.tally import Summary, Tally
from gndgraph.sources.workers import Workers

if TYPE_CHECKING:
    import rdflib

T = TypeVar("T")
Item: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | Endpoint"
Source: TypeAlias = "Item | Iterable[Item] | Sources"
Opened = tuple[Input, str] | StoreFolder | Endpoint

BATCH_RECORDS = 2000
_PIECE_BYTES = 1 << 20

log = logging.getLogger("gndgraph")


class Sources:
    """What to read, and how. Every function takes one of these in place of a bare path, stream or graph.

    Each item is a file, a folder, a store's folder, `"-"` for standard input, an open stream, an `rdflib.Graph` or an
    `Endpoint`. `format` and `encoding` override what is detected. `base` starts the IRIs of drafts. With `jobs` above
    1, batches run in other processes, and a script needs the usual `if __name__ == "__main__":`; with `scheduler`,
    they run on that Dask cluster. `progress` is called with the records read and the share of the input, if known.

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
        self._runs = 0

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
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir():
            if not path.is_symlink():
                yield from _open(path, sources) if is_store(path) else _in_folder(path, sources)
        elif (head := (source := Input(path, sources._encoding)).head).strip() and (
            sources._format or formats.detect(head)
        ):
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
    progress = None if in_background else sources._progress
    return Sources(item, jobs=sources._jobs, scheduler=sources._scheduler, progress=progress)


def new_tally(sources: Sources) -> Tally:
    sources._tally = Tally()
    return sources._tally


def report_progress(sources: Sources, records: int, share: float | None) -> None:
    if sources._progress:
        sources._progress(records, share)


def workers_for(sources: Sources) -> Workers:
    return Workers(sources._jobs, sources._scheduler)


def run(
    sources: Sources, work: Callable[[Batch], T], *, workers: Workers | None = None, needs_gnd_records: bool = False
) -> Generator[T]:
    """The results of `work` for each batch, in the order of the input. `work` must be picklable.

    Raises InputError if a file has no records at all, or, with `needs_gnd_records`, if none is the GND's.
    """
    opened(sources)
    tally = new_tally(sources)
    sources._runs += 1
    directory: Directory | None = None

    def task(pieces: list[Piece]) -> Callable[[], Done[T] | Questions]:
        return partial(process, work, pieces, directory.answers_for(pieces[0].number) if directory else None)

    def again(attempts: Iterator[tuple[Any, Any]]) -> Iterator[tuple[Any, Callable[[], Any] | None]]:
        """The batches that were under way when the first one had questions are done once more."""
        nonlocal directory
        for (pieces, share), outcome in attempts:
            if isinstance(outcome, Questions) and directory is None:
                scans = pool.map((None, partial(scan, each)) for each, _ in _batches(sources, pool))
                directory = Directory((scanned for _, scanned in scans), sources._base)
                stack.callback(directory.close)
            yield ((None, share), task(pieces)) if isinstance(outcome, Questions) else ((outcome, share), None)

    with ExitStack() as stack:
        pool = workers or stack.enter_context(workers_for(sources))
        attempts = pool.map((batch, task(batch[0])) for batch in _batches(sources, pool))
        for (at_once, share), retried in pool.map(again(attempts)):
            done: Done[T] = at_once or retried
            tally.add(done.tally)
            if sources._runs == 1:
                for message in done.tally.messages:
                    log.warning("%s", message)
            report_progress(sources, tally.read, share)
            yield done.result
    if not tally.read or (needs_gnd_records and not tally.has_gnd_records and not tally.damaged):
        names = ", ".join(_name(each) for each in opened(sources)[:3])
        raise InputError(f"{names}: there are no GND records in this" + (f" ({tally})" if tally.read else ""))


def _name(source: Opened) -> str:
    return (
        source.url
        if isinstance(source, Endpoint)
        else str(source.path)
        if isinstance(source, StoreFolder)
        else source[0].name
    )


def _batches(sources: Sources, workers: Workers) -> Iterator[tuple[list[Piece], float | None]]:
    """Batches, each with the share of the input that has been read. They do not depend on the number of workers."""
    files = [each[0] for each in opened(sources) if isinstance(each, tuple)]
    has_size = len(files) == len(opened(sources)) and all(file.size for file in files)
    total, before = sum(file.size or 0 for file in files), 0
    batch: list[Piece] = []
    weight, number = 0.0, 0
    for source in opened(sources):
        for piece in _pieces(source, workers):
            number += 1
            piece.number = number
            batch.append(piece)
            weight += piece.weight
            if weight >= BATCH_RECORDS * 0.9:
                yield batch, (before + source[0].position) / total if has_size and isinstance(source, tuple) else None
                batch, weight = [], 0.0
        before += source[0].size or 0 if isinstance(source, tuple) else 0
    if batch:
        yield batch, 1.0


def _pieces(source: Opened, workers: Workers) -> Iterator[Piece]:
    if isinstance(source, StoreFolder):
        return (Piece("stored", str(source.path), None, stored=some) for some in source.descriptions(BATCH_RECORDS))
    if isinstance(source, Endpoint):
        from gndgraph.sources.endpoint_records import all_records

        return (Piece("nt", source.url, None, data) for data in all_records(source))
    file, name = source
    if record_format := formats.RECORD_FORMATS.get(name):
        size = min(_PIECE_BYTES, max(BATCH_RECORDS // 4, 1) * record_format.record_bytes)
        return (Piece(name, file.name, line, data) for line, data in CUTTERS[record_format.cut](file, size))

    from gndgraph.sources.grouping import whole_records
    from gndgraph.sources.rdf_files import blocks

    size = min(_PIECE_BYTES, BATCH_RECORDS * 1000)
    cuts = whole_records(lambda: blocks(file, name, size), size, file.name, workers)
    return (Piece("nt", file.name, line if name == "nt" else None, data) for line, data in cuts)
