"""Rules and access points on triples that have no catalogue layer."""

import re

import pytest

from gndgraph.formats.rdf.terms import GNDO, sh
from gndgraph.formats.rdf.triples import join
from gndgraph.validation import link_extract
from gndgraph.validation.rulebook import rulebook
from helpers import GND, ROOT, A, B, C, D, converted, findings, fired, headings, said

CASES = ROOT / "tests" / "cases"
PREFIXES = "@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix gnd: <https://d-nb.info/gnd/> .\n"


def person(number, *statements, name="Muster, Anna"):
    named = f'gnd:{number} a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "{name}"'
    return " ; ".join([named, *statements]) + " .\n"


@pytest.mark.parametrize("name", ["pseudonym.ttl", "old-rdf.ttl"])
@pytest.mark.parametrize("profile", ["rda", "current"])
def test_nothing_is_said_of_what_the_triples_do_not_show(name, profile):
    assert {each.rule for each in findings(CASES / name, profile=profile) if each.severity != "info"} == {
        "country-code"
    }


@pytest.mark.parametrize("engine", ["compiled", "pyshacl"])
def test_namesakes_need_an_attribute_that_differs(engine):
    def twins(*attributes):
        text = PREFIXES + person("118540238", 'gndo:dateOfBirth "1900"') + person("118613723", *attributes)
        return len(findings(text, select="person-unique", engine=engine))

    assert twins('gndo:dateOfBirth "1900"') == 2
    assert twins('gndo:dateOfBirth "1900"', "gndo:placeOfBirth gnd:4003614-5") == 0


def test_the_parts_of_a_title_are_judged_although_the_triples_lack_them():
    plain = converted("100 $PHaakon$nVII.$lKönig, Norwegen", gnd_only=True)
    assert fired(plain, select="titles") == fired(plain, select="titles", engine="pyshacl") == {"ruler-name-form"}


@pytest.mark.parametrize(
    ("addition", "order", "territory", "title"),
    [
        ("Heiliges Römisches Reich, Kaiser", "territory, title", ["Heiliges Römisches Reich"], ["Kaiser"]),
        ("König, Lydien", "title, territory", ["Lydien"], ["König"]),
        ("Trier Erzbischof", "territory title", ["Trier"], ["Erzbischof"]),
        ("Kurfürst von Brandenburg", "title territory", ["Brandenburg"], ["Kurfürst"]),
        ("Freiherr von der", "title", None, ["Freiherr"]),
        ("von Siena, Heilige", "epithet, designation", None, None),
        ("Father, O.S.F.C.", "title, order", None, ["Father"]),
    ],
)
def test_the_mapping_supplies_the_parts(addition, order, territory, title):
    (node,) = said(f"100 $PAnna$l{addition}")["preferredNameEntityForThePerson"]
    parts = [each.partition(" ") for each in node[1:-1].split("; ")]
    found = [
        [text for key, _, text in parts if key == name] or None for name in ("additionOrder", "territory", "title")
    ]
    assert found == [[order], territory, title]


@pytest.mark.parametrize("date", ["$c4. Jh.", "$cv5./4. Jh.", "$d16. Jh.", "$c1493", "16XX$b1701", "$bv593"])
def test_vague_life_dates_give_the_heading_of_the_record(date):
    text = f"100 Probus, Exemplarius\n548 {date}$4datl"
    assert headings(converted(text, gnd_only=True)) == headings(text) != ["Probus, Exemplarius"]


def test_a_century_is_in_the_heading():
    assert headings(CASES / "century.ttl") == ["Probus, Exemplarius, 4. Jh."]


@pytest.mark.slow
def test_the_dump_has_the_same_headings_by_way_of_marc(corpus):
    dump = corpus / "dumps" / "dnb-2025-persons.ttl.gz"
    assert headings(converted(dump, to="marcxml")) == headings(dump)


def namesake(number, more=""):
    return f'<{GND}{number}> a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Wood, John" {more}.\n'


@pytest.mark.parametrize("has_digests", [True, False])
def test_each_of_several_plain_twins_has_one_finding(has_digests, monkeypatch):
    if not has_digests:  # as in any other engine
        monkeypatch.setattr(
            link_extract, "join", lambda triples: join(x for x in triples if "attributeDigest" not in x[1])
        )
    first, second, third = sorted([A, B, C])
    text = f"@prefix gndo: <{GNDO}> .\n" + "".join(map(namesake, (A, B, C))) + namesake(D, '; gndo:publication "T" ')
    found = {each.id: each.value for each in findings(text, select="person-unique")}
    assert found == {first: second, second: first, third: first}


def test_the_digest_of_plain_triples_covers_what_the_shape_compares():
    shapes = rulebook().shapes
    (query,) = (
        shapes.text(x, sh.select) for part in rulebook().targeted["person-unique"] for x in shapes.all(part, sh.sparql)
    )
    listed = re.search(r"\?property IN \((.*?)\)", query, re.DOTALL)[1]
    assert {f"<{GNDO}{name}>" for name in re.findall(r"gndo:(\w+)", listed)} == link_extract._ATTRIBUTES
