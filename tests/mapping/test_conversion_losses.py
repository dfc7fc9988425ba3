"""A conversion makes no findings and loses nothing silently, whatever the source and the format."""

import io
from collections import Counter

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gndgraph
from gndgraph.publishing.conversion import OUTPUT_FORMATS
from helpers import CASES, EXAMPLES, A, B, converted, findings, headings, record, source, statements, stub, summary

RECORD_FORMATS = ("pica3", "aleph", "marc", "marcxml")
PLAIN = f"""@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .
    <https://d-nb.info/gnd/{A}> a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Muster, Anna" ;
    gndo:geographicAreaCode <https://d-nb.info/standards/vocab/gnd/geographic-area-code#XA-DE> ; """
MARC = f"=LDR  00000nz  a2200000nc 4500\n=035  \\\\$a(DE-588){A}\n=100  1\\$aMuster, Anna\n"


def conversion(given, to):
    """Return the converted file, and what the conversion has counted as not mapped."""
    output = io.BytesIO()
    unmapped = gndgraph.convert(source(given), output, to=to).unmapped
    return output.getvalue(), Counter(unmapped)


def rules(given):
    return Counter(each.rule for each in findings(given, profile="current"))


def marc_of(given):
    return next(iter(pymarc.MARCReader(converted(given, to="marc"))))


@pytest.mark.parametrize("to", RECORD_FORMATS)
def test_plain_dates_make_no_findings(to):
    output, unmapped = conversion(CASES / "rules" / "plain-dates.ttl", to)
    assert (rules(output), unmapped) == (rules(CASES / "rules" / "plain-dates.ttl"), {})


@pytest.mark.parametrize(
    ("triples", "fields"),
    [
        ('gndo:periodOfActivity "1896-1899"', ["1896$b1899$4datw"]),
        ('gndo:periodOfActivity "1977-"', ["1977$4datw"]),
        ('gndo:periodOfActivity "ca. 1. Jh."', ["$d1. Jh.$4datw"]),
        ('gndo:periodOfActivity "01.02.1896-03.04.1899"', ["01.02.1896$b03.04.1899$4datz"]),
        ('gndo:dateOfBirth "1850" ; gndo:associatedDate "ca. 19. Jh."', ["1850$4datl$vca. 19. Jh."]),
        ('gndo:dateOfBirth "1850-07-28", "1850"', ["1850$4datl", "28.07.1850$4datx"]),
        ('gndo:dateOfBirth "1701", "1700"', ["1700$4datl", "1701$4datl"]),
    ],
)
def test_plain_dates_go_into_the_subfields_of_the_guides(triples, fields):
    lines = converted(f"{PLAIN}{triples} .", to="pica3").decode().splitlines()
    assert [line[4:] for line in lines if line.startswith("548")] == fields


def test_marc_has_digits_for_the_date_of_entry_and_no_placeholder():
    text = record(A, "Muster, Anna", "550 !...!Malerin$4berc")
    written = marc_of(text)
    assert (written["008"].data[:6], len(written["008"].data), written["550"].get("0")) == ("000000", 40, None)
    output, unmapped = conversion(text, "marc")
    assert (statements(output), unmapped.total(), summary(output).unmapped) == (statements(text), 1, {})


def test_marc_names_a_deletion():
    written = marc_of(stub(A))
    assert (written.leader[5], written["682"]["i"]) == ("d", "Loeschung")


def test_the_labels_that_the_dnb_generates_come_back():
    text = MARC + "=500  1\\$aMuster, Bert$4bezf$wr$iBeziehung familiaer$eBeziehung familiaer\n"
    triples, unmapped = conversion(text, "nt")
    assert (marc_of(triples)["500"].subfields, unmapped) == (marc_of(text)["500"].subfields, {})


@pytest.mark.parametrize(
    ("given", "to", "counted"),
    [
        (MARC + "=500  1\\$aMuster, Bert$4bezf$iVater$eErbe$wa", "nt", ["500 $e", "500 $i", "500 $w"]),
        (MARC + "=400  1\\$aAlt, Anna$iGeburtsname\n=548  \\\\$a1900$4datl$iTaufe", "pica3", ["400 $i", "548 $i"]),
        (MARC + "=377  \\7$adeu$2iso639-3\n=075  \\\\$aPerson$2local", "nt", ["075", "377 $2"]),
        (MARC + "=035  \\\\$a(DE-605)991", "pica3", ["035 number in another catalogue"]),
        (MARC + "=550  \\\\$0(DE-605)992$aMaler$4berc", "pica3", ["550 number in another catalogue"]),
        ("100 $p Muster, Anna $d 1900-\n548 $a 1901- $4 datl", "marc", ["100 $d"]),
        ("100 Muster, Anna\n548 1850-1900$4datl", "aleph", ["548 $a (as in PICA3; changed or left out in aleph)"]),
        ("100 Muster, Anna\n672 Die @Leiden", "marc", ["672 mark for sorting"]),
        ("100 $PDer @Stricker", "pica3", ["100 as it was entered (written in its regular form)"]),
    ],
)
def test_what_is_dropped_is_counted(given, to, counted):
    assert sorted(conversion(given, to)[1]) == counted


