"""The rows of a table link to each other and to a source, and the command reports on them."""

import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

import gndgraph
from gndgraph.api.drafting import draft
from gndgraph.drafting.columns import COLUMNS, column_of
from helpers import CASES, A, B, C, csv_rows, record, run

TABLE = CASES / "drafts" / "table.csv"


def table(text):
    return list(csv.DictReader(io.StringIO(text.strip()), delimiter="|"))


def links(row):
    return [line for line in row.pica3.split("\n") if line.startswith(("500", "667"))]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drafting")
    (folder / "gnd.txt").write_text(
        record(A, "Hesse, Hermann", "375 m", "548 1877$b1962$4datl", "551 !040093239!Calw$4ortg")
        + record(B, "Wood, John", "548 1704$b1754$4datl")
        + record(C, "Wood, John", "548 1728$b1782$4datl")
        + "005 Tp1\n008 pif\n035 gnd/118723022\n100 $PHahn$lFamilie : 20. Jh. : Sylt\n551 Sylt$4ortc\n",
        encoding="utf-8",
    )
    gndgraph.load(folder / "store", folder / "gnd.txt")
    return folder / "store"


CLUSTER = """
key|name|real name|basic heading
a|Edith Pargeter||
b|Ellis Peters|a|{}
c|John Redfern|Edith Pargeter|
"""


def test_identities_link_only_to_their_basic_heading():
    assert list(map(links, draft(table(CLUSTER.format("ja"))))) == [
        ["500 !...!Peters, Ellis$4pseu"],
        ["500 !...!Pargeter, Edith$4nawi", "500 !...!Redfern, John$4pseu", "667 Basic Heading"],
        ["500 !...!Peters, Ellis$4pseu"],
    ]


def test_the_basic_heading_is_asked_for_but_not_under_todays_rules():
    assert {row.draft_status for row in draft(table(CLUSTER.format("")))} == {"review"}
    today = draft(table(CLUSTER.format("")), profile="current")
    assert sorted(links(today[2])) == ["500 !...!Pargeter, Edith$4nawi", "500 !...!Peters, Ellis$4pseu"]


def test_a_pseudonym_of_two_is_collective_and_does_not_join_them():
    rows = draft(table("key|name|real name\na|Frederic Dannay|\nb|Manfred Lee|\nc|Ellery Queen|a; b"))
    assert {row.draft_status for row in rows} == {"drafted"} and "008 pis" in rows[2].pica3
    assert links(rows[0])[0] == "500 !...!Queen, Ellery$4pseu" and "Lee" not in rows[0].pica3


def test_relatives_and_members_are_linked_between_rows_also_in_rdf():
    rows = table("""
key|name|born|gender|kind|active|father|spouse|family
old|Hans Muster|1770|m|||||
young|Hans Muster|1801|m|||old||f
|Anna Muster|1805|f||||young|
f|Muster||||1750-1900|||
""")
    rows[3]["kind"] = "Familie"
    drafts = draft(rows, output := io.BytesIO(), to="nt")
    assert links(drafts[1]) == ["500 !...!Muster, Hans$4bezf$vVater", "500 !...!Muster$lFamilie : 1750-1900$4mitg"]
    assert links(drafts[2]) == ["500 !...!Muster, Hans$4bezf$vEhemann"]
    found = gndgraph.network("family", io.BytesIO(output.getvalue()), of="Muster, Anna")
    assert "Muster, Hans, 1801-" in repr(list(found))


def test_no_placeholder_leads_to_a_row_that_is_not_written():
    child, _ = draft(table("key|name|father\n|Anna Muster|v\nv|Ludwig van Muster|"))
    assert links(child) == ["500 Muster, Ludwig$cvan$4bezf$vVater"] and "Not linked" in child.message


def test_two_rows_for_one_person_are_noticed_and_namesakes_are_not():
    rows = table("""
name|born|died
Johann Wolfgang von Goethe|1749|1832
Goethe, J. W. von|28.08.1749|1832
Johann Wolfgang von Goethe|1849|1901
""")
    drafts = draft(rows)
    assert [row.draft_status for row in drafts] == ["drafted", "review", "drafted"]
    assert "row 1" in drafts[1].message


def test_two_families_that_nothing_tells_apart_are_asked_about():
    assert [row.draft_status for row in draft([{"name": "Familie Hahn", "active": "20. Jh."}] * 2)] == [
        "drafted",
        "review",
    ]


def test_a_person_who_is_there_exists_and_is_linked_to(store):
    rows = table("key|name|born|died|father\nh|Hermann Hesse|1877|1962|\n|Heiner Hesse|1909|2003|h\n|John Wood|||")
    father, son, wood = draft(rows, output := io.BytesIO(), against=store)
    assert (father.draft_status, father.gnd_id, father.gnd_heading) == ("exists", A, "Hesse, Hermann, 1877-1962")
    assert links(son) == [f"500 !{A}!Hesse, Hermann$4bezf$vVater"]
    assert (wood.draft_status, {each["id"] for each in wood.gnd_candidates}) == ("review", {B, C})
    assert output.getvalue().decode() == son.pica3 + "\n\n"


