"""This module draws the progress bar, but only on a terminal, and only once the work has lasted a while."""

import io
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from datetime import timedelta
from typing import TYPE_CHECKING, Any, TextIO

from gndgraph.messages import translated, wording
from gndgraph.runtime.progress import Course, Progress, Status, unwatched

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.25
_SPINNER = "|/-\\"


@contextmanager
def progress_bar(language: str = "en") -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield unwatched
        return
    bar = Bar(Course(), sys.stderr, language)
    drawing = threading.Thread(target=bar.keep_drawing, daemon=True)
    with ExitStack() as stack:
        stack.enter_context(redirect_stderr(bar.beside(sys.stderr)))
        if sys.stdout and (sys.stdout.isatty() or not sys.stdout.seekable()):
            stack.enter_context(redirect_stdout(bar.beside(sys.stdout)))
        drawing.start()
        stack.callback(drawing.join)
        stack.callback(bar.close)
        yield bar.course


class Bar:
    """A thread of its own draws the bar, so that it keeps moving during a step that cannot report."""

    def __init__(self, course: Course, terminal: TextIO, language: str = "en") -> None:
        self.course, self._terminal, self._language = course, terminal, language
        self._started = time.monotonic()
        self._lock, self._closed = threading.RLock(), threading.Event()
        self._live: Live | None = None
        self._is_in_line = False

    def keep_drawing(self) -> None:
        pause = _QUIET_SECONDS
        with suppress(OSError):  # the terminal has gone
            while not self._closed.wait(pause) and not self.course.is_over:
                self.draw()
                pause = _REDRAW_SECONDS

    def draw(self) -> None:
        with self._lock:
            if self._closed.is_set() or self._is_in_line or not (status := self.course.status()):
                self._erase()
                return
            self._live = self._live or _live_on(self._terminal)
            line = _line(status, time.monotonic() - self._started, self._live.console.width, self._language)
            self._live.update(line, refresh=True)

    def _erase(self) -> None:
        live, self._live = self._live, None
        if live:
            live.stop()

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            self._erase()

    def beside(self, stream: TextIO) -> TextIO:
        """Return a wrapper of the stream that erases the bar before it writes."""
        stream.flush()
        return io.TextIOWrapper(_StreamBesideBar(self, stream), stream.encoding, stream.errors, write_through=True)

    def write_above(self, stream: TextIO, data: bytes) -> None:
        with self._lock:
            self._erase()
            stream.buffer.write(data)
            stream.flush()
            self._is_in_line = not data.endswith(b"\n")


class _StreamBesideBar(io.RawIOBase):
    def __init__(self, bar: Bar, stream: TextIO) -> None:
        self._bar, self._stream, self._is_terminal, self.name = bar, stream, stream.isatty(), stream.name

    def write(self, data: Any) -> int:
        if data and self._is_terminal:
            self._bar.write_above(self._stream, bytes(data))
        elif data:
            if self._bar.course.is_finishing:  # the other end of the pipe may show the results
                self._bar.close()
            self._stream.buffer.write(data)
        return len(data)

    def flush(self) -> None:
        self._stream.flush()

    def close(self) -> None:
        """Leave the wrapped stream open, since it belongs to the caller."""

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._is_terminal

    def fileno(self) -> int:
        return self._stream.fileno()


def _live_on(terminal: TextIO) -> "Live":
    from rich.console import Console
    from rich.live import Live

    console = Console(file=terminal)
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False)
    live.start()
    return live


def _line(status: Status, seconds: float, width: int, language: str = "en") -> "RenderableType":
    from rich.progress_bar import ProgressBar
    from rich.table import Column, Table
    from rich.text import Text

    words = translated(status.step.caption(status.done), language)
    words += wording("common.rate", language, rate=status.rate) if status.done else ""
    left = status.seconds_left
    id, duration = ("cli.time-so-far", seconds) if left is None else ("cli.time-left", math.ceil(left))
    clock = wording(id, language, time=_duration(duration))
    percent = f"{int(status.share * 100):2}%" if status.share else "   "
    line = Table.grid(
        *(Column(no_wrap=True) for _ in range(4)), Column(no_wrap=True, ratio=1), padding=(0, 1), expand=True
    )
    bar = ProgressBar(1 if status.share else None, status.share, width=max(5, min(width - 70, 40)))
    line.add_row(_SPINNER[int(seconds / _REDRAW_SECONDS) % len(_SPINNER)], bar, percent, clock, Text(words))
    return line


def _duration(seconds: float) -> str:
    return str(timedelta(seconds=int(seconds)))
