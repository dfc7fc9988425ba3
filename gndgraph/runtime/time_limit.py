"""Runs one task in a process of its own, which a time limit can end and which holds up no thread of this one."""

import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

from gndgraph.errors import GndgraphError
from gndgraph.runtime.processes import command_calling

T = TypeVar("T")


class TimeLimitedProcess:
    """Keeps one process waiting, so that a task does not have to wait for its imports."""

    def __init__(self, prepare: Callable[[], object]) -> None:
        self._prepare, self._lock = pickle.dumps(prepare), threading.Lock()
        self._waiting: subprocess.Popen[bytes] | None = None
        self._running: set[subprocess.Popen[bytes]] = set()

    def make_ready(self) -> None:
        with self._lock:
            self._waiting = self._waiting or self._start()

    def _start(self) -> "subprocess.Popen[bytes]":
        command = [*command_calling(__name__, "main"), self._prepare.hex()]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)

    def run(self, task: Callable[[], T], seconds: float, *, is_last: bool = False) -> T:
        """`task` and its result must be picklable. Raises TimeoutError, or GndgraphError if the process dies.

        With `is_last`, no process is kept waiting afterwards.
        """
        with self._lock:
            process, self._waiting = self._waiting or self._start(), None
            self._running.add(process)
        with process:
            try:
                output, _ = process.communicate(pickle.dumps((task, seconds)), min(seconds, 1e6))
            except subprocess.TimeoutExpired:
                process.kill()
                raise TimeoutError from None
            finally:
                self._running.discard(process)
                if not is_last:
                    self.make_ready()
        if process.returncode:
            raise GndgraphError("the work ended without a result, perhaps for lack of memory")
        result: T = pickle.loads(output)
        return result

    def close(self) -> None:
        for running in list(self._running):
            running.kill()
        if self._waiting:
            with self._waiting as process:
                process.kill()


def main(prepare: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    pickle.loads(bytes.fromhex(prepare))()
    if given := sys.stdin.buffer.read():
        task, seconds = pickle.loads(given)
        if hasattr(signal, "alarm"):  # ends this process even if its parent was killed
            signal.alarm(int(min(seconds, 1e6)) + 2)
        sys.stdout.buffer.write(pickle.dumps(task()))
