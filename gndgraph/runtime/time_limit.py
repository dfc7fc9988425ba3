"""This module runs one task in a process of its own, which a time limit can end and which holds up no thread."""

import threading
from collections.abc import Callable
from typing import TypeVar

from gndgraph.errors import GndgraphError
from gndgraph.messages import Message
from gndgraph.runtime.processes import ChildProcess

T = TypeVar("T")


class TimeLimitedProcess:
    """This class keeps one process waiting, so that a task does not have to wait for its imports."""

    def __init__(self, prepare: Callable[[], object]) -> None:
        self._prepare, self._lock = prepare, threading.Lock()
        self._waiting: ChildProcess | None = None
        self._running: set[ChildProcess] = set()

    def make_ready(self) -> None:
        with self._lock:
            self._waiting = self._waiting or ChildProcess(self._prepare)

    def run(self, task: Callable[[], T], seconds: float, *, is_last: bool = False) -> T:
        """Return the result of a picklable task. Raises TimeoutError, or GndgraphError if the process dies.

        With `is_last`, no process is kept waiting afterwards.
        """
        with self._lock:
            process, self._waiting = self._waiting or ChildProcess(self._prepare), None
            self._running.add(process)
        try:
            return process.run_last_task(task, seconds)
        except (ChildProcessError, MemoryError):
            raise GndgraphError(Message("runtime.no-result")) from None
        finally:
            self._running.discard(process)
            if not is_last:
                self.make_ready()

    def close(self) -> None:
        for running in list(self._running):
            running.kill()
        with self._lock:
            waiting, self._waiting = self._waiting, None
        if waiting:
            waiting.close()
