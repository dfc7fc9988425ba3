"""Lists are filtered, sorted and downloaded by their address; numbers, rules and facets are found."""

import io
import json

import lxml.html
import openpyxl
import pytest
from site_helpers import serving_here, texts

import gndgraph
from benchmarks.corpus import number
from gndgraph.api.serving import FindingFilter
from helpers import GND, A, B, C, D, E, F, G, H, csv_rows, record, source, stub

PAINTERS, SMITHS, ABSENT = 40, 25, number(900)
NO_DATE = number(902)
RECORDS = [
    record(
        A, "Zander, Otto", "011 f;s", "065 12.2p", "043 XA-DE", "548 1801$b1855$4datl", "548 z$4datu",
        "024 viaf: 24602065",
        "400 Faber, Otho$4pseu", "400 Alt, Otto$4nafr", "400 $T01$UCyrl$Lrus%%Цандер, Отто", "903 $eDE-12$rDE-12",
        f"500 !{C}!$4beza", f"500 !{ABSENT}!Fern, Fritz$4beza",
    ),
    record(B, "Zander, Paul", "548 1855$b1900$4datl", "903 $eDE-101$rDE-101"),
    stub(C),
    stub(D, A),
    record(E, "Zwilling, Eberhard", "548 1755$b1822$4datl"),
    record(F, "Zwilling, Eberhard", "548 1755$b1822$4datl"),
    record(G, "Doppel, Hans", "010 s", f"689 !{E}!Zwilling, Eberhard"),
    record(H, "Zander, Ida", "548 $b1855$4datl"),
    record(NO_DATE, "Vage, Veit", "548 $dMitte 18. Jh.-1855$4datl"),
    *(record(number(100 + n), f"Muster, Anna {n}", "550 Malerin$4berc") for n in range(PAINTERS)),
    *(record(number(200 + n), f"Muster, Berta {n}", "550 Schmiedin$4berc", "375 f") for n in range(SMITHS)),
]  # fmt: skip


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("lists") / "store", source("".join(RECORDS)))
    return path


def page_at(client, address, status=200):
    response = client.get(address, follow_redirects=True)
    assert response.status_code == status
    return lxml.html.fromstring(response.text)


def linked(client, page, text):
    return client.get(page.xpath(f"//a[.='{text}']/@href")[0])


def numbers_on(page):
    return [each.split()[0] for each in texts(page, "//ul[@class='results']/li/span[@class='id']")]


def test_a_rule_s_records_are_filtered_sorted_and_downloaded_alike(client):
    page = page_at(client, "/rules/country-code?q=zand&sort=heading")
    assert numbers_on(page) == [H, B]
    rows = csv_rows(linked(client, page, "CSV").text)
    assert ([row["id"] for row in rows], list(rows[0])[-2:]) == ([H, B], ["decision", "note"])
    assert linked(client, page, "List of numbers").text == f"{H}\n{B}\n"
    assert numbers_on(page_at(client, "/rules/country-code?library=de-101")) == [B]
    assert numbers_on(page_at(client, f"/rules/country-code?q=GND {E}")) == [E]
    assert numbers_on(page_at(client, "/rules/country-code?q=---")) == []


def test_quality_counts_what_it_downloads_and_hands_its_filters_on(client, store):
    page = page_at(client, "/quality?rule=043&q=berta&severity=warning&sort=count")
    assert len(csv_rows(linked(client, page, "CSV").text)) == SMITHS
    assert texts(page, "//table[@class='chart']//td[@class='number']") == [str(SMITHS)]
    assert len(numbers_on(page_at(client, page.xpath("//table//a/@href")[0]))) == SMITHS
    everything = csv_rows(client.get("/quality?format=csv").text)
    assert [(row["rule"], row["id"]) for row in everything] == [(x.rule, x.id) for x in gndgraph.validate(store)]


