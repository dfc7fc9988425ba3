"""Time and memory of a command, with all the processes it starts."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

GNDGRAPH = [sys.executable, "-m", "gndgraph"]
PEER = [sys.executable, "-m", "benchmarks.peers"]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the resident memory of all processes together."""
    output: str
    was_stopped: bool = False
    messages: str = ""


def measure(*command: object, limit: float = 7200, env: dict[str, str] | None = None) -> Measured:
    """Raises RuntimeError if the command fails. Status 1 only means findings."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors, env=os.environ | (env or {}))
        ends, has_ended = [], threading.Event()
        # Polling would round the time of a short command up.
        threading.Thread(target=lambda: (process.wait(), ends.append(time.perf_counter()), has_ended.set())).start()
        while not has_ended.is_set():
            with suppress(psutil.Error):
                family = [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                if time.perf_counter() - start > limit:
                    for each in reversed(family):
                        each.kill()
                    has_ended.wait()
                    return Measured(limit, peak / 1e6, "", was_stopped=True)
            has_ended.wait(0.25)
        seconds = ends[0] - start
        output.seek(0)
        errors.seek(0)
        if "Traceback" in (said := errors.read()) or process.returncode not in (0, 1):
            raise RuntimeError(f"{command} failed: {said}")
        return Measured(seconds, peak / 1e6, output.read(), messages=said)


def megabytes_in(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def agree(what: str, theirs: object, ours: object) -> None:
    if theirs != ours:
        raise SystemExit(f"{what} does not agree: {str(theirs)[:300]} against {str(ours)[:300]}")


def row(work: str, value: float, relation: str, target: float, note: str) -> None:
    verdict = "met" if (value >= target if relation == ">=" else value <= target) else "MISSED"
    print(f"{work:<58} {value:>8.2f}  {relation} {target:<5} {verdict:<7} {note}", flush=True)
