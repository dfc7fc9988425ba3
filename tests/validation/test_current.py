"""Today's rules: their boundaries in every notation, the changes to older rules, and real records."""

import csv
import re
from collections import defaultdict

import pytest

import gndgraph
from gndgraph.formats.rdf.terms import sh
from gndgraph.formats.records.fields import schedule
from gndgraph.formats.vocabularies import words
from gndgraph.validation.rulebook import rulebook
from helpers import A, B, C, converted, findings, fired, missing, record, run, said

ISNI = "0000 0001 2103 2683"


def person(*fields):
    return "\n".join(["100 Muster, Anna", *fields])


def aleph(*fields):
    return "\n".join(["100 $p Muster, Anna", *fields])


def pica(*fields):
    return "\n".join(["002@ $0Tp1", "028A $dAnna$aMuster", *fields])


def marc(*fields):
    xml = ""
    for field in ("075 $bp$2gndgen", "100 $aMuster, Anna", *fields):
        parts = "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in field.split("$")[1:])
        xml += f'<datafield tag="{field[:3]}" ind1="1" ind2=" ">{parts}</datafield>'
    return f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nz  a2200000nc 4500</leader>{xml}</record>'


def kin(role, role_back):
    return record(A, "A, B", f"500 !{B}!$4bezf$v{role}") + record(B, "C, D", f"500 !{A}!$4bezf$v{role_back}")


def two(field, other, *more):
    return record(A, "A, B", field) + record(B, "C, D", other, *more)