def test_a_downloaded_workbook_comes_back_as_decisions(client, store, tmp_path):
    for address, run in ((f"/rules/country-code?q={B}&", gndgraph.validate), ("/duplicates?", gndgraph.duplicates)):
        workbook = openpyxl.load_workbook(io.BytesIO(client.get(f"{address}format=xlsx&lang=de").content))
        column = [cell.value for cell in workbook.active[1]].index("Entscheidung")
        workbook.active[2][column].value = "nein"
        workbook.save(tmp_path / "decided.xlsx")
        assert len(list(run(store, decisions=tmp_path / "decided.xlsx"))) == len(list(run(store))) - 1


def test_duplicates_are_filtered(client):
    assert [(row["id"], row["other_id"]) for row in csv_rows(client.get("/duplicates?q=zwill&format=csv").text)] == [
        (E, F)
    ]
    assert "Nothing fits" in page_at(client, "/duplicates?q=zander").text_content()


def test_a_download_shows_one_state_of_the_store(tmp_path):
    gndgraph.load(tmp_path, source(record(A, "Alt, Anna")))
    with serving_here(tmp_path) as (site, _), site.one_state() as fixed:
        before = list(fixed.findings(FindingFilter(), "en"))
        gndgraph.load(tmp_path, source(record(B, "Neu, Nora")))
        assert list(fixed.findings(FindingFilter(), "en")) == before != list(site.findings(FindingFilter(), "en"))


@pytest.mark.parametrize(
    "address", ["/quality?severity=x", "/quality?format=pdf", "/rules/country-code?sort=x", "/duplicates?format=ids"]
)
def test_a_list_that_is_not_what_its_address_says_is_refused(client, address):
    assert client.get(address).status_code == 400


@pytest.mark.parametrize("text", ["548", "060R", "lebensdaten", "DATL 548", "life-dates"])
def test_a_rule_is_found_by_word_or_tag(client, text):
    found = texts(page_at(client, f"/rules?q={text}"), "//tbody//span[@class='id']")
    assert ("life-dates-once" in found, "country-code" in found) == (True, False)


def test_a_rule_s_page_gives_its_reason_in_german(client):
    rule = next(each for each in gndgraph.rules(lang="de") if each.rule == "country-code")
    assert texts(page_at(client, "/rules/country-code?lang=de"), "//p[@class='reason']") == [rule.reason]


@pytest.mark.parametrize("query", ["q=muster", "q=", "kind=person", "q=muster&kind=person"])
def test_facets_count_the_hits_beyond_those_that_are_read(client, monkeypatch, query):
    monkeypatch.setattr("gndgraph.matching.facets._READ", 2)
    monkeypatch.setattr("gndgraph.matching.browsing._RANKED", 2)
    found = texts(page_at(client, f"/search?{query}"), "//details[@class='facets']//li")
    assert {f"Malerin {PAINTERS}", f"Schmiedin {SMITHS}", f"female {SMITHS}"} <= set(found)


@pytest.mark.parametrize(
    "text",
    [
        f"GND {A}", f"GND-ID: {A}", f"gnd:{A}", f"https://lobid.org/gnd/{A}", f"lobid.org/gnd/{A}.json",
        f"https://d-nb.info/{A}", f"https://portal.dnb.de/opac.htm?method=simpleSearch&cqlMode=true&query=nid%3D{A}",
        f"https://explore.gnd.network/gnd/{A}", f"https://viaf.org/viaf/sourceID/DNB%7C{A}",
        "https://viaf.org/viaf/24602065/", "https://viaf.org/en/viaf/24602065", "VIAF 24602065",
    ],
)  # fmt: skip
def test_a_number_is_found_however_it_is_written(client, store, text):
    assert numbers_on(lxml.html.fromstring(client.get("/search", params={"q": text}).text)) == [A]
    assert [each.id for each in gndgraph.find(text, store)] == [A]


def test_find_reads_files_for_another_identifier():
    assert [each.id for each in gndgraph.find("viaf:24602065", source("".join(RECORDS[:2])))] == [A]


def test_a_heading_with_a_vague_date_finds_its_record(client):
    heading = page_at(client, f"/gnd/{NO_DATE}").findtext(".//h1")
    assert numbers_on(page_at(client, f"/search?q={heading}")) == [NO_DATE]


