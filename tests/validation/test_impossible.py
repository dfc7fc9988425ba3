"""What common sense finds impossible, and the rare things that are possible all the same."""

import io
from pathlib import Path

import pytest

import gndgraph
from helpers import CASES, A, B, C, converted, findings, fired, json_lines, placeless, record, stub

PREFIXES = """@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix : <https://example.org/> .
@prefix agrelon: <https://d-nb.info/standards/elementset/agrelon#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
KINSHIP = "kinship-consistent,kinship-dates,contemporaries,role-gender,kinship-roles"


def life(years):
    return f"548 {years.replace('-', '$b')}$4datl"


def pair(role, own, other, *fields, code="bezf"):
    """B names A in this role. The further fields are A's."""
    link = f"500 !{A}!Alt, Kim$4{code}" + f"$v{role}" * bool(role)
    return [record(A, "Alt, Kim", life(other), *fields), record(B, "Neu, Kim", link, life(own))]


@pytest.mark.parametrize(
    ("records", "rule"),
    [
        (pair("Vater", "1872-1900", "1801-1870"), "kinship-dates"),
        (pair("Vater", "1871-1900", "1801-1870"), None),
        (pair("Mutter", "1841-1900", "1801-1840"), "kinship-dates"),
        (pair("Mutter", "1840-1900", "1801-1840"), None),
        (pair("Mutter", "1857-1900", "1801-1880"), "kinship-dates"),
        (pair("Mutter", "1851-1900", "1801-1880"), None),
        (pair("Vater", "1880-1900", "1801-1890"), None),
        (pair("Vater", "1890-1900", "1801-1895"), "kinship-dates"),
        (pair("Vater", "1810-1900", "1801-1870"), "kinship-dates"),
        (pair("Mutter", "1457-1509", "1443-1509"), None),
        (pair("Tochter", "1700-1750", "1760-1800"), "kinship-dates"),
        (pair("Vater", "v50-v1", "v150-v100"), "kinship-dates"),
        (pair("Vater", "v100-v44", "v135-v85"), None),
        (pair("Vater", "-1900", "-1700"), "kinship-dates"),
        (pair("Vater", "-1700", "1720-"), "contemporaries"),
        (pair("Vater", "-1700", "-1730"), None),
        (pair("Vater", "1900-1970", "18XX-18XX"), None),
        (pair("Vater", "1880-1900", "1801-1870$vTodesjahr ca."), None),
        (pair("Vater", "1900-1970", "1801-1870", "008 pxl"), None),
        (pair("Großvater", "1820-1900", "1801-1870"), "kinship-dates"),
        (pair("Großvater", "1928-2025", "1790-1862"), None),
        (pair("Urgroßvater", "1831-1900", "1801-1870"), "kinship-dates"),
        (pair("Vorfahr", "1950-", "1400-1450"), None),
        (pair("Bruder", "1801-1870", "1700-1760"), "kinship-dates"),
        (pair("Bruder", "1730-1790", "1700-1701"), None),
        (pair("Halbbruder", "1760-1790", "1700-1750"), None),
        (pair("Zwillingsbruder", "1703-1790", "1700-1750"), "kinship-dates"),
        (pair("älterer Bruder", "1700-1790", "1703-1750"), "kinship-dates"),
        (pair("jüngerer Bruder", "1700-1790", "1703-1750"), None),
        (pair("Onkel", "1700-1790", "1703-1750"), None),
        (pair("Schwiegervater", "1760-1790", "1700-1750"), None),
        (pair("Ehefrau", "1651-1700", "1600-1650"), "contemporaries"),
        (pair("Ehefrau", "1630-1700", "1600-1650"), None),
        (pair("Ehefrau", "1790-1860", "1800-1803"), "contemporaries"),
        (pair("Ehefrau", "1473-1483", "1472-1481"), None),
        (pair("Witwe", "1801-1890", "1805-1850"), "contemporaries"),
        (pair("Witwe", "1801-1850", "1805-1890"), None),
        (pair("Ehefrau$Z1860-1890", "1801-1890", "1805-1850"), "contemporaries"),
        (pair("Ehefrau$Z1830-1850", "1801-1890", "1805-1850"), None),
        (pair("Mutter", "-1860", "1800-1808"), "contemporaries"),
        (pair("Vater", "1801-1870", "-", "548 1500$b1520$4datw"), "contemporaries"),
        (pair("Vater", "1801-1870", "-", "548 1770$b1780$4datw"), None),
        (pair("Lehrer", "1780-1858", "1850-1920", code="bezb"), "contemporaries"),
        (pair("Lehrer", "1801-1870", "1830-1900", code="bezb"), None),
        (pair("Lehrer", "1800-1870", "1700-1750", code="bezb"), "contemporaries"),
        (pair("", "1800-1870", "1700-1750", code="beza"), "contemporaries"),
        (pair("Vorbild", "1800-1870", "1700-1750", code="beza"), None),
        (pair("Mutter", "1830-1890", "1800-1870", "375 m"), "role-gender"),
        (pair("2. Ehemann", "1830-1890", "1820-1870", "375 f"), "role-gender"),
        (pair("Vater/Mutter", "1830-1890", "1800-1870", "375 f"), None),
        (pair("Bruder der Mutter", "1830-1890", "1800-1870", "375 m"), None),
        (pair("Lehrer", "1830-1890", "1800-1870", "375 f", code="bezb"), None),
        (pair("Mutter", "1830-1890", "1800-1870", "375 m;f"), None),
    ],
)
def test_kinship(records, rule):
    assert fired("".join(records), select=KINSHIP) == ({rule} if rule else set())


