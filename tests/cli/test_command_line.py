"""Reports, exit statuses and help."""

import io
import json

import lxml.html
import pytest
import rdflib
from rdflib import SH

import gndgraph
from gndgraph.cli import app
from gndgraph.reports.overview import Overview
from helpers import EXAMPLES, GND, A, B, csv_rows, findings, json_lines, record, run
from samples import HOSTILE_NAME

TWICE = record(A, "Müller, Anna", "043 ZZ", "548 1801$b1870$4datl", "548 1802$b1870$4datl")
COMMANDS = [each.callback.__name__ for each in app.registered_commands]


def test_a_finding_has_all_its_keys():
    done = run("validate", "-", "--format", "jsonl", stdin=TWICE)
    assert done.returncode == 1
    assert done.stderr == "1 record read = 1 mapped + 0 skipped + 0 damaged\n"
    (finding,) = json_lines(done.stdout)
    assert "Keep one" in finding.pop("message")
    assert finding == {
        "rule": "life-dates-once", "severity": "error", "id": A, "iri": GND + A, "heading": "Müller, Anna, 1801-1870",
        "field": "548", "value": "1801-1870; 1802-1870", "file": "<stdin>", "line": 5, "fix": None,
        "proposal": None, "level": None, "library": None,
    }  # fmt: skip


def test_the_text_report_leads_with_counts_and_says_how_to_see_all():
    text = "".join(f"100 Müller, Anna\n548 {year}$4datl\n\n" for year in range(1800, 1840))
    brief, whole = (run("validate", "-", *more, stdin=text).stdout for more in ([], ["--all"]))
    assert brief.startswith("40  warning  country-code\n")
    assert (brief.count("043 is missing"), whole.count("043 is missing")) == (3, 40)
    assert "--all" in brief
    assert "043 fehlt" in run("validate", "-", "--lang", "de", stdin=text).stdout


@pytest.mark.parametrize(("level", "status"), [("error", 0), ("warning", 1), ("info", 1), ("never", 0)])
def test_fail_on(level, status):
    assert run("validate", "-", "--fail-on", level, stdin="100 A, B").returncode == status


def test_records_that_were_not_checked_do_not_pass_as_no_findings():
    assert "nothing was checked" in run("validate", "-", stdin="005 Ts1\n150 Adel").stdout
    unclosed_link = "100 A, B\n500 !118540238$4bezf"
    assert "Damaged records, which were not checked: 1" in run("validate", "-", stdin=unclosed_link).stdout


def test_select_and_ignore_take_rules_and_groups():
    assert [each.rule for each in gndgraph.validate(EXAMPLES, select="dates,names", ignore=["rank-in-name"])] == [
        "life-dates-once"
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["validate", EXAMPLES, "--select", "life-date-once"], "Did you mean life-dates-once"),
        (["rules", "saint-ordre"], "Did you mean saint-order"),
        (["validate", EXAMPLES, "--profile", "rak"], "no profile 'rak'"),
        (["headings", "nowhere.dat"], "nowhere.dat: No such file"),
        (["headings"], "name at least one source"),
        (["headings", EXAMPLES, "--from", "pika3"], "Did you mean pica3"),
        (["query", "ancestor", EXAMPLES], "Did you mean ancestors"),
        (["network", "family", EXAMPLES, "--to", A], "need --of"),
        (["load", EXAMPLES, EXAMPLES], "is no store"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(arguments, message):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_csv_opens_in_a_spreadsheet_without_running_anything():
    output = run("validate", "-", "--format", "csv", stdin=record(A, HOSTILE_NAME)).stdout
    assert output.startswith("\ufeffrule,severity,id,")
    assert {row["heading"] for row in csv_rows(output)} == {"'" + HOSTILE_NAME}


def test_the_terminal_gets_no_escape_codes():
    output = run("validate", "-", stdin="100 A\x1b[31m\x1bc, [bold]B\u202e").stdout
    assert "A\ufffdc, [bold]B" in output
    assert not {"\x1b", "\u202e"} & set(output)


def test_the_shacl_report_is_the_w3c_graph():
    report = rdflib.Graph().parse(data=run("validate", "-", "--format", "shacl", stdin=TWICE).stdout, format="turtle")
    (result,) = report.objects(None, SH.result)
    assert list(report.objects(None, SH.conforms)) == [rdflib.Literal(False)]
    assert report.value(result, SH.focusNode) == rdflib.URIRef(GND + A)
    assert report.value(result, SH.sourceConstraintComponent) == SH.QualifiedMaxCountConstraintComponent
    assert report.value(result, SH.sourceShape).fragment == "life-dates-once"


def test_ids_are_idns_each_once():
    text = record("4074335-4", "A, B", "797 040743357") + record(B, "A, C") + "100 A, D"
    done = run("validate", "-", "--format", "ids", stdin=text)
    assert done.stdout == f"040743357\n{B}\n"
    assert "no number yet" in done.stderr


def test_the_html_report_is_one_page_with_names_as_text():
    page = lxml.html.fromstring(run("validate", "-", "--format", "html", stdin=record(A, HOSTILE_NAME)).stdout)
    assert {link for _, _, link, _ in page.iterlinks() if not link.startswith(("#", "data:"))} == {GND + A}
    assert len(page.findall(".//script")) == 1
    assert HOSTILE_NAME in page.get_element_by_id("findings").text_content()


def test_an_overview_shares_its_room_among_the_rules():
    overview = Overview(room=6)
    for finding in findings("100 A, B\n548 1900$4datw\n\n" * 20 + TWICE, select="country-code,life-dates-once"):
        overview.add(finding)
    assert sorted(each.rule for each in overview.samples()) == ["country-code"] * 5 + ["life-dates-once"]
    assert overview.total == 21


def test_plain_triples_say_which_rules_were_not_applicable():
    plain = io.BytesIO()
    gndgraph.convert(EXAMPLES, plain, gnd_only=True)
    output = run("validate", "-", "--all", stdin=plain.getvalue()).stdout
    assert "field-unknown" in output.partition("Not applicable")[2]


def test_rules_are_listed_and_explained():
    rows = json_lines(run("rules", "--format", "jsonl").stdout)
    assert {tuple(row) for row in rows} == {("rule", "group", "severity", "profiles", "source", "summary", "reason")}
    assert "548 1540$b1584$4datl" in run("rules", "life-dates-once").stdout


def test_the_keys_of_headings_and_clusters():
    heading = json.loads(run("find", "118540238", EXAMPLES, "--format", "jsonl").stdout)
    assert heading == {
        "id": "118540238",
        "iri": GND + "118540238",
        "kind": "authorized",
        "heading": "Goethe, Johann Wolfgang von, 1749-1832",
    }
    cluster = json.loads(run("network", "pseudonyms", EXAMPLES, "--of", "Carroll", "--format", "jsonl").stdout)
    assert (list(cluster), list(cluster["members"][0])) == (
        ["members", "basic_heading"],
        ["id", "iri", "heading", "role"],
    )


def test_a_failed_run_leaves_its_output_file_as_it_was(tmp_path):
    (output := tmp_path / "graph.nt").write_text("before")
    assert run("convert", EXAMPLES, "-", "-o", output, stdin="<record><leader>").returncode == 2
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(output, "before")]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command):
    assert f"gndgraph {command} " in run(command, "--help").stdout.partition("Example:")[2]


def test_version_and_completion():
    assert run("--version").stdout.startswith("gndgraph 0.")
    shell = {"_GNDGRAPH_COMPLETE": "complete_bash", "COMP_WORDS": "gndgraph val", "COMP_CWORD": "1"}
    assert run(env=shell).stdout == "validate\n"
