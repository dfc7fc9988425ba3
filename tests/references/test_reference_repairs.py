"""A repair changes the number and the heading, in the file's own style, and no other byte."""

import gzip
import io
import re
import zipfile
from unicodedata import normalize

import openpyxl
import pymarc
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from reference_samples import (
    ALIVE,
    CYRILLIC,
    DELETED,
    FAMILY,
    HOLLBERG,
    LUDWIG,
    MUELLER,
    RECORDS,
    REDLICH,
    RETIRED,
    SPLIT,
    TO_ABSENT,
    UNKNOWN,
    URI,
    WITH_X,
    WRITERS,
    as_iso2709,
    as_marcxml,
    checked,
    pers_name,
    repaired,
    statuses,
    tei,
)

from gndgraph import UsageError
from helpers import files_of, source

RED = f"$0(DE-588){REDLICH}"
PORTAL = "https://portal.dnb.de/opac.htm?method=simpleSearch&cqlMode=true&query=idn="
REPAIRS = [
    (f"700 1#$aRedlich, Ernst$d1851-{RED}$eHrsg.$4edt", f"700 1#$aRedlich, Ernst$d1851-1922{RED}$eHrsg.$4edt"),
    (f"100 0#$81\\p{RED}$aRedlich$cMaler$d1851-1922$9x", f"100 1#$81\\p{RED}$aRedlich, Ernst$d1851-1922$9x"),
    (f"700 1#$aRedlich, E.$q(Ernst),$eeditor.{RED}", f"700 1#$aRedlich, Ernst$q(Ernst),$d1851-1922,$eeditor.{RED}"),
    (f"700 1#$aRedlich, Ernst,$d1851-$eauthor.{RED}", f"700 1#$aRedlich, Ernst,$d1851-1922,$eauthor.{RED}"),
    (f"689 12$aLudwig$cKronprinz$cBirkfeld$Dp$0(DE-588){LUDWIG}",
     f"689 12$aLudwig$bII.$cBirkfeld, König$d1845-1886$Dp$0(DE-588){LUDWIG}"),
    (f"600 17$aHahn$cFamilie$xGeschichte$0(DE-588){FAMILY}$2gnd",
     f"600 37$aHahn$cFamilie : 15. Jh.- : Sielmingen$xGeschichte$0(DE-588){FAMILY}$2gnd"),
    (f"700 1#$aHolberg, Alexander <<von>>$0(DE-588){RETIRED}$0http://d-nb.info/gnd/{RETIRED}$0(DE-101){RETIRED}"
     f"$0{PORTAL}{RETIRED}$0(DE-627){RETIRED}$0http://viaf.org/viaf/{RETIRED}$BGND-{RETIRED}",
     f"700 1#$aHollberg, Alexander <<von>>$d1769-1859$0(DE-588){HOLLBERG}$0http://d-nb.info/gnd/{HOLLBERG}"
     f"$0(DE-101){HOLLBERG}$0{PORTAL}{HOLLBERG}$0(DE-627){RETIRED}$0http://viaf.org/viaf/{RETIRED}$BGND-{HOLLBERG}"),
    (f"700 1#$aKreuz, Xaver$0(DE-588) {WITH_X.lower()}", f"700 1#$aKreuz, Xaver$0(DE-588){WITH_X}"),
    (f"880 1#$6700-01$aГольберг$0(DE-588){RETIRED}", f"880 1#$6700-01$aГольберг$0(DE-588){HOLLBERG}"),
    (f"700 1#$aFremd, F.$0(DE-588){TO_ABSENT}", f"700 1#$aFremd, F.$0(DE-588){UNKNOWN}"),
    (f"700 1#$aHollberg, A. von$0(DE-588){RETIRED}$0(DE-588){HOLLBERG}",
     f"700 1#$aHollberg, Alexander von$d1769-1859$0(DE-588){HOLLBERG}"),
]  # fmt: skip
UNTOUCHED = [
    f"700 1#$aOrtler, Felix$0(DE-588){RETIRED}", f"700 1#$aFort, Frieda$0(DE-588){DELETED}", "700 1#$aRedlich, Ernst",
    f"700 12$aRedlich, E.$tGedichte$0(DE-588){RETIRED}", f"245 10$aÜber {RETIRED} & <andere>",
    f"700 1#$aDoppel, H.$0(DE-588){SPLIT}", f"700 1#$aLebend, Lena$d1940-2020$0(DE-588){ALIVE}",
]  # fmt: skip
TITLES = st.lists(
    st.lists(st.sampled_from(REPAIRS + [(each, each) for each in UNTOUCHED]), max_size=4), min_size=1, max_size=4
)


