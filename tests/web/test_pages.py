"""Search, the check against served records, a record's page, and duplicates."""

import gzip
import json

import lxml.html
import pytest
from site_helpers import texts

import gndgraph
from benchmarks.corpus import number
from gndgraph.reports import xlsx
from gndgraph.reports.captions import filter_label, site_label
from helpers import EXAMPLES, A, B, C, D, E, F, G, H, converted, csv_rows, fired, record, source, stub, wait_for

SECRET = "only for editors"
PAINTERS = 60
DOCTOR = ("008 piz", "043 XA-DE", "375 m", "377 ger", "548 1801$b1870$4datl", "550 Arzt$4berc", "551 Bonn$4ortg")
RECORDS = [
    record(A, "Schmidt, Otto", *DOCTOR, "024 wikidata: Q42", "400 Faber, Otho", f"667 {SECRET}"),
    record(B, "Schmidt, Otto", "043 XA-FR", "548 1901$b1980$4datl", "550 Winzer$4berc", "551 Colmar$4ortw"),
    record(C, "Schmidt, Berta", f"500 !{A}!Schmidt, Otto$4bezf$vVater", f"500 !{B}!Schmidt, Otto$4beza", "375 f"),
    stub(D, A),
    record(E, "Zwilling, Eberhard", "548 1755$b1822$4datl"),
    record(F, "Zwilling, Eberhard", "548 1755$b1822$4datl"),
    *(record(number(100 + n), f"Muster, Anna {n}", "550 Malerin$4berc") for n in range(PAINTERS)),
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("pages") / "store", source("".join(RECORDS)))
    return path


def tree(response):
    assert SECRET not in response.text
    return lxml.html.fromstring(response.text)


def hits(page):
    return texts(page, "//ul[@class='results']/li")


def follow(client, page, path):
    return tree(client.get(page.xpath(f"{path}/@href")[0]))


def checked(client, text, **form):
    return tree(client.post("/check", data={"record": text, **form}))


def draft_in(page):
    return page.get_element_by_id("record").text.removeprefix("\n")


def test_namesakes_can_be_told_apart(client):
    assert sorted(hits(tree(client.get("/search?q=Schmidt, Otto")))) == [
        f"Schmidt, Otto, 1801-1870 {A} Arzt · * Bonn",
        f"Schmidt, Otto, 1901-1980 {B} Winzer · Colmar",
    ]


@pytest.mark.parametrize(
    "query",
    [
        "q=Schmidt Arzt",
        "q=Schmitd Bonn",
        f"q={D}",
        "q=schmidt&century=19",
        "country=XA-DE",
        "born=1800-1810",
        "q=faber",
    ],
)
def test_ways_to_one_person(client, query):
    (hit,) = hits(tree(client.get(f"/search?{query}")))
    assert (A in hit, "also called Faber, Otho" in hit) == (True, "faber" in query)


def test_a_facet_is_counted_chosen_and_dropped(client):
    page = tree(client.get("/search?q=schmidt&lang=de"))
    assert {"Person 3", "19. Jahrhundert 1", "Arzt 1", "Colmar 1", "weiblich 1", "Frankreich 1"} <= set(
        texts(page, "//details[@class='facets']//li")
    )
    page = follow(client, page, "//a[span='Frankreich']")
    assert [B in hit for hit in hits(page)] == [True]
    assert len(hits(follow(client, page, "//ul[@class='chosen']//a"))) == 3


def test_pages_and_downloads_have_each_hit_once(client):
    page = first = tree(client.get("/search?q=muster&occupation=Malerin"))
    found = hits(page)
    while page.xpath("//a[@rel='next']"):
        found += hits(page := follow(client, page, "//a[@rel='next']"))
    assert (len(found), len(set(found))) == (PAINTERS, PAINTERS)
    assert texts(page, "//section//h2") == ["60 records · page 3 of 3"]
    assert hits(tree(client.get("/search?q=muster&from=9999"))) == hits(page)
    rows = csv_rows(client.get(first.xpath("//a[.='CSV']/@href")[0]).text)
    assert [f"{row['heading']} {row['id']} {row['occupations']}" for row in rows] == found
    assert client.get(first.xpath("//a[.='Excel']/@href")[0]).headers["content-type"] == xlsx.MEDIA_TYPE


