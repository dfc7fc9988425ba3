"""RDF as input: our own, and what the DNB and lobid have published."""

import gzip
import json
import random

import pytest
import rdflib

import gndgraph
from gndgraph.formats.rdf.terms import DNBT, GNDO, OWL
from helpers import EXAMPLES, GND, A, B, C, converted, findings, headings, placeless, said, statements, summary


@pytest.mark.parametrize("to", ["nt", "ttl", "rdfxml", "jsonld"])
def test_our_own_output_reads_back_whole(to, small_batches):
    assert statements(converted(EXAMPLES, to=to)) == statements(EXAMPLES)


def test_quads_and_rdflib_graphs_are_sources():
    quads = converted(EXAMPLES).replace(b" .\n", b" <urn:graph> .\n")
    assert statements(quads) == statements(gndgraph.graph(EXAMPLES)) == statements(EXAMPLES)


def test_triples_in_any_order_give_the_same(small_batches):
    lines = converted(EXAMPLES).splitlines(True)
    random.Random(0).shuffle(lines)
    assert statements(b"".join(lines)) == statements(EXAMPLES)
    assert placeless(findings(b"".join(lines))) == placeless(findings(EXAMPLES))


@pytest.mark.slow
def test_the_full_output_has_the_findings_of_its_records_and_the_gnd_layer_no_others(ten_thousand):
    some = b"".join(gzip.decompress(ten_thousand.read_bytes()).splitlines(keepends=True)[::4])
    expected = findings(some)
    assert placeless(findings(converted(some))) == placeless(expected)
    plain = {(each.rule, each.id) for each in findings(converted(some, gnd_only=True))}
    decidable = {rule.rule for rule in gndgraph.rules() if not rule.needs_catalogue_layer}
    possible = {(each.rule, each.id) for each in expected if each.rule in decidable}
    assert len(plain & possible) > 1000
    # The GND layer lacks a relation without a code, which may be all that identifies a person. Nor does it say
    # whether a record with several real names is coded as a pseudonym.
    assert {rule for rule, _ in plain - possible} <= {"individualized", "real-name-once"}
    # It has one birth and one death, as values, and no life dates of a family; and it has no $g or $x.
    hidden = {"date-order", "life-dates-form", "family-no-life-dates", "addition-not-allowed"}
    # These rules run on triples too, but it lacks a second or ill-formed 548, a repeated field, and a link's dates.
    hidden |= {"life-dates-once", "exact-date-form", "duplicate-field", "contemporaries"}
    assert {rule for rule, _ in possible - plain} <= hidden


def test_all_of_the_dnbs_files_read(corpus):
    counts = summary(corpus / "rdf")
    assert (counts.mapped > 30, counts.damaged) == (True, 0)
    assert summary(corpus / "rdf" / "7855044-0.ttl").skipped == 1  # a subject with the class Spirits


def test_the_old_namespace_is_the_new_one(corpus):
    assert headings(corpus / "rdf" / "100006221-http.rdf") == ["Uytenhage de Mist, Johannes, 1635/36-1684"]
    assert b"http://d-nb.info" not in converted(corpus / "rdf" / "100006221-http.rdf")


def test_a_sequence_of_occupations_becomes_direct_triples(corpus):
    path = corpus / "rdf" / "118529579-2025.rdf"
    graph = rdflib.Graph().parse(path)
    listed = {
        item.rpartition("/")[2]
        for node in graph.subjects(rdflib.RDF.type, rdflib.RDF.Seq)
        for item in rdflib.graph.Seq(graph, node)
    }
    assert set(said(path)["professionOrOccupation"]) == listed != set()


def test_a_retired_number_under_same_as_leads_to_its_record(corpus):
    assert [each.id for each in gndgraph.find("1131918517", corpus / "rdf" / "118540238.ttl")] == ["118540238"]


@pytest.mark.parametrize("retiring", [f'<{DNBT}deprecatedUri> "{GND}{A}"', f"<{OWL}sameAs> <{GND}{A}>"])
def test_a_link_to_a_retired_number_is_found_by_either_property(retiring):
    triples = f"""<{GND}{B}> <{GNDO}preferredNameForThePerson> "Mann, Thomas" .
        <{GND}{B}> {retiring} .
        <{GND}{C}> <{GNDO}preferredNameForThePerson> "Mann, Klaus" .
        <{GND}{C}> <{GNDO}familialRelationship> <{GND}{A}> ."""
    assert [(each.id, each.value) for each in findings(triples, select="link-to-retired")] == [(C, A)]


def test_lobid_as_json_and_as_json_lines(corpus):
    documents = [json.loads((corpus / "rdf" / f"lobid-{name}.json").read_bytes()) for name in ("family", "person")]
    found = headings("".join(json.dumps(each) + "\n" for each in documents))
    assert found[0] == "Fugger (Familie : 14. Jh.- : Augsburg)"
    assert found[1].startswith(documents[1]["preferredName"])


def test_a_bad_statement_damages_only_its_record(caplog):
    lines = converted(EXAMPLES / "families.aleph").splitlines(True)
    lines[1] = lines[1].replace(b'" .', b" .")
    assert (summary(b"".join(lines)).mapped, summary(b"".join(lines)).damaged) == (2, 1)
    assert "<stream>:2: damaged record" in caplog.text
