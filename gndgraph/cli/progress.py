"""The progress bar. It appears only once the work has lasted a while."""

import sys
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.7


class ProgressBar(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._bar: Progress | None = None
        self._started = self._latest = time.monotonic()
        self._records = 0

    def update(self, records: int, share: float | None) -> None:
        now = time.monotonic()
        if records <= self._records:  # another pass has begun
            self._started = self._latest
            if self._bar:
                self._bar.reset(self._bar.task_ids[0])
        self._records, self._latest = records, now
        if share == 1:  # results may follow on the same terminal
            self.close()
            self._bar = None
        elif self._bar or now - self._started > _QUIET_SECONDS:
            self._bar = self._bar or self._start()
            text = f"{records:,} records, {records / (now - self._started):,.0f}/s"
            self._bar.update(self._bar.task_ids[0], description=text, total=share and 1, completed=share or 0)

    def _start(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

        columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}"), TimeRemainingColumn(), "left"
        console = Console(file=sys.stderr, soft_wrap=True)
        bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
        bar.add_task("", total=None)
        return self.enter_context(bar)
