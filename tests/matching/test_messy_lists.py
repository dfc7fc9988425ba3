"""`match` is not fooled by what real lists do to names, and uses all that a row says."""

import io
from datetime import date

import openpyxl
import pytest

import gndgraph
from benchmarks.corpus import number
from gndgraph import InputError, Sources
from gndgraph.matching.dates import divided, life_in, when
from helpers import ROOT, A, B, C, csv_rows, record, run

CASES = ROOT / "tests" / "cases" / "matching"
TANNHOFER, DWINGEL, VONGERDEN = "199900019", "1900030616", "1900030624"
RECORDS = (
    record(A, "Holtgreve, Kim", "024 orcid: 0000-0002-1825-0097", "024 wikidata: Q4115189", "548 1970$4datl")
    + record(B, "Heyde, Ida$cvon der", "024 isni: 0000 0001 2345 6789", "375 f", "548 1801$b1880$4datl")
    + record(C, "Baumeister, Willibald", "548 1889$4datl")
    + record(number(8), "$PAugust Ludwig$nII.$lHessen-Homburg, Landgraf", "400 $PAugust Ludwig$nII.$lHessen, Landgraf")
    + record(number(9), "Ehmann, Gebhard", "548 1723$4datl")
    + record(number(10), "Hocker, Antonella Mills", "548 1878$b1964$4datl", "550 Ärztin$4berc")
    + record(number(11), "Zwiefach, Ottokar", "548 1801$4datl", "550 Maler$4berc")
    + record(number(12), "Zwiefach, Ottokar", "548 1801$b1870$4datl")
    + record(number(13), "Spaltmann, Kuno", "010 s", "548 1700$4datl", f"689 !{C}!")
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("messy") / "store", [CASES / "persons.pica3", io.StringIO(RECORDS)])
    return path


def matched(store, name, cells=None, **options):
    (row,) = gndgraph.match([{"Name": name, **(cells or {})}], store, **options)
    return row


@pytest.mark.parametrize("file", ["rows.csv", "life-dates.csv", "prename.csv"])
def test_the_cases(store, file):
    rights = [row["right"] if row["right"].isdigit() else None for row in csv_rows((CASES / file).read_text("utf-8"))]
    assert [row.gnd_id for row in gndgraph.match(CASES / file, store)] == rights


