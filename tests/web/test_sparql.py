"""What clients and people expect of an endpoint beyond the protocol's minimum."""

import httpx
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from helpers import GND, PATIENCE

SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")


def get(site, accept="*/*", **params):
    return httpx.get(f"{site}/sparql", params=params, headers={"Accept": accept}, timeout=PATIENCE, trust_env=False)


@pytest.mark.parametrize("accept", ["*/*", "application/rdf+xml", "application/ld+json"])
def test_the_service_describes_itself(site, accept):
    answer = get(site, accept)
    graph = rdflib.Graph().parse(data=answer.text, format=answer.headers["content-type"].partition(";")[0])
    assert list(graph.objects(None, SD.endpoint)) == [rdflib.URIRef(f"{site}/sparql")]
    assert (None, SD.supportedLanguage, SD.SPARQL11Query) in graph


def test_the_usual_prefixes_are_known_and_may_be_overridden(site):
    query = "ASK { gnd:118540238 gndo:gndIdentifier ?number }"
    assert get(site, query=query).json()["boolean"]
    assert not get(site, query=f"PREFIX gndo: <urn:other:> {query}").json()["boolean"]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("SELECT * { ?s gndoo:surname ?o }", "Did you mean gndo"),
        ("SELECT * {\n?s ?p ?o\nFILTER (?o > 1 }", "the ( on line 3 is not closed"),
        ('SELECT * {\n?s ?p "Goethe }', "on line 2 lacks its closing quote"),
        ("SELECT * {\n?s ?p ?o }\nLIMT 3", "line 3"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", "GROUP BY"),
    ],
)
def test_a_mistake_is_named(site, query, said):
    answer = get(site, query=query)
    assert (answer.status_code, said in answer.text) == (400, True), answer.text


@pytest.mark.parametrize(
    ("query", "place"),
    [("SELECT * {\n ?s gndoo:x ?o }", "2:5"), ("SELECT * {\n FILTER (1 }", "2:9"), ('ASK { ?s ?p "a }', "1:13")],
)
def test_a_mistake_has_its_place(site, query, place):
    assert get(site, query=query).headers["error-position"] == place


def test_only_a_browser_gets_the_page_for_a_query(site):
    java = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"
    assert get(site, java, query="ASK {}", format="csv").json()["boolean"]
    assert "ASK {}</textarea>" in get(site, "text/html,application/xml;q=0.9,*/*;q=0.8", query="ASK {}").text


def test_an_rdflib_dataset_can_use_it(site, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    dataset = rdflib.Dataset(SPARQLStore(f"{site}/sparql"))
    name = rdflib.URIRef("https://d-nb.info/standards/elementset/gnd#preferredNameForThePerson")
    assert str(dataset.value(rdflib.URIRef(GND + "118540238"), name)) == "Goethe, Johann Wolfgang von"
    assert len(dataset.query("SELECT * { ?s ?p ?o } LIMIT 3")) == 3
