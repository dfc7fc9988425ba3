"""Each rule on its own examples, at its boundaries, and on real records."""

import re
from collections import Counter

import pytest

import gndgraph
from benchmarks.corpus import number
from gndgraph.api.sources import reading_of
from gndgraph.validation.rulebook import choose, rulebook
from gndgraph.validation.run import fresh_findings
from helpers import EXAMPLES, A, B, C, D, converted, missing, placeless, record, source, stub

RULES = {rule.rule: rule for rule in gndgraph.rules()}


def findings(given, **options):
    """Trying corrections would double the time, and has its own tests."""
    return list(fresh_findings(reading_of(source(given)), choose(**options)))


def fired(given, **options):
    return {each.rule for each in findings(given, **options)}


# The examples of two rules need --against, and are run with the comparisons that feed them.
@pytest.fixture(scope="module", params=[name for name in RULES if name not in ("possible-duplicate", "possible-link")])
def rule(request):
    """The tests of one rule run in a row, and so share its compiled shapes."""
    return RULES[request.param]


@pytest.fixture(scope="module")
def found_alone(rule):
    return findings(rule.wrong, select=rule.rule, profile=rule.profiles[0])


def test_the_wrong_example_fires_and_the_right_one_does_not(rule):
    book = rulebook()
    # Profiles that give a rule the same shapes would repeat the same check.
    for profile in {tuple(book.shapes_of(rule.rule, each)): each for each in reversed(rule.profiles)}.values():
        assert fired(rule.wrong, select=rule.rule, profile=profile) == {rule.rule}
        assert not fired(rule.right, select=rule.rule, profile=profile)


def plain(name, *statements, kind="DifferentiatedPerson"):
    prefixes = "@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix gnd: <https://d-nb.info/gnd/> .\n"
    predicate = "preferredNameForTheFamily" if kind == "Family" else "preferredNameForThePerson"
    return prefixes + " ; ".join([f'gnd:{A} a gndo:{kind} ; gndo:{predicate} "{name}"', *statements]) + " .\n"


# The mistake in the example of these rules is lost in plain triples, which show others.
WRONG_IN_TRIPLES = {
    "life-dates-form": plain("Muster, Anna", 'gndo:dateOfBirth "[ca. 1508]"'),
    "life-dates-once": plain("Muster, Anna", 'gndo:dateOfBirth "1850", "1870"'),
    "exact-date-form": plain("Muster, Anna", 'gndo:dateOfBirth "1850-02-30"'),
    "gender-code": plain("Muster, Anna", "gndo:gender <https://example.org/w>"),
    "link-target-kind": plain("Muster, Anna", f"gndo:placeOfBirth gnd:{A}"),
    "role-gender": plain(
        "Muster, Anna",
        "gndo:gender <https://d-nb.info/standards/vocab/gnd/gender#female>",
        f'gndo:hasRelationship [ gndo:familialRelationship gnd:{A} ; gndo:functionOrRoleAsLiteral "Vater" ]',
    ),
    "duplicate-field": plain("Muster, Anna", "gndo:placeOfBirth gnd:4066009-6, gnd:4005728-8").replace(
        f"gnd:{A}", "<https://example.org/anna>"
    ),
    "scripture-dates": converted("100 $PMarkus$lEvangelist\n548 $c1. Jh.$4datl", gnd_only=True),
    "family-name-form": plain("Familie Hahn, Familie : 20. Jh.", kind="Family"),
    "family-no-life-dates": plain("Hahn, Familie : 20. Jh.", 'gndo:dateOfBirth "1900"', kind="Family"),
}


def test_plain_triples_decide_a_rule_or_leave_it_silent(rule):
    options = {"select": rule.rule, "profile": rule.profiles[0]}
    wrong = WRONG_IN_TRIPLES.get(rule.rule) or converted(rule.wrong, gnd_only=True)
    assert bool(fired(wrong, **options)) != rule.needs_catalogue_layer
    assert not fired(converted(rule.right, gnd_only=True), **options)