def test_a_senseless_filter_is_named_and_not_used(client):
    response = client.get("/search?q=schmidt&born=gestern&lang=de")
    assert (response.status_code, len(hits(tree(response)))) == (400, 3)
    assert "„Geboren: gestern“ wurde nicht verstanden" in response.text


def test_a_suggestion_has_the_preferred_heading(client):
    (found,) = client.get("/suggest?q=fab").json()
    assert (found["heading"], found["preferred"]) == ("Faber, Otho, 1801-1870", "Schmidt, Otto, 1801-1870")
    assert [each["id"] for each in client.get("/suggest?q=schmidt winzer").json()] == [B]


@pytest.mark.parametrize(
    "path", ["/", "/search", f"/gnd/{A}", "/check", "/rules", "/duplicates", "/sparql", "/nowhere"]
)
def test_every_page_has_one_search_box(client, path):
    assert len(tree(client.get(path)).xpath("//form[@role='search']//input[@id='q']")) == 1


def test_a_record_has_labels_links_and_its_namesake(client):
    page = tree(client.get(f"/gnd/{A}?lang=de"))
    assert {"Deutschland (XA-DE)", "Deutsch (ger)", "männlich"} <= set(texts(page, "//dd"))
    assert page.xpath("//a[.='Wikidata']/@href") == ["http://www.wikidata.org/entity/Q42"]
    assert [B in hit for hit in hits(page)] == [True]
    assert texts(tree(client.get(f"/gnd/{C}")), "//h3") == ["Familie und Verwandte", "Weitere Personen"]


def test_the_pica3_of_a_record_has_all_but_its_editorial_note(client):
    shown = tree(client.get(f"/gnd/{A}")).get_element_by_id("as-pica3").text
    assert {line for line in RECORDS[0].splitlines() if line[:3] not in ("", "667")} <= set(shown.splitlines())
    assert client.get(f"/gnd/{D}?format=pica3", follow_redirects=True).text == shown + "\n"
    assert "possible-duplicate" not in texts(checked(client, shown), "//a[@class='rule']")


def test_a_draft_is_checked_against_the_served_records(client):
    links = f"500 !{D}!$4beza\n500 !{C}!Schmid, Bertha$4bezf"
    page = checked(client, f"100 Schmidt, Otto\n548 1801$b1870$4datl\n{links}\n\n100 Zwilling, Eberhard")
    assert {"link-to-retired", "link-name-stale", "possible-duplicate"} <= set(texts(page, "//a[@class='rule']"))
    assert set(page.xpath("//a[.='Open that record']/@href")) == {f"/gnd/{E}", f"/gnd/{F}"}
    assert set(texts(page, "//ul[@class='results']//span[@class='id']")) == {A, B, E, F}


def test_corrections_are_taken_one_by_one_or_all_at_once(client):
    text = f"043 xa-de\n100 Neu, Nora\n548 1801-1870$4datl\n500 !{D}!Schmit, O.$4beza"
    offers = {json.loads(each)[1]: each for each in checked(client, text).xpath("//div[@class='offer']/button/@value")}
    relinked = text.replace(f"{D}!Schmit, O.", f"{A}!Schmidt, Otto")
    assert draft_in(checked(client, text, take=offers[1])) == text.replace("xa-de", "XA-DE")
    assert draft_in(checked(client, text, take=offers[4])) == relinked
    assert draft_in(checked(client, text, take="all")) == relinked.replace("xa-de", "XA-DE").replace("1-1", "1$b1")
    assert "is unchanged" in checked(client, "100 Neu, Nora", take=offers[1]).text_content()
    assert client.post("/check", data={"record": text, "take": "[1"}).status_code == 400


