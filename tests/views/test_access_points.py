"""The view `access-points` in two engines, and the faster path and the function for life years beside it."""

import io

import pytest
import rdflib

import gndgraph
from gndgraph.formats.rdf.graphs import in_memory, to_rdflib
from gndgraph.formats.rdf.terms import GNDO, XSD
from gndgraph.formats.rdf.triples import Triples
from gndgraph.formats.vocabularies import words
from gndgraph.mapping.life import life_dates
from gndgraph.views.catalogue import query_text
from helpers import CASES, EXAMPLES, GND, A, converted, headings, record, source

VIEW = query_text("access-points", {})
PARTS = CASES / "rules" / "name-parts.ttl"


def turtle(statements):
    lines = (f"<urn:p:{at}> a gndo:DifferentiatedPerson ; {each} .\n" for at, each in enumerate(statements))
    return f"@prefix gndo: <{GNDO}> . @prefix xsd: <{XSD}> .\n" + "".join(lines)


def view_rows(given, **options):
    return [[term.value for term in row] for row in in_memory(converted(given, **options).decode()).query(VIEW)]


def agrees_with_the_view(given):
    ours = sorted([each.iri, each.kind, each.heading] for each in gndgraph.headings(source(given), variants=True))
    return ours and ours == sorted(row[:3] for row in view_rows(given))


def test_name_parts_alone_give_access_points_in_each_engine():
    expected = [
        ("Hollberg, Alexander von, 1850-1900", "Alexander von Hollberg"),
        ("Ludwig II., Birkfeld, König, 1850-1900", "Ludwig II., Birkfeld, König"),
        ("Oxcombe, Earls of (Sippe)", "Oxcombe, Earls of"),
    ]
    assert sorted((str(row[2]), str(row[3])) for row in rdflib.Graph().parse(PARTS).query(VIEW)) == expected
    assert sorted((row[2], row[3]) for row in view_rows(PARTS)) == expected
    assert headings(PARTS) == [heading for heading, _ in expected]


NATURAL = {
    "Goethe, Johann Wolfgang$cvon": "Johann Wolfgang von Goethe",
    "Trenck, Friedrich$lFreiherr von der": "Friedrich Freiherr von der Trenck",
    "Marlborough, George Spencer$lDuke of": "George Spencer Duke of Marlborough",
    "Alembert, Jean Le Rond$cd'": "Jean Le Rond d'Alembert",
    "Saur, Karl Otto$lJr.": "Karl Otto Saur, Jr.",
    "Dumas, Alexandre$lpère": "Alexandre Dumas, père",
    "$PWalther$lvon der Vogelweide": "Walther von der Vogelweide",
    "$PKarl$nI.$lHeiliges Römisches Reich, Kaiser": "Karl I., Heiliges Römisches Reich, Kaiser",
    "$PNovalis": "Novalis",
}


def test_the_natural_order_comes_from_the_parts_or_else_from_the_literal():
    text = "".join(f"100 {name}\n\n" for name in NATURAL)
    literals = turtle(f'gndo:preferredNameForThePerson "{name}"' for name in headings(text))
    for given in (text, literals):
        assert sorted(row[3] for row in view_rows(given)) == sorted(NATURAL.values())
    assert [row[3] for row in view_rows("100 $PPoseidon$lGott")] == ["Poseidon, Gott"]


def test_each_type_of_family_ends_its_name_in_plain_triples():
    types = [word.text for word in words("FamilyType")] + ["Adelsfamilie", "Familie : 1142-1703", "Haus : 1142"]
    family = '<urn:f:{}> a gndo:Family ; gndo:preferredNameForTheFamily "Oxford, Earls of, {}" .\n'
    text = turtle([]) + "".join(family.format(*each) for each in enumerate(types))
    assert headings(text) == [f"Oxford, Earls of ({each})" for each in types]


YEARS = {
    'gndo:dateOfBirth "1701", "1700", "[17XX]"': "1700-",
    'gndo:dateOfBirth "1850"^^xsd:gYear, "1850-07-28"^^xsd:date ; gndo:dateOfDeath "[19XX]"': "1850-19XX",
    'gndo:dateOfBirth "-0100"^^xsd:gYear ; gndo:dateOfDeath "-0044-03-15"^^xsd:date': "v100-v44",
    'gndo:dateOfDeath "0814-01-28T00:00:00"^^xsd:dateTime': "-814",
    'gndo:dateOfBirth "1850-07-28+01:00"^^xsd:date': "1850-",
    'gndo:dateOfBirthAndDeath "[v391 - v338]"': "v391-v338",
    'gndo:associatedDate "ca. ca. 1560-1634", "1500"': "ca. 1560-1634",
    'gndo:dateOfBirth "", <urn:year> ; gndo:associatedDate "ca. 4. Jh."': "ca. 4. Jh.",
}


def test_plain_life_years_are_the_same_in_the_view_and_in_python():
    text = turtle(f'gndo:preferredNameForThePerson "X" ; {dates}' for dates in YEARS)
    expected = [f"X, {years}" for years in YEARS.values()]
    assert (headings(text), agrees_with_the_view(text)) == (expected, True)
    assert sorted(str(row[2]) for row in to_rdflib([converted(text).decode()]).query(VIEW)) == sorted(expected)
    assert headings(converted(text, to="pica3")) == expected


@pytest.mark.parametrize(
    ("fields", "years", "dates"),
    [
        (["1851$4datl", "1850$4datl"], "1851-", ("1851", "", "")),
        (["1851$4datl", "01.01.1850$4datx", "02.02.1851$4datx"], "1851-", ("1851-02-02", "", "")),
        (["1851$4datl", "01.01.1850$4datx"], "1851-", ("1851", "", "")),
        (["16XX$4datl", "1650$4datl"], "16XX-", ("[16XX]", "", "")),
        (["$dca. 590$4datl", "$d500$4datl"], "ca. 590", ("", "", "ca. 590")),
    ],
)
def test_of_two_years_the_heading_the_graph_and_the_rows_take_the_same(fields, years, dates):
    text = record(A, "$PX", *(f"548 {each}" for each in fields))
    assert (headings(text), agrees_with_the_view(text)) == ([f"X, {years}"], True)
    assert life_dates(Triples(converted(text).decode()), f"<{GND}{A}>") == dates
    (row,) = gndgraph.persons(io.StringIO(text))
    assert (row.birth_date or "", row.approximate_dates or "") == (dates[0].strip("[]"), dates[2])


def test_the_faster_path_equals_the_view():
    mixed = turtle(['gndo:preferredNameForThePerson "A, B" ; gndo:variantNameEntityForThePerson [ gndo:surname "C" ]'])
    assert headings(mixed, variants=True) == ["A, B", "C"]
    assert all(map(agrees_with_the_view, (EXAMPLES, converted(EXAMPLES, gnd_only=True), PARTS, mixed)))


@pytest.mark.slow
def test_the_faster_path_equals_the_view_on_real_records(corpus, ten_thousand):
    assert agrees_with_the_view(corpus / "dumps" / "dnb-2025-persons.ttl.gz")
    assert agrees_with_the_view(ten_thousand)
    assert not [heading for heading in headings(ten_thousand) if "ca. ca." in heading]
