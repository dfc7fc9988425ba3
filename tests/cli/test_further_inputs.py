"""What a command reads beside its sources, and the outputs of `fix` and `load`."""

import pytest
from typer.testing import CliRunner

import gndgraph
from gndgraph.cli import app
from helpers import A, B, C, record


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text(record(A, "Muster, Anna") + record(B, "Muster, Bert") + record(C, "Muster, Carl"))
    return tmp_path


def invoke(line, stdin=None):
    return CliRunner().invoke(app, [*line.split(), "--jobs", "1"], input=stdin, catch_exceptions=False)


def test_each_list_of_exclusions_counts(folder):
    (folder / "one").write_text(A)
    (folder / "two").write_text(B)
    assert invoke("publish in.txt --exclude one --exclude two -o out").exit_code == 0
    assert [each.id for each in gndgraph.headings("out")] == [C]


@pytest.mark.parametrize(
    "line", ["publish - --exclude - -o out", "match - -", "validate - --against -", "persons - --ids -"]
)
def test_standard_input_is_not_read_twice(folder, line):
    done = invoke(line, record(A, "Muster, Anna"))
    assert (done.exit_code, "only once" in done.output, (folder / "out").exists()) == (2, True, False)


def test_a_list_of_numbers_may_be_standard_input():
    assert "Muster, Bert" in invoke("persons in.txt --ids -", f"{B}\n").stdout


@pytest.mark.parametrize(
    ("options", "status"),
    [("-o x.png", 2), ("-o x.mrc", 2), ("--diff -o x.pica3", 2), ("-o x.pica3", 0), ("--diff -o x.diff", 0)],
)
def test_fix_refuses_the_extension_of_another_format(folder, options, status):
    assert (invoke(f"fix in.txt {options}").exit_code, any(folder.glob("x.*"))) == (status, not status)


def test_the_list_of_changes_is_not_the_store(folder):
    assert (invoke("load store in.txt -o store").exit_code, (folder / "store").exists()) == (2, False)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("fix in.txt -o x.xml", "here pica3, and `gndgraph convert` makes the others; end the name in .txt\n"),
        ("fix in.txt --diff -o x.xml", "x.xml: --diff writes plain text; end the name in .diff\n"),
        ("headings in.txt -o x.xlsx", "end the name in .txt, .csv or .jsonl, or choose a format with --format\n"),
        ("convert in.txt -o x.csv", ".pica3, .aleph, .xml or .mrc, or choose a format with --to\n"),
    ],
)
def test_a_refused_extension_is_answered_with_those_that_work(line, said):
    done = invoke(line)
    assert (done.exit_code, done.stderr[-len(said) :]) == (2, said)


@pytest.mark.parametrize(
    ("line", "usage"),
    [("find data Muster", "find TEXT"), ("query data statistics", "query VIEW"), ("match data in.txt", "match TABLE")],
)
def test_a_source_that_is_named_first_is_pointed_out(folder, line, usage):
    (folder / "data").mkdir()
    done = invoke(line)
    assert (done.exit_code, done.stderr.partition("name it last: ")[2]) == (2, f"gndgraph {usage} data\n")


def test_a_name_is_found_although_a_folder_has_it(folder):
    (folder / "Bert").mkdir()
    assert invoke("find Bert in.txt").stdout == f"{B}  Muster, Bert\n"
