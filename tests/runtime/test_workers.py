"""Long work: its progress, its interruption, and the processes and clusters that do it."""

import io
import os
import pty
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import pairwise

import httpx
import psutil
import pytest

import gndgraph
from benchmarks import corpus as made
from gndgraph.api.sources import reading_of
from gndgraph.errors import one_of
from gndgraph.runtime import processes
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batching import in_batches
from gndgraph.sources.pieces import Piece
from gndgraph.store.writer import writing
from helpers import (
    COMMAND,
    PATIENCE,
    A,
    B,
    C,
    children,
    converted,
    files_of,
    free_port,
    is_listening,
    record,
    run,
    started,
    wait_for,
)


def busy_workers(process):
    busy = [each for each in children(process, "serve_tasks") if sum(each.cpu_times()[:2]) > 0.1]
    return busy and (busy, children(process))


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize("command", [["publish", "-o", "out"], ["find", "Anna"]], ids=lambda each: each[0])
@pytest.mark.parametrize(
    ("victim", "status", "message"), [("all", 130, "interrupted"), ("worker", 2, "a worker process died")]
)
@pytest.mark.slow
def test_an_ended_run_leaves_no_worker_and_no_file(tmp_path, many, command, victim, status, message):
    options = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path)}, "start_new_session": True}
    # A shell starts a job in the background with Ctrl-C ignored, and that is inherited.
    options["preexec_fn"] = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started(*COMMAND, *command, "-", "--jobs", 2, **pipes, **options) as process:
        # While its input stays open, the run cannot end by itself.
        process.stdin.write(many.read_bytes() * 2)
        busy, all_children = wait_for(lambda: busy_workers(process))
        if victim == "all":
            os.killpg(process.pid, signal.SIGINT)
            process.wait()
        else:
            busy[0].kill()
            wait_for(lambda: is_gone(busy[0]))
        (said,) = process.communicate(many.read_bytes())[1].decode().splitlines()
    assert (process.returncode, list(tmp_path.iterdir())) == (status, [])
    assert message in said
    wait_for(lambda: all(map(is_gone, all_children)))


@pytest.mark.slow
def test_a_large_store_without_findings_is_checked_at_low_priority_while_its_pages_are_served(tmp_path):
    wrong = record(A, "A, B", "548 1801$4datl", "548 1802$4datl")
    path = made.write(tmp_path / "large.dat", made.deep_ancestry(1000))
    with writing(tmp_path / "store", sources := reading_of([path, io.StringIO(wrong)]), derived_tables=()) as store:
        store.apply(sources)
    # With these limits, a thousand records are a large store of many batches.
    limits = "gndgraph.store.live._PREPARED_BEFORE_START = gndgraph.store.update.BATCH_RECORDS = 100"
    script = f"import gndgraph.cli, gndgraph.store.live; {limits}; gndgraph.cli.main()"
    command = (sys.executable, "-c", script, "serve", tmp_path / "store", "--port", 0, "--jobs", 2)
    with started(*command, stderr=subprocess.PIPE, text=True) as server:
        address = next(found[0] for line in server.stderr if (found := re.search(r"http://\S+", line)))
        busy, _ = wait_for(lambda: busy_workers(server))
        wait_for(lambda: busy[0].nice() == 19)
        with httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False) as client:
            assert "A, B, 1801-" in client.get(f"/gnd/{A}").text
            wait_for(lambda: "still being checked" not in client.get("/quality").text)
            assert "life-dates-once" in client.get(f"/gnd/{A}").text


@pytest.mark.slow
def test_a_terminal_gets_a_bar_with_rate_and_time_left(many):
    screen, terminal = pty.openpty()
    shown = b""
    limits = ("cli.progress._QUIET_SECONDS", "cli.progress._REDRAW_SECONDS", "runtime.progress._LEAST_MEASURED_SECONDS")
    at_once = "; ".join(f"g.{limit} = 0.01" for limit in limits)
    with started(
        sys.executable,
        "-c",
        f"import gndgraph.cli.progress, gndgraph as g; {at_once}; g.cli.main()",
        "validate",
        many,
        "--jobs",
        1,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ):
        os.close(terminal)
        with suppress(OSError):
            while b"left" not in shown or b"/s" not in shown:
                shown += os.read(screen, 4096)
    os.close(screen)
    assert re.search(rb"\d% \d:\d\d:\d\d left [a-z ]+: [\d,]+ .*/s", shown)


