"""Responses of OAI-PMH and SRU, saved as files."""

import io
from xml.sax.saxutils import escape

import pytest

import gndgraph
from helpers import CASES, A, B, C, converted, headings, record, said, summary

NAMES = {A: "Alt, Anna", B: "Berg, Bert", C: "Clar, Cleo"}
SYNTAXES = pytest.mark.parametrize("to", ["marcxml", "rdfxml"])
DIAGNOSTIC = (
    '<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/"><uri>info:srw/diagnostic/1/64</uri>'
    "<message>Record temporarily unavailable</message></diagnostic>"
)


def payload(number, to):
    return converted(record(number, NAMES[number], "005 Tp1"), to=to).decode().partition("?>")[2]


def oai(*items, to="marcxml", request="", token=""):
    records = (
        f"<record>{each}</record>"
        if "<" in each
        else f"<record><header/><metadata>{payload(each, to)}</metadata></record>"
        for each in items
    )
    return (
        '<?xml version="1.0"?>\n<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<request {request}>x</request><ListRecords>{''.join(records)}{token}</ListRecords></OAI-PMH>"
    )


def sru(*items, to="marcxml", total=3, start=1, tail="", pack=str):
    records = (
        f"<z:record><z:recordData>{pack(each if '<' in each else payload(each, to))}</z:recordData>"
        f"<z:recordPosition>{position}</z:recordPosition></z:record>"
        for position, each in enumerate(items, start)
    )
    return (
        '<z:searchRetrieveResponse xmlns:z="http://www.loc.gov/zing/srw/">'
        f"<z:numberOfRecords>{total}</z:numberOfRecords><z:records>{''.join(records)}</z:records>{tail}"
        "</z:searchRetrieveResponse>"
    )


def deleted(identifier, *sets):
    specs = "".join(f"<setSpec>{each}</setSpec>" for each in sets)
    return f'<header status="deleted"><identifier>{identifier}</identifier>{specs}</header>'


def notices(*pages):
    found = []
    gndgraph.convert(gndgraph.Sources(*map(io.StringIO, pages), on_notice=found.append), io.BytesIO())
    return [each.message for each in found if each.kind != "info"]


@pytest.fixture(params=[2000, 1], ids=["whole", "in pieces"])
def any_cut(request, monkeypatch):
    monkeypatch.setattr("gndgraph.sources.reading.BATCH_RECORDS", request.param)


@SYNTAXES
@pytest.mark.usefixtures("any_cut")
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"token": "<resumptionToken>t1</resumptionToken>"}, {"request": 'resumptionToken="t1"'}),
        (
            {"token": '<resumptionToken cursor="0" completeListSize="3">t1</resumptionToken>'},
            {"token": '<resumptionToken cursor="2" completeListSize="3"/>'},
        ),
    ],
)
def test_an_oai_list_is_incomplete_without_its_next_page(to, first, second):
    first, second = oai(A, B, to=to, **first), oai(C, to=to, **second)
    (message,) = notices(first)
    assert "incomplete" in message
    assert notices(first, oai(C, to=to, request='resumptionToken="t2"')) == [message]
    assert notices(second, first) == notices(first + second) == []
    assert headings(first + "\n\ufeff" + second) == list(NAMES.values())


@SYNTAXES
@pytest.mark.usefixtures("any_cut")
@pytest.mark.parametrize("tail", ["<z:nextRecordPosition>3</z:nextRecordPosition>", ""])
def test_an_sru_list_is_incomplete_without_its_next_page(to, tail):
    first = sru(A, B, to=to, tail=tail)
    assert notices(first) == [
        "the list of 3 records is incomplete: it goes on at record 3, and that page is not in the input"
    ]
    assert notices(first, sru(C, to=to, start=3)) == notices(sru(A, B, to=to, total=2, tail=tail)) == []
    assert len(notices(first, sru(C, to=to, start=3, total=7))) == 2


@pytest.mark.parametrize("page", [(CASES / "oai-no-records.xml").read_text(), sru(total=0)])
def test_an_empty_answer_has_no_records(page):
    assert (summary(page).read, list(gndgraph.validate(io.StringIO(page)))) == (0, [])


