"""Whatever was read, each syntax gives the same graph to a strict parser, or refuses clearly."""

import json
import random
import re

import pyoxigraph
import pytest
import rdflib
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat

import gndgraph
from gndgraph.formats.rdf.terms import GNDO, RDF, XSD
from helpers import CASES, EXAMPLES, GND, A, converted, headings, said

PARSERS = {"ttl": RdfFormat.TURTLE, "jsonld": RdfFormat.JSON_LD, "rdfxml": RdfFormat.RDF_XML}
RECORD = f"<{GND}{A}>"
START = f"{RECORD} <{RDF}type> <{GNDO}DifferentiatedPerson> .\n"
IRIS = [
    f"{GNDO}surname", f"{GNDO}a.b", f"{GNDO}a.", f"{GNDO}1a", f"{GNDO}-a", GNDO, f"{GND}a%20b", f"{GND}1900001039",
    f"{RDF}type", f"{RDF}li", f"{RDF}about", f"{RDF}Description", f"{RDF}_1", f"{RDF}first", f"{RDF}nil",
    "https://example.org/p/123", "https://example.org/p?a=1&b", "https://example.org/größe", "https://example.org/名",
    "urn:x:y", "xsd:y", "gnd:1", "https://example.org/it's", "http://www.w3.org/2000/xmlns/a",
    "http://www.w3.org/XML/1998/namespacelang",
]  # fmt: skip
TEXTS = [
    "", " ", "x", r"\"", r"\\", r"\n", r"\r", r"\u0000", r"\u001B[31m", r"\u0085", r"\uFFFF", "]]>", "<b>&amp;",
    "> _:a", " .", "> _:b .", "@id", "𠀀", "\u2028", "'''", "#", "01", "-5", "true",
]  # fmt: skip
KINDS = ["", "", "", "@de", "@sr-Cyrl", "@ar--rtl", *(f"^^<{XSD}{name}>" for name in ("integer", "boolean", "string"))]


def canonical(data, syntax):
    dataset = Dataset(pyoxigraph.parse(data, syntax))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def odd_triples(chance):
    def iri():
        return f"<{chance.choice(IRIS)}>"

    def value():
        text = '"' + "".join(chance.choices(TEXTS, k=2)) + '"' + chance.choice([*KINDS, f"^^{iri()}"])
        return chance.choice([text, text, iri(), f"_:{chance.choice('abc')}"])

    usual = [f"<{GNDO}surname>", f"<{RDF}type>", f"<{GNDO}hasRelation>", f"<{GNDO}placeOfBirth>"] * 3
    subjects = [RECORD, RECORD, "_:a", "_:b", "_:c"]
    return START + "".join(
        f"{chance.choice(subjects)} {chance.choice([*usual, iri()])} {value()} .\n" for _ in range(9)
    )


@pytest.mark.filterwarnings("ignore:Parsing weird boolean")
@pytest.mark.parametrize("to", PARSERS)
def test_odd_triples_are_written_rightly_or_refused(to):
    written = 0
    for seed in range(60):
        given = odd_triples(random.Random(seed))
        expected = canonical(converted(given), RdfFormat.N_TRIPLES)
        try:
            output = converted(given, to=to)
        except gndgraph.GndgraphError as error:
            assert "choose Turtle" in str(error), given
            continue
        assert canonical(output, PARSERS[to]) == expected, given
        assert not re.search("[\0-\x08\x0b-\x1f\x7f-\x9f]", output.decode()), given
        other = rdflib.Graph().parse(data=output, format={"rdfxml": "xml", "jsonld": "json-ld"}.get(to, to))
        assert len(other) > 0
        written += 1
    assert written > 36


def test_a_property_that_xml_cannot_name_is_refused():
    with pytest.raises(gndgraph.GndgraphError, match=r"<https://example\.org/p/123> of <.*1900001020>"):
        converted(CASES / "odd-predicate.nt", to="rdfxml")


@pytest.mark.parametrize("to", ["ttl", "jsonld"])
@pytest.mark.parametrize("options", [{}, {"gnd_only": True}, {"infer": True}])
def test_nesting_keeps_the_graph(to, options, small_batches):
    expected = canonical(converted(EXAMPLES, **options), RdfFormat.N_TRIPLES)
    assert canonical(converted(EXAMPLES, to=to, **options), PARSERS[to]) == expected


@pytest.mark.parametrize("to", ["ttl", "jsonld"])
def test_a_long_chain_of_blank_nodes_reads_back(to):
    given = START + f"{RECORD} <urn:p> _:n0 .\n" + "".join(f"_:n{n} <urn:p> _:n{n + 1} .\n" for n in range(60))
    assert said(converted(given, to=to)) == said(given)


def test_turtle_has_a_record_in_one_statement():
    output = converted(CASES / "rdf-to-marc.ttl", to="ttl").decode()
    assert (output.count("gnd:1900001039"), output.count("_:")) == (1, 0)
    assert 'gndo:variantNameEntityForThePerson [ gndo:forename "Fritz" ; gndo:surname "Feder" ] ;' in output


def test_json_ld_is_compact_and_has_its_context():
    document = json.loads(converted(CASES / "rdf-to-marc.ttl", to="jsonld"))
    (record,) = document["@graph"]
    assert (document["@context"]["gndo"], record["@type"]) == (GNDO, "gndo:DifferentiatedPerson")
    assert record["gndo:variantNameEntityForThePerson"] == {"gndo:forename": "Fritz", "gndo:surname": "Feder"}


@pytest.mark.parametrize(
    ("stated", "heading"),
    [
        ("Mus\xadter, \u200eAnna\u200b", "Muster, Anna"),
        (r" Muster,\t\nAnna ", "Muster, Anna"),
        ("Muster,  Anna", "Muster, Anna"),
        ("Muster, Anna ", "Muster, Anna"),
        ("Muster, Anna \x98von\x9c", "Muster, Anna von"),
        (r"Muster\u0007, Anna\u009B", "Muster\ufffd, Anna\ufffd"),
        ("می\u200cخواهم", "می\u200cخواهم"),
    ],
)
def test_text_is_cleaned_as_that_of_a_record_is(stated, heading):
    assert headings(START + f'{RECORD} <{GNDO}preferredNameForThePerson> "{stated}" .\n') == [heading]


def test_an_invisible_mark_in_a_number_makes_no_other_iri():
    given = START + f"{RECORD} <{GNDO}placeOfBirth> <{GND}4065\xad105-8\u200b> .\n"
    assert said(given)["placeOfBirth"] == ["4065105-8"]
