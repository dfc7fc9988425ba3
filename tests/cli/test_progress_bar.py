"""What the bar says, and how it shares a terminal."""

import io
import subprocess
import sys

import pytest

from gndgraph.cli.progress import Bar
from gndgraph.runtime import passes
from gndgraph.runtime.progress import Course, during

ERASE_LINE, SHOW_CURSOR = "\x1b[2K", "\x1b[?25h"


class Stream(io.TextIOWrapper):
    name = "<stream>"

    def __init__(self, *, is_terminal):
        super().__init__(io.BytesIO(), "utf-8", write_through=True)
        self.isatty = lambda: is_terminal

    def news(self):
        text = self.buffer.getvalue().decode()
        self.seek(0)
        self.truncate()
        return text


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    return Stream(is_terminal=True)


@pytest.fixture
def bar(terminal):
    times = [0]
    bar = Bar(Course(lambda: times[-1]), terminal)
    with during(bar.course, passes.CHECKING) as report:
        times.append(100)
        report(400_000, 0.5)
        bar.draw()
        yield bar
    bar.close()


def test_the_bar_says_what_is_done_how_fast_and_for_how_long(bar, terminal):
    assert "49% 0:01:44 left checking records: 400,000 (4,000/s)" in terminal.news()


def test_the_bar_makes_way_for_a_line_and_returns_only_after_its_end(bar, terminal):
    beside = bar.beside(terminal)
    beside.write("a notice")
    bar.draw()
    assert terminal.news().endswith(f"{ERASE_LINE}a notice")
    beside.write("\n")
    bar.draw()
    assert "checking records" in terminal.news()


def test_a_pipe_ends_the_bar_only_with_the_results_that_follow_all_passes(terminal):
    bar, pipe = Bar(Course(), terminal), Stream(is_terminal=False)
    beside = bar.beside(pipe)
    beside.write("header ")
    with during(bar.course, passes.CHECKING):
        beside.write("row ")
        bar.draw()
        assert "checking records" in terminal.news()
    beside.write("sum")
    bar.draw()
    assert SHOW_CURSOR in (said := terminal.news())
    assert said.endswith(ERASE_LINE)
    assert pipe.news() == "header row sum"


def test_rich_is_imported_only_to_draw():
    script = "import sys, gndgraph.cli; sys.exit('rich' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