BOUNDARIES = {
    "field-unknown": (
        [person("670 X$qy"), person("110 X"), pica("033A $aX"), pica("041R $9040533093$qx"), marc("245 $aX"),
         marc("670 $aX$qy"), aleph("599 $a X"), aleph("548 $a 1900 $b 1950 $4 datl")],
        [person("901 $z2012-09-24$bx$ay", "260 !...!X", "692 Titel", "670 X$Cy$5DE-1"),
         pica("001@ $xy", "070A/03 $0x", "041R $9040533093$7Ts1$Vsaz$Agnd$04053309-8$aMaler$4berc"),
         marc("500 $aMann, Thomas$tTristan$4rela", "692 $aTitel", "400 $9U:Cyrl$9L:rus$aМустер$wr$ix$ey"),
         aleph("970 $a 118613723", "970 $a 4054714-0")],
    ),
    "field-repeated": (
        [pica("008A $af", "008A $as"), marc("377 $ager", "377 $aeng"), aleph("098 $a f", "098 $a s")],
        [person("375 m", "375 f", "675 A", "675 B", "043 XA-DE", "043 XA-FR$5DE-1"), marc("065 $a12.2p", "065 $a13.4p"),
         aleph("093 $a piz", "097 $a p", "098 $a f", "667 $a rda", "903 $e DE-1")],
    ),
    "subfield-repeated": (
        [person("550 !...!Maler$4berc$4beru"), pica("060R $a1900$a1901$4datl"), marc("550 $aMaler$4berc$4beru"),
         aleph("400 $P Anna $n I. $n II.")],
        [person("400 A, B$vx$vy"), marc("550 $0(DE-101)040374572$0(DE-588)4037457-9$aMaler$4berc$4https://example.org/a"),
         pica("022R $9040991997$7Tpz$aGoethe$7Tu1$tGötz$4rela")],
    ),
    "subfield-missing": (
        [person("550 $4berc"), person("500 $4bezf"), person("548 $4datl"), marc("678 $aMalerin"), pica("041R $4beru")],
        [person("550 !040533093!$4berc", "678 Quelle$bMalerin"), aleph("678 $a Malerin")],
    ),
    "subset-missing": (
        [marc("042 $agnd1"), aleph("095 $a 1", "097 $a p")],
        [person("008 piz"), person("005 Tp1e"), marc("042 $agnd1", "079 $ag$qf")],
    ),
    "record-code": (
        [person("011 f;x"), person("012 f"), person("010 q"), marc("042 $agnd9"), aleph("098 $a F")],
        [person("005 Tpz", "011 a;s;z", "012 v;w", "010 d")],
    ),
    "link-target-type": (
        [pica("028R $9040533093$7Ts1$aMaler$4rela"), pica("028R $9123$7Tn3$aX$4beza"), aleph("550 $g Bonn $4 rela")],
        [pica("022R $9040991997$7Tpz$aGoethe$7Tu1$tGötz$4rela"), aleph("551 $g Bonn $4 ortg", "500 $P Anna $4 bezf")],
    ),
    "subject-category": ([person("065 12.2p;11.3p")], [person("065 00m;12.2;10.2dc;16.5p;31.3ab")]),
    "country-code-state": (
        [person("043 XA-CH-ZH"), person("043 XA-AT-9")],
        [person("043 XB-CN-54;XA-DXDE"), "008 pif\n043 XA-DE-BY\n100 $PFugger$lFamilie"],
    ),
    "external-identifier": (
        [person(f"024 {text}") for text in ("isni: 0000 0001 2103 2684", "isni: 0000 0001 2103 268", "wikidata: 42",
                                           "lccn: n 79021164", "ORCID: https://orcid.org/0000-0002-1825-0097")],
        [person(f"024 isni: {ISNI}", "024 orcid: 0000-0002-1694-233X", "024 lccn: n79021164", "024 viaf: 1 2")],
    ),
    "script-code": (
        [person("400 $UCyril%%Мустер"), person("400 $UCyrl$Lru%%Мустер"), person("700 $P孔子"), marc("400 $aМустер"),
         "008 pif\n100 $PRomanov$lFamilie\n400 $PРомановы$lFamilie"],
        [person("400 $PΩ-Mann", "400 Ḥāfiẓ, ʿAlī", "400 $P***", "700 $UHans$Lchi%%$P孔子")],
    ),
    "script-language": ([marc("700 $9U:Cyrl$aМустер")], [person("400 $UGrek%%$PΆννα")]),
    "preferred-name-latin": (["100 $PПётр$nI.$lRussland, Zar", "008 pif\n100 $P徳川$lFamilie"], ["100 $PΩ-Mann"]),
    "other-file-name": (
        [person("700 Muster, Anna$SDLC$2naf"), marc("700 $0(DLC)n 123$2naf")],
        [person("700 Muster, A.$vOriginal", "700 Muster, Anna$uhttps://example.org/1$2naf")],
    ),
    "sorting-mark": (
        [person("400 Muster, {Frau Anna"), marc("400 $a\x98Der\x9c Stricker"), aleph("400 $P <<Der>> Stricker")],
        [person("672 Der @Steppenwolf"), marc("400 $aMuster, Anna \x98von\x9c"), aleph("400 $p Muster, A. <<von>>")],
    ),
    "activity-dates-form": (
        [person("548 $c0747$4datw"), person("548 01.02.1900$4datw"), marc("548 $a16. Jh.$4datw")],
        [person("548 v44$b16XX$4datw", "548 $d16. Jh.$4datw", "548 $c01.02.1900$4datz"), marc("548 $a1563-$4datw")],
    ),
    "birth-placeholder": (
        [marc("548 $aXXXX-1900$4datl"), person("548 XX.XX.XXXX$b01.02.1900$4datx")],
        [person("548 18XX$bXXXX$4datl", "548 XX.XX.1850$4datx")],
    ),
    "individualized-level": (
        [person("005 Tp3", "550 Maler$4beru"), person("005 Tp2", "375 f", "548 1900$4datl", "550 i$4funk")],
        [person("005 Tp3", "550 Maler$4berc"), person("005 Tp5", "550 Maler$4beru", "550 Kunst$4them"),
         person("005 Tp6"), person("005 Tp1e"), "005 Tp1\n008 pif\n100 $PFugger$lFamilie"],
    ),
    "relation-code-obsolete": ([person("550 i$4funk")], []),
    "relation-code-entity": (
        [person("551 Bonn$4ortc"),
         *(f"008 pif\n100 $PA$lFamilie\n{f}" for f in ("551 B$4orts", "548 01.02.1900$4datx"))],
        ["008 pif\n100 $PA$lFamilie\n551 Bonn$4ortc", person("551 Bonn$4ortg", "548 01.02.1900$4datx")],
    ),
    "source-wording": (
        [person("670 Internet$uhttps://example.org")],
        [person("670 Internet", "670 Vorlage des Verlags", "667 Vorlage")],
    ),
    "email-address": (
        [person(f"{field}a@example.org") for field in ("667 ", "670 Mail$b", "670 Mail$umailto:", "680 ")]
        + [person("678 $bKontakt: anna (at) example.org")],
        [person("670 Profil$uhttps://example.org/a@b.org", "672 Leben@home.de", "678 $bAuf X: @muster")],
    ),
    "study-subject": ([aleph("550 $s Studium $4 stud")], [person("550 Fernstudium$4them")]),
    "designation-variant": (
        ["008 pxg\n100 $PZeus$lGott\n400 $PDias", "008 pxs\n100 $PA$lGeist\n400 $PB$lGeist, Heiliger"],
        ["008 pxg\n100 $PHera$lGöttin\n400 $PHere$lGöttin"],
    ),
    "designation-class": (["008 pxl\n100 $PA\n550 Detektiv$4berc"], ["008 pxl\n100 $PA\n550 Sagengestalt$4obin"]),
    "lifespan": (
        [person("548 1800$b1921$4datl"), person("548 v100$b50$4datl")],
        [person("548 1800$b1920$4datl"), person("548 16XX$b1700$4datl"), person("008 pxl", "548 1431$b1897$4datl")],
    ),
    "death-year-missing": (
        [record(A, "A, B", "548 1892$4datl", changed=2013)],
        [record(A, "A, B", "548 1893$4datl", changed=2013), person("548 19XX$4datl"), person("548 1500$4datw")],
    ),
    "date-future": (
        [record(A, "A, B", "548 2000$b2014$4datw", changed=2013), person("548 $c01.02.2999$4datz")],
        [record(A, "A, B", "548 2013$4datl", changed=2013), person("008 pxl", "548 2233$4datl"),
         person("548 v2600$bv2550$4datl", "548 $bv2560$4datw")],
    ),
    "active-before-birth": (
        [person("548 1900$4datl", f"548 {date}") for date in ("$c01.02.1899$4datz", "$b1850$4datw", "v44$4datw")],
        [person("548 1900$4datl", "548 1900$4datw", "548 $d19. Jh.$4datw"), person("548 v100$4datl", "548 v80$4datw")],
    ),
    "duplicate-field": (
        [person("043 XA-DE;XA-DE"), person("375 f", "375 f"), marc("065 $a12.2p", "065 $a12.2p"),
         pica(*["050E $aM"] * 2)],
        [person("550 Maler$4berc", "550 Maler$4beru", "667 X", "667 X"), marc("079 $ag$qh$uh")],
    ),
    "variant-same": (
        [marc("400 $aMuster, Anna")],
        [person("400 Muster, Anna$4nawi", "400 Muster, Anna$vRAK", "400 $PMuster, Anna")],
    ),
    "external-identifier-shared": (
        [two(f"024 isni: {ISNI}", f"024 isni: {ISNI.replace(' ', '')}"), two("024 kids: 12", "024 kids: 12")],
        [two("024 viaf: 12", "024 kids: 12"), two("024 viaf: 12", "024 viaf: 12", "010 u", f"682 !{A}!"),
         two("700 A$SDLC$0n 79021164", "700 A$SDLC$0n 79021164")],
    ),
    "kinship-reciprocal": (
        [kin("Vater", "Vater"), kin("Ehefrau", "Schwester"), kin("Mutter", "Enkel")],
        [kin("Mutter", "Tochter"), kin("Bruder", "Schwester"), kin("2. Ehefrau", "Ehemann"), kin("Ehefrau", "Cousin")],
    ),
    "occupation-gender": (
        [person("375 m", "550 Ärztin$4beru"), aleph("375 $a 1", "550 $s Kauffrau $4 berc")],
        [person("375 m;f", "550 Malerin$4berc"), person("550 Malerin$4berc"), person("375 m", "550 Malerin$4them")],
    ),
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "text", "is_wrong"),
    [(name, text, not side) for name, sides in BOUNDARIES.items() for side in (0, 1) for text in sides[side]],
)
def test_boundaries(name, text, is_wrong):
    assert bool(fired(text, select=name, profile="current")) == is_wrong