@SYNTAXES
@pytest.mark.usefixtures("any_cut")
def test_an_error_ends_the_run_in_the_words_of_the_server(to):
    for page, words in [
        ((CASES / "oai-error.xml").read_text(), r"badResumptionToken \(expired\)"),
        ((CASES / "sru-diagnostic.xml").read_text(), r"info:srw/diagnostic/1/8 .*Unsupported parameter"),
        (sru(A, B, to=to, tail=f"<z:diagnostics>{DIAGNOSTIC}</z:diagnostics>"), "incomplete.*1/64 .*unavailable"),
        (sru(A, DIAGNOSTIC, B, to=to), "1/64 .*unavailable"),
        (sru(A, DIAGNOSTIC, B, to=to, pack=escape), "1/64 .*unavailable"),
    ]:
        with pytest.raises(gndgraph.InputError, match=words):
            notices(oai(C, to=to), page)


@SYNTAXES
@pytest.mark.parametrize("pack", [escape, "<![CDATA[{}]]>".format, lambda text: escape('<?xml version="1.0"?>' + text)])
def test_records_packed_as_strings(to, pack):
    assert headings(sru(A, B, C, to=to, pack=pack)) == list(NAMES.values())


@SYNTAXES
@pytest.mark.usefixtures("any_cut")
@pytest.mark.parametrize(
    ("header", "asked", "deletions"),
    [
        (deleted("oai:dnb.de/authorities/118540238"), "", 1),
        (deleted("oai:x:118540238", "authorities:person"), "", 1),
        (deleted("oai:x:118540238"), 'set="authorities"', 1),
        (deleted("oai:x:118540238"), 'set="dnb:reiheA"', 0),
        (deleted("oai:x:118540238"), "", 0),
        (deleted("oai:dnb.de/dnb:reiheA/118540238", "dnb:reiheA"), "", 0),
        (deleted("oai:dnb.de/zdb/118540238"), "", 0),
        (deleted("oai:dnb.de/authorities/118540238", "authorities", "authorities:werk"), "", 0),
    ],
)
def test_only_a_set_of_authorities_deletes(to, header, asked, deletions):
    counts = summary(oai(A, B, C, header, to=to, request=asked))
    assert (counts.deletions, counts.mapped) == (deletions, 3 + deletions)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ((CASES / "entity-facts.json").read_text(), "Entity Facts.*MARC 21"),
        (oai('<header/><metadata><oai_dc:dc xmlns:oai_dc="urn:dc"/></metadata>'), "oai_dc.*MARC21-xml"),
        ('<modsCollection xmlns="http://www.loc.gov/mods/v3"><mods/></modsCollection>', "MODS"),
        ('<mads:mads xmlns:mads="http://www.loc.gov/mads/v2"/>', "MADS"),
        ("<OAI-PMH><ListIdentifiers><header/></ListIdentifiers></OAI-PMH>", "ListRecords"),
        ("<!doctype html><title>404</title>", "HTML"),
        ("#FORMAT: BEACON\n#PREFIX: https://d-nb.info/gnd/\n118540238\n", "BEACON.*fetch"),
        ('name,year\n"Hesse, Hermann",1877\n', "CSV.*match"),
        ("GND;Name\n118540238;Goethe, Johann Wolfgang\n", "CSV"),
        ("118540238\n11850391X\n", "list of GND numbers"),
        ('{"head": {"vars": ["s"]}, "results": {"bindings": [{"s": {"value": "@"}}]}}', "SPARQL"),
        ("%PDF-1.7\n", "PDF"),
    ],
)
def test_a_near_miss_is_refused_by_name(text, words):
    with pytest.raises(gndgraph.InputError, match=words):
        converted(text)


@pytest.mark.parametrize(
    ("utc", "local"), [("03-16T11:14:19Z", "03-16T12:14:19"), ("07-31T23:00:00Z", "08-01T01:00:00")]
)
def test_a_deletion_is_dated_like_the_records(utc, local):
    header = deleted("oai:dnb.de/authorities/118540238").replace("</h", f"<datestamp>2017-{utc}</datestamp></h")
    assert said(oai(header))["modified"] == [f"2017-{local}.000"]


def test_a_near_miss_in_a_folder_is_passed_over(tmp_path):
    (tmp_path / "guide.pdf").write_bytes(b"%PDF-1.7\n100 Muster, Anna\n")
    (tmp_path / "page.xml").write_text(oai(A))
    assert headings(tmp_path) == [NAMES[A]]