def test_a_rule_says_the_same_alone_and_among_all_and_on_its_own_output(rule, found_alone):
    found = findings(converted(rule.wrong), profile=rule.profiles[0])
    among_all = [each for each in found if each.rule == rule.rule]
    assert placeless(among_all) == placeless(found_alone)


def test_messages_name_the_value_in_both_languages(rule, found_alone):
    english, german = found_alone[0], findings(rule.wrong, select=rule.rule, profile=rule.profiles[0], lang="de")[0]
    assert english.message != german.message
    for finding in (english, german):
        assert "{" not in finding.message
        assert all(part.rstrip(".") in finding.message for part in (finding.value or "").split("; "))


def test_names_levels_and_profiles_are_those_of_the_rulebook(corpus):
    path = corpus.parent / "RULES.md"
    text = path.read_text(encoding="utf-8") if path.exists() else missing("the rulebook is absent")
    listed = {}
    for group, section in re.findall(r"(?ms)^## (\w+)\n(.*?)(?=^## )", text):
        for names, marks, level in re.findall(r"(?m)^\| ([a-z, -]+?)((?: [×†])*) \| ([EWI]) \|", section):
            listed |= dict.fromkeys(names.split(", "), (group, level, "×" in marks, "†" in marks))
    assert len(listed) == 89
    ours = {
        name: (
            rule.group,
            rule.severity[0].upper(),
            rule.spans_records,
            "rda" in rule.profiles and "transition" not in rule.profiles,
        )
        for name, rule in RULES.items()
    }
    assert {name: ours[name] for name in listed} == listed


def identities(*links, basic=(), codes="", subject=()):
    """Records A, B, C …, each given by the links it has. `codes` are the last letters of their entity codes."""
    numbers, texts = (A, B, C, D), []
    for index, targets in enumerate(links):
        fields = [f"500 !{numbers[target]}!$4pseu" for target in targets] + [f"008 pi{codes.ljust(4, 'p')[index]}"]
        fields += ["667 Basic Heading"] * (index in basic) + ["011 s"] * (index in subject)
        texts.append(record(numbers[index], f"Name{index}, X", *fields))
    return "".join(texts)