@pytest.mark.parametrize(("to", "passes"), [("marcxml", 3), ("nt", 4)])
def test_every_pass_reports_its_progress(small_batches, to, passes):
    """Each has a pass to check, one to gather the linked records and one to check those. RDF is looked over first."""
    text = record(A, "Mann, Thomas", f"500 !{B}!$4bezf") + record(B, "Mann, Heinrich") + record(C, "Mann, Golo")
    calls = []
    source = gndgraph.Sources(io.BytesIO(converted(text, to=to)), progress=lambda *call: calls.append(call))
    list(gndgraph.validate(source))
    assert 1 + sum(later <= earlier for (earlier, _), (later, _) in pairwise(calls)) == passes
    assert calls[-1] == (2, 1)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_bytes_although_a_worker_is_killed(tmp_path, many):
    from distributed import Client

    address, quiet = f"tcp://127.0.0.1:{(port := free_port())}", {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    run("publish", many, "-o", tmp_path / "local", "--jobs", 1)
    with ExitStack() as stack:
        stack.enter_context(
            started(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", port, *local, **quiet)
        )
        wait_for(lambda: is_listening(port))
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny", *local]
        workers = [stack.enter_context(started(*worker, **quiet)) for _ in range(2)]
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        with started(*COMMAND, "publish", many, "-o", tmp_path / "cluster", "--scheduler", address) as process:
            wait_for(lambda: len([tasks for tasks in client.processing().values() if tasks]) == 2)
            workers[0].kill()
            assert process.wait() == 0
    assert files_of(tmp_path / "cluster") == files_of(tmp_path / "local")


@pytest.mark.parametrize(("pieces", "sizes"), [(10, [10]), (11, [5, 5, 1]), (40, [9, 9, 9, 5, 5, 3])])
def test_the_last_batches_of_a_long_input_are_smaller(pieces, sizes):
    batches = list(in_batches(((Piece("f", 100, list), None) for _ in range(pieces)), 1000))
    assert [len(batch) for batch, _ in batches] == sizes
    assert [number for batch, _ in batches for number in batch] == list(range(1, pieces + 1))


def die_while_sending():
    """As when the system kills a worker for the memory that its result takes."""
    (pipe := processes._pipe_to_parent()).write(b"R" + (1_000_000).to_bytes(8) + b"the start of a result")
    pipe.flush()
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.timeout(120)
def test_a_worker_that_dies_in_the_middle_of_its_result_does_not_hang_the_run():
    large_tasks = [("", partial(len, bytes(1_000_000)))] * 20
    with (
        pytest.raises(gndgraph.GndgraphError, match="a worker process died"),
        Workers(2, None, in_background=False) as workers,
    ):
        list(workers.map([("", die_while_sending), *large_tasks]))


def test_leaving_ends_workers_that_are_busy_or_wait_to_hand_over_a_long_result():
    tasks = [os.getpid, partial(bytes, 10_000_000), *[partial(time.sleep, PATIENCE)] * 4]
    with Workers(2, None, in_background=False) as workers:
        _, worker = next(workers.map(enumerate(tasks)))
        assert psutil.pid_exists(worker)
    assert not psutil.pid_exists(worker)


def test_a_worker_may_print_and_its_error_reaches_the_caller():
    with Workers(2, None, in_background=False) as workers:
        results = workers.map(enumerate([partial(print, "noise", flush=True), partial(one_of, "tag", "x", [])]))
        assert next(results) == (0, None)
        with pytest.raises(gndgraph.UsageError, match="there is no tag 'x'"):
            next(results)


def test_a_time_limit_ends_a_task_and_a_death_is_not_taken_for_it():
    with closing(TimeLimitedProcess(int)) as process:
        with pytest.raises(TimeoutError):
            process.run(partial(time.sleep, PATIENCE), 0.05)
        with pytest.raises(gndgraph.GndgraphError, match="without a result"):
            process.run(partial(os._exit, 1), PATIENCE)
        assert process.run(partial(abs, -1), PATIENCE, is_last=True) == 1


def test_a_worker_ends_quietly_when_its_parent_is_killed():
    script = "from gndgraph.runtime.processes import *; child = ChildProcess(); child.exchange(pickle.dumps(int))()"
    # Standard error ends only when the worker, which shares it, has ended too.
    done = subprocess.run([sys.executable, "-c", f"{script}; os._exit(9)"], stderr=subprocess.PIPE, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (9, b"")
