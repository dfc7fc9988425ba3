"""Where Python behaves otherwise on Windows. Each test imitates one such difference."""

import errno
import io
import os
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

import gndgraph
from gndgraph.api.sources import reading_of
from gndgraph.runtime.output import write
from gndgraph.runtime.workers import Workers
from gndgraph.store.access import graph_of
from helpers import EXAMPLES

WINDOWS = SimpleNamespace(platform="win32", version_info=sys.version_info)


class Refusing(io.FileIO):
    def write(self, _):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_an_invalid_argument_ends_a_pipe_quietly_but_not_a_file(monkeypatch, tmp_path):
    monkeypatch.setattr("gndgraph.runtime.output.sys", WINDOWS)
    reader, writer = os.pipe()
    os.close(reader)
    with Refusing(writer, "w") as pipe, pytest.raises(BrokenPipeError):
        write([b"text"], pipe)
    with Refusing(tmp_path / "out", "w") as file, pytest.raises(gndgraph.GndgraphError, match="cannot write"):
        write([b"text"], file)


def test_more_jobs_than_windows_can_wait_for_at_once_are_no_error():
    with Workers(64, None, in_background=False) as workers:
        assert list(workers.map((number, partial(abs, number)) for number in (-1, -2))) == [(-1, 1), (-2, 2)]


def test_the_graph_is_built_elsewhere_if_only_opening_shows_that_a_store_is_protected(monkeypatch, tmp_path):
    gndgraph.load(store := tmp_path / "store", EXAMPLES)
    opened = Path.open

    def protected(path, mode="r", *args, **options):
        if "+" in mode and store in path.parents:
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, mode, *args, **options)

    monkeypatch.setattr("gndgraph.store.databases.sys", WINDOWS)
    monkeypatch.setattr(Path, "open", protected)
    with graph_of(reading_of(store)) as graph:
        assert (graph.is_dir(), store in graph.parents) == (True, False)
