"""Tables go into `match` and come back whole."""

import io
import tarfile
from datetime import datetime
from types import SimpleNamespace

import openpyxl
import pandas
import pytest

import gndgraph
from gndgraph import Sources, UsageError
from gndgraph.api.reconciling import reconcile
from gndgraph.api.sources import reading_of
from gndgraph.matching.facts import Entity
from gndgraph.store.access import index_of
from helpers import ROOT, A, B, C, csv_rows, files_of, json_lines, record, run

RECORDS = (
    record(A, "Wood, John", "548 1704$b1754$4datl")
    + record(B, "Wood, John", "548 1728$b1782$4datl")
    + record(C, "Dönhoff, Marion", "548 1909$b2002$4datl", "548 02.12.1909$b11.03.2002$4datx")
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("lists") / "store", io.StringIO(RECORDS))
    return path


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Name,Geburtsjahr\nJohn Wood,1728\n", {}),
        ("Unsere Liste\nNachname;Vorname;Todesjahr\nWood;John;1782\n", {}),
        ("Name\tVorname\tLebensdaten\nWood\tJohn\t1728-1782\n", {}),
        ("id,last_name,first_name,Date of birth (approx.)\n7,Wood,John,25 February 1728\n", {}),
        ("Wood, John;1728;1782\n", {}),
        ("Wood, John, 1728-1782\n", {}),
        ("Titel\nWer;Wann;Name\nJohn Wood;1728;x\n", {"name": "wer", "born": "Wann"}),
        ("x;1728;John Wood\n", {"name": "3", "born": "2"}),
    ],
)
def test_columns_are_found(store, table, options):
    assert [row.gnd_id for row in gndgraph.match(io.StringIO(table), store, **options)] == [B]


def test_it_says_what_it_chose_and_what_it_could_not_read(store):
    notices = []
    (row,) = gndgraph.match(io.StringIO("Autor;geb.\nJohn Wood;25.02.28\n"), Sources(store, on_notice=notices.append))
    assert [(notice.line, notice.message) for notice in notices] == [
        (None, "columns: name = 'Autor', born = 'geb.'"),
        (2, "'25.02.28' has no full year, and is not used"),
    ]
    assert row.gnd_status == "review"


@pytest.mark.parametrize(("options", "message"), [({}, "--name.*'Wer', 'Wann'"), ({"name": "Wre"}, "no column 'Wre'")])
def test_an_unclear_column_is_asked_for(store, options, message):
    with pytest.raises(UsageError, match=message):
        gndgraph.match(io.StringIO("Wer;Wann\nJohn Wood;1728\n"), store, **options)


def test_a_frame_goes_in_and_comes_out(store):
    frame = pandas.DataFrame({"name": ["John Wood", None, "John Wood"], "born": [1704, 1900, None], "gnd_id": "x"})
    result = pandas.DataFrame(gndgraph.match(frame, store))
    assert list(result.columns[:4]) == ["name", "born", "earlier_gnd_id", "gnd_id"]
    assert list(result.gnd_status) == ["match", "none", "review"]
    assert [each["id"] for each in result.gnd_candidates[2]] == [A, B]


def test_a_workbook_comes_back_with_its_own_cells(store, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Nr", "Name", "geboren"], ["007", "Marion Dönhoff", datetime(1909, 12, 2)], [8, None, 1900]):
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    done = run("match", tmp_path / "in.xlsx", store, "-o", tmp_path / "out.xlsx")
    assert "2 rows = 1 match + 0 review + 1 none" in done.stderr
    assert [row[:4] for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active.values] == [
        ("Nr", "Name", "geboren", "gnd_id"),
        ("007", "Marion Dönhoff", datetime(1909, 12, 2), C),
        (8, None, 1900, None),
    ]
    first, _ = json_lines(run("match", tmp_path / "in.xlsx", store, "--format", "jsonl").stdout)
    assert (first["geboren"], first["gnd_candidates"][0]["id"]) == ("1909-12-02", C)


def test_names_from_standard_input_as_csv(store):
    rows = csv_rows(run("match", "-", store, "--format", "csv", stdin="Wood, John\n=1+1\n").stdout)
    assert [row["name"] for row in rows] == ["Wood, John", "'=1+1"]
    assert rows[0]["gnd_candidates"].startswith(f"{A} Wood, John, 1704-1754 (")


def test_an_empty_cell_finds_nothing(store):
    assert [list(gndgraph.find(cell, store)) for cell in ("", " ", None, float("nan"))] == [[]] * 4


def test_a_store_of_format_1_answers_and_stays_as_it_is(tmp_path):
    with tarfile.open(ROOT / "tests" / "store" / "stores" / "format-1.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    old, before = next(tmp_path.rglob("gndgraph-store.json")).parent, files_of(tmp_path)
    assert [row.gnd_id for row in gndgraph.match(["Charles Lutwidge Dodgson (1832-1898)"], old)] == [B]
    assert [row.id for row in gndgraph.persons(old, born=1832)] == [A, B]
    assert files_of(tmp_path) == before


def test_reconciliation_answers_while_a_store_is_being_indexed(store):
    with index_of(reading_of(store)) as index:
        site = SimpleNamespace(index=index, is_searchable=False)
        found = reconcile(site, "John Wood", [("dateOfBirth", Entity("", "1728"))], None, 5)
    assert [(each.row.id, each.is_match) for each in found] == [(B, True), (A, False)]
