"""The commands that move and delete files, where open files cannot be. `make test-like-windows` runs more this way."""

import os
import subprocess
import sys
from functools import partial

import pytest

from helpers import EXAMPLES, ROOT, A, files_of, record, run

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="the emulation reads /proc")]
ENV = {"PYTHONPATH": os.pathsep.join([str(ROOT / "tests" / "like_windows"), os.environ.get("PYTHONPATH", "")])}


@pytest.fixture
def command(tmp_path):
    """Whatever it leaves behind, temporary files included, is in tmp_path."""
    return partial(run, cwd=tmp_path, env=ENV | {"TMPDIR": str(tmp_path)})


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_publication_is_replaced_without_litter_unless_it_is_in_use(command, tmp_path):
    assert command("publish", EXAMPLES, "-o", "out").returncode == 0
    before = files_of(tmp_path / "out")
    with (tmp_path / "out" / "headings.csv").open():
        refused = command("publish", "-", "-o", "out", stdin=record(A, "Muster, Anna"))
    assert (refused.returncode, files_of(tmp_path / "out"), names(tmp_path)) == (2, before, ["out"])
    assert command("publish", "-", "-o", "out", stdin=record(A, "Muster, Anna")).returncode == 0
    assert (A in (tmp_path / "out" / "beacon.txt").read_text(), names(tmp_path)) == (True, ["out"])


def test_a_publication_that_a_kill_left_aside_is_put_back(command, tmp_path):
    command("publish", EXAMPLES, "-o", "out")
    (tmp_path / "out" / "robots.txt").write_text("kept")
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        (tmp_path / "out").rename(tmp_path / f".out.gndgraph-part-{ended.pid}-abcdef-previous")
    assert command("publish", EXAMPLES, "-o", "out").returncode == 0
    assert ((tmp_path / "out" / "robots.txt").read_text(), names(tmp_path)) == ("kept", ["out"])


def test_stores_are_made_updated_and_cleared_away(command, tmp_path):
    failed = command("load", "store", "-", "--from", "marcxml", stdin="<collection><record>")
    assert (failed.returncode, "ill-formed" in failed.stderr, names(tmp_path)) == (2, True, [])
    assert command("load", "store", EXAMPLES).returncode == 0
    assert command("query", "statistics", "store").returncode == 0
    assert command("load", "store", "-", stdin=record(A, "Muster, Anna")).returncode == 0
    assert A in command("find", "Muster Anna", "store").stdout
    assert "Goethe" in command("query", "access-points", EXAMPLES).stdout
    assert names(tmp_path) == ["store"]
