"""This module drives the passes over the sources of a command."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from gndgraph.errors import InputError
from gndgraph.formats.rdf.reading import OTHER_ENTITY
from gndgraph.formats.records.model import GND_TYPES
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.messages import Message, located
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.output import Place
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Progress, counted, during, for_bar, unwatched
from gndgraph.runtime.tally import Tally
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import Batch, BatchResult, NeedsDirectory, Pieces, process, scan
from gndgraph.sources.batching import Batcher
from gndgraph.sources.name_directory import Directory, Scanned
from gndgraph.sources.pieces import Cutting, Origin, has_empty_answer, incomplete_lists
from gndgraph.sources.resolver import Named, SourceResolver
from gndgraph.sources.selection import NOT_SELECTED, Selection

T = TypeVar("T")

BATCH_RECORDS = 1000
_FEW_SELECTED = 500


@dataclass
class Reading:
    items: Sequence[Named]
    resolver: SourceResolver
    base: str = DRAFT_BASE
    jobs: int = 1
    scheduler: str | None = None
    progress: Progress = unwatched
    in_background: bool = False
    selection: Selection | None = None
    store: Origin | None = field(default=None, init=False)
    """This store holds the same records, and answers in place of the sources wherever a store is quicker."""
    tally: Tally = field(default_factory=Tally, init=False)
    """The tally has the counts of the latest pass."""
    origins: list[Origin] = field(default_factory=list, init=False)
    _whole: "Reading | None" = field(default=None, init=False)
    _passes: int = field(default=0, init=False)

    def notify(self, notice: Notice) -> None:
        self.resolver.notify(notice)

    def open(self) -> list[Origin]:
        """Return the sources, which only the first call opens. Raises InputError if one is missing or unknown."""
        if not self.origins:
            origins = (origin for item in self.items for origin in self.resolver.open(item))
            may_be_typed = any(item in ("-", "/dev/stdin") for item in self.items if isinstance(item, str))
            self.origins = list(origins if may_be_typed else counted(self.progress, passes.OPENING, origins))
        return self.origins

    @cached_property
    def _batcher(self) -> Batcher:
        return Batcher(self.open())

    def will_write(self, output: Place) -> None:
        """Announce an output. Raises UsageError if it is a source. An output folder in a source's is not read."""
        self.resolver.outputs.append(output)
        self.open()
        self.resolver.refuse_as_output(output)

    def sole(self, kind: type[T]) -> T | None:
        """Return the source if there is only one and it is of this kind, and else None."""
        first, *others = [self.store] if isinstance(self.store, kind) else self.open()
        return first if isinstance(first, kind) and not others else None

    def is_only(self, kind: type[Origin]) -> bool:
        """Return whether the user has named just one source, and it is of this kind."""
        return [isinstance(origin, kind) for origin in self.open()] == [True]

    def narrowed(self, selection: Selection | None, origins: list[Origin] | None = None) -> "Reading":
        """Return a reading of a selection from the same sources, or from `origins`. Its counts show here too."""
        narrower = replace(self, selection=selection)
        narrower.origins, narrower._whole = origins or self.open(), self
        return narrower

    @property
    def whole(self) -> "Reading":
        """Return the reading of all records, also of those that a selection leaves out."""
        return self._whole.whole if self._whole and self.selection else self

    def workers(self) -> Workers:
        return Workers(self.jobs, self.scheduler, in_background=self.in_background)

    def begin_pass(self) -> Tally:
        self.tally, self._passes = Tally(), self._passes + 1
        if self._whole:
            self._whole.tally = self.tally
        return self.tally

    def run(
        self,
        work: Callable[[Batch], T],
        step: Pass = passes.READING,
        *,
        workers: Workers | None = None,
        needs_gnd_records: bool = False,
        process: Callable[[Any, Pieces, Any], BatchResult[Any] | NeedsDirectory] = process,
    ) -> Generator[T]:
        """Yield the result of `work` for each batch, in the order of the input. `work` must be picklable.

        Another `process` may put its own step around that of `batch.py`, and its results are then given.
        Raises InputError if a file has no records at all, or, with `needs_gnd_records`, if none is the GND's.
        """
        origins, tally = self.open(), self.begin_pass()
        directory: Directory | None = None

        def task(pieces: Pieces) -> Callable[[], BatchResult[T] | NeedsDirectory]:
            pieces = self._for_worker(pieces, self.selection)
            return partial(process, work, pieces, directory.answers_for(min(pieces)) if directory else None)

        def first_attempt_at(batch: tuple[Pieces, float | None]) -> tuple[Any, Callable[[], Any] | None]:
            """Sifting leaves so little of a batch that starting a worker would take longer than the work."""
            is_few = self.selection and len(self.selection.iris) <= _FEW_SELECTED and self.selection.pattern
            if is_few and all(piece.sift for piece in batch[0].values()):
                return (batch, task(batch[0])()), None
            return (batch, None), task(batch[0])

        def gives_names(origin: Origin) -> bool:
            if origin.has_names is None:
                with during(for_bar(self.progress), passes.SEEKING_NAMES) as report:
                    cutting = Cutting(BATCH_RECORDS, pool.map, lambda records: report(records, 0))
                    origin.has_names = origin.gives_names(cutting)
            return origin.has_names

        def with_second_attempts(attempts: Iterator[tuple[Any, Any]]) -> Iterator[tuple[Any, Callable[[], Any] | None]]:
            """The batches that were under way when the first one needed the directory are done once more."""
            nonlocal directory
            for ((pieces, share), done_here), done_by_worker in attempts:
                outcome = done_here or done_by_worker
                if isinstance(outcome, BatchResult) and outcome.lacks_names and any(map(gives_names, origins)):
                    outcome = NeedsDirectory()
                if isinstance(outcome, NeedsDirectory) and directory is None:
                    directory = Directory(self._scans(pool), self.base)
                    stack.callback(directory.close)
                yield ((None, share), task(pieces)) if isinstance(outcome, NeedsDirectory) else ((outcome, share), None)

        with ExitStack() as stack:
            report = stack.enter_context(during(self.progress, step))
            pool = workers or stack.enter_context(self.workers())
            batches = self._batcher.batches(BATCH_RECORDS, pool.map, self.progress)
            attempts = pool.map(map(first_attempt_at, batches))
            for (first_attempt, share), retried in pool.map(with_second_attempts(attempts)):
                done: BatchResult[T] = first_attempt or retried
                tally.add(done.tally)
                for notice in done.tally.notices if self._passes == 1 else ():  # a later pass finds the same again
                    self.notify(notice)
                report(tally.read, share)
                yield done.result
        self._end_pass(tally, needs_gnd_records=needs_gnd_records)

    @staticmethod
    def _for_worker(pieces: Pieces, selection: Selection | None) -> Pieces:
        return {number: piece.selecting(selection) for number, piece in pieces.items()}

    def _end_pass(self, tally: Tally, *, needs_gnd_records: bool) -> None:
        for notice in incomplete_lists(self.origins) if self._passes == 1 else ():
            self.notify(notice)
        if not tally.read and has_empty_answer(self.origins):
            if self._passes == 1:
                self.notify(Notice(Message("sources.empty-answer"), kind="info"))
            return
        may_be_gnd = (
            tally.mapped or tally.damaged or tally.skipped_types.keys() & {*GND_TYPES, OTHER_ENTITY, NOT_SELECTED}
        )
        if not tally.read or (needs_gnd_records and not may_be_gnd):
            names = ", ".join(origin.name for origin in self.origins[:3])
            if tally.read:
                raise InputError(located(names, Message("sources.only-other-records", summary=tally)))
            raise InputError(located(names, Message("sources.no-records")))

    def _scans(self, workers: Workers) -> Iterator[Scanned]:
        batches = self._batcher.batches(BATCH_RECORDS, workers.map, self.progress)
        records, tasks = 0, ((share, partial(scan, self._for_worker(pieces, None))) for pieces, share in batches)
        with during(self.progress, passes.SCANNING) as report:
            for share, scanned in workers.map(tasks):
                records += len(scanned.targets)
                report(records, share)
                yield scanned