BOUNDARIES = {
    "preferred-name": (["400 Kasner, Angela", "100 A, B\n100 A, B"], [stub(A, B), stub(A)]),
    "identifier": (
        [
            "035 gnd/4034724-3\n100 A, B",
            "006 http://d-nb.info/gnd/118540238\n035 gnd/118613723\n100 A, B",
            "100 A, B\n500 !118540239!$4bezf",
            "100 A, B\n550 !040533095!Maler$4berc",
        ],
        [
            "035 gnd/275-6\n100 A, B",
            "035 gnd/10062280-X\n100 A, B",
            "035 gnd/1416275754\n100 A, B",
            "100 A, B\n550 !040743357!$4berc",
        ],
    ),
    "entity-code": (
        ["008 wit\n100 A, B"],
        ["100 A, B", "005 Tp1e\n100 A, B", "005 Tn3\n100 A, B", "008 pxl;szz\n100 A, B"],
    ),
    "individualized": (
        ["100 A, B\n043 ZZ\n670 M"],
        ["100 A, B\n377 ger", "100 A, B\n672 Werk", "100 A, B\n551 Bonn$4ortw"],
    ),
    "name-record": (["005 Tn3\n100 A, B\n678 $bMaler"], ["005 Tn3\n100 A, B\n672 Werk\n667 VD-17"]),
    "country-code": (["008 pif\n100 $PA$lFamilie"], ["043 ZZ\n100 A, B", "005 Tn3\n100 A, B", "005 Tp1e\n100 A, B"]),
    "country-code-value": (
        ["043 XA-DE;XA-FR;XA-GB;XA-IT;ZZ\n100 A, B", "043 XA-XX\n100 A, B"],
        ["043 XA-DE-BY;XA-DXDE;XR;ZZ\n100 A, B"],
    ),
    "gender-code": (["100 $p A, B\n375 $a 3"], ["100 $p A, B\n375 $a 2"]),
    "language-code": (["100 A, B\n377 de", "100 A, B\n377 deu"], ["100 A, B\n377 fro;qaa"]),
    "living-address": (
        ["100 A, B\n678 $bHauptstraße 12, 10115 Berlin", "100 A, B\n548 1970$4datl\n678 $bAnschrift: Am Markt"],
        [
            "100 A, B\n678 $bAdresse: Fleet Street. - Zeitraum: 1687-1725",
            "100 A, B\n548 1950$b2001$4datl\n678 $ba@example.org",
            "100 A, B\n548 1850$4datl\n678 $bHauptstraße 12",
        ],
    ),
    "name-structure": (["028A $dHermann"], ["100 Müller"]),
    "name-punctuation": (["100 $p Droste, Annette <<von>", "100 $PFugger$lFamilie: 1367-"], ["100 $PMeister <Rhein>"]),
    "numbering-form": (["100 $PA$nII", "100 $PA$nVIIII.", "100 $PA$n."], ["100 $PA$nXXIII.", "100 $PA$nLXXII."]),
    "numbering-position": (["100 $PPius XII"], ["100 $PMalcolm X"]),
    "kinship-term-position": (
        ["100 Dumas, Alexandre père", "100 Hatfield, Frederick C. II.", "100 Bullinger, Max$nII."],
        ["100 Sen, Amartya", "100 Lenin, Vladimir I."],
    ),
    "prefix-position": (
        ["100 Goethe, Johann Wolfgang von", "100 Stein, Karl$cvom"],
        ["043 XD-US\n100 Von Neumann, John", "100 Vom Stein, Karl", "100 Goethe, J.$cvon\n400 Von Goethe, J."],
    ),
    "pseudo-name-variant": (
        [],
        ["100 $PAmbrosiaster\n400 $PPseudo-Ambrosius", "100 $PPseudo-Origenes\n400 $PPseudo-Origen"],
    ),
    "rank-in-name": (
        ["100 Wood, John$lProf. Dr.", "100 Merkel, Dr. Angela"],
        ["100 $PSeuss$lDr.", "100 Pompidou, Georges$lMme."],
    ),
    "dates-in-name": (["100 Hesse, Hermann (1877-1962)"], ["100 $PBlink-182", "100 $PKarolinger$lDynastie : 751-987"]),
    "life-dates-form": (
        ["100 A, B\n548 ca. 1960$4datl", "100 A, B\n548 01.02.1960$4datl"],
        ["100 A, B\n548 v44$b16XX$4datl", "100 A, B\n548 $d16. Jh.$4datl"],
    ),
    "exact-date-form": (
        [
            f"100 A, B\n548 {day}$4datx"
            for day in ("31.04.1900", "29.02.1900", "29.02.1901", "01.13.1900", "1.1.1900", "01.01.0747")
        ],
        [f"100 A, B\n548 {day}$4datx" for day in ("29.02.2000", "29.02.1904", "31.12.747", "XX.05.1900", "15.03.v44")],
    ),
    "exact-dates-agree": ([], ["100 A, B\n548 1530$4datl\n548 25.08.1530$4datx\n548 25.08.1540$4datx"]),
    "date-order": (
        [
            "100 A, B\n548 v347$bv427$4datl",
            "100 A, B\n548 02.03.1900$b01.03.1900$4datx",
            "100 A, B\n510 X$4affi$Z1995-1981",
        ],
        ["100 A, B\n548 1900$b1900$4datl", "100 A, B\n548 987$b1328$4datw", "100 A, B\n548 16XX$b1650$4datl"],
    ),
    "heading-dates": (
        ["093 $a piz\n100 $p A, B $d 1954-", "100 $p A, B\n400 $p C, D $d 1945-\n548 $a 1954- $4 datl"],
        ["100 $p A, B $d 1954-"],
    ),
    "living-exact-date": (
        [record(A, "A, B", "548 01.01.1903$4datx", changed=2013)],
        [
            record(A, "A, B", "548 01.01.1902$4datx", changed=2013),
            "008 pxl\n100 A, B\n548 19.09.1979$4datx",
            "100 A, B\n548 1950$b2001$4datl\n548 01.01.1950$4datx",
        ],
    ),
    "scripture-dates": (
        ["100 $PMose\n548 v1300$4datl\n550 Biblische Person$4obin"],
        ["100 Graham, Billy\n548 1918$4datl\n550 Evangelist$4berc"],
    ),
    "noble-class": (
        [],
        ["008 pik\n100 $PA$lBaden, Markgraf\n550 Markgraf$4adel", "100 $PDe Vere$lFamilie\n550 Graf$4adel"],
    ),
    "bishop-see": (
        ["100 $PA$lBischof"],
        ["100 $PNikolaus$lvon Kues, Kardinal", "100 $PA$lMainz, Erzbischof, Kurfürst, Kardinal"],
    ),
    "religious-title-modern": (
        ["100 Grün, Anselm$lOSB", "100 Wolf, Notker$lBenediktiner, Abtprimas"],
        ["100 $PCuthbert$lFather, O.S.F.C."],
    ),
    "title-relation": (["100 $PPius$nX.$lPapst"], ["100 $PPius$nX.$lPapst\n550 Papst$4obin"]),
    "saint-in-name": (
        ["100 $PA$lÖsterreich, Herzog\n550 Heiliger$4obin"],
        ["100 $PLudwig$lFrankreich, König\n550 Heiliger$4obin", "100 A, B\n550 Heiliger$4them"],
    ),
    "saint-exception": (
        ["100 $PA$lFrankreich, König, Heiliger"],
        ["100 $PA$lHeiliges Römisches Reich, Kaiser", "100 $PA$lÖsterreich, Herzog, Heiliger"],
    ),
    "saint-order": (["100 $PLydia$lBiblische Person, Heilige"], ["100 $PLydia$lHeilige, Biblische Person"]),
    "blessed-in-name": (["100 A, B\n400 A, B$lSelige"], ["100 Seliger, Max"]),
    "identity-link-target": ([identities([0])], [identities([1])]),
    "identity-link-back": (
        [],
        [
            identities([1]),
            record(A, "A, B", f"500 !{B}!$4pseu") + record(B, "C, D", f"039 gnd/{C}", f"500 !{A}!$4nawi"),
        ],
    ),
    "basic-heading-missing": (
        [
            identities([1], []),
            identities([2], [2], [], codes="zzs", basic=[0]),
        ],
        [identities([1], [], codes="zs", basic=[1]), identities([1], [2]), identities([1], [2], [3], [], basic=[3])],
    ),
    "basic-heading-once": (
        [identities([1], [2], [3], [], basic=[0, 3])],
        [identities([2], [2], [0, 1], codes="zzs", basic=[0, 1, 2])],
    ),
    "basic-heading-star": (
        [],
        [identities([1, 2], [0, 2], [0, 1]), identities([1], [0, 2], [], codes="zps", basic=[0])],
    ),
    "family-type": (["008 pif\n100 $PA$lFamilie\n400 $PB"], ["008 pif\n100 $PA$lZunft : 1500"]),
    "family-date-in-name": (["100 $PA$lFamilie : Strauss, Levi, 1829-1902"], ["100 $PA$lFamilie : 18./19. Jh."]),
    "family-date-relation": ([], ["100 $PA$lDynastie : 751-987\n548 751$b987$4datf"]),
    "member-link-target": (
        [],
        [record(A, "$PA$lFamilie", f"500 !{B}!$4mitg") + record(B, "A, B"), record(A, "A, B", f"500 !{B}!$4mitg")],
    ),
    "relation-code-missing": (["100 A, B\n548 1900"], []),
    "relation-code-unknown": (
        ["100 A, B\n550 Bonn$4ortg", "100 A, B\n548 1900$4akad"],
        ["100 A, B\n550 Deutsch$4spra"],
    ),
    "link-to-retired": (
        [
            record(A, "A, B", f"500 !{B}!$4bezf") + other
            for other in (stub(B), record(C, "C, D", f"039 gnd/{B}"), record(B, "C, D", "010 u", f"682 !{C}!"))
        ],
        [record(A, "A, B", f"500 !{B}!$4bezf") + other for other in ("", record(B, "C, D", f"039 gnd/{B}"))],
    ),
    "kinship-consistent": (
        [record(A, "A, B", f"500 !{B}!$4bezf$vVater") + record(B, "C, D", f"500 !{A}!$4bezf$vVater")],
        [
            record(A, "A, B", f"500 !{B}!$4bezf$vVater", "548 v63$4datl")
            + record(B, "C, D", f"500 !{A}!$4bezf$vSohn", "548 v100$4datl")
        ],
    ),
    "person-unique": ([], [record(A, "A, B") * 2, "005 Tn3\n100 A, B\n\n005 Tn3\n100 A, B"]),
    "transition-noble-title": (
        [],
        ["100 Trenck, Friedrich$lFreiherr von der\n548 1726$b1794$4datl", "043 XA-SE\n100 A, B$lGraf\n548 1950$4datl"],
    ),
    "transition-saint": (["100 $PKatharina$lvon Siena, Heilige"], []),
}


