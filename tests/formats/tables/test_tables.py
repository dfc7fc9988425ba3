import gzip
import io
import zipfile
from datetime import date

import openpyxl
import pytest

from gndgraph import GndgraphError, InputError
from gndgraph.formats.tables.reading import read_table
from gndgraph.formats.tables.spreadsheets import may_have_become
from gndgraph.reports import xlsx

HEADER, ROWS = ["Name", "geboren"], [["Dönhoff, Marion", "1909"], ["Müller, Jürgen", ""]]
CSV = 'Name,geboren\n"Dönhoff, Marion",1909\n"Müller, Jürgen",\n'
SEMICOLONS = "Name;geboren\r\nDönhoff, Marion;1909\r\nMüller, Jürgen;\r\n"


def read(data, notices=None):
    stream = io.BytesIO(data if isinstance(data, bytes) else data.encode())
    told = [] if notices is None else notices
    table = read_table(stream, lambda cell: cell.lower() in ("name", "geboren", "personen"), notify=told.append)
    return table.header, [row.cells for row in table.rows]


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def spreadsheet_of_libreoffice(rows):
    """Return an .ods. Like LibreOffice's, it repeats an empty row to the end of the sheet."""
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    cell = "<table:table-cell><text:p>{}</text:p></table:table-cell>"
    empty = '<table:table-row table:number-rows-repeated="999999"><table:table-cell/></table:table-row>'
    body = empty.join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<table:table {spaces} table:name="A">{body}</table:table>')
    return file.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        CSV,
        "\ufeff" + CSV,
        CSV.replace('",', '", ').replace("e,g", "e, g"),
        gzip.compress(CSV.encode()),
        "sep=;\r\n" + SEMICOLONS,
        "Personen\n\n" + SEMICOLONS + ";\n\n",
        "Unsere Autoren, Stand 2024;\n" + SEMICOLONS,
        SEMICOLONS.replace(";", "|"),
        SEMICOLONS.replace("Jürgen;", "Jürgen"),
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        SEMICOLONS.encode("cp1252"),
        SEMICOLONS.encode("cp850"),
        SEMICOLONS.replace("\r\n", "\r").encode("mac-roman"),
        workbook([["Read me"]], [["Our authors"], [], HEADER, ["Dönhoff, Marion", 1909.0], ["Müller, Jürgen"]]),
        spreadsheet_of_libreoffice([HEADER, *ROWS]),
        SEMICOLONS.replace("\r", ";" * 2000 + "\r"),
    ],
    ids=range(16),
)
def test_a_table_is_the_same_however_it_was_saved(saved):
    assert read(saved) == (HEADER, ROWS)


@pytest.mark.parametrize("header", ["", "Name\n"])
def test_the_comma_in_a_list_of_names_is_no_separator(header):
    names = ["Dönhoff, Marion", "Goethe, Johann Wolfgang von, 1749-1832", "Mann, Thomas", "Homer"]
    assert read(header + "\n".join(names).replace("Mann, Thomas", '"Mann, Thomas"')) == (
        [header.strip() or "column 1"],
        [[name] for name in names],
    )


def test_an_early_day_is_known_in_another_format():
    forms = ["03.06.1855", "6/3/1855", "03.06.55", "03.06.1955", "04.06.1855"]
    assert [may_have_become("1855-06-03", each) for each in forms] == [True, True, True, False, False]


def test_a_first_row_with_a_year_is_no_header():
    assert read("Mann, Thomas;1875\nHomer;\n") == (["column 1", "column 2"], [["Mann, Thomas", "1875"], ["Homer", ""]])
    assert read("Wer;Wann\nMann, Thomas;1875\n") == (["Wer", "Wann"], [["Mann, Thomas", "1875"]])


def test_no_cell_is_lost_to_a_short_or_repeating_header():
    notices = []
    assert read("Name;Name\na;b\nc;d;e\n", notices) == (
        ["Name", "Name (2)", "column 3"],
        [["a", "b", ""], ["c", "d", "e"]],
    )
    assert [notice.line for notice in notices] == [3]


def test_a_code_page_is_noticed_far_into_the_file():
    assert read(b"Name;geboren\n" + b"Mann, Thomas;1875\n" * 20_000 + b"B\xf6ll;1917\n")[1][-1] == ["Böll", "1917"]


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ('Name;geboren\nA;1\n"B;2\nC;3\n', ":3: a quotation mark"),
        ("\n\n", "empty"),
        (b"PK\x03\x04 and no more", "cannot be read as a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no table"),
        (SEMICOLONS.encode() + b"B\xf6ll;1917\n", ":4: byte 0xF6"),
    ],
)
def test_what_is_no_table_is_refused(saved, message):
    with pytest.raises(InputError, match=message):
        read(saved)


def written(rows, keys):
    return openpyxl.load_workbook(io.BytesIO(b"".join(xlsx.as_xlsx(rows, keys))), rich_text=False)


def test_a_workbook_keeps_text_as_text():
    row = {"id": "118540238", "formula": "=1+1", "markup": "<r>a</r>", "year": 1749, "list": ("a", "b"), "none": None}
    row |= {"old": date(1749, 8, 28)}
    _, cells = written([row], list(row)).active.rows
    assert [cell.value for cell in cells] == ["118540238", "=1+1", "<r>a</r>", 1749, "a; b", None, "1749-08-28"]
    assert [cell.data_type for cell in cells[:4]] == ["s", "s", "s", "n"]


def test_a_workbook_loses_nothing_to_the_limits_of_excel(monkeypatch):
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 2)
    sheets = [[value for (value,) in sheet.values] for sheet in written(({"n": n} for n in range(1, 5)), ["n"])]
    assert sheets == [["n", 1, 2], ["n", 3, 4]]
    with pytest.raises(GndgraphError, match="write CSV"):
        written([{"n": "x" * 40_000}], ["n"])
