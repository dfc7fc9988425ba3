"""This module runs tasks in this process, in child processes or on a Dask cluster, and gives the results in order."""

import os
import pickle
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from itertools import chain, islice
from typing import Any, TypeVar

from gndgraph.errors import GndgraphError, UsageError
from gndgraph.messages import Message
from gndgraph.runtime.processes import ChildProcess

T = TypeVar("T")


class Workers(ExitStack):
    """Workers start processes only when there is more than one task, and kill them when the block is left.

    Workers `in_background` get only the processor time that others leave.
    """

    def __init__(self, jobs: int, scheduler: str | None, *, in_background: bool) -> None:
        super().__init__()
        self._jobs, self._scheduler, self._in_background = jobs, scheduler, in_background
        self._executor: Executor | _Pool | None = None
        self._failures: tuple[type[BaseException], ...] = (ChildProcessError,)

    def map(self, tasks: Iterable[tuple[T, Callable[[], Any] | None]]) -> Iterator[tuple[T, Any]]:
        """Take pairs of a label and a task, and yield each label with the task's result. No task gives None."""
        tasks = iter(tasks)
        first = list(islice(tasks, 2))
        if not self._scheduler and (self._jobs == 1 or len(first) < 2):
            for label, task in chain(first, tasks):
                yield label, task and task()
            return
        executor = self._executor = self._executor or self._start()
        # Only a few batches are under way at a time, so memory does not grow with the input.
        running: deque[tuple[T, Future[Any] | None]] = deque()
        try:
            for label, task in chain(first, tasks):
                running.append((label, executor.submit(task) if task else None))
                while running and (len(running) > 2 * self._jobs or not running[0][1]):
                    yield self._finished(*running.popleft())
            while running:
                yield self._finished(*running.popleft())
        except self._failures as error:
            raise GndgraphError(Message("runtime.worker-died", cause=type(error).__name__)) from None

    def _finished(self, label: T, future: Future[Any] | None) -> tuple[T, Any]:
        if not future:
            return label, None
        while wait([future], timeout=1).not_done:  # on Windows, Ctrl-C does not interrupt a wait without an end
            pass
        return label, future.result() if self._scheduler else future.result()()

    def _start(self) -> "Executor | _Pool":
        if not (address := self._scheduler):
            return self.enter_context(closing(_Pool(self._jobs, _lower_priority if self._in_background else int)))
        try:
            import distributed
        except ImportError:
            raise UsageError(Message("runtime.needs-dask")) from None
        try:
            client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise GndgraphError(Message("runtime.no-scheduler", address=address, reason=error)) from None
        self.callback(client.close)
        # A batch carries its records, so that the cluster needs no access to the files.
        self.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        self._jobs = max(self._jobs, sum(client.nthreads().values()))
        self._failures += (distributed.KilledWorker, distributed.client.FutureCancelledError)
        executor: Executor = client.get_executor(pure=False)
        return executor


class _Pool:
    """A pool has up to `jobs` child processes, and as many threads that each wait for the reply of one.

    The threads only move bytes. The caller pickles and unpickles, so that no process is idle meanwhile.
    """

    def __init__(self, jobs: int, prepare: Callable[[], object]) -> None:
        self._threads, self._prepare = ThreadPoolExecutor(jobs), prepare
        self._processes, self._idle = list[ChildProcess](), deque[ChildProcess]()
        self._lock, self._is_closed = threading.Lock(), False

    def submit(self, task: Callable[[], Any]) -> Future[Callable[[], Any]]:
        """Start a task. The future gives a function that unpickles the task's result."""
        return self._threads.submit(self._exchange, pickle.dumps(task))

    def _exchange(self, pickled_task: bytes) -> Callable[[], Any]:
        with self._lock:
            if self._is_closed:
                raise ChildProcessError
            if not self._idle:
                self._processes.append(ChildProcess(self._prepare))
                self._idle.append(self._processes[-1])
            process = self._idle.popleft()
        try:
            return process.exchange(pickled_task)
        finally:
            self._idle.append(process)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            process.close()


def _lower_priority() -> None:
    if hasattr(os, "nice"):
        os.nice(19)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
