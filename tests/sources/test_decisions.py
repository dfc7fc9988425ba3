"""Decisions are found again after the list has been through a spreadsheet."""

import io

import openpyxl
import pytest

from gndgraph import InputError
from gndgraph.reports.tables import as_csv
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.sources.decisions import DUPLICATES, FINDINGS, MATCHES, Decisions, decision_cells
from helpers import GND

GOETHE, SCHILLER, TEN_DIGITS = "118540238", "118607626", "1308401809"


def finding(number=GOETHE, field="548", value="1749-1832", rule="life-dates-form", **more):
    return {"rule": rule, "id": number, "iri": GND + number, "heading": "X", "field": field, "value": value} | more


def matched(name="Goethe", born=1749, candidates=(GOETHE, SCHILLER), **more):
    listed = [{"id": each, "heading": "A, B", "score": 70, "summary": "Dichter | Weimar"} for each in candidates]
    return {"Name": name, "born": born, "gnd_id": None, "gnd_status": "review", "gnd_candidates": listed} | more


def saved(*rows):
    return io.BytesIO(b"".join(as_csv(rows, list(rows[0]))))


def read(*files, kind=FINDINGS):
    notices = []
    files = [io.BytesIO(each.encode("cp1252")) if isinstance(each, str) else each for each in files]
    return Decisions(files, kind, notify=notices.append), notices


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        (f"r;1,31E+09;{GND}{TEN_DIGITS};8;pix", finding(TEN_DIGITS, "008", "pix", "r")),
        (f"r;{GOETHE};{GND}{GOETHE};548;01.02.50", finding(value="1.2.1950", rule="r")),
        (f"r;{GOETHE};{GND}{GOETHE};100;Dvo?ák", finding(field="100", value="Dvořák", rule="r")),
        (f"r;{GOETHE};{GND}{GOETHE};100;Dvorák", finding(field="100", value="Dvořák", rule="r")),
        (f"r;{GOETHE},00;;548;'-1832 v", finding(value="-1832 v", rule="r")),
        (f"r;{GOETHE};{GND}{GOETHE};43;", finding(field="043", value=None, rule="r")),
    ],
)
def test_a_decision_survives_what_a_spreadsheet_does_to_its_row(cells, row):
    decisions, _ = read(f"note;decision;rule;id;iri;field;value\r\nso gewollt;Nein;{cells}\r\n")
    decision = decisions.about(FINDINGS, row)
    assert (decision.answer, decision.note) == ("no", "so gewollt")


def test_a_decision_survives_decomposed_accents():
    decisions, _ = read(saved(finding(value="Mu\u0308ller", decision="no")))
    assert decisions.about(FINDINGS, finding(value="Müller")).answer == "no"


def test_a_decision_ends_when_its_value_changes_and_is_then_named():
    decisions, notices = read(saved(finding(decision="no", note="")))
    others = (finding(value="1749-1833"), finding(SCHILLER), finding(rule="date-order"))
    assert [decisions.about(FINDINGS, each) for each in others] == [None] * 3
    decisions.report_unused()
    assert [(each.line, each.message.rpartition(": ")[2]) for each in notices] == [
        (2, f"{GOETHE} | life-dates-form | 548 | 1749-1832"),
        (None, "1 decision no longer applies"),
    ]


def test_the_last_file_counts_but_an_empty_cell_takes_nothing_back():
    files = (saved(finding(decision=word, note="")) for word in ("no", "x", ""))
    decisions, notices = read(*files)
    assert decisions.about(FINDINGS, finding()).answer == "yes"
    decisions.report_unused()
    assert notices == []


def test_one_row_that_is_decided_both_ways_stays_open():
    decisions, notices = read(saved(finding(decision="yes"), finding(decision="no")))
    assert decisions.about(FINDINGS, finding()) is None
    assert "the lines 2, 3 decide the same row differently" in notices[0].message


def test_a_pair_is_the_same_in_either_order():
    decisions, _ = read(f"id,other_id,decision\n{GOETHE},{SCHILLER},no\n", kind=DUPLICATES)
    assert decisions.about(DUPLICATES, {"iri": GND + SCHILLER, "other_iri": GND + GOETHE}).answer == "no"


@pytest.mark.parametrize(
    ("written", "number", "complaint"),
    [
        ("ja", GOETHE, None),
        (f"{GND}{SCHILLER}", SCHILLER, None),
        ("118.607.626", SCHILLER, None),
        ("118607627", None, "wrong check digit"),
        ("1,31E+09", None, "with all its digits"),
        ("vielleicht", None, "is no decision"),
    ],
)
def test_a_candidate_is_chosen_by_a_word_or_a_number(written, number, complaint):
    decisions, notices = read(saved(matched(decision=written)), kind=MATCHES)
    assert decisions.about(MATCHES, matched()).number == number
    assert [complaint in each.message for each in notices] == [True] * bool(complaint)


def test_yes_stays_with_the_candidate_that_the_user_saw():
    decisions, _ = read(saved(matched(decision="yes")), kind=MATCHES)
    decision = decisions.about(MATCHES, matched(candidates=[SCHILLER, GOETHE]))
    assert [decision_cells(decision, first)["decision"] for first in (GOETHE, SCHILLER)] == ["yes", GOETHE]


def test_a_namesake_in_another_row_is_not_decided_too():
    decisions, _ = read(saved(matched(letter=1, decision="yes")), kind=MATCHES)
    assert [bool(decisions.about(MATCHES, matched(letter=letter))) for letter in (1, 2)] == [True, False]


def test_a_german_workbook_is_made_for_the_work_and_is_read_back():
    row = matched(decision=None, note=None)
    workbook = openpyxl.load_workbook(io.BytesIO(b"".join(as_xlsx([row], list(row), language="de"))))
    sheet = workbook.active
    cells = {heading.value: cell for heading, cell in zip(*sheet.rows, strict=True)}
    assert list(cells)[-2:] == ["Entscheidung", "Notiz"]
    assert cells["Kandidat 2"].value == "A, B | Dichter | Weimar (70)"
    assert cells["Nummer von Kandidat 2"].hyperlink.target == GND + SCHILLER
    (drop_down,) = sheet.data_validations.dataValidation
    assert (drop_down.formula1, str(drop_down.sqref)) == ('"ja,nein"', cells["Entscheidung"].coordinate)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
    cells["Entscheidung"].value = int(SCHILLER)
    workbook.save(file := io.BytesIO())
    assert read(io.BytesIO(file.getvalue()), kind=MATCHES)[0].about(MATCHES, matched()).number == SCHILLER


@pytest.mark.parametrize(
    ("text", "cause"), [("rule,value\nr,1\n", "no column `decision`"), ("other_id,decision\n1,no\n", "another command")]
)
def test_another_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