@pytest.mark.parametrize(
    ("born", "role", "is_late"), [("01.03.", "Mutter", True), ("01.10.", "Vater", False), ("20.12.", "Vater", True)]
)
def test_days_decide_within_the_year_of_a_parents_death(born, role, is_late):
    parent, child = pair(role, "1840-", "1801-1840", "548 01.01.1801$b05.01.1840$4datx")
    assert bool(fired(f"{parent}{child.rstrip()}\n548 {born}1840$4datx\n", select=KINSHIP)) == is_late


@pytest.mark.parametrize(("years", "rules"), [("1801-1870", {"kinship-dates"}), ("1870-1930", set()), ("-1930", set())])
def test_the_dates_in_a_link_stand_in_for_its_target(years, rules):
    text = f"100 $p Neu, Kim\n500 $p Alt, Kim $d {years} $4 bezf $v Vater $9 (DE-588){A}\n548 $a 1900-1970 $4 datl"
    assert fired(text, select=KINSHIP) == rules


MALER = "550 !040372154!Maler$4berc"
SPANNING = {
    "kinship-dates": pair("Vater", "1900-1970", "1801-1870"),
    "contemporaries": pair("Ehefrau", "1689-1750", "1600-1650"),
    "role-gender": pair("Mutter", "1830-1890", "1800-1870", "375 m"),
    "link-target-kind": [record(A, "Alt, Kim"), record(B, "Neu, Kim", f"551 !{A}!Weimar$4ortg")],
    "link-target-kind ": [
        record(A, "Alt, Kim", MALER) + record(C, "Dritt, Kim", MALER),
        record(B, "Neu, Kim", "551 !040372154!Weimar$4ortg"),
    ],
    "link-target-kind  ": [record(A, "$PAlt$lFamilie", "008 pif"), record(B, "Neu, Kim", "010 u", f"682 !{A}!")],
    "retired-number": [record(A, "Alt, Kim", f"039 gnd/{C}"), record(B, "Neu, Kim", f"039 gnd/{C}")],
    "retired-number ": [record(A, "Alt, Kim") + stub(C, A), record(B, "Neu, Kim", f"039 gnd/{C}")],
    "link-to-split": [record(A, "Alt, Kim", "010 s", f"689 !{C}!"), record(B, "Neu, Kim", f"500 !{A}!Alt, Kim$4beza")],
}


@pytest.mark.parametrize("rule", SPANNING)
def test_a_file_a_store_and_a_check_against_it_agree(rule, tmp_path):
    other, own = SPANNING[rule]

    def found(source, **options):
        return placeless([each for each in findings(source, select=rule, **options) if each.id == B])

    expected = found(other + own)
    assert len(expected) == 1
    assert A not in {each.id for each in findings(other + own, select="link-target-kind")}
    gndgraph.load(first := tmp_path / "first", io.StringIO(other))
    assert found(own, against=first) == expected
    gndgraph.load(second := tmp_path / "second", io.StringIO(own))
    assert found(second) == []
    gndgraph.load(second, io.StringIO(other))
    assert found(second) == expected
    gndgraph.load(whole := tmp_path / "whole", io.StringIO(own + other))
    assert found(whole) == expected


