"""The run over the batches of the sources."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, TypeVar

from gndgraph.errors import InputError
from gndgraph.sources import formats
from gndgraph.sources.batches import Batch, Done, Piece, Questions, process, scan
from gndgraph.sources.cutting import CUTTERS
from gndgraph.sources.directory import Directory, Scanned
from gndgraph.sources.endpoint import Endpoint
from gndgraph.sources.opening import (
    Opened,
    Sources,
    draft_base,
    new_tally,
    opened,
    report_progress,
    tell_once,
    workers_for,
)
from gndgraph.sources.stored import StoreFolder
from gndgraph.sources.workers import Workers

T = TypeVar("T")

BATCH_RECORDS = 2000
_PIECE_BYTES = 1 << 20
_XML_PIECE_BYTES = 1 << 17
"""The tree of this much XML stays in the processor's cache, which saves a tenth of the time."""


def run(
    sources: Sources, work: Callable[[Batch], T], *, workers: Workers | None = None, needs_gnd_records: bool = False
) -> Generator[T]:
    """The results of `work` for each batch, in the order of the input. `work` must be picklable.

    Raises InputError if a file has no records at all, or, with `needs_gnd_records`, if none is the GND's.
    """
    opened(sources)
    tally = new_tally(sources)
    directory: Directory | None = None

    def task(pieces: list[Piece]) -> Callable[[], Done[T] | Questions]:
        return partial(process, work, pieces, directory.answers_for(pieces[0].number) if directory else None)

    def again(attempts: Iterator[tuple[Any, Any]]) -> Iterator[tuple[Any, Callable[[], Any] | None]]:
        """The batches that were under way when the first one had questions are done once more."""
        nonlocal directory
        for (pieces, share), outcome in attempts:
            if isinstance(outcome, Questions) and directory is None:
                directory = Directory(_scans(sources, pool), draft_base(sources))
                stack.callback(directory.close)
            yield ((None, share), task(pieces)) if isinstance(outcome, Questions) else ((outcome, share), None)

    with ExitStack() as stack:
        pool = workers or stack.enter_context(workers_for(sources))
        attempts = pool.map((batch, task(batch[0])) for batch in _batches(sources, pool))
        for (at_once, share), retried in pool.map(again(attempts)):
            done: Done[T] = at_once or retried
            tally.add(done.tally)
            tell_once(sources, done.tally.messages)
            report_progress(sources, tally.read, share)
            yield done.result
    if not tally.read or (needs_gnd_records and not tally.has_gnd_records and not tally.damaged):
        names = ", ".join(_name(each) for each in opened(sources)[:3])
        raise InputError(f"{names}: there are no GND records in this" + (f" ({tally})" if tally.read else ""))


def _scans(sources: Sources, workers: Workers) -> Iterator[Scanned]:
    records = 0
    for share, scanned in workers.map((share, partial(scan, pieces)) for pieces, share in _batches(sources, workers)):
        records += len(scanned.targets)
        report_progress(sources, records, share)
        yield scanned


def _name(source: Opened) -> str:
    if isinstance(source, Endpoint):
        return source.url
    return str(source.path) if isinstance(source, StoreFolder) else source[0].name


def _batches(sources: Sources, workers: Workers) -> Iterator[tuple[list[Piece], float | None]]:
    """Batches, each with the share of the input that has been read. They do not depend on the number of workers."""
    files = [each[0] for each in opened(sources) if isinstance(each, tuple)]
    has_size = len(files) == len(opened(sources)) and all(file.size for file in files)
    total, before = sum(file.size or 0 for file in files), 0
    batch: list[Piece] = []
    weight, number = 0.0, 0
    for source in opened(sources):
        for piece in _pieces(source, sources, workers):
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


def _pieces(source: Opened, sources: Sources, workers: Workers) -> Iterator[Piece]:
    if isinstance(source, StoreFolder):
        return (Piece("stored", str(source.path), None, stored=some) for some in source.descriptions(BATCH_RECORDS))
    if isinstance(source, Endpoint):
        from gndgraph.sources.endpoint_records import all_records

        return (Piece("nt", source.url, None, data) for data in all_records(source))
    file, name = source
    if record_format := formats.RECORD_FORMATS.get(name):
        most = _XML_PIECE_BYTES if record_format.cut == "xml" else _PIECE_BYTES
        size = min(most, max(BATCH_RECORDS // 4, 1) * record_format.record_bytes)
        return (Piece(name, file.name, line, data) for line, data in CUTTERS[record_format.cut](file, size))

    from gndgraph.sources.grouping import whole_records
    from gndgraph.sources.rdf_files import blocks

    def progress(records: int) -> None:
        if len(opened(sources)) == 1:  # else this pass would interrupt the count of the one over all sources
            report_progress(sources, records, file.position / file.size if file.size else None)

    size = min(_PIECE_BYTES, BATCH_RECORDS * 1000)
    cuts = whole_records(lambda: blocks(file, name, size), size, file.name, workers, progress)
    return (Piece("nt", file.name, line if name == "nt" else None, data) for line, data in cuts)
