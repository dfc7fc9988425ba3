"""What becomes of each field."""

import subprocess

import pytest
import rdflib
from rdflib.compare import isomorphic

from helpers import EXAMPLES, A, B, converted, program, record, said, statements


@pytest.mark.parametrize(
    ("fields", "predicate", "values"),
    [
        ("008 pip", "type", ["DifferentiatedPerson", "Pseudonym"]),
        ("008 pis", "type", ["CollectivePseudonym", "DifferentiatedPerson"]),
        ("008 pik", "type", ["DifferentiatedPerson", "RoyalOrMemberOfARoyalHouse"]),
        ("008 pxg", "type", ["DifferentiatedPerson", "Gods"]),
        ("008 pxl", "type", ["DifferentiatedPerson", "LiteraryOrLegendaryCharacter"]),
        ("008 pxs", "type", ["DifferentiatedPerson", "Spirits"]),
        ("008 pif", "type", ["Family"]),
        ("005 Tn3", "type", ["UndifferentiatedPerson"]),
        ("008 piz", "gender", ["notKnown"]),
        ("375 f", "gender", ["female"]),
        ("043 XA-DE;XA-CH", "geographicAreaCode", ["XA-CH", "XA-DE"]),
        ("548 747$b814$4datl", "dateOfBirth", ["0747"]),
        ("548 v100$bv44$4datl", "dateOfDeath", ["-0044"]),
        ("548 1749$4datl\n548 28.08.1749$4datx", "dateOfBirth", ["1749-08-28"]),
        ("548 XX.01.1855$4datx", "dateOfBirth", ["1855-01"]),
        ("548 1656$4datl\n548 21$b20.06.1728$4datx", "dateOfBirth", ["1656"]),
        ("548 1570$b16XX$4datl", "dateOfDeath", ["[16XX]"]),
        ("548 $d16. Jh.$4datl", "associatedDate", ["ca. 16. Jh."]),
        ("548 1563$b1596$4datw", "periodOfActivity", ["1563-1596"]),
        (f"500 !{B}!Mann, Katia$4bezf$v2. Ehefrau", "hasSpouse", [B]),
        (f"500 !{B}!Mann, Katia$4bezf$vEhefrau seit 1790", "hasSpouse", [B]),
        (f"500 !{B}!Mann, Katia$4bezf$vEhemann ihrer Tante", "hasSpouse", []),
        (f"500 !{B}!Mann, Katia$4beza", "acquaintanceshipOrFriendship", [B]),
        (f"500 !{B}!Neptun$4vbal", "relatedTerm", [B]),
        (f"500 !{B}!Mann, Katia$4rela", "relatedPerson", [B]),
        (f"500 !{B}!Mann, Katia$4nawi", "realIdentity", [B]),
        ("550 Maler$4berc", "professionOrOccupationAsLiteral", ["Maler"]),
        ("550 !040533094!Schriftsteller$4berc", "professionOrOccupation", ["[preferredName Schriftsteller]"]),
        (
            "510 Universität Magdeburg$4affi$Z1995-",
            "relation",
            ["[code affi; field 510; label Universität Magdeburg; period 1995-]"],
        ),
        ("667 Basic Heading", "basicHeading", ["true"]),
        ("678 $bCaptain", "biographicalOrHistoricalInformation", ["Captain@de"]),
        ("039 pnd/118540238$vzg", "oldAuthorityNumber", ["(DE-588a)118540238"]),
        ("039 gnd/1131918517", "sameAs", ["1131918517"]),
        ("024 orcid: 0000-0002-1825-0097", "sameAs", ["https://orcid.org/0000-0002-1825-0097"]),
    ],
)
def test_a_field_becomes(fields, predicate, values):
    assert [value.rpartition("#")[2] for value in said(record(A, "Mann, Thomas", fields)).get(predicate, [])] == values