def test_an_initial_or_a_common_name_without_a_date_is_asked_about():
    source = record(A, "Berg, Hans W.", "548 $c1947$4datw") + record(B, "Meier, Karl", "548 1900$4datl")
    rows = draft(table("name|born|country\nHans-Walter Berg|1931|DE\nKarl Meier||"), against=io.StringIO(source))
    assert [(row.draft_status, row.gnd_candidates[0]["id"]) for row in rows] == [("review", A), ("review", B)]


def test_a_name_is_linked_only_if_the_source_has_one_target_that_fits(store):
    rows = table("""
name|born|birth place|death place|spouse|father
Mia Muster|1868|Calw|Atlantis|Hermann Hesse|John Wood
Ida Muster|1500|||Hermann Hesse|
""")
    mia, ida = draft(rows, against=store)
    assert links(mia) == ["500 Wood, John$4bezf$vVater", f"500 !{A}!Hesse, Hermann$4bezf$vEhemann"]
    assert "551 !040093239!Calw$4ortg" in mia.pica3 and "Not linked: Wood, John / Atlantis" in mia.message
    assert links(ida) == ["500 Hesse, Hermann$4bezf$vEhepartner"]


def test_a_family_gets_its_place_if_the_source_has_a_namesake(store):
    (row,) = draft([{"name": "Familie Hahn", "active": "20. Jh.", "place": "Wiesbaden"}], against=store)
    assert row.gnd_heading == "Hahn (Familie : 20. Jh. : Wiesbaden)"


@pytest.mark.parametrize("as_table", [False, True])
def test_the_answers_in_a_report_are_taken_and_carried_on(store, tmp_path, as_table):
    given, report, again = (tmp_path / name for name in ("table.csv", "report.csv", "again.csv"))
    given.write_text("Name;Ort\nJohn Wood;Bath\nWood, John;York\nLudwig van Muster;\n", encoding="utf-8")
    assert run("draft", given, "--against", store, "--report", report).stdout == ""
    rows = csv_rows(report.read_text(encoding="utf-8"))
    rows[0]["decision"], rows[1]["decision"], rows[2]["chosen_form"] = C, "nein", "2"
    with report.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    inputs = [report] if as_table else [given, "--decisions", report]
    done = run("draft", *inputs, "--against", store, "--report", again)
    answered = [
        [row[key] for key in ("draft_status", "gnd_id", "decision", "chosen_form")]
        for row in csv_rows(again.read_text("utf-8"))
    ]
    assert answered == [["exists", C, C, ""], ["drafted", "", "nein", ""], ["drafted", "", "", "2"]]
    assert "100 Van Muster, Ludwig" in done.stdout and list(csv_rows(again.read_text("utf-8"))[0]) == list(rows[0])


@pytest.mark.parametrize("to", ["pica3", "aleph", "marcxml", "marc", "ttl", "jsonld"])
def test_each_format_gives_the_same_access_points(to):
    drafts = draft(TABLE, output := io.BytesIO(), to=to)
    found = gndgraph.headings(io.BytesIO(output.getvalue()))
    assert sorted(each.heading for each in found) == sorted(each.gnd_heading for each in drafts)


def test_a_refused_row_does_not_stop_the_others(tmp_path):
    done = run(
        "draft", "-", "--report", tmp_path / "r.jsonl", "--lang", "de", stdin="Name,Jahr\nBrüder Grimm,1\nAnna Muster,2"
    )
    first, _ = map(json.loads, (tmp_path / "r.jsonl").read_text(encoding="utf-8").splitlines())
    assert list(first)[:8] == ["Name", "Jahr", "draft_status", "gnd_id", "gnd_heading", "level", "missing", "message"]
    assert first["message"].startswith("Geschwister sind keine Familie") and "'Jahr'" in done.stderr
    assert (done.returncode, "100 Muster, Anna" in done.stdout, "1 abgelehnt" in done.stderr) == (1, True, True)


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_empty_workbook_has_columns_that_are_known_and_is_never_replaced(tmp_path, language):
    file = tmp_path / "empty.xlsx"
    assert run("draft", "--template", file, "--lang", language).returncode == 0
    workbook = CalamineWorkbook.from_path(file)
    (header,), explained = (workbook.get_sheet_by_index(at).to_python() for at in (0, 1))
    assert [*map(column_of, header), "chosen_form"] == list(COLUMNS) and [row[0] for row in explained[1:]] == header
    assert run("draft", "--template", file).returncode == 2


@pytest.mark.parametrize("options", [("-o", "{table}"), ("--report", "{table}"), ("-o", "{x}", "--report", "{x}")])
def test_no_output_replaces_the_table_or_the_other(tmp_path, options):
    (given := tmp_path / "table.txt").write_text("Anna Muster\n", encoding="utf-8")
    done = run("draft", given, *(each.format(table=given, x=tmp_path / "x.txt") for each in options))
    assert (done.returncode, given.read_text(encoding="utf-8"), (tmp_path / "x.txt").exists()) == (
        2,
        "Anna Muster\n",
        False,
    )
