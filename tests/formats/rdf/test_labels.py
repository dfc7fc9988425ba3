"""The names of links: kept, learnt from the input, and shown in one way."""

import io
import json
from itertools import permutations

import pymarc
import pytest

import gndgraph
from gndgraph.formats.rdf.terms import DNBT, GG, GNDO, OWL, RDFS
from gndgraph.sources import reading
from helpers import CASES, GND, A, B, C, converted, findings, fired, headings, placeless, record, said, source, summary

PREFIXES = f"@prefix gndo: <{GNDO}> . @prefix gnd: <{GND}> . @prefix rdfs: <{RDFS}> .\n"
WEIMAR = "4065105-8"
PERSON = f"""{PREFIXES}gnd:{A} a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Muster, Anna" ;
    gndo:placeOfBirth gnd:{WEIMAR} .\n"""
OTHERS = PREFIXES + "".join(
    f'gnd:9{n}-0 a gndo:DifferentiatedPerson ;\n gndo:preferredNameForThePerson "N{n}" .\n' for n in range(60)
)
BIRTHPLACE = f"""PREFIX gndo: <{GNDO}> PREFIX gg: <{GG}>
    SELECT ?name {{ ?person gndo:placeOfBirth ?place ; gg:relation [ gg:target ?place ; gg:label ?name ] }}"""


def marc(*fields, xml=False):
    built = pymarc.Record(force_utf8=True, leader="00000nz  a2200000nc 4500")
    for tag, *parts in fields:
        built.add_field(pymarc.Field(tag, [" ", " "], [pymarc.Subfield(each[0], each[1:]) for each in parts]))
    return pymarc.record_to_xml(built, namespace=True) if xml else built.as_marc()


MARC_PLACE = ("035", f"a(DE-588){WEIMAR}"), ("151", "aWeimar")
PLACES = {
    "rdf": f'{PREFIXES}gnd:{WEIMAR} a gndo:Country ; gndo:preferredNameForThePlaceOrGeographicName "Weimar" .',
    "label": f'{PREFIXES}gnd:{WEIMAR} rdfs:label "Weimar City"@en, "Weimar"@de .',
    "marc": marc(*MARC_PLACE),
    "marcxml": marc(*MARC_PLACE, xml=True),
    "pica+": f"002@ \x1f0Tg1\x1e003@ \x1f0040651053\x1e007K \x1fagnd\x1f0{WEIMAR}\x1e065A \x1faWeimar\x1e\n",
    "pica3": f"005 Tg1\n035 gnd/{WEIMAR}\n151 Weimar\n",
    "lobid": json.dumps({"id": GND + WEIMAR, "gndIdentifier": WEIMAR, "type": ["Country"], "preferredName": "Weimar"}),
}
MARC_PERSON = marc(("035", f"a(DE-588){A}"), ("100", "aMuster, Anna"), ("551", f"0(DE-588){WEIMAR}", "4ortg"))


def birthplaces(*given):
    return [str(name) for (name,) in gndgraph.graph([source(each) for each in given]).query(BIRTHPLACE)]


@pytest.fixture
def no_scan(monkeypatch):
    monkeypatch.setattr(reading, "scan", lambda _pieces: pytest.fail("the input was scanned"))


@pytest.mark.parametrize("person", [PERSON, MARC_PERSON], ids=["rdf", "marc"])
@pytest.mark.parametrize("place", PLACES)
def test_a_record_of_another_type_names_the_links_to_it(person, place, small_batches):
    assert birthplaces(person, OTHERS, PLACES[place]) == birthplaces(PLACES[place], OTHERS, person) == ["Weimar"]


def test_a_link_by_idn_gets_the_name_too():
    assert birthplaces(record(A, "Muster, Anna", "551 !040651053!$4ortg"), PLACES["pica+"]) == ["Weimar"]


def test_a_links_own_name_stays():
    assert birthplaces(record(A, "Muster, Anna", "551 !040651053!Wimar$4ortg"), PLACES["pica+"]) == ["Wimar"]


def test_a_record_counts_before_a_label_in_any_order():
    label = f'{PREFIXES}gnd:{WEIMAR} rdfs:label "Vimaria" .'
    assert {name for order in permutations([PERSON, label, PLACES["marc"]]) for name in birthplaces(*order)} == {
        "Weimar"
    }


def test_persons_alone_cost_no_scan(corpus, request):
    dump = corpus / "dumps" / "dnb-2025-persons.ttl.gz"
    forms = [converted(PERSON, to=to) for to in ("nt", "jsonld", "marc", "marcxml")]
    request.getfixturevalue("no_scan")
    assert [summary(each).mapped for each in (dump, *forms)] == [606, 1, 1, 1, 1]


