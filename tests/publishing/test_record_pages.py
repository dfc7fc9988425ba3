"""A publication with pages and the publisher's own statements, as a static host would serve it."""

import gzip
import io
import json
from urllib.parse import urldefrag

import lxml.html
import pytest
import rdflib
from rdflib.namespace import DCTERMS, PROV, RDFS, VOID

import gndgraph
from helpers import GND, A, B, C, D, files_of, record, stub
from samples import HOSTILE_NAME

RECORDS = (
    record(
        A, "Alt, Anna", "375 f", "548 1801$b1870$4datl", f"500 !{B}!Alt, Bruno$4bezf$vSohn", "667 Geheim", changed=2020
    )
    + record(B, HOSTILE_NAME, f"500 !{C}!Still, Stefan$4beza", "500 !118540238!Goethe, Johann Wolfgang$cvon$4beza")
    + record(C, "Still, Stefan")
    + stub(D, A)
    + "100 Öhm, Otto\n"
)
OWN = f"""
    @prefix ex: <https://example.org/> . @prefix rdfs: <{RDFS}> .
    ex:mentionedIn rdfs:label "is mentioned in"@en , "wird erwähnt in"@de .
    <http://d-nb.info/gnd/{A}> ex:mentionedIn ex:letter12 , <javascript:alert(1)> ; ex:shelfMark "B 7" .
    <{GND}{D}> ex:mentionedIn ex:letter9 .
    ex:letter12 rdfs:label "Letter 12" ; ex:writer <{GND}{B}> . ex:letter9 rdfs:label "Letter 9" .
    <{GND}{C}> ex:mentionedIn ex:letter12 ; ex:address [ ex:street "Stille Gasse" ] .
    ex:letter13 rdfs:label "Letter to Stefan Still" .
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for name, text in (("persons.txt", RECORDS), ("letters.ttl", OWN)):
        (folder / name).write_text(text, encoding="utf-8")
    options = {"pages": True, "include": folder / "letters.ttl", "exclude": [C], "base_url": "https://example.org/x/"}
    gndgraph.publish(folder / "persons.txt", folder / "out", publisher="Archiv", **options)
    return folder / "out"


def page(path):
    return lxml.html.fromstring(path.read_text(encoding="utf-8"))


def graph(path):
    return rdflib.Graph().parse(gzip.open(path), format="nt")


def test_every_link_within_the_publication_is_relative_and_leads_to_a_file(out):
    links = [(file, link) for file in out.rglob("*.html") for _, _, link, _ in page(file).iterlinks()]
    inner = [(file, urldefrag(link).url) for file, link in links if not link.startswith(("https://", "data:", "#"))]
    assert len(inner) > 20
    assert [link for file, link in inner if link.startswith("/") or not (file.parent / link).is_file()] == []


def test_the_index_lists_everybody_by_name(out):
    names = [link.text for link in page(out / "names.html").xpath("//li/a")]
    assert (len(names), names.index("Alt, Anna, 1801-1870") < names.index("Öhm, Otto")) == (3, True)


def test_beacon_leads_to_the_pages_and_a_retired_number_to_its_successor(out):
    assert "#TARGET: https://example.org/x/gnd/{ID}.html\n" in (out / "beacon.txt").read_text()
    assert page(out / "gnd" / f"{D}.html").xpath("//main//a/@href") == [f"{A}.html"]


def test_a_page_has_schema_org_data_that_a_name_cannot_break(out):
    (script,) = page(out / "gnd" / f"{A}.html").xpath("//script")
    data = json.loads(script.text)
    assert {"@type": "Person", "@id": GND + A, "birthDate": "1801", "givenName": "Anna"}.items() <= data.items()
    assert data["children"] == [{"@type": "Person", "@id": GND + B, "name": HOSTILE_NAME}]


def test_own_statements_stand_apart_on_the_pages(out):
    (section,) = page(out / "gnd" / f"{A}.html").xpath("//section[@id='own-statements']")
    assert [each.text for each in section.xpath("h2|.//dt")] == ["Additions by Archiv", "is mentioned in", "shelf mark"]
    assert [each.text for each in section.xpath(".//a")] == ["Letter 9", "Letter 12"]
    assert "Letter 12" in page(out / "gnd" / f"{B}.html").text_content()


def test_own_statements_stand_apart_in_the_dump_with_their_own_provenance(out):
    statement = (rdflib.URIRef(GND + A), rdflib.URIRef("https://example.org/shelfMark"), rdflib.Literal("B 7"))
    assert [statement in graph(out / name) for name in ("graph.nt.gz", "additions.nt.gz")] == [False, True]
    void = rdflib.Graph().parse(out / "void.ttl")

    def about(dump, path):
        dataset = void.value(None, VOID.dataDump, rdflib.URIRef(f"https://example.org/x/{dump}.nt.gz"))
        return [str(each) for each in void.objects(dataset, path)]

    sources = PROV.wasDerivedFrom / RDFS.label
    assert (about("graph", sources), about("additions", sources)) == (["persons.txt"], ["letters.ttl"])
    assert about("graph", PROV.wasDerivedFrom / DCTERMS.modified) == ["2020-01-01"]
    assert about("graph", PROV.wasGeneratedBy / PROV.wasAssociatedWith / RDFS.label)[0].startswith("gndgraph 0.")


def test_no_file_has_an_excluded_person_or_an_editorial_note(out):
    files = {name: data for name, data in files_of(out).items() if not name.startswith(("shapes", "ontology"))}
    texts = {name: (gzip.decompress(x) if name.endswith(".gz") else x).decode() for name, x in files.items()}
    assert [
        (name, word) for name, text in texts.items() for word in (C, "Still", "Geheim") if word in name + text
    ] == []


def test_persons_and_link_targets_have_one_label_also_when_published_again(out, tmp_path):
    gndgraph.publish(out, tmp_path / "again")
    for folder in (out, tmp_path / "again"):
        lines = gzip.decompress((folder / "graph.nt.gz").read_bytes()).splitlines()
        labels = sorted((str(x), str(label)) for x, label in graph(folder / "graph.nt.gz").subject_objects(RDFS.label))
        assert len(set(lines)) == len(lines)
        assert labels[:2] == [(GND + "118540238", "Goethe, Johann Wolfgang von"), (GND + A, "Alt, Anna, 1801-1870")]
        assert len(labels) == 4


def test_a_long_index_has_several_pages(tmp_path, monkeypatch):
    monkeypatch.setattr("gndgraph.publishing.record_pages._NAMES_A_PAGE", 3)
    gndgraph.publish(io.StringIO(RECORDS), tmp_path / "out", pages=True)
    assert [len(page(tmp_path / "out" / name).xpath("//li/a")) for name in ("names.html", "names-2.html")] == [3, 1]


@pytest.mark.parametrize(
    ("text", "cause"), [("gnd,letter\n1,2\n", "own.ttl:1: --include needs RDF"), ("#", "no statements")]
)
def test_a_file_that_is_no_rdf_is_refused_with_its_line(tmp_path, text, cause):
    (tmp_path / "own.ttl").write_text(text)
    with pytest.raises(gndgraph.InputError, match=cause):
        gndgraph.publish(io.StringIO(RECORDS), tmp_path / "out", include=tmp_path / "own.ttl")


def published_additions(folder, own, **options):
    records = record(A, "Alt, Anna") + record(C, "Still, Stefan") + stub(D, C)
    (folder / "own.ttl").write_text(f"@prefix : <https://example.org/> . <{GND}{A}> :in :letter . {own}")
    gndgraph.publish(io.StringIO(records), folder / "out", include=folder / "own.ttl", exclude=[C], **options)
    return len(graph(folder / "out" / "additions.nt.gz"))


def test_an_event_goes_as_a_whole_if_an_excluded_person_is_deep_within_it(tmp_path):
    assert published_additions(tmp_path, f'<{GND}{A}> :met [ :about "debts"; :with [ :who <{GND}{C}> ] ] .') == 1


def test_an_excluded_person_outside_the_selection_is_known_by_name_and_former_number(tmp_path):
    own = f'<{GND}{A}> :wrote "to Stefan Still"; :met <{GND}{D}> .'
    assert published_additions(tmp_path, own, ids=[A]) == 1
