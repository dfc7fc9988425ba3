"""`match` and `duplicates` remember decisions, and speak German."""

import io

import openpyxl
import pytest

import gndgraph
from helpers import ROOT, A, B, C, csv_rows, json_lines, record, run

PAIRS = ROOT / "tests" / "cases" / "matching" / "duplicates.pica3"
RECORDS = (
    record(A, "Wood, John", "548 1704$b1754$4datl", "550 Architekt$4berc")
    + record(B, "Wood, John", "548 1728$b1782$4datl")
    + record(C, "Dönhoff, Marion", "548 1909$b2002$4datl")
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("decided") / "store", io.StringIO(RECORDS))
    return path


def decide(path, *decisions):
    book = openpyxl.load_workbook(path)
    for line, decision in enumerate(decisions, 2):
        book.active.cell(line, book.active.max_column - 1, decision)
    book.save(path)


def test_decisions_on_matches_are_applied_and_carried_on(store, tmp_path):
    table, first, second = tmp_path / "in.csv", tmp_path / "first.xlsx", tmp_path / "second.csv"
    table.write_text("Nr;Name;note\n1;John Wood;mine\n2;John Wood;\n3;Marion Dönhoff;\n4;John Wood;\n", "utf-8")
    run("match", table, store, "-o", first, "--lang", "de")
    assert "Wood, John, 1704-1754 | * 1704, † 1754 | Architekt" in str(
        list(openpyxl.load_workbook(first).active.values)
    )
    decide(first, "ja", int(B), "nein")
    assert "2 match + 1 review + 1 none" in run("match", table, store, "--decisions", first, "-o", second).stderr
    assert [(row["gnd_id"], row["decision"], row["note"]) for row in csv_rows(second.read_text("utf-8"))] == [
        (A, "ja", "mine"), (B, B, ""), ("", "nein", ""), ("", "", ""),
    ]  # fmt: skip
    rows = list(gndgraph.match(table, store, decisions=second))
    assert [(row.gnd_id, "decision" in row) for row in rows] == [(A, True), (B, True), (None, True), (None, False)]


def test_the_pairs_of_the_cases():
    assert sorted(pair.heading.partition(",")[0] for pair in gndgraph.duplicates(PAIRS)) == [
        "Erlach",
        "Finkel",
        "Osmund",
    ]


def test_a_refused_pair_stays_out_but_is_carried_on(tmp_path):
    run("duplicates", PAIRS, "-o", first := tmp_path / "first.xlsx")
    decide(first, "no", "yes")
    assert [pair.decision for pair in gndgraph.duplicates(PAIRS, decisions=first)] == ["yes", None]
    lines, table = (run("duplicates", PAIRS, "--decisions", first, "--format", x).stdout for x in ("jsonl", "csv"))
    assert ["decision" in row for row in json_lines(lines)] == [True, False]
    assert [row["decision"] for row in csv_rows(table)] == ["yes", "", "no"]


def test_the_commands_speak_german(store):
    done = run("match", "-", store, "--lang", "de", stdin="Name;x\nJohn Wood;1\n")
    assert all(each in done.stdout + done.stderr for each in ("prüfen ", "gleicher Name", "nicht verwendet: 'x'"))
    assert "Geschlecht weicht ab" in run("duplicates", PAIRS, "--lang", "de").stdout
    whole = run("persons", PAIRS, "--of", "1900030748", "--lang", "de").stdout
    assert all(each in whole for each in ("weiblich", "Deutschland", "Geburtsort"))
