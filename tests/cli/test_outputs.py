"""A command never overwrites what it reads, never reads what it writes, and writes what a file's name promises."""

import gzip
import os
import subprocess

import pytest

import gndgraph
from helpers import COMMAND, A, B, headings, record, run

ANNA, BERT = record(A, "Muster, Anna"), record(B, "Muster, Bert")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "anna.txt").write_text(ANNA)
    (tmp_path / "bert.txt").write_text(BERT)
    return tmp_path


@pytest.mark.parametrize(
    "command", [["validate"], ["headings"], ["find", "Muster"], ["network", "all"], ["query", "statistics"]]
)
def test_no_command_overwrites_its_source(folder, command):
    done = run(*command, "anna.txt", "-o", "anna.txt")
    assert (done.returncode, (folder / "anna.txt").read_text()) == (2, ANNA)
    assert "anna.txt is read by this command" in done.stderr


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("given", ["anna.txt", "."])
def test_a_source_is_known_under_any_name(folder, tmp_path_factory, link, given):
    link(folder / "anna.txt", other := tmp_path_factory.mktemp("other") / "out")
    with pytest.raises(gndgraph.UsageError, match="cannot be the output"):
        gndgraph.convert(given, other)
    assert (folder / "anna.txt").read_text() == ANNA


def test_redirected_streams_are_known_too(folder):
    with (folder / "anna.txt").open("rb") as read, (folder / "anna.txt").open("ab") as appended:
        assert subprocess.run([*COMMAND, "headings", "-", "-o", "anna.txt"], stdin=read).returncode == 2
        assert subprocess.run([*COMMAND, "headings", "anna.txt"], stdout=appended).returncode == 2
    assert (folder / "anna.txt").read_text() == ANNA


def test_a_query_or_shapes_file_is_not_overwritten(folder):
    (folder / "own").write_text("ASK {}")
    assert run("query", "own", "anna.txt", "-o", "own").returncode == 2
    assert "cannot be the output" in run("validate", "anna.txt", "--shapes", "own", "-o", "own").stderr
    assert (folder / "own").read_text() == "ASK {}"


@pytest.mark.parametrize(
    "line",
    ["validate --baseline own", "validate --against own", "persons --ids own", "match own", "publish --exclude own"],
)
def test_no_input_beside_the_sources_is_overwritten(folder, line):
    (folder / "own").write_text(A)
    done = run(*line.split(), "anna.txt", "-o", "own")
    assert ("cannot be the output" in done.stderr, (folder / "own").read_text()) == (True, A)


def test_a_withdrawn_person_does_not_return_from_the_last_publication(folder):
    gndgraph.publish(".", "out")
    (folder / "bert.txt").unlink()
    assert gndgraph.publish(".", "out").records == 1
    assert B not in gzip.decompress((folder / "out" / "graph.nt.gz").read_bytes()).decode()
    for own in ("out", "out/graph.nt.gz"):
        with pytest.raises(gndgraph.UsageError):
            gndgraph.publish(own, "out")


def test_another_publication_in_a_folder_is_read_once_and_named(folder):
    gndgraph.publish("bert.txt", "out", to="ttl")
    (folder / "bert.txt").unlink()
    notices = []
    assert headings(gndgraph.Sources(".", on_notice=notices.append)) == ["Muster, Anna", "Muster, Bert"]
    assert [each.file for each in notices] == ["out"]


def test_a_store_is_not_loaded_into_itself(folder):
    gndgraph.load("store", ".")
    assert gndgraph.load("store", ".").unchanged == 2
    with pytest.raises(gndgraph.UsageError):
        gndgraph.load("store", "store")
    with pytest.raises(gndgraph.UsageError):
        gndgraph.convert("store", "store/gndgraph-store.json")


@pytest.mark.parametrize("format", ["text", "shacl"])
def test_a_report_in_the_source_folder_is_no_record(folder, format):
    (folder / "many.txt").write_text("".join(f"100 Muster, Nr. {n}\n548 1700$4datq\n\n" for n in range(100)))
    first, second = (run("validate", ".", "--format", format, "-o", "report.txt") for _ in range(2))
    assert first.stderr == second.stderr
    assert "102 records read" in second.stderr


@pytest.mark.parametrize(
    ("command", "name", "offered"),
    [(["network", "all"], "x.png", "svg"), (["validate"], "r.PDF", "html"), (["convert"], "x.xlsx.gz", ".mrc")],
)
def test_an_extension_that_is_not_offered_is_refused(folder, command, name, offered):
    done = run(*command, "anna.txt", "-o", name)
    assert (done.returncode, offered in done.stderr, (folder / name).exists()) == (2, True, False)


@pytest.mark.parametrize("name", ["x.out", "x.log", "x.txt", "x", "x.2026"])
def test_a_neutral_extension_gets_the_usual_format(folder, name):
    gndgraph.convert("anna.txt", name)
    assert (folder / name).read_text().startswith(f"<https://d-nb.info/gnd/{A}> ")


def test_a_name_in_capitals_is_packed_too(folder):
    gndgraph.convert("anna.txt", "X.NT.GZ")
    assert A.encode() in gzip.decompress((folder / "X.NT.GZ").read_bytes())


@pytest.mark.parametrize("name", ["gndgraph.sqlite", "gndgraph.sqlite-wal", "gndgraph-store.json", "writer.lock"])
def test_no_output_replaces_a_file_of_a_store(folder, name):
    gndgraph.load("store", "bert.txt")
    with pytest.raises(gndgraph.UsageError, match="part of the store"):
        gndgraph.convert("anna.txt", f"store/{name}", to="nt")
    assert headings(folder / "store") == ["Muster, Bert"]


@pytest.mark.parametrize("command", ["validate anna.txt -o r.xlsx", "rules life-dates-once -o r.txt"])
def test_an_earlier_result_in_a_folder_is_passed_over(folder, command):
    run(*command.split())
    notices = []
    assert headings(gndgraph.Sources(".", on_notice=notices.append)) == ["Muster, Anna", "Muster, Bert"]
    assert [each.file for each in notices] == [command.split()[-1]]
