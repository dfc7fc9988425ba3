"""The passes over the sources of a command."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count
from typing import Any, TypeVar

from gndgraph.batches.batch import Batch, Done, Pieces, Questions, process, scan
from gndgraph.batches.directory import Directory, Scanned
from gndgraph.batches.workers import Workers
from gndgraph.errors import InputError
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.notices import Notice
from gndgraph.output import Place
from gndgraph.rdf.reading import OTHER_ENTITY
from gndgraph.records.model import GND_TYPES
from gndgraph.sources.names import Named, Opener
from gndgraph.sources.pieces import Cutting, Origin, has_empty_answer, incomplete_lists
from gndgraph.tally import Tally

T = TypeVar("T")

BATCH_RECORDS = 2000


@dataclass
class Reading:
    items: Sequence[Named]
    opener: Opener
    base: str = DRAFT_BASE
    jobs: int = 1
    scheduler: str | None = None
    progress: Callable[[int, float | None], None] = lambda _records, _share: None
    in_background: bool = False
    tally: Tally = field(default_factory=Tally, init=False)
    """The counts of the latest pass."""
    _origins: list[Origin] = field(default_factory=list, init=False)
    _passes: int = field(default=0, init=False)

    def notify(self, notice: Notice) -> None:
        self.opener.notify(notice)

    def open(self) -> list[Origin]:
        """Raises InputError at once for any source that is missing or unknown, before the work on the others."""
        self._origins = self._origins or [origin for item in self.items for origin in self.opener.open(item)]
        return self._origins

    def will_write(self, output: Place) -> None:
        """Raises UsageError if the output is one of the sources. An output folder inside a source's is not read."""
        self.opener.outputs.append(output)
        self.open()
        self.opener.refuse_as_output(output)

    def sole(self, kind: type[T]) -> T | None:
        """The source, if there is only one and it is of this kind."""
        first, *others = self.open()
        return first if isinstance(first, kind) and not others else None

    def workers(self) -> Workers:
        return Workers(self.jobs, self.scheduler, in_background=self.in_background)

    def begin_pass(self) -> Tally:
        self.tally, self._passes = Tally(), self._passes + 1
        return self.tally

    def run(
        self,
        work: Callable[[Batch], T],
        *,
        workers: Workers | None = None,
        needs_gnd_records: bool = False,
        process: Callable[[Any, Pieces, Any], Done[Any] | Questions] = process,
    ) -> Generator[T]:
        """The results of `work` for each batch, in the order of the input. `work` must be picklable.

        Another `process` may put its own step around that of `batch.py`, and its results are then given.
        Raises InputError if a file has no records at all, or, with `needs_gnd_records`, if none is the GND's.
        """
        self.open()
        tally = self.begin_pass()
        directory: Directory | None = None

        def task(pieces: Pieces) -> Callable[[], Done[T] | Questions]:
            return partial(process, work, pieces, directory.answers_for(min(pieces)) if directory else None)

        @cache
        def gives_names() -> bool:
            return any(origin.gives_names(self._cutting(origin, pool)) for origin in self.open())

        def again(attempts: Iterator[tuple[Any, Any]]) -> Iterator[tuple[Any, Callable[[], Any] | None]]:
            """The batches that were under way when the first one had questions are done once more."""
            nonlocal directory
            for (pieces, share), outcome in attempts:
                if isinstance(outcome, Done) and outcome.lacks_names and gives_names():
                    outcome = Questions()
                if isinstance(outcome, Questions) and directory is None:
                    directory = Directory(self._scans(pool), self.base)
                    stack.callback(directory.close)
                yield ((None, share), task(pieces)) if isinstance(outcome, Questions) else ((outcome, share), None)

        with ExitStack() as stack:
            pool = workers or stack.enter_context(self.workers())
            attempts = pool.map((batch, task(batch[0])) for batch in self._batches(pool))
            for (at_once, share), retried in pool.map(again(attempts)):
                done: Done[T] = at_once or retried
                tally.add(done.tally)
                for notice in done.tally.notices if self._passes == 1 else ():  # a later pass finds the same again
                    self.notify(notice)
                self.progress(tally.read, share)
                yield done.result
        for notice in incomplete_lists(self.open()) if self._passes == 1 else ():
            self.notify(notice)
        if has_empty_answer(self.open()) and not tally.read:
            if self._passes == 1:
                self.notify(Notice("0 records read: the server had none to give", kind="info"))
            return
        may_be_gnd = tally.mapped or tally.damaged or tally.skipped_types.keys() & {*GND_TYPES, OTHER_ENTITY}
        if not tally.read or (needs_gnd_records and not may_be_gnd):
            names = ", ".join(origin.name for origin in self.open()[:3])
            raise InputError(f"{names}: there are no GND records in this" + (f" ({tally})" if tally.read else ""))

    def _scans(self, workers: Workers) -> Iterator[Scanned]:
        records = 0
        for share, scanned in workers.map((share, partial(scan, pieces)) for pieces, share in self._batches(workers)):
            records += len(scanned.targets)
            self.progress(records, share)
            yield scanned

    def _batches(self, workers: Workers) -> Iterator[tuple[Pieces, float | None]]:
        """Batches, each with the share of the input that has been read. They do not depend on the number of workers."""
        sizes = [origin.extent[1] for origin in self.open()]
        batch: Pieces = {}
        records, numbers, before, total = 0.0, count(1), 0, sum(sizes) * all(sizes)
        for origin, size in zip(self.open(), sizes, strict=True):
            for piece in origin.pieces(self._cutting(origin, workers)):
                batch[next(numbers)] = piece
                records += piece.records
                if records >= BATCH_RECORDS * 0.9:
                    yield batch, (before + origin.extent[0]) / total if total else None
                    batch, records = {}, 0.0
            before += size
        if batch:
            yield batch, 1.0

    def _cutting(self, origin: Origin, workers: Workers) -> Cutting:
        return Cutting(BATCH_RECORDS, workers.map, partial(self._own_progress, origin))

    def _own_progress(self, origin: Origin, records: int) -> None:
        if len(self.open()) == 1:  # else this pass would interrupt the count of the one over all sources
            position, size = origin.extent
            self.progress(records, position / size if size else None)