def test_a_proposal_is_taken_only_on_request_and_does_what_it_shows(client):
    text = "043 xa-de\n100 $PKabiram\n548 1440-1518$4datl\n550 !...!Heiliger$4obin"
    assert "100 $PKabiram\n" in draft_in(checked(client, text, take="all"))
    offers = checked(client, text).xpath("//div[contains(@class, 'offer')]")
    assert {each.get("class") for each in offers} == {"offer", "offer proposal"}
    for offer in offers:
        after = draft_in(checked(client, text, take=offer.xpath("button/@value")[0])).splitlines()
        kept = set(text.splitlines()) - set(texts(offer, ".//del"))
        assert set(after) == kept | set(texts(offer, ".//code"))


def test_a_link_leads_to_its_record_and_a_placeholder_is_none(client):
    page = checked(client, f"100 Neu, Nora\n500 !{A}!$4beza\n500 !...!Schmidt, Berta$4beza")
    assert page.xpath("//span[@class='source']/a/@href") == [f"/gnd/{A}"]
    assert texts(page, "//td/span[@class='tag']") == ["not linked"]


def test_many_records_are_summed_up_and_the_fine_ones_folded(client):
    fine = "".join(f"008 piz\n043 XA-DE\n100 Gut{name}, Gerd\n548 1801$b1870$4datl\n\n" for name in "aeo")
    page = checked(client, f"{fine}100 Kaputt, Karl\n54 x\n\n100 Schlecht, Sepp\n043 xa-de")
    assert texts(page, "//details[@id='fine' and not(@open)]/summary") == ["3 records without findings"]
    assert texts(page, "//details[@class='draft'][@open]/summary/b") == ["Schlecht, Sepp", "Kaputt, Karl"]


def test_too_long_a_text_comes_back_with_the_cause(client):
    text = "100 Lang, Lena\n670 " + "ü" * 500_000
    response = client.post("/check", data={"record": text})
    assert (response.status_code, draft_in(tree(response)), "limit of 1 MB" in response.text) == (413, text, True)


@pytest.mark.parametrize(
    ("data", "status", "said"),
    [
        (lambda text: text.encode("cp1252"), 200, "Müller, Änne"),
        (lambda text: gzip.compress(converted(text, to="marc")), 200, "Müller, Änne"),
        (lambda text: gzip.compress(text.encode() * 100_000), 413, "limit of 1 MB"),
        (lambda _: b"PK\x03\x04", 400, "ZIP"),
        (lambda _: b"", 400, "empty"),
    ],
)
def test_an_uploaded_file_is_checked_or_leaves_the_text_alone(client, data, status, said):
    response = client.post("/check", data={"record": "typed"}, files={"file": ("a", data("100 Müller, Änne\n"))})
    (shown,) = texts(page := tree(response), "//p[@class='authorized'] | //*[@role='alert']")
    assert (response.status_code, said.lower() in shown.lower(), draft_in(page) == "typed") == (
        status,
        True,
        status != 200,
    )


def test_triples_are_checked_but_not_corrected(client):
    page = checked(client, converted("043 xa-de\n100 Neu, Nora", to="ttl").decode())
    assert ("country-code-value" in texts(page, "//a[@class='rule']"), page.xpath("//*[@name='take']")) == (True, [])


def test_a_bare_name_gets_its_persons_and_the_start_of_a_record(client):
    page = checked(client, "Otto Schmidt (1801-1870)")
    assert [A in hit for hit in hits(page)] == [True]
    start = page.xpath("//pre")[0].text
    assert (start, fired(start, select="names,dates")) == ("100 Schmidt, Otto\n548 1801$b1870$4datl", set())


def test_damage_is_told_in_the_language_of_the_page(client):
    client.get("/?lang=de")
    page = checked(client, '<record xmlns="http://www.loc.gov/MARC21/slim">\n<leader>\n</record>')
    assert texts(page, "//*[@role='alert']") == [
        "Das ließ sich nicht lesen: Zeile 3: Das XML ist nicht wohlgeformt: <leader> wird mit </record> geschlossen."
    ]