@pytest.mark.parametrize("name", ["lifespan", "death-year-missing", "date-future", "active-before-birth"])
def test_plain_triples_have_the_same_boundaries_for_dates(name):
    for side, texts in enumerate(BOUNDARIES[name]):
        assert [text for text in texts if bool(fired(converted(text, gnd_only=True), select=name)) == side] == []


@pytest.mark.parametrize(
    ("name", "text", "before", "today"),
    [
        ("living-exact-date", person("548 17.07.1990$4datx$vEinverständnis liegt vor"), ["info"], []),
        ("living-exact-date", person("548 17.07.1990$4datx$vlaut Verlag"), ["info"], ["info"]),
        ("pseudonym-own-record", person("400 Probe, Anna$4pseu"), ["info"], []),
        ("name-record", person("005 Tn3", "548 1900$4datl"), ["error"], []),
        ("spirit-designation", "008 pxs\n100 $PA$lGeist, Heiliger", [], ["error"]),
        ("living-address", person("678 $bAdresse: anna@example.org"), ["warning"], []),
        ("individualized", person("005 Tp3", "024 orcid: 0000-0002-1825-0097"), ["warning"], []),
        ("real-name-needs-pseudonym", person("008 piz", "400 Probe, Anna$4nawi"), ["warning"], ["info"]),
        ("real-name-needs-pseudonym", person("008 piz", "500 !...!Probe, Anna$4nawi"), ["warning"], ["warning"]),
    ],
)
def test_rules_that_have_changed(name, text, before, today):
    for profile, expected in (("rda", before), ("current", today)):
        assert [each.severity for each in findings(text, select=name, profile=profile)] == expected