@pytest.mark.parametrize(
    ("name", "text", "is_wrong"),
    [(name, text, not side) for name, sides in BOUNDARIES.items() for side in (0, 1) for text in sides[side]],
)
def test_boundaries(name, text, is_wrong):
    assert bool(fired(text, select=name, profile=RULES[name].profiles[0])) == is_wrong


def test_the_current_profile_needs_a_basic_heading_only_for_subject_cataloguing():
    options = {"select": "pseudonyms", "profile": "current"}
    assert not fired(identities([1, 2], [0, 2], [0, 1]), **options)
    assert fired(identities([1], [0], subject=[1]), **options) == {"basic-heading-missing"}


def test_a_cycle_is_found_among_many_ancestors(many):
    cycle = record("118540238", "A, B", "500 !118613723!$4bezf$vSohn") + record(
        "118613723", "C, D", "500 !118540238!$4bezf$vEnkel"
    )
    text = converted(b"".join(many.read_bytes().splitlines(True)[:300])) + converted(cycle)
    assert {each.id for each in findings(text, select="kinship-consistent")} == {"118540238", "118613723"}


def test_the_message_for_twin_families_names_what_to_add():
    assert ["Sylt" in each.message for each in findings(RULES["family-unique"].wrong, select="family-unique")] == [
        True,
        False,
    ]


