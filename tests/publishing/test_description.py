"""What a publication says about itself."""

import io

import lxml.html
import pytest
import rdflib
from rdflib.namespace import DCTERMS, FOAF, RDF

import gndgraph
from helpers import GND, A, B, C, record, stub

DCAT, XSD = map(rdflib.Namespace, ("http://www.w3.org/ns/dcat#", "http://www.w3.org/2001/XMLSchema#"))
RECORDS = record(A, "Muster, Anna") * 2 + stub(B, A) + record(C, "Geheim, Erika")
# From the shapes of DCAT-AP 3.0.0: what each class must have, and the class of each value.
MANDATORY = {
    DCAT.Dataset: [DCTERMS.title, DCTERMS.description],
    DCAT.Distribution: [DCAT.accessURL],
    FOAF.Agent: [FOAF.name],
}
RANGES = {
    DCAT.distribution: DCAT.Distribution, DCAT.landingPage: FOAF.Document, DCTERMS.publisher: FOAF.Agent,
    DCAT.mediaType: DCTERMS.MediaType, DCAT.compressFormat: DCTERMS.MediaType, DCTERMS.license: DCTERMS.LicenseDocument,
}  # fmt: skip


@pytest.mark.parametrize("options", [{}, {"license": "Alle Rechte vorbehalten", "base_url": "https://example.org/g/"}])
def test_the_description_is_dcat_ap(tmp_path, options):
    gndgraph.publish(io.StringIO(RECORDS), tmp_path, to="ttl", publisher="Stadtarchiv", **options)
    graph = rdflib.Graph().parse(tmp_path / "void.ttl")
    for kind, properties in MANDATORY.items():
        assert {bool(graph.value(each, p)) for each in graph.subjects(RDF.type, kind) for p in properties} == {True}
    for predicate, kind in RANGES.items():
        assert {(value, RDF.type, kind) in graph for value in graph.objects(None, predicate)} == {True}
    assert {size.datatype for size in graph.objects(None, DCAT.byteSize)} == {XSD.nonNegativeInteger}


@pytest.mark.parametrize(
    ("options", "target"),
    [
        ({}, []),
        ({"base_url": "https://example.org/g"}, ["#TARGET: https://example.org/g/index.html#{ID}"]),
        ({"beacon_target": "https://example.org/p?gnd={ID}"}, ["#TARGET: https://example.org/p?gnd={ID}"]),
    ],
)
def test_beacon_links_no_record_to_itself(tmp_path, options, target):
    gndgraph.publish(io.StringIO(RECORDS), tmp_path, **options)
    assert [line for line in (tmp_path / "beacon.txt").read_text().splitlines() if "TARGET" in line] == target


@pytest.mark.parametrize(
    "target", ["my pages", "example.org/{ID}", "https://example.org/{id}", GND, "http://d-nb.info/gnd/{ID}"]
)
def test_a_beacon_target_is_a_uri_of_ones_own(tmp_path, target):
    with pytest.raises(gndgraph.UsageError, match="--beacon-target"):
        gndgraph.publish(io.StringIO(RECORDS), tmp_path, beacon_target=target)


def test_the_index_and_the_report_count_records_alike(tmp_path):
    gndgraph.publish(io.StringIO(RECORDS), tmp_path, exclude=[C])
    pages = (lxml.html.parse(tmp_path / name) for name in ("index.html", "findings.html"))
    assert [page.findtext(".//dl/div/dd") for page in pages] == ["1", "1"]