@pytest.mark.parametrize("to", [None, "marcxml"])
def test_a_pasted_record_is_checked(client, to):
    text = "100 $P Pius $n X. $c Papst, Heiliger\n548 $a 1835-1914 $4 datl"
    page = client.post("/check", data={"record": converted(text, to=to).decode() if to else text}).text
    assert all(part in page for part in ("Pius X., Papst, Heiliger, 1835-1914", "saint-exception", "gndo:personalName"))


@pytest.mark.parametrize(
    ("text", "said"),
    [("Guten Tag", "no GND data"), ("100 A, B\n54 x$4datl", "is no field"), (str(EXAMPLES), "no GND data")],
)
def test_a_paste_that_cannot_be_read_says_why(client, text, said):
    assert said in client.post("/check", data={"record": text}).text


def test_a_store_that_is_not_yet_prepared_still_answers(running, client, monkeypatch):
    monkeypatch.setattr(running[0], "has", lambda _tables: False)
    assert [A in hit for hit in hits(tree(client.get("/search?q=faber")))] == [True]
    assert "being compared" in client.get("/duplicates").text
    page = checked(client, "100 Zwilling, Eberhard\n548 1755$b1822$4datl")
    assert (texts(page, "//a[@class='rule']"), "on its own" in page.text_content()) == (["country-code"], True)


def test_a_byte_offset_is_not_shown(client):
    text = '{"@id": "urn:a", "@context": {"a": 5}, "a": [1]}'
    with pytest.raises(gndgraph.InputError, match="before byte"):
        converted(text)
    assert texts(checked(client, text), "//*[@role='alert']")[0].startswith("This could not be read: ill-formed")


def test_an_error_page_is_german_too(client):
    assert "Diese Seite gibt es nicht." in client.get("/nowhere?lang=de").text
    assert "Diese Regel gibt es nicht." in client.get("/rules/none?lang=de").text


def test_a_message_loses_its_advice_and_keeps_its_english_where_the_german_says_less(client):
    page = checked(client, "Was ist das; ein Datensatz?")
    assert ["no GND data" in each and "--from" not in each for each in texts(page, "//*[@role='alert']")] == [True]
    client.get("/?lang=de")
    page = checked(client, "@prefix a: <urn:a> .\na:b a:c ;; 5 .")
    assert "ist fehlerhaft" in texts(page, "//*[@role='alert']")[0]
    assert "ill-formed Turtle" in texts(page, "//*[@role='alert']//span[@lang='en']")[0]


def test_a_rule_lists_its_records_in_pages(client):
    page = follow(client, tree(client.get("/quality")), "//a[@href='/rules/country-code']")
    found = hits(page) + hits(follow(client, page, "//a[@rel='next']"))
    assert len(set(found)) == PAINTERS + 3


def test_duplicates_are_listed_and_follow_an_update(client, store):
    def pairs():
        listed = tree(client.get("/duplicates?lang=de")).xpath("//ul[@class='pairs']/li")
        assert all("gleicher Name" in each.text_content() for each in listed)
        return sorted(sorted(texts(each, ".//span[@class='id']")) for each in listed)

    assert pairs() == [[E, F]]
    gndgraph.load(store, source("".join(record(own, "Doppel, Dorothea", "548 1611$b1677$4datl") for own in (G, H))))
    wait_for(lambda: pairs() == [[E, F], [G, H]])


@pytest.mark.parametrize(
    ("century", "label"),
    [("1", "1st century"), ("12", "12th century"), ("21", "21st century"), ("v3", "3rd century BC")],
)
def test_centuries_have_ordinals(century, label):
    assert filter_label("century", century, "en") == label


def test_a_site_is_known_by_its_whole_host():
    assert site_label("https://de.wikipedia.org/wiki/Ada") == ("Wikipedia", "de")
    assert site_label("https://notviaf.org/viaf/1") == ("notviaf.org", "")