def test_a_finding_stands_at_the_line_of_its_field():
    text = "100 Müller, Herta\n548 1953$4datl\n548 17.08.1953$4datx\n400 Müller, H.$4xxxx\n043 DE"
    lines = {each.rule: (each.field, each.line) for each in findings(text)}
    assert lines == {"living-exact-date": ("548", 3), "variant-code": ("400", 4), "country-code-value": ("043", 5)}


def test_the_examples_have_just_their_labelled_mistakes():
    labels = re.findall(r"(?m)^# ([a-z-]+):", (EXAMPLES / "mistakes.pica3").read_text(encoding="utf-8"))
    assert [each.rule for each in gndgraph.validate(EXAMPLES)] == ["life-dates-once", *labels]


@pytest.mark.slow
def test_counts_that_were_made_independently(ten_thousand):
    expected = {
        "life-dates-once": 24,
        "occupation-once": 33,
        "family-no-life-dates": 17,
        "family-place-once": 1,
        "country-code": 5195,
    }
    assert Counter(each.rule for each in gndgraph.validate(ten_thousand, select=list(expected))) == expected


@pytest.mark.parametrize(("twins", "named"), [(21, 20), (22, 0), (60, 0)])
def test_a_finding_names_up_to_twenty_twins(twins, named):
    text = "".join(record(number(serial), "Wood, John", "548 1811$4datl") for serial in range(twins))
    found = findings(text, select="person-unique")
    assert len(found) == twins
    assert {each.message.count("Wood, John") for each in found} == {named}
    assert {"more than 20 others" in each.message for each in found} == {not named}