def test_lobids_labels_reach_the_graph_networks_and_marc(corpus):
    path = corpus / "rdf" / "lobid-person.json"
    assert birthplaces(path) == birthplaces(converted(path, to="ttl")) == ["Frankfurt am Main"]
    assert "Goethe, August von" in {each.target.heading for each in gndgraph.network("family", path, of="118540238")}
    (exported,) = pymarc.MARCReader(converted(path, to="marc"))
    assert "Frankfurt am Main" in [each["a"] for each in exported.get_fields("551")]
    assert b"Frankfurt am Main" not in converted(path, gnd_only=True)


def test_labels_bring_no_false_findings(corpus):
    paths = list((corpus / "rdf").glob("lobid-*.json"))
    labelled, bare = (set(placeless(findings(each))) for each in (paths, converted(paths, gnd_only=True)))
    # The Fuggers do have Augsburg as a place of activity, which is a person's code.
    assert {(rule, value) for rule, _, _, _, value, _ in labelled ^ bare} <= {("characteristic-place", "Augsburg")}


def test_the_label_of_an_excluded_person_is_not_published(corpus, tmp_path):
    gndgraph.publish(corpus / "rdf" / "lobid-person.json", tmp_path / "out", exclude=["11854022X"])
    published = converted(tmp_path / "out" / "graph.nt.gz")
    assert (b"Goethe, August von" in published, b"Goethe, Ottilie von" in published) == (False, True)


def test_a_link_targets_label_is_no_record():
    path = CASES / "old-rdf.ttl"
    assert (summary(path).read, summary(path).unmapped, headings(path)) == (1, {}, ["Muster, Anna"])
    assert said(path)["relation"] == ["[code bezf; field 500; label Muster, Bert; target 1900001047]"]
    assert said(path)["gender"] == ["https://d-nb.info/standards/vocab/gnd/gender#female"]
    assert "gender-code" not in fired(path)


def test_a_bare_name_that_no_link_leads_to_is_a_record():
    assert headings(f'{PERSON}gnd:{B} gndo:preferredNameForThePerson "Muster, Bert" .')[1:] == ["Muster, Bert"]


def test_a_label_far_from_its_link_names_it(small_batches):
    linking = PERSON.replace(f"placeOfBirth gnd:{WEIMAR}", f"familialRelationship gnd:{B}")
    given = linking + OTHERS + f'gnd:{B} gndo:preferredNameForThePerson "Muster, Bert" .\n'
    assert (summary(given).read, b'label> "Muster, Bert"' in converted(given)) == (61, True)


def test_an_export_names_the_persons_of_the_input():
    given = f"""{PREFIXES}gnd:{A} gndo:preferredNameForThePerson "Muster, Anna" ; gndo:familialRelationship gnd:{B} ;
            gndo:relatedTerm gnd:{C} .
        gnd:{B} gndo:preferredNameForThePerson "Karl II., Spanien, König" ; gndo:dateOfBirth "1661" .
        gnd:{C} a gndo:Family ; gndo:preferredNameForTheFamily "Hahn, Familie" ."""
    first = next(pymarc.MARCReader(converted(given, to="marc")))
    assert [(each.indicator1, each.get_subfields(*"abcd")) for each in first.get_fields("500")] == [
        ("0", ["Karl", "II.", "Spanien, König", "1661-"]),
        ("3", ["Hahn", "Familie"]),
    ]


@pytest.mark.parametrize(
    "statement",
    [
        f"<{OWL}sameAs> <{GND}{A}/about>",
        f"<{OWL}sameAs> <http://d-nb.info/gnd/{A}/about/lds>",
        f"<{OWL}sameAs> <{GND}{A}>",
        f'<{DNBT}deprecatedUri> "{GND}{A}"',
    ],
)
def test_a_record_does_not_retire_itself(statement):
    assert said(f"{PERSON}gnd:{A} {statement} .") == said(PERSON)


def test_lobids_link_to_its_own_page_retires_nothing():
    assert said(CASES / "lobid-about.json").keys() == {"type", "gndIdentifier", "preferredNameForThePerson"}


def test_the_page_of_another_record_retires_nothing():
    assert "deprecatedUri" not in said(io.StringIO(f"{PERSON}gnd:{A} <{OWL}sameAs> <{GND}{B}/about> ."))


def test_old_spellings_become_todays():
    given = f'{PERSON}gnd:{A} gndo:relatedSubjecHeading gnd:1-2 ; gndo:definition "<{GNDO}relatedSubjecHeading>" .'
    assert (said(given)["relatedSubjectHeading"], said(given)["definition"]) == (
        ["1-2"],
        [f"<{GNDO}relatedSubjecHeading>"],
    )
