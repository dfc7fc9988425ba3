"""Each format, on real files where there are any."""

import gzip
import io
import re
from unicodedata import normalize

import pymarc
import pytest

import gndgraph
from helpers import EXAMPLES, converted, headings, run, said, statements, summary


@pytest.mark.slow
def test_the_ten_thousand(ten_thousand):
    counts = summary(ten_thousand)
    assert (counts.mapped, counts.redirects, counts.skipped, counts.damaged) == (10_000, 66, 0, 0)
    assert counts.unmapped["042@"] == gzip.decompress(ten_thousand.read_bytes()).count(b"\x1e042@ ")


def test_the_seven_forms_of_pica_plus_give_identical_triples(records):
    forms = [path for path in records.glob("lovelace*") if path.suffix != ".mrc"]
    assert len(forms) == 7
    assert len({converted(path) for path in forms}) == 1
    assert headings(forms[0]) == ["Lovelace, Ada King of, 1815-1852"]


def test_the_two_winibw_downloads_give_the_same_graph(records):
    pica3, pica_plus = records / "winibw-2012-pica3.txt", records / "winibw-2012-picaplus.txt"
    counts = summary(pica3)
    assert (counts.mapped, counts.skipped) == (17, 180)
    assert statements(pica3) == statements(pica_plus)


@pytest.mark.parametrize(
    "name",
    ["dnb-2025.mrc", "hbz-2024.mrc", "lovelace.mrc", "dnb-2017-persons.xml", "dnb-2017-names.xml", "dnb-2017-oai.xml"],
)
def test_derived_access_points_equal_the_dnbs_own(records, name):
    data = (records / name).read_bytes()
    if name.endswith(".xml"):
        marc = [
            r
            for text in re.findall(rb"(?s)<record[^>]*Authority.*?</record>", data)
            for r in pymarc.parse_xml_to_array(io.BytesIO(text))
        ]
    else:
        marc = [
            pymarc.Record(raw.strip() + b"\x1d", force_utf8=True)
            for raw in data.split(b"\x1d")
            if raw.strip()[6:7] == b"z"
        ]

    def own(field):
        text = "".join({"a": "", "b": " "}.get(code, ", ") + value for code, value in field.subfields if code in "abcd")
        return normalize("NFC", re.sub("[\x98\x9c\u200e\u200f]|<<|>>", "", text))

    persons = [each for each in marc if "100" in each and "t" not in each["100"] and each["100"].indicator1 != "3"]
    expected = {(tag, own(field)) for each in persons for tag in ("100", "400") for field in each.get_fields(tag)}
    derived = (
        each
        for each in gndgraph.headings(records / name, variants=True)
        if not each.heading.endswith(")") or ", " in each.heading
    )
    assert {("100" if each.kind == "authorized" else "400", each.heading) for each in derived} == expected
    assert expected or name == "dnb-2017-oai.xml"


def test_line_breaks_inside_subfields_are_spaces(records):
    assert "Tucholsky, Kurt, 1890-1935" in headings(records / "dnb-2017-persons-reindented.xml")
    assert not re.search(rb"\\n|  ", converted(records / "dnb-2017-persons-reindented.xml"))


def test_ppxml_of_other_data_is_skipped(records):
    assert (summary(records / "ppxml-not-gnd.xml").mapped, summary(records / "ppxml-not-gnd.xml").skipped) == (0, 2)


def test_an_invalid_line_is_reported_and_the_rest_is_read(records):
    done = run("headings", records / "mixed-2022.dat")
    assert done.returncode == 1
    assert re.search(r"mixed-2022\.dat:\d+: damaged record", done.stderr)
    assert "Schiller, Friedrich, 1759-1805" in done.stdout
    assert re.search(r"= 2 mapped \+ \d+ skipped \+ 1 damaged\n$", done.stderr)


MARC = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nz  a2200000nc 4500</leader>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Hesse, Hermann</subfield></datafield>
<datafield tag="548"><subfield code="a">1877-1962</subfield><subfield code="{}">{}</subfield></datafield>
</record>"""
NEW, OLD = MARC.format("4", "datl"), MARC.format("9", "4:datl")


@pytest.mark.parametrize(
    "text",
    [
        "100 Hesse, Hermann\n548 1877 $b 1962 $4 datl",
        "100 $p Hesse, Hermann $d 1877-1962\n548 $a 1877-1962\n$4 datl",
        "000000001 FMT   L PS\n000000001 100   L $$pHesse, Hermann\n000000001 548   L $$a1877-1962$$4datl\n",
        "002@ ƒ0Tp1\n028A ƒdHermannƒaHesse\n060R ƒa1877ƒb1962ƒ4datl",
        '<record xmlns="http://www.oclcpica.org/xmlns/ppxml-1.0"><global><tag id="002@" occ=""><subf '
        'id="0">Tp1</subf></tag>'
        '<tag id="028A" occ=""><subf id="d">Hermann</subf><subf id="a">Hesse</subf></tag><tag id="060R" occ="">'
        '<subf id="a">1877</subf><subf id="b">1962</subf><subf id="4">datl</subf></tag></global></record>',
        NEW,
        OLD,
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record><header/><metadata>{OLD}</metadata>'
        "</record></ListRecords></OAI-PMH>",
        f'<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><records><record><recordData>{NEW}</recordData>'
        "</record></records></searchRetrieveResponse>",
    ],
)
def test_the_format_is_detected(text):
    assert headings(text) == headings(gzip.compress(text.encode())) == ["Hesse, Hermann, 1877-1962"]


def test_standard_input_and_folders():
    assert "Hesse, Hermann" in run("headings", "-", stdin=gzip.compress(NEW.encode())).stdout
    assert headings(EXAMPLES) == [each for path in sorted(EXAMPLES.glob("*.*")) for each in headings(path)]


def test_a_capital_i_is_read_as_l_with_a_notice(caplog):
    assert said("100 $PLöw$IRabbi")["preferredNameForThePerson"] == ["Löw, Rabbi"]
    assert "$l was probably meant" in caplog.text


def test_slips_in_a_draft_are_pointed_out_with_their_line(caplog):
    assert headings("093 $a pik\n100 $P Elisabeth $l England, Königin\n548 $a 1533- $4 datl") == [
        "Elisabeth, England, Königin, 1533-"
    ]
    headings("100 $PFranz Joseph$LÖsterreich, Kaiser\n584 1830$4datl")
    assert all(part in caplog.text for part in (":2: $l is PICA3", ":1: $L is for a language", ":2: 584 is not known"))


def test_what_is_not_mapped_is_counted():
    assert summary("100 Hesse, Hermann$qx\n550 Maler$4xxxx\n999 local").unmapped == {
        "100 $q": 1,
        "550 $4 xxxx": 1,
        "999": 1,
    }


@pytest.mark.parametrize(
    "name", ["winibw-2012-pica3.txt", "dnb-2017-oai.xml", "hbz-2024.mrc", "persons-and-names-crlf.dat"]
)
def test_cutting_into_batches_changes_nothing(records, name, request):
    def placed():
        return converted(records / name), list(gndgraph.validate(records / name, select="country-code"))

    whole = placed()
    request.getfixturevalue("small_batches")
    assert placed() == whole
