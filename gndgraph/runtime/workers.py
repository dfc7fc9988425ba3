"""Runs tasks in this process, in a pool of processes, or on a Dask cluster, and gives their results in order."""

import os
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from gndgraph.errors import GndgraphError, UsageError

T = TypeVar("T")

_WORKER_DIED = "a worker process died, perhaps for lack of memory; the work was not finished"
_MOST_ON_WINDOWS = 61
"""Python's pool refuses more workers there."""


class Workers(ExitStack):
    """Processes are started only when there is more than one task, and are ended at once on leaving.

    Those `in_background` get only the processor time that others leave.
    """

    def __init__(self, jobs: int, scheduler: str | None, *, in_background: bool) -> None:
        super().__init__()
        self._jobs, self._scheduler, self._in_background = jobs, scheduler, in_background
        self._executor: Executor | None = None
        self._failures: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def map(self, tasks: Iterable[tuple[T, Callable[[], Any] | None]]) -> Iterator[tuple[T, Any]]:
        """Each task comes with a label, which is handed back with its result. A task that is None gives None."""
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
                running.append((label, _submitted(executor, task) if task else None))
                while running and (len(running) > 2 * self._jobs or not running[0][1]):
                    yield _finished(executor, running.popleft())
            while running:
                yield _finished(executor, running.popleft())
        except self._failures as error:
            raise GndgraphError(f"{_WORKER_DIED} ({type(error).__name__})") from None

    def _start(self) -> Executor:
        return self._connect(self._scheduler) if self._scheduler else self._start_pool()

    def _start_pool(self) -> Executor:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # Forking is not safe beside the threads of Oxigraph and of the progress bar.
        context = multiprocessing.get_context("spawn")
        jobs = min(self._jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else self._jobs
        pool = ProcessPoolExecutor(jobs, context, initializer=partial(_prepare_worker, self._in_background))

        def end() -> None:
            for process in _processes_of(pool):
                process.kill()
            # A worker killed while it sends a result leaves the pool waiting for the rest, unless the pipe closes.
            pool._result_queue._writer.close()  # type: ignore[attr-defined]
            if sys.version_info < (3, 11, 5):  # these would likewise wait to hand over the next task
                pool._call_queue._reader.close()  # type: ignore[attr-defined]
            pool.shutdown(cancel_futures=True)

        self.callback(end)
        return pool

    def _connect(self, address: str) -> Executor:
        try:
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask: install gndgraph with its dask extra") from None
        try:
            client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise GndgraphError(f"cannot reach the Dask scheduler at {address}: {error}") from None
        self.callback(client.close)
        # A batch carries its records, so that the cluster needs no access to the files.
        self.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        self._jobs = max(self._jobs, sum(client.nthreads().values()))
        self._failures += (distributed.KilledWorker, distributed.client.FutureCancelledError)
        executor: Executor = client.get_executor(pure=False)
        return executor


def _submitted(executor: Executor, task: Callable[[], Any]) -> Future[Any]:
    """A worker may start here. It inherits the blocked Ctrl-C, which would end its start in a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        return executor.submit(task)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return executor.submit(task)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _finished(executor: Executor, task: tuple[T, Future[Any] | None]) -> tuple[T, Any]:
    from multiprocessing import connection

    label, future = task
    # The pool does not notice a worker that dies while it sends a result.
    while future and not future.done() and wait([future], timeout=1).not_done:
        if connection.wait([process.sentinel for process in _processes_of(executor)], timeout=0):
            raise BrokenExecutor
    return label, future and future.result()


def _processes_of(executor: Executor) -> list[Any]:
    """Only a pool has any. Dask watches its own workers."""
    return list((getattr(executor, "_processes", None) or {}).values())


def _prepare_worker(in_background: bool) -> None:
    import multiprocessing

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if in_background and hasattr(os, "nice"):
        os.nice(19)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