@pytest.mark.parametrize(
    ("text", "found"),
    [("Zander -1855", {A, H}), ("Zander †1855", {A, H}), ("Zander 1855-", {B}), ("Vage -1855", {NO_DATE})],
)
def test_an_open_span_is_a_year_of_death_or_of_birth(client, store, text, found):
    assert set(numbers_on(page_at(client, f"/search?q={text}"))) == found
    assert next(gndgraph.find(text, store)).id in found


@pytest.mark.parametrize(("text", "found"), [("Zander gest. 1855", {A, H}), ("Zander, born 1855", {B})])
def test_a_word_says_whether_a_year_is_of_death_or_of_birth(client, text, found):
    assert set(numbers_on(page_at(client, f"/search?q={text}"))) == found


def test_a_record_shows_no_bare_code(client):
    page = page_at(client, f"/gnd/{A}?lang=de")
    assert texts(page, "//ul[@class='variants']/li") == [
        "Alt, Otto, 1801-1855 (früherer Name)",
        "Faber, Otho, 1801-1855 (Pseudonym)",
        "Цандер, Отто, 1801-1855 (Russisch, kyrillische Schrift)",
    ]
    values = set(texts(page, "//dd//li"))
    assert {"Personen zu Literaturgeschichte (Schriftsteller) (12.2p)", "Sacherschließung (s)"} <= values
    assert [each for each in values if len(each) < 5] == []


@pytest.mark.parametrize("name", ["PICA3", "MARC 21 (XML)", "MARC 21 (ISO 2709)"])
def test_a_record_is_downloaded_in_a_catalogue_s_format(client, name):
    data = linked(client, page_at(client, f"/gnd/{A}"), name).content
    assert [(each.id, each.heading) for each in gndgraph.headings(io.BytesIO(data))] == [(A, "Zander, Otto, 1801-1855")]


@pytest.mark.parametrize(
    ("given", "status", "said", "leads_to"),
    [
        (D, 200, f"{D} was merged into this one", GND + A),
        (C, 410, "was deleted", f"/gnd/{A}"),
        (G, 200, "was split", f"/gnd/{E}"),
        (ABSENT, 404, "Fern, Fritz", f"/gnd/{A}"),
        (A[:-1] + "0", 404, "check digit", f"/gnd/{A}"),
        ("Zwilling", 404, "no GND number", f"/gnd/{E}"),
    ],
)
def test_a_number_s_page_says_what_happened_and_leads_on(client, given, status, said, leads_to):
    page = page_at(client, f"/gnd/{given}", status)
    assert (said in page.text_content(), leads_to in page.xpath("//main//a/@href")) == (True, True)


def test_a_link_cannot_claim_a_merger(client):
    assert "was merged" not in page_at(client, f"/gnd/{A}?merged={B}").text_content()


def test_search_and_find_say_that_a_record_is_split(client, store):
    page, notices = page_at(client, f"/search?q={G}"), []
    assert (numbers_on(page), "was split" in page.text_content()) == ([G, E], True)
    for text in (G, "Doppel, Hans"):
        assert next(gndgraph.find(text, gndgraph.Sources(store, on_notice=notices.append))).id == G
    assert [f"{G} was split" in each.message and E in each.message for each in notices] == [True, True]


def test_reconciliation_takes_its_batch_size_and_pages_its_suggestions(client):
    size = client.get("/reconcile").json()["batchSize"]
    batches = (json.dumps({str(n): {"query": ""} for n in range(count)}) for count in (size, size + 1))
    assert [client.post("/reconcile", data={"queries": each}).status_code for each in batches] == [200, 413]
    pages = (client.get(f"/reconcile/suggest/entity?prefix=must&cursor={n}").json() for n in range(0, 80, 10))
    found = [each["id"] for page in pages for each in page["result"]]
    assert len(found) == len(set(found)) == PAINTERS + SMITHS


def test_reconciliation_takes_another_identifier(client):
    query = {"q": {"query": "Zander", "properties": [{"pid": "P214", "v": "24602065"}]}}
    assert client.post("/reconcile", data={"queries": json.dumps(query)}).json()["q"]["result"][0]["id"] == A