@pytest.mark.parametrize("name", ["living-address", "living-exact-date"])
def test_a_changed_query_keeps_all_else_of_the_one_it_replaces(name):
    book = rulebook()
    before, today = (
        book.shapes.text(book.shapes.one(book.shapes_of(name, profile)[0], sh.sparql), sh.select).splitlines()
        for profile in ("rda", "current")
    )
    # Today, email-address reports the e-mail addresses, and with them the branch for other notes.
    before = [line for line in before if "gg:note" not in line and line.strip() != "UNION"]
    assert [line for line in before if line not in today and "@" not in line and "]at[" not in line] == []


@pytest.mark.parametrize("profile", ["rda", "current", "transition"])
def test_no_finding_quotes_an_editorial_note(profile):
    notes = ["667 GEHEIM geheim@example.org", "667 GEHEIM geheim@example.org$qGEHEIM$uGEHEIM"] * 2
    found = findings(person(*notes), profile=profile)
    assert sum("e-mail" in each.message and each.field == "667" for each in found) == 4
    assert [each for each in found if "geheim" in f"{each.message} {each.value} {each.fix}".lower()] == []


def test_a_finding_has_the_line_of_its_field_and_names_it_as_the_input_does():
    options = {"select": "field-unknown,subfield-repeated,external-identifier", "profile": "current"}
    for text, expected in (
        (person("024 viaf: 1", "024 wikidata: 1", "670 X$qy"), [("024", 3, "1"), ("670", 4, "670 $q")]),
        (pica("050E $aX$qy"), [("670", 3, "050E $q")]),
        (aleph("400 $P Anna $n I. $n II."), [("400", 2, "400 $n")]),
    ):
        assert [(each.field, each.line, each.value) for each in findings(text, **options)] == expected


def test_a_regular_record_gets_no_triple_for_the_rules_on_fields():
    assert "irregularity" not in said(person("005 Tp1", "400 Probe, Anna", "550 !...!Maler$4berc", "670 X"))


def test_records_that_share_an_identifier_meet_across_batches(small_batches):
    filler = "".join(f"100 Name{index}, X\n\n" for index in range(6))
    for field in ("024 kids: 12", "024 wikidata: Q42"):
        text = record(A, "A, B", field) + filler + record(B, "C, D", field)
        assert [each.id for each in findings(text, select="external-identifier-shared")] == [A, B]