@pytest.mark.parametrize("written", WRITERS)
@pytest.mark.parametrize(("before", "after"), REPAIRS)
def test_a_field_is_repaired(gnd, written, before, after):
    assert repaired(written([before]), gnd) == written([after])


@given(TITLES, st.sampled_from(WRITERS))
def test_titles_equal_those_written_right_from_the_start_and_then_stay(gnd, titles, written):
    before, after = (written(*([pair[side] for pair in title] for title in titles)) for side in (0, 1))
    assert repaired(before, gnd) == after
    assert repaired(after, gnd) == after


@given(TITLES)
def test_the_changed_records_can_be_loaded_back(gnd, titles):
    before = [[old for old, _ in title] for title in titles]
    changed = [f"t{at}" for at, title in enumerate(titles, 1) if any(old != new for old, new in title)]
    binary = list(pymarc.MARCReader(repaired(as_iso2709(*before), gnd, changed_only=True)))
    xml = pymarc.parse_xml_to_array(io.BytesIO(repaired(as_marcxml(*before), gnd, changed_only=True)), strict=True)
    assert [each["001"].data for each in binary] == changed
    assert [each.as_dict()["fields"] for each in xml] == [each.as_dict()["fields"] for each in binary]


def test_the_changed_records_of_an_sru_answer_are_a_collection(gnd):
    record = (
        re.search(rb"(?s)<record>.*</record>", as_marcxml([REPAIRS[0][0]]))[0]
        .replace(b"<", b"<m:")
        .replace(b"<m:/", b"</m:")
    )
    wrapped = b"<record><recordData>%s</recordData></record>" % record
    answer = b'<searchRetrieveResponse xmlns:m="urn:m"><records>%s</records></searchRetrieveResponse>' % (wrapped * 2)
    root = etree.fromstring(repaired(answer, gnd, changed_only=True))
    assert [each.tag for each in (root, *root)] == ["{urn:m}collection", "{urn:m}record", "{urn:m}record"]


OLD_MUELLER = f"700 1#$aMueller, J.$d1900-$0(DE-588){MUELLER}"


@pytest.mark.parametrize(
    ("title", "form", "name"),
    [
        ("\x98Der\x9c Bär", "NFD", "\x98van der\x9c"),
        ("<<Der>> Bär", "NFC", "<<van der>>"),
        ("Der Bär", "NFC", "van der"),
    ],
)
@pytest.mark.parametrize("written", WRITERS)
def test_a_new_heading_follows_the_other_records(gnd, written, title, form, name):
    other = [normalize(form, f"245 10$a{title}")]
    after = normalize(form, f"700 1#$aMüller & Söhne, Jürgen {name}$d1900-1980$0(DE-588){MUELLER}")
    assert repaired(written([OLD_MUELLER], other), gnd) == written([after], other)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("ascii", "xmlcharrefreplace"),
        lambda text: text.replace("\x98", "&#x98;").replace("\x9c", "&#x9C;").encode(),
        lambda text: text.replace("UTF-8", "ISO-8859-1").replace("\n", "\r\n").encode("latin-1", "xmlcharrefreplace"),
        lambda text: b"\xfe\xff" + text.replace("UTF-8", "UTF-16").encode("utf-16-be"),
        lambda text: text.replace('"', "'").encode("utf-8-sig"),
        lambda text: text.replace(
            "</subfield>\n  </", "</subfield><!-- <subfield code='d'>1</subfield> -->\n  </"
        ).encode(),
    ],
)
def test_marcxml_keeps_its_encoding_and_escapes(gnd, saved):
    other, old = ["245 10$a\x98Der\x9c Bär"], f"700 1#$aIvanov, Ivan$0(DE-588){CYRILLIC}"
    new = f"700 1#$aMüller & Söhne, Jürgen \x98van der\x9c$d1900-1980$0(DE-588){MUELLER}"
    after = as_marcxml(other, [new, f"700 1#$aИванов, Иван$d1900-1950$0(DE-588){CYRILLIC}"])
    assert repaired(saved(as_marcxml(other, [OLD_MUELLER, old]).decode()), gnd) == saved(after.decode())