@pytest.mark.parametrize("links_back", [False, True])
def test_a_draft_is_told_once_that_it_contradicts_a_stored_link(links_back, tmp_path):
    son, mother = pair("Sohn", "1800-1830", "1825-1900")
    gndgraph.load(store := tmp_path / "store", io.StringIO(son + mother))
    assert not findings(son, against=store, select=KINSHIP)
    draft = record(A, "Alt, Kim", life("1852-1900"), *[f"500 !{B}!Neu, Kim$4bezf$vMutter"] * links_back)
    (finding,) = findings(draft, against=store, select=KINSHIP)
    assert (finding.rule, finding.id) == ("kinship-dates", A if links_back else B)


@pytest.mark.parametrize(
    ("field", "rule"),
    [
        ("500 Alt, Udo$4bezf$vVater$Z1770-1840", None),
        ("500 Alt, Ida$4bezf$vEhefrau$Z1770-1840", "active-before-birth"),
        ("510 Akademie$4affi$vpostum aufgenommen$Z1950", None),
        ("510 Akademie$4affi$Z1950", "active-after-death"),
        ("548 1901$b1999$4datw$vErscheinungsjahre", None),
        ("548 $d91. Jh.$4datw", "date-future"),
        ("548 $dv25. Jh.$4datw", None),
        ("678 $bSohn des Udo Alt, geboren 1770", None),
    ],
)
def test_other_years_beside_the_life_dates(field, rule):
    select = "active-before-birth,active-after-death,date-future,biography-dates"
    assert fired(f"100 Alt, Kim\n{life('1801-1870')}\n{field}", select=select) == ({rule} if rule else set())


@pytest.mark.parametrize(("level", "is_reported"), [("Tp1", True), ("Tp1e", False)])
def test_only_a_reference_record_has_subdivisions(level, is_reported):
    assert bool(fired(f"005 {level}\n100 Ream, Vinnie$xMarmorstatue", select="addition-not-allowed")) == is_reported


def test_a_finding_goes_when_the_other_record_is_mended(tmp_path):
    own = record(B, "Neu, Kim", "551 !040372154!Weimar$4ortg", f"039 gnd/{C}")
    gndgraph.load(store := tmp_path / "store", io.StringIO(own + record(A, "Alt, Kim", MALER, f"039 gnd/{C}")))
    assert fired(store, select="link-target-kind,retired-number") == {"link-target-kind", "retired-number"}
    gndgraph.load(store, io.StringIO(record(A, "Alt, Kim", changed=30)))
    assert not fired(store, select="link-target-kind,retired-number")


def test_the_cases():
    def numbers(name):
        return {each.id or each.iri for each in findings(CASES / name) if each.rule != "country-code"}

    assert numbers("right.pica3") == set()
    ends = ("128", "144", "160", "187", "209", "217", "225", "233", "241")
    assert numbers("missed.pica3") >= {f"1900030{end}" for end in ends}
    assert numbers("retired-twice.mrk") == {"19990006X", "199900078"}
    assert len(numbers("own-triples.ttl") - {"https://edition.example/p/right"}) == 7 == len(numbers("own-triples.ttl"))


@pytest.mark.parametrize(
    ("exact", "is_reported"),
    [("1642$vjulianisch", False), ("1642", True), ("1542$vjulianisch", True), ("1640$vnach anderen Quellen", False)],
)
def test_a_remark_may_explain_another_year(exact, is_reported):
    text = f"100 Neuton, Isaak\n548 1643$4datl\n548 25.12.{exact}$4datx"
    assert bool(fired(text, select="exact-dates-agree")) == is_reported


