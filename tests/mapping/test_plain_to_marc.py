"""Plain GND triples as MARC 21: each is exported, or counted as not mapped."""

import gzip
import io
import re
from collections import Counter

import pymarc
import pytest

import gndgraph
from gndgraph.formats.rdf.terms import AGRELON, FOAF, GNDO, OWL
from helpers import CASES, GND, A, B, converted, fired, headings, source, statements

START = f"""@prefix gndo: <{GNDO}> . @prefix agrelon: <{AGRELON}> . @prefix gnd: <{GND}> . @prefix foaf: <{FOAF}> .
    gnd:{A} a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Muster, Anna" ; """


def exported(given):
    """The fields of the one record as text, and what was not mapped."""
    output = io.BytesIO()
    counts = gndgraph.convert(source(given), output, to="marc")
    (record,) = pymarc.MARCReader(output.getvalue())
    data = (field for field in record.fields if not field.control_field)
    fields = [each.tag + "".join(f"${code}{text}" for code, text in each if code not in "0wie") for each in data]
    return [re.sub(r"\$4http[^$]*", "", each) for each in fields], counts.unmapped


def facts(given):
    """The statements between IRIs and literals, without the blanks of a span and the tag of German text."""
    plain = (each for each in statements(given, gnd_only=True) if "[" not in each[0][0] + each[2][0])
    return {(subject, name, value.lower().replace(" - ", "-").removesuffix("@de")) for subject, name, value in plain}


def test_kinship_typed_variants_and_the_original_script_are_exported():
    fields, unmapped = exported(CASES / "rdf-to-marc.ttl")
    assert [each for each in fields if each > "4"] == [
        "400$aFeder, Fritz$4pseu",
        "500$4bezf$9v:Sohn",
        "700$aМустер, Анна$9L:rus$9v:Original",
    ]
    assert not unmapped


@pytest.mark.parametrize(
    ("triples", "field"),
    [
        (f"agrelon:hasParent gnd:{B}", "500$4bezf$9v:Vater/Mutter"),
        (f"gndo:professionalRelationship gnd:{B} ; agrelon:hasTeacher gnd:{B}", "500$4bezb$9v:Lehrer/Lehrerin"),
        ('gndo:variantNameForThePerson "Мустер, Анна"@ru', "400$aМустер, Анна$9L:rus"),
        ('gndo:earlierNameOfThePerson "Alt, Anna"', "400$aAlt, Anna$4nafr"),
        ("foaf:page <https://de.wikipedia.org/wiki/A>", "670$aWikipedia$uhttps://de.wikipedia.org/wiki/A"),
        (f"<{OWL}sameAs> <http://www.wikidata.org/entity/Q7259>", "024$aQ7259$2wikidata"),
        ('gndo:dateOfBirthAndDeath "[v140]"', "548$av140$4datl"),
        ('gndo:placeOfBirthAsLiteral "Rhodos"', "551$aRhodos$4ortg"),
    ],
)
def test_what_marc_has_a_field_for_is_exported(triples, field):
    fields, unmapped = exported(f"{START}{triples} .")
    assert (field in fields, unmapped) == (True, {}), fields


@pytest.mark.parametrize(
    ("triples", "counted"),
    [
        ("foaf:depiction <https://example.org/a.jpg>", "foaf:depiction"),
        (f"<{OWL}sameAs> <https://dbpedia.org/resource/A>", "owl:sameAs"),
        ('<https://example.org/p> "x"', "<https://example.org/p>"),
        ('gndo:dateOfBirth "1700", "1701"', "gndo:dateOfBirth"),
        ('gndo:hasRelation [ gndo:functionOrRoleAsLiteral "Sohn" ]', "gndo:functionOrRoleAsLiteral"),
        ('gndo:variantNameForThePerson "Άννα"@gr', "the language of gndo:variantNameForThePerson"),
    ],
)
def test_the_rest_is_counted(triples, counted):
    assert exported(f"{START}{triples} .")[1] == {counted: 1}


def test_a_span_with_blanks_agrees_with_its_heading():
    output = converted(CASES / "spaced-span.ttl", to="marc")
    assert (headings(output), "heading-dates" in fired(output)) == (["Probus, Exemplarius, v391-v338"], False)


@pytest.mark.slow
def test_the_dump_of_2025_is_published_and_comes_through_marc(corpus, tmp_path):
    dump = corpus / "dumps" / "dnb-2025-persons.ttl.gz"
    gndgraph.publish(dump, tmp_path / "out")
    published = set(headings(tmp_path / "out" / "graph.nt.gz", variants=True))
    assert {"Arcadius, Antiochenus, 4. Jh.", "Kamateros, Andronikos, 1110-1180"} <= published
    records = gzip.decompress(dump.read_bytes()).decode().split("> a gndo:DifferentiatedPerson")[1:]
    dated = [bool(re.search(r'gndo:dateOf\w+ "', each)) for each in records]
    found = headings(dump)
    assert all(re.search(r"[0-9]|Jh", heading) for heading, has in zip(found, dated, strict=True) if has)

    counts = gndgraph.convert(dump, tmp_path / "dump.mrc")
    assert (counts.mapped, set(headings(tmp_path / "dump.mrc", variants=True))) == (606, published)

    before, after = (facts(each) for each in (dump, tmp_path / "dump.mrc"))
    # These come back in another form, which the tests above hold: as a remark, a 670, a literal, or birth and death.
    reshaped = re.compile(r"page|\w+NameOfThePerson|dateOfBirthAndDeath")
    lost = Counter(name for _, name, _ in before - after if not reshaped.fullmatch(name))
    reported = Counter()
    for name, count in counts.unmapped.items():
        reported[name.rpartition(":")[2]] += count
    assert (lost - reported, lost["sameAs"]) == ({}, 318)


def test_a_lone_forename_becomes_a_personal_name():
    given = START.replace('ForThePerson "Muster, Anna"', 'EntityForThePerson [ gndo:forename "Nur" ]')
    assert "100$aNur" in exported(given + 'gndo:preferredNameForThePerson "Nur" .')[0]


def test_a_span_is_divided_between_its_dates():
    output = io.BytesIO()
    gndgraph.convert(source(START + 'gndo:periodOfActivity "1870-01-02 - 1880" .'), output, to="pica3")
    assert b"548 1870-01-02$b1880$4datw" in output.getvalue()


def test_a_family_entered_as_a_surname_keeps_its_parts():
    triples, output = io.BytesIO(), io.BytesIO()
    gndgraph.convert(source("005 Tp1\n008 pif\n100 Hahn, Otto\n"), triples)
    gndgraph.convert(source(triples.getvalue()), output, to="pica3")
    assert b"100 Hahn, Otto\n" in output.getvalue()


def test_a_numbering_that_moves_before_the_addition_is_counted():
    counts = gndgraph.convert(source("005 Tp1\n100 $POtto$lBayern, König$nI.\n"), io.BytesIO(), to="pica3")
    assert [name for name in counts.unmapped if name.startswith("100 as it was entered")]