def test_membership_runs_from_the_person_whichever_record_states_it():
    family, person = (A, "$PMann$lFamilie", "008 pif"), (B, "Mann, Thomas")
    for text in (record(*family, f"500 !{B}!Mann, Thomas$4mitg"), record(*person, f"500 !{A}!$PMann$lFamilie$4mitg")):
        assert {each for each in statements(text) if each[1] == "memberOfTheFamily"} == {(B, "memberOfTheFamily", A)}
    assert said(record(*family, f"500 !{B}!$PPringsheim$lFamilie$4mitg"))["relatedFamily"] == [B]


def test_a_placeholder_resolves_only_to_the_one_record_of_that_name():
    link, target = record(A, "Mann, Klaus", "500 !...!Mann, Thomas$4bezf"), record(B, "Mann, Thomas")
    assert (A, "familialRelationship", B) in statements(link + target)
    assert said(link + target + "100 Mann, Thomas")["familialRelationship"][0].startswith("[")


def test_an_idn_resolves_through_a_record_of_any_type():
    subject = "005 Ts1\n797 040533094\n035 gnd/4053309-8\n150 Schriftsteller\n"
    assert said(record(A, "Mann, Thomas", "550 !040533094!$4berc") + subject)["professionOrOccupation"] == ["4053309-8"]


def test_drafts_have_stable_iris_and_never_merge():
    def subjects(text):
        return {subject for subject, predicate, _ in statements(text) if predicate == "type"}

    assert subjects("100 Mann, Thomas") < subjects("100 Mann, Klaus\n\n100 Mann, Thomas")
    assert len(subjects("100 Mann, Thomas\n\n100 Mann, Thomas")) == 2


def test_the_gnd_layer_has_no_term_of_ours():
    assert b"w3id.org" in converted(EXAMPLES)
    assert b"w3id.org" not in converted(EXAMPLES, gnd_only=True)


@pytest.mark.parametrize(
    ("to", "rapper"), [("nt", "ntriples"), ("ttl", "turtle"), ("rdfxml", "rdfxml"), ("jsonld", None)]
)
def test_each_syntax_is_valid_whatever_the_input_holds(to, rapper, small_batches):
    odd = record("12 3<4>", 'Mü"ll\\er <&>, \x01]]>', "043 X A|#", "377 g er", "400 $T01$Uq q$L-%%x") * 2 + record(
        A, "B, C"
    )
    output = converted(odd, to=to)
    graph = rdflib.Graph().parse(data=output, format={"rdfxml": "xml", "jsonld": "json-ld"}.get(to, to))
    assert isomorphic(graph, rdflib.Graph().parse(data=converted(odd), format="nt"))
    assert rdflib.Literal('Mü"ll\\er <&>, \ufffd]]>') in set(graph.objects())
    if rapper:
        checked = subprocess.run(
            [program("rapper"), "-qc", "-i", rapper, "-", "urn:x"], input=output, capture_output=True
        )
        assert (checked.returncode, checked.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("number", "name", "edited_since"),
    [
        (
            "100006221",
            "persons-200-2012.dat",
            {"variantNameForThePerson"},
        ),  # the DNB broke one name in two at its comma
        (
            "100002617",
            "persons-200-2012.dat",
            {
                "affiliation",
                "biographicalOrHistoricalInformation",
                "dateOfBirth",
                "dateOfDeath",
                "deprecatedUri",
                "gender",
                "oldAuthorityNumber",
                "variantNameEntityForThePerson",
                "variantNameForThePerson",
            },
        ),
        ("118540238", "mixed-2022.dat", {"deprecatedUri", "variantNameForThePerson"}),
    ],
)
def test_the_gnd_layer_says_what_the_dnb_says(corpus, number, name, edited_since):
    ours = {each for each in statements(corpus / "records" / name, gnd_only=True) if each[0] == number}
    theirs = {each for each in statements(corpus / "rdf" / f"{number}.ttl") if each[0] == number}
    from_other_databases = {"sameAs", "page", "depiction"}
    assert {predicate for _, predicate, _ in theirs - ours} - from_other_databases == edited_since
    assert len(theirs & ours) > 10