NAME = st.sampled_from(
    ["Muster, Anna", "Muster, Anna$cvon", "$POtto$nII.$lBayern, König", "$POtto$lvon Freising", "$PKe$$ha", "Muster"]
)
FIELD = st.builds("400 {}{}".format, NAME, st.sampled_from(["", "$4nafr", "$gZusatz$vAlt"])) | st.sampled_from([
    "005 Tp1", "005 Tp1e", "008 piz", "011 s;f", "012 v", "024 isni: 0000 0001", "039 pnd/118540238$vzg", "040 $erda",
    "040 $bfre$erak$frswk", "043 XA-DE;XA-FR", "065 12.2p;15.1p", "375 f$vunsicher", "377 ger", "010 u",
    "400 $T01$UCyrl$Lrus%%Мустер, Анна", f"500 !{B}!Muster, Bert$4bezf$vVater", "500 $PHahn$lFamilie$4mitg",
    "510 Universität$gWien$bInstitut$4affi$Z1900-", "511 Tagung$n2$d1900$cWien$bSektion$4affi", "530 Faust$n1$4rela",
    "548 1850$b1900$4datl", "548 $dca. 1500$4datl", "548 $c1880$4datw", "550 !...!Malerin$4berc",
    "551 !040743357!London$gOntario$4ortg", "667 Basic Heading", "670 Preis 5$$a$bS. 3$uhttp://example.org/$$x",
    "672 Titel$f1900", "675 NDB;ADB", "678 Quelle", "678 Quelle$bMalerin", "700 Muster, Ann$SDLC$0n 86032746$2naf",
    "903 $eDE-101", "913 $Spnd$ia$aMuster, A.$0118540238",
])  # fmt: skip


@given(NAME, st.lists(FIELD, max_size=10, unique_by=lambda field: field[:3]))
def test_aleph_reads_back_to_the_same_triples(name, fields):
    text = record(A, name, *fields)
    output, unmapped = conversion(text, "aleph")
    assert (statements(output), unmapped) == (statements(text), Counter(summary(text).unmapped))


def test_aleph_is_written_as_the_guides_print_it():
    lines = [
        "001 $a (DE-588)118540238", "024 $a http://d-nb.info/gnd/118540238", "035 $a (DE-588)118540238",
        "039 $a (DE-588a)118540238 $v zg", "043 $a XA-DE $a XA-IT", "092 $a 19880701", "093 $a piz", "095 $a 1",
        "097 $a p", "098 $a f $a s", "100 $p Goethe, Johann Wolfgang <<von>> $d 1749-1832", "375 $a 1",
        "500 $P Karl August $n I. $c Sachsen, Herzog $d 1757-1828 $4 beza $v Freund $9 (DE-588)...",
        "548 $a 1749-1832 $4 datl", "550 $s Schriftsteller $4 berc $9 (DE-588)4053309-8", "551 $g Weimar $4 orts",
        "667 $a rda", "678 $b Dichter", "903 $e DE-101 $r DE-101",
    ]  # fmt: skip
    assert converted("\n".join(lines), to="aleph").decode() == "\n".join([*lines, "\n"])


def test_a_fragment_in_aleph_is_not_taken_for_pica3():
    assert headings(converted("100 $POtto$lvon Freising", to="aleph")) == ["Otto, von Freising"]


def holds_for(given, formats):
    """Each format gives the findings of the original, or else a loss beyond what reading counts. Triples alike."""
    found, triples, read = rules(given), statements(given), Counter(summary(given).unmapped)
    is_plain = not any(predicate == "recordType" for _, predicate, _ in triples)
    for to in formats:
        output, unmapped = conversion(given, to)
        if not unmapped - read:
            assert rules(output) == found, to
            assert is_plain or {each for each in statements(output) ^ triples if each[1] != "irregularity"} == set(), to


@pytest.mark.parametrize("name", ["rules/right.pica3", "references/gnd.pica3", "rules/plain-dates.ttl"])
def test_each_format_keeps_the_findings_or_reports_a_loss(name):
    holds_for(CASES / name, OUTPUT_FORMATS)


@pytest.mark.slow
@pytest.mark.parametrize("to", RECORD_FORMATS)
@pytest.mark.parametrize(
    "name", ["persons-200-2012.dat", "dnb-2017-redirects.xml", "dnb-2017-persons.xml", "winibw-2012-pica3.txt"]
)
def test_real_records_keep_their_findings(records, name, to):
    """Nearly every real record loses something, such as its status date. But none of that may change a finding."""
    assert rules(converted(records / name, to=to)) == rules(records / name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["dnb-2025.mrc", "mixed-2022.dat", "dnb-2017-redirects.xml", "persons-200-2012.dat"])
def test_real_records_come_back_from_aleph(records, name):
    changed = statements(converted(records / name, to="aleph")) ^ statements(records / name)
    assert {predicate for _, predicate, _ in changed} <= {"statusDate", "irregularity"}  # that quotes its field


@pytest.mark.slow
def test_the_examples_keep_their_findings_or_report_a_loss():
    for path in sorted(EXAMPLES.glob("*.aleph")):
        holds_for(path, RECORD_FORMATS)


def test_a_plain_link_to_another_type_is_an_irregularity():
    place = '<https://d-nb.info/gnd/4066009-6> gndo:preferredNameForThePlaceOrGeographicName "Wien" .'
    for predicate, count in (("professionOrOccupation", 1), ("placeOfBirth", 0), ("affiliation", 0)):
        text = f"{PLAIN}gndo:{predicate} <https://d-nb.info/gnd/4066009-6> .\n{place}"
        assert rules(text)["link-target-type"] == count