@pytest.mark.parametrize(
    ("statement", "rule", "words"),
    [
        ('gndo:dateOfBirth "1900-02-29"^^xsd:date', "exact-date-form", "no real day"),
        ('gndo:dateOfBirth "1904-02-29"^^xsd:date', None, ""),
        ('gndo:dateOfBirth "1850"^^xsd:date', "exact-date-form", "xsd:gYear for"),
        ('gndo:dateOfDeath "1900", "1900-05-01"', None, ""),
        ('gndo:dateOfDeath "1900-05-02", "1900-05-01"', "life-dates-once", "two of death"),
        ("gndo:dateOfDeath :today", "term-range", "needs a text"),
        ('agrelon:hasParent "Muster, Otto"', "term-range", "needs a resource"),
        ("agrelon:hasParrent :otto", "term-unknown", '"agrelon:hasParent"?'),
        ("gndo:PlaceOfbirth :wien", "term-unknown", '"gndo:placeOfBirth"?'),
        ("a gndo:Pseudonyme", "term-unknown", '"gndo:Pseudonym"?'),
        ("gndo:placeOfBusiness :wien", "term-domain", "not meant for persons"),
        ('gndo:surname "Muster"', "term-domain", "stand at the person"),
        ("gndo:placeOfBirth :wien ; gndo:professionOrOccupation :wien", "link-target-kind", "another kind"),
        ("<https://d-nb.info/gnd/placeOfBirth> :wien", "term-unknown", "no namespace"),
        ("gndo:professionOrOccupation :wien . :wien a gndo:AdministrativeUnit", "link-target-kind", '"551"'),
        ("gndo:familialRelationship :uni . :uni a gndo:CorporateBody", "link-target-kind", '"510"'),
        ("gndo:placeOfBirth :wien ; gndo:affiliation :wien . :wien a gndo:AdministrativeUnit", None, ""),
        ("gndo:placeOfBirth :wien ; gndo:affiliation :wien", None, ""),
        ('gndo:affiliation :otto . :otto gndo:preferredNameForThePerson "Muster, Otto"', "link-target-kind", "person"),
        (':nickname "Anni" ; gndo:placeOfBirth :wien ; gndo:placeOfDeath :wien', None, ""),
    ],
)
@pytest.mark.parametrize("engine", ["compiled", pytest.param("pyshacl", marks=pytest.mark.slow)])
def test_plain_triples(statement, rule, words, engine):
    text = (
        f'{PREFIXES}:anna a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Muster, Anna" ; {statement} .'
    )
    select = "exact-date-form,life-dates-once,term-range,term-unknown,term-domain,link-target-kind"
    found = findings(text, select=select, engine=engine)
    assert {each.rule for each in found} == ({rule} if rule else set())
    assert all(words in each.message for each in found)


def test_the_type_of_a_skipped_record_decides_which_link_is_wrong():
    place = "005 Tg1\n035 gnd/4065105-8\n151 Weimar\n797 040651053\n\n"
    text = place + record(A, "Alt, Kim", "550 !040651053!$4berc") + record(B, "Neu, Kim", "551 !040651053!$4ortg")
    assert [each.id for each in findings(text, select="link-target-kind")] == [A]


def test_the_terms_that_a_conversion_writes_are_the_ontologys(corpus):
    records = corpus / "records" / "dnb-2025.mrc"
    assert not fired([corpus / "rdf", io.BytesIO(converted(records))], select="term-unknown,term-domain,term-range")


@pytest.mark.parametrize(
    ("pattern", "flags", "name", "conforms"),
    [
        (r"^\\w+$", "", "a_b", False),
        (r"^\\w+$", "", "a+b", True),
        ("^[a-z-[aeiou]]+$", "", "xyz", True),
        ("^[a-z-[aeiou]]+$", "", "abc", False),
        (r"^\\p{IsGreek}+$", "", "Πλάτων", True),
        ("a b#", "x", "ab#", True),
        ("a.b", "qi", "A.B", True),
        ("a.b", "q", "axb", False),
    ],
)
def test_a_librarys_pattern_is_read_as_xpath_does(pattern, flags, name, conforms, tmp_path):
    (shapes := tmp_path / "own.ttl").write_text(
        f"{PREFIXES}@prefix sh: <http://www.w3.org/ns/shacl#> .\n:own sh:targetSubjectsOf gndo:personalName ;"
        f' sh:property [ sh:path gndo:personalName ; sh:pattern "{pattern}" ; sh:flags "{flags}" ] .'
    )
    assert bool(fired(f"100 $P{name}", shapes=shapes, select="own")) != conforms


@pytest.mark.slow
def test_the_model_labelled_cases_of_common_sense():
    cases = json_lines((Path(__file__).parent / "common_sense.jsonl").read_text("utf-8"))
    misjudged = [case["case"] for case in cases if bool(fired(case["text"])) != case["is_wrong"]]
    assert misjudged == []
