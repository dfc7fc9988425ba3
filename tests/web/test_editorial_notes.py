"""No answer of any route, and no publication, has the text of an editorial note (667)."""

import gzip
import io
import json
import zipfile
from dataclasses import replace

import httpx
import pytest
from site_helpers import serving_here

import gndgraph
from gndgraph.validation.public_findings import EditorialNotes
from gndgraph.web.server import routes
from helpers import CASES, GND, PATIENCE, A, B, C, csv_rows, record, source, stub

NORA = "1900032015"
SECRETS = ("GEHEIM", "nora@example.org", "Kliniksaufenthalt", "Teststraße", "vertraulich")
NOTE = "667 Kliniksaufenthalt 2011, Adresse: Teststraße 5, 12345 Bonn$xvertraulich"
RECORDS = (CASES / "editorial-note.pica3").read_text(encoding="utf-8") + "\n" + "".join([
    record(A, "Notiz, Nora", "008 pip", "548 1970$4datl", NOTE, NOTE, "667 Basic Heading$avertraulich"),
    record(B, "Notiz, Otto", f"500 !{A}!$4pseu", f"500 !{NORA}!Notitz, N.$4bezf$vMutter", "667 GEHEIM  "),
    stub(C).rstrip() + "\n667 GEHEIM gelöscht\n\n",
])  # fmt: skip
EVERYTHING = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


def requests_to(site):
    """Return requests by route. A new route fails the test until it is listed here."""
    numbers, rules = (NORA, A, B, C), [each.rule for each in site.overview.by_rule]
    formats = ("", "ttl", "nt", "jsonld", "rdfxml", "pica3", "marcxml", "marc")
    pasted = [f"100 Notiz, Nora\n548 1970$4datl\n500 !{A}!$4beza\n500 !{NORA}!$4beza", f"035 gnd/{NORA}\n100 Notiz, N."]
    properties = [{"id": key} for key in ("note", "text", "biographicalOrHistoricalInformation", "variantName")]
    queries = (EVERYTHING, "CONSTRUCT WHERE { ?s ?p ?o }", "DESCRIBE ?s { ?s ?p ?o }")
    return {
        "/": [("/", {})],
        "/gnd/{number:path}": [(f"/gnd/{x}", {"format": format}) for x in numbers for format in formats],
        "/record": [("/record", {"iri": GND + x}) for x in numbers],
        "/search": [("/search", {"q": "notiz", "format": x}) for x in ("", "csv", "xlsx", "jsonl")],
        "/suggest": [("/suggest", {"q": "notiz"})],
        "/network": [
            ("/network", {"iri": GND + B, "kind": kind, "format": format})
            for kind in ("tree", "family", "all", "pseudonyms")
            for format in ("", "svg")
        ],
        "/check": [("/check", {"record": x, "take": take}) for x in pasted for take in ("", "all")],
        "/new": [("/new", {"name": "Nora Notiz", "born": "1970", "mother": "Nora Notiz"})],
        "/rules": [("/rules", {"q": "667"})],
        "/rules/{name}": [(f"/rules/{rule}", {"format": x}) for rule in rules for x in ("", "csv")],
        "/quality": [("/quality", {"format": x}) for x in ("", "csv", "xlsx", "ids")],
        "/duplicates": [("/duplicates", {"format": x}) for x in ("", "csv", "xlsx")],
        "/sparql": [
            *(("/sparql", {"query": x}) for x in queries),
            *(("/sparql", {"query": EVERYTHING, "download": x}) for x in ("csv", "xlsx")),
        ],
        "/reconcile": [
            ("/reconcile", {"queries": json.dumps({"q": {"query": "Notiz, Nora"}})}),
            ("/reconcile", {"extend": json.dumps({"ids": numbers, "properties": properties})}),
        ],
        "/reconcile/suggest/{kind}": [("/reconcile/suggest/entity", {"prefix": "notiz"})],
        "/reconcile/flyout/{kind}": [("/reconcile/flyout/entity", {"id": x}) for x in (NORA, A)],
        "/reconcile/preview": [("/reconcile/preview", {"id": x}) for x in (NORA, A)],
        "/reconcile/properties": [("/reconcile/properties", {})],
    }


def secrets_in(data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as workbook:
            data = b"".join(map(workbook.read, workbook.namelist()))
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    return [secret for secret in SECRETS if secret.encode() in data]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("notes") / "store", source(RECORDS))
    assert "GEHEIM" in str(list(gndgraph.query(EVERYTHING, path)))  # so the store has a graph with the notes
    return path


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "language"), [("rda", "de"), ("current", "en")])
def test_no_route_gives_a_note_away(store, profile, language):
    with serving_here(store, profile) as (site, address), httpx.Client(timeout=PATIENCE, trust_env=False) as client:
        requests = requests_to(site)
        assert set(requests) == {route.path for route in routes() if not route.path.startswith("/static")}
        for path, params in (each for its in requests.values() for each in its):
            accept = "*/*" if path == "/sparql" else "text/html"
            answer = client.get(address + path, params=params | {"lang": language}, headers={"Accept": accept})
            assert (answer.status_code in (200, 410), secrets_in(answer.content)) == (True, []), answer.url


def test_a_finding_on_a_note_is_still_listed_and_the_basic_heading_stays(store):
    with serving_here(store, "current") as (_, address):
        listed = httpx.get(f"{address}/rules/email-address?format=csv", timeout=PATIENCE, trust_env=False)
        page = httpx.get(f"{address}/gnd/{A}", timeout=PATIENCE, trust_env=False)
    assert ([row["id"] for row in csv_rows(listed.text)], secrets_in(listed.content)) == ([NORA], [])
    assert ("Basic Heading" in page.text, secrets_in(page.content)) == (True, [])


@pytest.mark.parametrize("quoted", ["Kliniksaufenthalt", "adresse: teststrasse", NOTE])
def test_what_any_rule_or_correction_may_quote_is_taken_out(store, quoted):
    with serving_here(store) as (site, _):
        notes = EditorialNotes(site.index.description(GND + A).triples)
    finding = next(each for each in gndgraph.validate(store) if each.id == A and each.rule == "country-code")
    assert notes.removed_from(replace(finding, fix="548 1970$4datl"), "en").fix == "548 1970$4datl"
    origin = finding._origin._replace(result=finding._origin.result._replace(bindings={"value": quoted}))
    telling = replace(finding, value=quoted, message=quoted, fix=f"678 $b{quoted}", proposal=quoted, _origin=origin)
    public = notes.removed_from(telling, "en")
    assert (public.value, public.fix, public.proposal, "not shown" in public.message) == (None, None, None, True)


def test_no_file_of_a_publication_has_a_note(store, tmp_path):
    gndgraph.publish(store, tmp_path, to="nt,ttl,jsonld,rdfxml", profile="current", pages=True)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert (len(files) > 10, [path.name for path in files if secrets_in(path.read_bytes())]) == (True, [])
