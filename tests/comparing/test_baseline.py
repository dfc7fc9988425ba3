import csv
import io

import pytest

import gndgraph
from gndgraph.api.checking import write_report
from gndgraph.formats.tables.spreadsheets import may_have_become
from helpers import EXAMPLES, A, B, C, converted, csv_rows, findings, json_lines, record, run, source

RULES = "country-code-value,entity-code,life-dates-once"
OLD = record(A, "Łaski, Jan", "008 p1z", "043 XA-ZZ;=QQ;007") + record(B, "Müller, Bert", "043 XA-ZZ")


@pytest.fixture
def report(tmp_path):
    def written(given, format="csv", **options):
        write_report(source(given), path := tmp_path / f"report.{format}", format, complete=True, **options)
        return path

    return written


def against(baseline, given, **options):
    return [(each.status, each.id, each.value) for each in findings(given, baseline=baseline, **options)]


@pytest.mark.parametrize("format", ["csv", "jsonl", "xlsx"])
def test_only_new_and_resolved_findings_are_given(report, format):
    new = record(C, "Neu, Nina", "043 XA-ZZ") + OLD.replace("=QQ", "XB-YY")
    found = against(report(OLD, format, select=RULES, lang="de"), converted(new, to="marc"), select=RULES)
    assert found == [("new", C, "XA-ZZ"), ("new", A, "XB-YY"), ("resolved", A, "=QQ")]


def test_each_saved_finding_stands_for_one(report):
    draft = "100 Muster, Anna\n043 XA-ZZ\n\n"
    assert against(report(draft, select=RULES), draft * 2, select=RULES) == [("new", None, "XA-ZZ")]
    assert against(report(draft * 2, select=RULES), draft, select=RULES) == [("resolved", None, "XA-ZZ")]


@pytest.mark.parametrize(
    ("edit", "statuses"),
    [
        ("548 1700$4datl\n670 Lexikon", []),
        ("548 1700$b1760$4datl", []),
        (f"548 1700$4datl\n035 gnd/{A}", []),
        ("548 1900$4datl", ["new", "resolved"]),
    ],
)
def test_a_draft_keeps_its_findings_when_it_is_edited(report, edit, statuses):
    start = "100 Muster, Anna\n043 XA-ZZ\n"
    found = against(
        report(start + "548 1700$4datl", select="country-code-value"), start + edit, select="country-code-value"
    )
    assert [each[0] for each in found] == statuses


def test_a_report_that_a_spreadsheet_has_saved(report):
    given = OLD + "100 Łaski, Čech\n043 XA-ZŻ\n"
    path = report(given)
    rows = csv_rows(path.read_text(encoding="utf-8"))
    assert {"007", "'=QQ", "XA-ZŻ"} <= {row["value"] for row in rows}
    saved = io.StringIO()
    writer = csv.DictWriter(saved, ["note", *reversed(rows[0])], delimiter=";")
    writer.writeheader()
    for row in reversed(rows):
        value = {"007": "7", "'=QQ": "#NAME?"}.get(row["value"], row["value"])
        writer.writerow(row | {"id": row["id"] and "1,1E+09", "field": row["field"].lstrip("0"), "value": value})
    path.write_bytes(saved.getvalue().encode("cp1252", "replace"))
    notices = []
    assert against(path, gndgraph.Sources(source(given), on_notice=notices.append)) == []
    assert notices[0].message.lower().endswith(("is read as cp1252", "is read as windows-1252"))
    assert against(path, given.replace(";007", ";008")) == [("new", A, "008"), ("resolved", A, "7")]


@pytest.mark.parametrize(
    ("text", "saved", "is_same"),
    [
        ("1127774069", "1,13E+09", True), ("1127774069", "1.14E+09", False), ("12.50", "12,5", True),
        ("1750", "1751", False), ("-593", "593", False), ("- x", "'- x", True), ("-v44", "=-v44", True),
        ("1.2.1950", "01.02.50", True), ("01.02.1950", "2/1/1950", True), ("01.02.1950", "1950-02-01", True),
        ("01.02.1950", "02.01.1950", False), ("1.2.1750", "01.02.1750", True), ("12.4", "12. Apr", True),
        ("2011-4", "Apr 11", True), ("2011-4", "Mai 11", False), ("Łaski", "Laski", True), ("𠀀a", "??a", True),
        ("Müller", "Muller", False), ("Anna", "Ann?", False),
    ],
)  # fmt: skip
def test_what_a_spreadsheet_makes_of_a_value(text, saved, is_same):
    assert may_have_become(text, saved) == is_same


def test_a_rule_that_has_not_run_resolves_nothing(report):
    notices = []
    sources = gndgraph.Sources(source(OLD), on_notice=notices.append)
    assert against(report(OLD, select=RULES), sources, select="entity-code") == []
    assert "country-code-value (4)" in notices[-1].message


@pytest.mark.parametrize("format", ["csv", "jsonl"])
def test_a_report_without_findings_is_a_baseline(report, format):
    empty = report(record(A, "A, B", "043 XA-DE"), format, select="country-code-value")
    assert [each[0] for each in against(empty, OLD, select="country-code-value")] == ["new"] * 4


@pytest.mark.parametrize("format", ["text", "html", "shacl"])
def test_other_reports_are_refused(report, format):
    with pytest.raises(gndgraph.InputError, match="--format csv or --format jsonl"):
        against(report(EXAMPLES, format), OLD)


@pytest.mark.parametrize(
    ("text", "message"),
    [('\n{"id": "1", "heading": "A"}', ":2: .* is no finding"), ("rule;id;value\nx;1,1E+09;a", ":2: .* no GND number")],
)
def test_a_row_without_an_identity_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "report").write_text(text)
    with pytest.raises(gndgraph.InputError, match=message):
        against(tmp_path / "report", OLD)


def test_only_new_findings_decide_the_exit_status(report):
    options = "-", "--select", RULES, "--baseline", report(OLD, select=RULES)
    done = run("validate", *options, stdin=OLD.replace("=QQ;", ""))
    assert (done.returncode, done.stdout.count("  resolved  country-code-value  ")) == (0, 1)
    assert done.stdout.endswith("Against the baseline: 0 new, 1 resolved, 4 known and not shown.\n")
    done = run("validate", *options, "--format", "jsonl", "--fail-on", "info", stdin=OLD.replace("=QQ", "QQ"))
    rows = json_lines(done.stdout)
    assert (done.returncode, [list(row.items())[11] for row in rows]) == (
        1,
        [("status", "new"), ("status", "resolved")],
    )