def _as_marc8(data):
    return data[:9] + b" " + data[10:]


def test_marc8_is_written_as_marc8_or_left(gnd):
    cyrillic = f"700 1#$aIvanov, Ivan$0(DE-588){CYRILLIC}"
    data = _as_marc8(as_iso2709([OLD_MUELLER, cyrillic]))
    (title,) = pymarc.MARCReader(result := repaired(data, gnd))
    assert [each["a"] for each in title.get_fields("700")] == ["Müller & Söhne, Jürgen van der", "Ivanov, Ivan"]
    ok, left = checked(result, gnd)
    assert (ok.status, left.status, left.fix) == ("ok", "stale", None)
    assert "cannot be written in MARC-8" in left.message


def test_binary_titles_in_a_named_encoding_keep_it(gnd):
    result = repaired(as_iso2709([OLD_MUELLER]), gnd, encoding="latin-1")
    assert b"M\xfcller & S\xf6hne" in result
    assert statuses(result, gnd, encoding="latin-1") == ["ok"]


@pytest.mark.parametrize("is_field", [True, False])
def test_a_record_that_would_grow_too_long_is_left(gnd, is_field):
    def title(size):
        stale = f"700 1#$aRedlich, Ernst{RED}"
        return as_iso2709(
            [f"{stale}$9{'x' * size}"]
            if is_field
            else [stale, *["500 ##$a" + "x" * 9500] * 10, "500 ##$a" + "x" * size]
        )

    data = title(9955 if is_field else 99_995 - len(title(0)))
    assert "too long for ISO 2709" in checked(data, gnd)[0].message
    assert repaired(data, gnd) == data


def test_fields_that_stand_in_another_order_than_the_directory_stay_so(gnd):
    def swapped(data):
        return data[:36] + data[48:60] + data[36:48] + data[60:]

    before, after = (swapped(as_iso2709([each, "245 10$aT"])) for each in REPAIRS[0])
    assert repaired(before, gnd) == after


def test_real_titles_are_repaired_and_nothing_else_changes(corpus):
    """The GND here has a year of birth for a person whom the DNB's titles name without one."""
    gnd = source("035 gnd/1389511197\n100 Grünkorn, Malte$cvon\n548 1990$4datl\n")
    before = gzip.decompress((corpus / "titles" / "dnb-2026-sru.xml.gz").read_bytes()).decode()
    old = '<subfield code="a">Gru\u0308nkorn, Malte</subfield>\n<subfield code="e">'
    new = old.replace("Malte</subfield>", 'Malte \x98von\x9c</subfield>\n<subfield code="d">1990-</subfield>')
    after = repaired(before, gnd).decode()
    assert (
        after.replace("&#152;", "\x98").replace("&#156;", "\x9c")
        == before.replace(old, new).replace("&#152;", "\x98").replace("&#156;", "\x9c")
        != before
    )