@pytest.mark.parametrize(
    ("who", "name", "cells"),
    [
        (DWINGEL, "Oberstudiendirektor Dwingel", {"geboren": "1.2.1858 in Mainz"}),
        (DWINGEL, "Dr. rer. pol. h. c. Jonathan Dwingel", {}),
        (DWINGEL, "Jonathan Dwingel, Universität Leipzig", {}),
        (DWINGEL, "Jonathan Dwingel, M.A.", {}),
        (DWINGEL, "Jonathan Dwingel MdR, Max-Planck-Institut", {}),
        (DWINGEL, "Regierungs- und Baurat a.D. Jonathan Dwingel", {}),
        (DWINGEL, "Geh. Reg.-Rat Dr.-Ing. E.h. Jonathan Dwingel", {}),
        (VONGERDEN, "v. Gerden, Eduard", {}),
        (DWINGEL, "Jonathan Dwingel - TU Berlin", {}),
        (DWINGEL, "Dwingel, Jonathan, 1929", {}),
        (DWINGEL, "Herr Jonathan Dwingel", {"Geschlecht": "männl."}),
        (DWINGEL, "Dwingel Jonathan", {"Lebensdaten": "1858/1929"}),
        (DWINGEL, "Jonathan Dwingel", {"Lebensdaten": "1858-01-01"}),
        (DWINGEL, "Jonathan Dwingl", {"geboren": "1858"}),
        (DWINGEL, "Jonathan Dwingel", {"Vater (Wikidata)": "Q4115189"}),
        (VONGERDEN, "Gerden, Eduard von", {}),
        (B, "Ida Vonderheyde", {}),
        (B, "Frau Ida von der Heyde", {}),
        (B, "Ida Schmidt geb. von der Heyde", {"geboren": "1801"}),
        (C, "Baumeister Willibald", {}),
        (DWINGEL, "Jonathan Dwingel (Vater)", {"geboren": "1858"}),
        (DWINGEL, "Jonathan Peter Dwingel", {"geboren": "1858"}),
        (number(8), "Landgraf August Ludwig der Zweite von Hessen-Homburg", {}),
        (number(8), "August Ludwig 2., Landgraf von Hessen-Homburg", {}),
        (number(10), "Antonella Hocker", {}),
        (TANNHOFER, "900000001", {}),
        (TANNHOFER, "Tannhofer", {"Link": "https://viaf.org/de/viaf/900000001/#Tannhofer"}),
        (TANNHOFER, "W. Tannhofer", {"x": "900000001"}),
        (A, "Q4115189", {}),
        (A, "", {"Link": "https://www.wikidata.org/wiki/Q4115189"}),
        (A, "K. Holtgreve", {"x": "0000-0002-1825-0097"}),
        (B, "Heyde", {"ISNI": "123456789"}),
    ],
    ids=str,
)
def test_a_messy_row_finds_its_person(store, who, name, cells):
    row = matched(store, name, cells)
    assert row.gnd_id == who, row


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Witwe Jonathan Dwingel", {"geboren": "1858"}),
        ("Dwingel, Mme. J.", {"geboren": "1.2.1858"}),
        ("Gräfin J. Dwingel", {"geboren": "1858"}),
        ("Frau Kim Holtgreve", {}),
        ("Jonathan Dwingel jun.", {}),
        ("Jonathan von Dwingel", {}),
        ("Jonathan Dwingel", {"Briefjahr": "1931"}),
        ("Jonathan Dwingel", {"geboren": "1858", "Briefjahr": "1810"}),
        ("Jonathan Dwingel", {"Lebensdaten": "1890"}),
        ("Jonathan Dwingel", {"Anrede": "Frau"}),
        ("Jonathan Dwingel", {"VIAF": "900000001"}),
        ("Dwingel, Jonathan, Sohn des Direktors", {}),
        ("Jonathan Dwingel (Ehefrau)", {}),
        ("Jonathan Peter Dwingel", {}),
        ("Ida V. von der Heyde", {}),
        ("August Ludwig II., Landgraf von Hessen-Kassel", {}),
        ("August Ludwig II., Kurfürst von Hessen", {}),
        ("August Ludwig 3. von Hessen-Homburg", {}),
        ("August Ludwig von Hessen-Homburg", {}),
        ("Ludwig August II. von Hessen-Homburg", {}),
        ("Lehmann, Gebhard", {"geboren": "1723"}),
        ("Ehmann, Gerhard", {"geboren": "1723"}),
        ("Ehmann, Gebhard", {"gestorben": "1723"}),
        ("Höcker, Antonella Mills", {}),
        ("Antonella Hocker Mills", {}),
        ("Hocker, Mills", {"Lebensdaten": "1880-1964"}),
        ("Hocker, Antonella", {"Geschlecht": "m"}),
        ("Anton Wessler", {}),
        ("Franz Anton Fessler", {}),
        ("Kranzeder, Hugo", {"geboren": "1855"}),
        ("Rosalinde Hollberg", {"geboren": "1858"}),
        ("Kim Holtgreve", {"ORCID": "0000-0001-5109-3700"}),
        ("Kuno Spaltmann", {"geboren": "1700"}),
        (number(13), {}),
    ],
    ids=str,
)
def test_a_row_that_may_be_somebody_else_is_left_for_review(store, name, cells):
    row = matched(store, name, cells)
    assert row.gnd_status == "review", row


def test_two_candidates_that_look_like_one_person_are_named(store):
    row = matched(store, "Ottokar Zwiefach", {"geboren": 1801})
    assert "may have a duplicate" in row.gnd_reasons[-1]
    assert [each["summary"] for each in row.gnd_candidates] == ["* 1801 | Maler", "* 1801, † 1870"]