def test_valid_subfields_are_no_slips(caplog):
    valid = [f"{tag} X$Cy" for tag in (670, 672, 675, 678, 680)] + ["024 viaf: 1$Cy$5z", "043 ZZ$Cy$5z", "375 f$Cy$5z"]
    converted(person(*valid, "670 X$qy"))
    assert [each.message.partition(": ")[2][:6] for each in caplog.records] == ["670 $q"]


@pytest.mark.parametrize(
    ("command", "years", "lines"),
    [
        (["validate"], (2017, 2025, 2013), 1),
        (["validate"], (2017, 2016), 0),
        (["validate", "--profile", "current"], (2025,), 0),
        (["publish", "-o", "dump"], (2025,), 1),
    ],
)
def test_recent_records_get_one_pointer_to_the_profile_current(tmp_path, command, years, lines):
    text = "".join(record(own, f"A{year}, B", changed=year) for own, year in zip((A, B, C), years, strict=False))
    assert run(*command, "-", "--jobs", 1, stdin=text, cwd=tmp_path).stderr.count("--profile current") == lines


@pytest.fixture(scope="module")
def reference(corpus):
    def text(name):
        path = corpus.parent / name
        return path.read_text(encoding="utf-8") if path.exists() else missing(f"{name} is absent")

    return text


@pytest.fixture(scope="module")
def listed(reference):
    rows = re.findall(r"(?m)^\|([a-z-]+)( ×)?\|([EWI])\|.*\|(both|current)\|.*\|(\d+)\*?\|$", reference("TODAY.md"))
    assert len(rows) == 35
    return rows


def test_names_levels_and_profiles_are_those_of_the_list(listed):
    rules = {rule.rule: rule for rule in gndgraph.rules()}
    for name, spans, level, profile, _ in listed:
        rule, profiles = rules[name], ("rda", "current") if profile == "both" else ("current",)
        assert (rule.spans_records, rule.severity[0].upper(), rule.profiles) == (bool(spans), level, profiles)


@pytest.mark.slow
def test_counts_that_were_made_independently(listed, ten_thousand):
    expected = {name: int(count) for name, *_, count in listed}
    expected["death-year-missing"] += 1  # 14337981X has datl 1886 and datx 1896, and the life years are those of datl
    records = {name: set() for name in expected}
    for finding in gndgraph.validate(ten_thousand, profile="current", select=list(expected)):
        # The counts leave out what two rules find besides: work in infancy, and a dead person without an end.
        if not re.search("starts in infancy|has a place of death", finding.message):
            records[finding.rule].add(finding.iri)
    assert {name: len(iris) for name, iris in records.items()} == expected


@pytest.mark.slow
def test_well_kept_records_get_no_new_error_or_warning_from_the_default_profile(listed, corpus):
    sources = [corpus / "dumps", *(corpus / "records").glob("*-202?.mrc"), *(corpus / "records").glob("lovelace*")]
    found = gndgraph.validate(sources, select=[name for name, *_ in listed])
    assert {each.severity for each in found} == {"info"}


def test_the_vocabularies_have_the_listed_codes_and_fields(reference):
    codes = defaultdict(set)
    for row in csv.DictReader(reference("codes.tsv").splitlines(), delimiter="\t"):
        codes[row["list"]].add(row["code"])
    kinds = {"005 level": "LevelCode", "010": "ChangeCode", "011": "SubsetCode", "012": "UsageCode"}
    assert {name: {word.text for word in words(kind)} for name, kind in kinds.items()} == {
        name: codes[name] for name in kinds
    }
    assert codes["065"] - {word.text for word in words("CategoryCode")} == {"(any other)"}
    for row in list(csv.DictReader(reference("fields.tsv").splitlines(), delimiter="\t"))[1:]:
        for kind in map(schedule("pica+").__getitem__, row["pica_plus"].split()):
            assert all(map(kind.allows, f"{row['subfields_once']} {row['subfields_repeatable']}".split()))