PIECES = [
    ("<persName  n='1' ref = 'http://d-nb.info/gnd/{}' >H.</persName >", RETIRED, HOLLBERG),
    ('<rs type="person" ref="urn:x:' + RETIRED + "\n  " + URI + '{}">er</rs>', RETIRED, HOLLBERG),
    ('<persName ref=" {} "/>', f"{URI}\n{REDLICH}", URI + REDLICH),
    ('<author ref="&gnd;{}">M&#xFC;ller, <hi>J.</hi> &amp; Hollberg</author>', RETIRED, HOLLBERG),
    (
        '<person><idno type="gnd">\n {}\n</idno><note>' + pers_name("Hollberg", "{}") + "</note></person>",
        RETIRED,
        HOLLBERG,
    ),
    ("<!-- " + pers_name("Hollberg", "{}") + " --><![CDATA[" + pers_name("Ä", "{}") + "]]>", RETIRED, RETIRED),
    ('<placeName ref="' + URI + '{}">Ö</placeName><?pi a?>\r\n', RETIRED, RETIRED),
    (pers_name("Felix Ortler", "{}"), RETIRED, RETIRED),
    ('<persName ref="#gnd-{}">Hollberg</persName>', RETIRED, RETIRED),
]


@given(st.lists(st.sampled_from(PIECES), max_size=6), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"]))
def test_an_edition_changes_in_its_numbers_alone(gnd, pieces, encoding):
    start = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\n<!DOCTYPE TEI [<!ENTITY gnd "{URI}">]>'
    before, after = (
        (start + tei("".join(each[0].replace("{}", each[side]) for each in pieces))).encode(encoding) for side in (1, 2)
    )
    assert repaired(before, gnd) == after == repaired(after, gnd)
    assert etree.fromstring(after).tag.endswith("TEI")


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "Müller", f'"{RETIRED};\n""x"""', RETIRED]),
            st.sampled_from(["{}", '"{}"', " {} ", URI + "{}"]),
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(";,\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8-sig", "cp1252", "utf-16"]),
)
def test_a_table_changes_in_its_numbers_alone(gnd, rows, separator, end, encoding):
    def table(number):
        cells = [
            ("Notiz", "GND", "Rest"),
            *((note.replace("\n", end), cell.format(number), RETIRED) for note, cell in rows),
        ]
        return end.join(map(separator.join, cells)).encode(encoding)

    assert repaired(table(RETIRED), gnd) == table(HOLLBERG) == repaired(table(HOLLBERG), gnd)


def test_a_cell_is_found_after_many_empty_columns(gnd):
    table = f"Name{';' * 30}GND;Alt\nHollberg{';' * 30}{RETIRED};{RETIRED}\n"
    assert repaired(table, gnd).decode() == table.replace(RETIRED, HOLLBERG, 1)


def test_the_changed_rows_of_a_table_keep_its_header(gnd):
    table = f"Name;GND\r\nRedlich;{REDLICH}\r\nHollberg;{RETIRED}\r\nRedlich;{REDLICH}\r\n"
    assert repaired(table, gnd, changed_only=True) == f"Name;GND\r\nHollberg;{HOLLBERG}\r\n".encode()
    assert repaired(f"Name;GND\r\nRedlich;{REDLICH}\r\n", gnd, changed_only=True) == b"Name;GND\r\n"


def test_a_workbook_changes_in_its_cells_alone(gnd):
    with xlsxwriter.Workbook(saved := io.BytesIO()) as workbook:
        workbook.add_worksheet("Info & more").write(0, 0, RETIRED)
        sheet, bold = workbook.add_worksheet("Persons"), workbook.add_format({"bold": True})
        for line, row in enumerate(
            [("Name", "GND"), ("Hollberg", int(RETIRED)), ("Hollberg", RETIRED), (RETIRED, "")], 1
        ):
            sheet.write_row(line, 1, row, bold)
        sheet.write_formula(5, 2, "=B5", None, RETIRED)
    result = repaired(saved.getvalue(), gnd)
    cells = [row[2] for row in openpyxl.load_workbook(io.BytesIO(result))["Persons"].iter_rows(min_row=3, min_col=1)]
    assert [(each.value, each.font.b) for each in cells[:2]] == [(int(HOLLBERG), True), (HOLLBERG, True)]
    assert cells[3].value == "=B5"
    old, new = zipfile.ZipFile(saved), zipfile.ZipFile(io.BytesIO(result))
    assert [name for name in old.namelist() if old.read(name) != new.read(name)] == ["xl/worksheets/sheet2.xml"]
    assert repaired(result, gnd) == result


