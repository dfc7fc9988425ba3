"""This module runs functions of gndgraph in a new Python. Unlike multiprocessing, it never runs the user's script."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import IO, Any, TypeVar

from gndgraph.errors import GndgraphError

T = TypeVar("T")

_TASK, _RESULT, _ERROR, _OUTPUT = b"T", b"R", b"E", b"O"
_ROOT = Path(__file__).parents[2]
_LENGTH_BYTES = 8
_LONGEST_TIME_LIMIT = 1e6


def command_calling(module: str, function: str) -> list[str]:
    """Return a command that calls the function. Arguments added to the command are passed to it as strings."""
    path = f"import sys; sys.path[:] = {[*map(str, sys.path), str(_ROOT)]!a}"
    return [sys.executable, "-P", "-c", f"{path}; from {module} import {function}; {function}(*sys.argv[1:])"]


class ChildProcess:
    """A child process calls `prepare`, and then runs one picklable task at a time.

    No other process shares its two pipes, so the death of either side shows at once, even in the middle of a result.
    """

    def __init__(self, prepare: Callable[[], object] = int, *, is_quiet: bool = False) -> None:
        self._process = subprocess.Popen(
            command_calling(__name__, "serve_tasks"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if is_quiet else None,
            process_group=0,  # Ctrl-C would end its start in a traceback
        )
        assert self._process.stdin and self._process.stdout
        self._tasks, self._replies = self._process.stdin, self._process.stdout
        with suppress(OSError):  # the first task will find that the process has died
            _send(self._tasks, _TASK, pickle.dumps(prepare))

    def exchange(self, pickled_task: bytes, output: IO[bytes] | None = None) -> Callable[[], Any]:
        """Run a task, and return a function that gives its result or raises its exception.

        What the task passes to `send_output` is written to `output`. Raises ChildProcessError if the process dies.
        """
        with suppress(OSError):
            _send(self._tasks, _TASK, pickled_task)
        while reply := _receive(self._replies):
            if reply[0] != _OUTPUT:
                return partial(_result_of, *reply)
            if output:
                output.write(reply[1])
        raise ChildProcessError

    def run_last_task(self, task: Callable[[], T], seconds: float, output: IO[bytes] | None = None) -> T:
        """Return the task's result, and end the process. Raises TimeoutError, ChildProcessError or the task's error."""
        seconds, is_late = min(seconds, _LONGEST_TIME_LIMIT), threading.Event()

        def end_late() -> None:
            is_late.set()
            self.kill()

        timer = threading.Timer(seconds, end_late)
        timer.daemon = True
        try:
            timer.start()
            reply = self.exchange(pickle.dumps(partial(_with_alarm, task, seconds)), output)
        except ChildProcessError:
            raise (TimeoutError if is_late.is_set() else ChildProcessError) from None
        finally:
            timer.cancel()
            self.close()
        result: T = reply()
        return result

    def kill(self) -> None:
        """End the process. Any thread may call this."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        for pipe in (self._tasks, self._replies):
            with suppress(OSError):
                pipe.close()
        self._process.wait()


def _send(pipe: IO[bytes], kind: bytes, data: bytes) -> None:
    pipe.writelines((kind, len(data).to_bytes(_LENGTH_BYTES), data))
    pipe.flush()


def _receive(pipe: IO[bytes]) -> tuple[bytes, bytes] | None:
    """Return the kind and the data of the next message, or None if the pipe ends before the message does."""
    kind, length = pipe.read(1), pipe.read(_LENGTH_BYTES)
    if len(length) == _LENGTH_BYTES and len(data := pipe.read(size := int.from_bytes(length))) == size:
        return kind, data
    return None


def _result_of(kind: bytes, data: bytes) -> Any:
    if kind == _ERROR:
        raise pickle.loads(data)
    return pickle.loads(data)


def _with_alarm(task: Callable[[], T], seconds: float) -> T:
    if hasattr(signal, "alarm"):  # it ends this process even if the parent was killed
        signal.alarm(math.ceil(seconds) + 2)
    return task()


@cache
def _pipe_to_parent() -> IO[bytes]:
    """Take over the pipe from standard output, so that a library's `print` cannot spoil a reply."""
    pipe = os.fdopen(os.dup(1), "wb")
    with suppress(OSError):
        os.dup2(2, 1)
    return pipe


def send_output(data: bytes) -> None:
    """Send a part of a result from a task to the parent, so that a long result need not fit into memory."""
    _send(_pipe_to_parent(), _OUTPUT, data)


def serve_tasks() -> None:
    """Run the parent's tasks until it closes a pipe. This is the main function of a `ChildProcess`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    replies, tasks = _pipe_to_parent(), (data for _, data in iter(partial(_receive, sys.stdin.buffer), None))
    if prepare := next(tasks, None):
        pickle.loads(prepare)()
    with suppress(OSError):
        for task in tasks:
            _send(replies, *_reply_to(task))
    os._exit(0)  # a normal exit would complain about a reply that it cannot flush


def _reply_to(pickled_task: bytes) -> tuple[bytes, bytes]:
    try:
        return _RESULT, pickle.dumps(pickle.loads(pickled_task)())
    except Exception as error:
        if not isinstance(error, GndgraphError):
            error.add_note(traceback.format_exc())
        return _ERROR, pickle.dumps(error)
