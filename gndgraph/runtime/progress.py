"""This module works out how far a command has got, over all its passes.

Work reports to a `Progress`. A caller's own function hears only of the current pass. The command line gives a `Course`
instead, which the functions here also tell what each pass is, and which ones will follow.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from gndgraph.runtime.passes import FINISHING, Pass

T = TypeVar("T")

Progress = Callable[[int, float | None], None]
"""A progress function takes the records that a pass has done, and their share of all, if that is known."""

_LEAST_MEASURED_SECONDS = 2
"""A shorter time says more about the start of the workers than about their speed."""


def unwatched(_records: int, _share: float | None) -> None:
    pass


class Status(NamedTuple):
    step: Pass
    done: int
    rate: float
    share: float
    """This share of the whole command is done."""
    seconds_left: float | None


@dataclass(eq=False)
class _Running:
    step: Pass
    count: int = 0
    share: float = 0.0
    seconds: float = 0.0
    measured_seconds: float = 0.0
    """These seconds had passed when the share last grew. The speed is worked out from them alone."""
    is_open_ended: bool = False

    @property
    def weight_left(self) -> float:
        return self.step.weight * (1 - self.share)

    def seconds_left(self, pace: float) -> float:
        if self.measured_seconds >= _LEAST_MEASURED_SECONDS:
            return self.measured_seconds * (1 - self.share) / self.share
        return self.weight_left * pace


class Course:
    """A course follows a command through its passes. When the plan changes, the bar changes speed but never jumps."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.is_over = False
        self._clock, self._latest = clock, clock()
        self._plans: list[list[Pass]] = []
        self._running: list[_Running] = []
        """Each of these passes has interrupted the one before it."""
        self._share = self._weight_done = self._seconds = 0.0

    def __call__(self, count: int, share: float | None) -> None:
        if self._running:
            self._advance(self._running[-1], count, share)

    @contextmanager
    def planning(self, steps: Iterable[Pass]) -> Iterator[None]:
        self._plans.insert(0, plan := list(steps))
        try:
            yield
        finally:
            self._plans = [each for each in self._plans if each is not plan]

    @contextmanager
    def during(self, step: Pass) -> Iterator[Progress]:
        self._add_elapsed_time(self._running[-1] if self._running else None)
        if plan := next((each for each in self._plans if step in each), None):
            plan.remove(step)
        self._running.append(running := _Running(step))
        try:
            yield partial(self._advance, running)
            self._advance(running, running.count, 1)
        finally:
            self._running.remove(running)

    def _add_elapsed_time(self, running: _Running | None) -> None:
        """Add the time since the latest report to a running pass."""
        before, self._latest = self._latest, self._clock()
        if running:
            running.seconds += self._latest - before

    def _advance(self, running: _Running, count: int, share: float | None) -> None:
        self._add_elapsed_time(running)
        # A file that has to be sorted is read to its end before its first record comes.
        running.is_open_ended = share is None or (running.share == 1 and count > running.count)
        share = min(max(share or 0, running.share), 1)
        weight = running.step.weight * (share - running.share)
        remaining = sum(each.weight_left for each in self._running) + sum(each.weight for each in self._planned())
        if weight:
            self._share += (1 - self._share) * weight / remaining
            self._weight_done += weight
            self._seconds += running.seconds - running.measured_seconds
            running.measured_seconds = running.seconds
        running.count, running.share = count, share

    def _planned(self) -> list[Pass]:
        return [step for plan in self._plans for step in plan] + [FINISHING]

    @property
    def is_finishing(self) -> bool:
        return self._share > 0 and not self._running and not any(self._plans)

    def status(self) -> Status | None:
        """Return the status, or None before the work begins, when the user may still be typing. Any thread may ask."""
        running, planned = self._running[:], self._planned()
        if self.is_over or not (running or self._share):
            return None
        *interrupted, current = running or [_Running(planned.pop(0))]
        left = None
        if self._seconds >= _LEAST_MEASURED_SECONDS and not any(each.is_open_ended for each in running):
            pace = self._seconds / self._weight_done
            left = max(current.seconds_left(pace) - (self._clock() - self._latest), 0)
            left += sum(each.seconds_left(pace) for each in interrupted) + pace * sum(each.weight for each in planned)
        rate = current.count / current.seconds if current.seconds else 0
        return Status(current.step, current.count, rate, min(self._share, 0.99), left)


def has_bar(progress: Progress) -> bool:
    return isinstance(progress, Course)


def for_bar(progress: Progress) -> Progress:
    """Return where to report a pass that the bar shows, but that a caller's own function is not to hear of."""
    return progress if has_bar(progress) else unwatched


def planning(progress: Progress, *steps: Pass) -> AbstractContextManager[None]:
    """Announce the passes that follow the next one. Any that has not begun by the end of the block is dropped."""
    return progress.planning(steps) if isinstance(progress, Course) else nullcontext()


def during(progress: Progress, step: Pass) -> AbstractContextManager[Progress]:
    """Begin a pass, and yield the function it reports to. A pass that never reports gets the speed of the others."""
    return progress.during(step) if isinstance(progress, Course) else nullcontext(progress)


def counted(progress: Progress, step: Pass, items: Iterable[T], total: Callable[[], int] = int) -> Iterator[T]:
    """Return the items, and show a pass over them on the bar. `total` is called only for a bar; 0 means unknown."""

    def reported() -> Iterator[T]:
        with during(progress, step) as report:
            expected = total()
            for count, item in enumerate(items, 1):
                yield item
                report(count, count / expected if expected else None)

    return reported() if has_bar(progress) else iter(items)


def end(progress: Progress) -> None:
    """Tell the bar that all passes are over, although the command goes on."""
    if isinstance(progress, Course):
        progress.is_over = True
