"""The passes over the sources of a command."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain, islice
from typing import Any, TypeVar

from gndgraph.errors import InputError
from gndgraph.formats.rdf.format import Syntax
from gndgraph.formats.rdf.reading import OTHER_ENTITY
from gndgraph.formats.records.model import GND_TYPES
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.output import Place
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Progress, counted, during, for_bar, unwatched
from gndgraph.runtime.tally import Tally
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import Batch, Done, Pieces, Questions, process, scan
from gndgraph.sources.batch_sizes import in_batches
from gndgraph.sources.files import File
from gndgraph.sources.name_directory import Directory, Scanned
from gndgraph.sources.opener import Named, Opener
from gndgraph.sources.pieces import Cutting, Origin, Piece, has_empty_answer, incomplete_lists

T = TypeVar("T")

BATCH_RECORDS = 1000


@dataclass
class Reading:
    items: Sequence[Named]
    opener: Opener
    base: str = DRAFT_BASE
    jobs: int = 1
    scheduler: str | None = None
    progress: Progress = unwatched
    in_background: bool = False
    tally: Tally = field(default_factory=Tally, init=False)
    """The counts of the latest pass."""
    _origins: list[Origin] = field(default_factory=list, init=False)
    _passes: int = field(default=0, init=False)
    _sizes: list[int] = field(default_factory=list, init=False)
    """Of each origin. That of a stream is 0 until it has been read once."""
    _surveyed: set[int] = field(default_factory=set, init=False)

    def notify(self, notice: Notice) -> None:
        self.opener.notify(notice)

    def open(self) -> list[Origin]:
        """Raises InputError at once for any source that is missing or unknown, before the work on the others."""
        if not self._origins:
            origins = (origin for item in self.items for origin in self.opener.open(item))
            may_be_typed = any(item in ("-", "/dev/stdin") for item in self.items if isinstance(item, str))
            self._origins = list(origins if may_be_typed else counted(self.progress, passes.OPENING, origins))
            self._sizes = [origin.extent[1] for origin in self._origins]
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
        step: Pass = passes.READING,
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
            with during(for_bar(self.progress), passes.SEEKING_NAMES) as report:
                cutting = Cutting(BATCH_RECORDS, pool.map, lambda records: report(records, 0))
                return any(origin.gives_names(cutting) for origin in self.open())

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
            report = stack.enter_context(during(self.progress, step))
            pool = workers or stack.enter_context(self.workers())
            attempts = pool.map((batch, task(batch[0])) for batch in self._batches(pool))
            for (at_once, share), retried in pool.map(again(attempts)):
                done: Done[T] = at_once or retried
                tally.add(done.tally)
                for notice in done.tally.notices if self._passes == 1 else ():  # a later pass finds the same again
                    self.notify(notice)
                report(tally.read, share)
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
        records, tasks = 0, ((share, partial(scan, pieces)) for pieces, share in self._batches(workers))
        with during(self.progress, passes.SCANNING) as report:
            for share, scanned in workers.map(tasks):
                records += len(scanned.targets)
                report(records, share)
                yield scanned

    def _batches(self, workers: Workers) -> Iterator[tuple[Pieces, float | None]]:
        """Batches, each with the share of the input that has been read. They do not depend on the number of workers."""
        return in_batches(self._all_pieces(workers), BATCH_RECORDS)

    def _all_pieces(self, workers: Workers) -> Iterator[tuple[Piece, float | None]]:
        sizes, before = self._sizes, 0
        total = sum(sizes) * all(sizes)
        for at, origin in enumerate(self.open()):
            pieces = self._pieces(at, workers)
            total = total or (sizes[at] and sum(sizes) * all(sizes))  # a survey may have found the size of a stream
            yield from ((piece, min((before + origin.extent[0]) / total, 1) if total else None) for piece in pieces)
            sizes[at] = sizes[at] or origin.extent[0]
            before += sizes[at]

    def _pieces(self, at: int, workers: Workers) -> Iterator[Piece]:
        """A file of RDF makes a pass of its own before it first gives one."""
        origin, furthest = self._origins[at], 0
        if at in self._surveyed or not (isinstance(origin, File) and isinstance(origin.format, Syntax)):
            return origin.pieces(Cutting(BATCH_RECORDS, workers.map, lambda _: None))
        self._surveyed.add(at)

        def surveyed(records: int) -> None:
            nonlocal furthest
            furthest, size = origin.extent
            report(records, furthest / size if size else None)

        survey = passes.SURVEYING_TREES if origin.format.kind in ("json", "xml") else passes.SURVEYING
        part = self._sizes[at] / sum(self._sizes) if self._sizes[at] else 1 / len(self._sizes)
        # With several sources, this would interrupt a caller's count of the pass over all of them.
        with during(self.progress if len(self._sizes) == 1 else for_bar(self.progress), survey.times(part)) as report:
            pieces = origin.pieces(Cutting(BATCH_RECORDS, workers.map, surveyed))
            first = list(islice(pieces, 1))
        self._sizes[at] = self._sizes[at] or max(furthest, origin.extent[0])
        return chain(first, pieces)
