"""`serve`, over HTTP."""

import json
import re

import httpx
import lxml.html
import pytest
import rdflib
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from helpers import EXAMPLES, GND, PATIENCE, A, B, C, D, E, run

HTML = {"Accept": "text/html"}
MORE_OF_THE_SAME = re.compile(r"record=|/rules/[b-z]|/search.*&")
COUNT = "SELECT (COUNT(*) AS ?n) { ?family a <https://d-nb.info/standards/elementset/gnd#Family> }"


@pytest.fixture
def client(site):
    with httpx.Client(base_url=site, timeout=PATIENCE, trust_env=False) as opened:
        yield opened


@pytest.mark.parametrize(
    ("accept", "syntax"),
    [
        ("text/turtle", "turtle"),
        ("application/n-triples", "nt"),
        ("application/ld+json", "json-ld"),
        ("text/html;q=0.5, application/rdf+xml", "xml"),
    ],
)
def test_a_record_is_negotiated(client, accept, syntax):
    response = client.get("/gnd/118540238", headers={"Accept": accept})
    assert response.headers["content-type"].partition(";")[0] == accept.split()[-1]
    assert "Accept" in response.headers["vary"]
    graph = rdflib.Graph().parse(data=response.content, format=syntax)
    assert rdflib.Literal("Goethe, Johann Wolfgang von, 1749-1832") in graph.objects(rdflib.URIRef(GND + "118540238"))


@pytest.mark.parametrize(
    ("number", "status"), [("118540238", 200), (B, 301), ("1131918517", 301), (C, 410), ("118613723", 404), ("x", 404)]
)
def test_the_status_of_a_number(client, number, status):
    response = client.get(f"/gnd/{number}")
    assert (response.status_code, response.headers.get("location")) == (
        status,
        "/gnd/118540238" if status == 301 else None,
    )


def test_what_cannot_be_negotiated_is_refused(client):
    assert client.get("/gnd/118540238", headers={"Accept": "image/png"}).status_code == 406


def test_every_link_on_every_page_works_and_no_asset_is_elsewhere(client):
    pages, seen = ["/"], {"/"}
    for address in pages:
        response = client.get(address, headers=HTML, follow_redirects=True)
        assert response.status_code == 200, address
        assert "internal remark" not in response.text
        assert str(EXAMPLES) not in response.text
        if "html" in response.headers["content-type"]:
            for element, _, link, _ in lxml.html.fromstring(response.text).iterlinks():
                assert link.startswith(("/", "?", "#", "data:,")) or (element.tag == "a" and link.startswith("http"))
                if link.startswith("/") and link not in seen and not MORE_OF_THE_SAME.search(link):
                    seen.add(link)
                    pages.append(link)
    assert len(pages) > 30


def test_pages_come_in_german_and_remember_it(client):
    assert "Lebensjahre" in client.get("/gnd/118540238", headers={"Accept-Language": "de-AT, en;q=0.8"}).text
    client.get("/?lang=de")
    assert "043 fehlt" in client.get(f"/gnd/{A}").text


def test_a_pasted_record_is_checked_in_another_process(client):
    assert "saint-exception" in client.post("/check", data={"record": "100 $PPius$nX.$lPapst, Heiliger"}).text


def test_the_three_ways_of_the_sparql_protocol(client, site):
    wrapper = SPARQLWrapper(f"{site}/sparql", returnFormat=JSON)
    wrapper.setQuery(COUNT)
    by_get = wrapper.queryAndConvert()
    wrapper.setMethod(POST)
    direct = client.post("/sparql", content=COUNT, headers={"Content-Type": "application/sparql-query"}).json()
    assert by_get == wrapper.queryAndConvert() == direct
    assert direct["results"]["bindings"][0]["n"]["value"] == "4"
    assert client.get("/sparql", params={"query": COUNT}, headers={"Accept": "text/csv"}).text == "n\r\n4\r\n"
    assert (
        len(
            rdflib.Graph().parse(
                data=client.get("/sparql", params={"query": "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 3"}).text
            )
        )
        == 3
    )


@pytest.mark.parametrize(
    ("form", "status"),
    [
        ({"update": "CLEAR ALL"}, 403),
        ({"query": "LOAD <urn:x>"}, 400),
        ({"query": "ASK { SERVICE <urn:x> {} }"}, 400),
        ({"query": "SELECT {"}, 400),
        ({"other": "x"}, 400),
        ({"query": "ASK {} #" + "x" * 1_000_000}, 413),
        ({"query": f"SELECT * {{ ?a ?b ?c BIND ('{'x' * 100_000}' AS ?long) }}"}, 413),
    ],
)
def test_what_the_endpoint_refuses(client, form, status):
    assert client.post("/sparql", data=form).status_code == status


def test_reconciliation(client):
    manifest = client.get("/reconcile", headers={"Origin": "http://127.0.0.1:3333"})
    assert (manifest.json()["versions"], manifest.headers["access-control-allow-origin"]) == (["0.2"], "*")
    queries = {
        "sure": {"query": "Johann Wolfgang von Goethe"},
        "namesakes": {"query": "John Wood", "limit": 2},
        "born": {"query": "Wood, John", "properties": [{"pid": "dateOfBirth", "v": 1728}]},
        "died": {"query": "Wood, John", "properties": [{"pid": "dateOfDeath", "v": ["1754"]}]},
        "family": {"query": "Goethe", "type": "Family"},
        "nobody": {"query": "Zzyzx"},
    }
    answers = {
        key: each["result"]
        for key, each in client.post("/reconcile", data={"queries": json.dumps(queries)}).json().items()
    }
    matched = {key: [each["id"] for each in found if each["match"]] for key, found in answers.items()}
    assert matched == {"sure": ["118540238"], "namesakes": [], "born": [E], "died": [D], "family": [], "nobody": []}
    assert {each["id"] for each in answers["namesakes"]} == {D, E}
    assert [each["name"] for each in answers["family"]] == ["Goethe (Familie : 18./19. Jh.)"]
    assert (
        client.get("/reconcile/suggest/property", params={"prefix": "birth"}).json()["result"][0]["id"] == "dateOfBirth"
    )
    assert client.post("/reconcile", data={"queries": "[1"}).status_code == 400


def test_a_port_in_use_is_a_clear_error(site):
    done = run("serve", EXAMPLES, "--port", site.rpartition(":")[2])
    assert (done.returncode, "choose another with --port" in done.stderr) == (2, True)