def test_the_right_one_is_first_among_many_namesakes():
    def namesake(n):
        born, died = 1850 + n % 2, 1900 + n % 5
        day = f"548 {n % 28 + 1:02}.{n // 28 + 1:02}.{born}$4datx"
        return record(number(n), "Müller, Hans", f"548 {born}$b{died}$4datl", day, f"551 Ort{n % 61}$4ortg")

    rows = [{"born": "20.11.1851"}, {"born": 1851, "died": 1904, "place": "Ort55"}, {"life dates": "20.11.1851"}]
    rows.append({"name": "Johann Mueller", "born": "20.11.1851", "died": 1904})
    found = gndgraph.match([{"name": "Hans Müller"} | x for x in rows], io.StringIO("".join(map(namesake, range(300)))))
    assert [row.gnd_candidates[0]["id"] for row in found] == [number(299)] * 4


def test_columns_are_named_and_those_not_used_are_told(store):
    notices, table = [], "a;b;c;d;e\nDwingel;Jonathan;1890;m;x\nDwingel;Jonathan;1810;m;x\nDwingel;Jonathan;1890;f;x\n"
    columns = {"surname": "a", "forename": "b", "active": "c", "gender": "d"}
    rows = gndgraph.match(io.StringIO(table), Sources(store, on_notice=notices.append), **columns)
    assert [row.gnd_id for row in rows] == [DWINGEL, None, None]
    assert notices[0].message == "columns: name = 'a', forename = 'b', active = 'c', gender = 'd'; not used: 'e'"
    gndgraph.match(io.StringIO("surname;vn\nDwingel;Jonathan\n"), Sources(store, on_notice=notices.append))
    assert "--forename" in notices[-1].message


def test_a_workbook_keeps_its_early_days_and_its_stray_cell(store, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "geboren"], ["Jonathan Dwingel", date(1858, 2, 1)], ["Jonathan Dwingel", date(1900, 1, 15)]):
        book.active.append(row)
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "in.xlsx")
    rows = list(gndgraph.match(tmp_path / "in.xlsx", store))
    assert [(row["geboren"], row["column 16384"], row.gnd_id) for row in rows] == [
        (date(1858, 2, 1), "", DWINGEL), (date(1900, 1, 15), "", None), ("", "x", None),
    ]  # fmt: skip
    assert len(rows[0]) == 9


@pytest.mark.parametrize("text", ['<?xml version="1.0"?>\n<TEI/>', "<list>\n<a>Dwingel</a></list>", '[{"name": "x"}]'])
def test_markup_is_no_table(store, text):
    with pytest.raises(InputError, match="not a table"):
        gndgraph.match(io.StringIO(text), store)


@pytest.mark.parametrize(
    "place", ["Mainz", "Marburg", "Augsburg", "Jülich", "Genf", "Frankfurt a. d. Oder", "Halle-Neustadt", "Wien 9"]
)
def test_a_place_takes_nothing_from_a_date(place):
    for text in (f"03.04.1858 in {place}", f"3. April 1858, {place}"):
        assert (when(text)[1:], divided(text)[1]) == ((1858, 1858, 4, 3), [place.removesuffix(" 9")])
    assert [each and each.year for each in life_in(f"* 1858 in {place}; † 1929 in {place}")] == [1858, 1929, None]


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("+1877-07-09T00:00:00Z/11", (1877, 1877, 7, 9)),
        ("+1877-07-01T00:00:00Z/10", (1877, 1877, 7, 0)),
        ("+1870-01-01T00:00:00Z/8", (1870, 1879, 0, 0)),
        ("1877-07-08T23:00:00Z", (1877, 1877, 7, 9)),
        ("1.845E+03", (1845, 1845, 0, 0)),
    ],
)
def test_dates_as_programs_write_them(text, read):
    assert when(text)[1:] == read


def test_a_missing_file_and_a_sheet_are_named_in_german(store, tmp_path):
    for command in (["match", tmp_path / "x", store], ["persons", tmp_path / "x"]):
        assert "nicht gefunden" in run(*command, "--lang", "de").stderr
    run("match", CASES / "prename.csv", store, "-o", tmp_path / "out.xlsx", "--lang", "de")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == ["Abgleich"]