@pytest.mark.parametrize("coding", ["a", " "])
def test_the_mnemonics_of_marcedit_are_read_and_written(gnd, coding):
    right = "M{uml}uller & S{uml}ohne, J{uml}urgen van der$d1900-1980"
    before, after = (
        f"=LDR  00000nam {coding}2200000 c 4500\n=100  1\\$a{name}$0(DE-588){MUELLER}\n".encode()
        for name in ("M{uml}uller & S{uml}ohne, J.", right)
    )
    assert (repaired(before, gnd), statuses(after, gnd)) == (after, ["ok"])


@pytest.mark.parametrize("encoding", ["US-ASCII", "ISO-8859-1", "windows-1252"])
def test_a_file_without_accents_gets_them_in_the_encoding_that_it_declares(gnd, encoding):
    title = as_marcxml([f"700 1#$aMueller & Soehne, J.$0(DE-588){MUELLER}"]).replace(b"UTF-8", encoding.encode())
    assert etree.fromstring(repaired(title, gnd)).findtext(".//{*}subfield") == "Müller & Söhne, Jürgen van der"


def test_the_hyperlink_of_a_cell_is_repaired_with_it(gnd):
    with xlsxwriter.Workbook(saved := io.BytesIO()) as workbook:
        (sheet := workbook.add_worksheet()).write(0, 0, "GND")
        for line, address in enumerate((URI + RETIRED, f"https://example.org/{RETIRED}"), 1):
            sheet.write_url(line, 0, address, string=RETIRED)
    cells = openpyxl.load_workbook(io.BytesIO(repaired(saved.getvalue(), gnd))).active["A"][1:]
    assert [(each.value, each.hyperlink.target) for each in cells] == [
        (HOLLBERG, URI + HOLLBERG),
        (HOLLBERG, f"https://example.org/{RETIRED}"),
    ]


@pytest.fixture
def letters(tmp_path):
    (folder := tmp_path / "letters" / "1800").mkdir(parents=True)
    for name, number in (("a.xml", RETIRED), ("b.xml", HOLLBERG), ("broken.xml", RETIRED)):
        (folder / name).write_text(tei(pers_name("Hollberg", number) + "<p>" * (name == "broken.xml")))
    (folder / "README.md").write_text("Letters")
    return folder.parent


def test_a_folder_gets_a_folder_of_copies(gnd, letters, tmp_path):
    before = files_of(letters)
    checked(letters, gnd, fix=tmp_path / "all", notices=(notices := []))
    checked(letters, gnd, fix=tmp_path / "changed", changed_only=True)
    assert files_of(tmp_path / "changed") == {"1800/a.xml": before["1800/b.xml"]}
    assert files_of(tmp_path / "all") == {
        f"1800/{x}.xml": before[f"1800/{y}.xml"] for x, y in ("ab", "bb", ["broken"] * 2)
    }
    assert files_of(letters) == before
    assert ["broken.xml:3" in notices[0].message, "README.md" in notices[1].message] == [True, True]


def test_no_input_is_overwritten(gnd, letters, tmp_path):
    before, file = files_of(letters), letters / "1800" / "a.xml"
    (link := tmp_path / "link.xml").symlink_to(file)
    (records := tmp_path / "gnd.xml").write_text(RECORDS, encoding="utf-8")
    for files, output in (
        (file, file),
        (file, link),
        (file, file.parent),
        (letters, letters),
        (letters, file.parent),
        (file, records),
        ([file, file.with_name("b.xml")], file.parent),
        ([file, file], tmp_path / "out"),
        (letters, tmp_path / "one.xml"),
        (file, tmp_path / "other-format.mrc"),
    ):
        with pytest.raises(UsageError):
            checked(files, records, fix=output)
    assert files_of(letters) == before
