"""What a finding says, and that doing as it says leads to a right record."""

import pytest

import gndgraph
from gndgraph.api.sources import reading_of
from gndgraph.validation.checker import whole_profile
from gndgraph.validation.findings import in_language
from gndgraph.validation.notations import in_notation
from gndgraph.validation.rulebook import PROFILES
from gndgraph.validation.run import fresh_findings
from gndgraph.validation.suggestions import nearest_codes
from helpers import converted, findings, fired, source

INCOMPLETE = "country-code,individualized,title-relation,designation-class,death-year-missing"
FAMILY = "008 pif\n100 $PHahn$lFamilie : 1700-1800 : Sylt\n550 !...!Familie$4obin\n"
CARROLL = "008 pip\n100 Carroll, Lewis\n500 !...!Dodgson, Charles L.$4nawi\n667 Basic Heading\n\n"
DODGSON = "008 piz\n100 Dodgson, Charles L.\n500 !...!Carroll, Lewis$4nawi\n"
STAR = (
    "008 pip\n100 Peters, Ellis\n500 !...!Pargeter, Edith$4nawi\n500 !...!Redfern, John$4pseu\n667 Basic Heading\n\n"
    "008 piz\n100 Pargeter, Edith\n500 !...!Peters, Ellis$4pseu\n\n"
    "008 pip\n100 Redfern, John\n500 !...!Peters, Ellis$4pseu\n500 !...!Pargeter, Edith$4nawi$vx\n"
)


def messages(text, **options):
    return [each.message for each in findings(text, ignore=INCOMPLETE, **options)]


@pytest.mark.parametrize(
    ("text", "advice", "old", "new"),
    [
        ("008 pxg\n100 $PGanesha$lGottheit", "replace any other designation", "Gottheit", "Gott"),
        ("008 pxs\n100 $PSeth$lGeistwesen", "replace any other word", "Geistwesen", "Geist"),
        ("008 pxl\n100 $PSiegfried$lSagengestalt", "replace a narrower term", "Sagengestalt", "Fiktive Gestalt"),
        ("008 piz\n100 $PPoseidon$lGott", "Replace the code in 008 with pxg", "piz", "pxg"),
        (CARROLL + DODGSON, "replace nawi with pseu", "Lewis$4nawi", "Lewis$4pseu"),
        (STAR, "Remove this link", "500 !...!Pargeter, Edith$4nawi$vx\n", ""),
        (FAMILY + "551 Sylt$4ortc\n548 1700$b1800$4datl", "Replace the code datl with rela", "datl", "rela"),
        (FAMILY + "551 Sylt$4ortc\n548 1700$b1800$4datw", "replace that code", "datw", "rela"),
        (
            FAMILY + "548 1700$b1800$4rela\n551 Kiel$4ortc",
            "give any other place the code rela",
            "Kiel$4ortc",
            "Kiel$4rela\n551 Sylt$4ortc",
        ),
        ("100 Hoffmann, Ernst\n400 Hoffmann, Ernst Theodor$navo", "Put $4 before the code", "$navo", "$4navo"),
        ("100 Goethe, Johann$lvon", "Move the prefix to $c", "$l", "$c"),
        ("100 Saur, Karl$cJr.", "move a title, epithet or designation to $l", "$c", "$l"),
        ("100 Hermann Hesse", 'Write "Surname, Forename"', "Hermann Hesse", "Hesse, Hermann"),
        ("100 $PHaakon$nVII.$lKönig, Norwegen", "Replace $l with", "König, Norwegen", "Norwegen, König"),
        ("100 $PBalduin$lTrier Erzbischof", "Replace $l with", "Trier", "Trier,"),
        ("100 $PPius$nIX.\n550 !...!Papst$4obin", "Enter Papst", "IX.", "IX.$lPapst"),
        ("100 $PPius$nIX.$lPapst\n550 !...!Papst$4adel", "Replace its code with obin", "adel", "obin"),
        ("100 Seyff, Hans\n548 $c08.06.1493$4datw", "Replace the code datw with datz", "datw", "datz"),
        ("100 Seyff, Hans\n548 $c1493$4datz", "replace the code with datl or datw", "datz", "datw"),
        ("100 Mann, Klaus\n500 Mann, Thomas$4beza$vVater", "Replace the code with bezf", "beza", "bezf"),
    ],
)
def test_all_findings_give_one_advice_and_following_it_ends_them(text, advice, old, new):
    said = messages(text)
    assert said
    assert [each for each in said if advice not in each] == []
    assert messages(text.replace(old, new)) == []


@pytest.mark.parametrize(
    "text",
    [
        "008 pxg\n100 $PGanesha$lGottheit, Gott",
        "008 pxs\n100 $PSeth$lGeistwesen, Geist",
        CARROLL + DODGSON.replace("piz", "pip"),
    ],
)
def test_adding_where_replacing_was_meant_does_not_pass(text):
    assert messages(text)


@pytest.mark.slow
@pytest.mark.parametrize("profile", PROFILES)
def test_no_right_example_has_an_error_under_any_rule(profile):
    rules = [rule for rule in gndgraph.rules() if profile in rule.profiles]
    found = [
        (rule, each)
        for rule in rules
        for each in fresh_findings(reading_of(source(rule.right)), whole_profile(profile))
    ]
    assert [(rule.rule, each.rule) for rule, each in found if each.severity == "error"] == []


def test_a_code_without_its_mark_is_no_numbering():
    (finding,) = findings("100 Hoffmann, Ernst\n400 Hoffmann, Ernst Theodor$navo", ignore=INCOMPLETE)
    assert (finding.rule, finding.message[-20:]) == ("variant-code", 'Did you mean "navo"?')


@pytest.mark.parametrize(
    ("typed", "kind", "codes"),
    [
        ("Orts", "CodeOf551", ("orts",)),
        ("беру", "CodeOf550", ("beru",)),
        ("dat1", "CodeOf400", ()),
        ("bzef", "CodeOf500", ("bezf",)),
        ("ber", "CodeOf550", ("berc", "beru")),
        ("ort", "CodeOf551", ()),
        ("deu", "LanguageCode", ("ger",)),
        ("fr", "LanguageCode", ("fre",)),
        ("DE", "CountryCode", ("XA-DE",)),
        ("XA-JP", "CountryCode", ("XB-JP",)),
        ("XA-QQ", "CountryCode", ()),
    ],
)
def test_the_nearest_code(typed, kind, codes):
    assert nearest_codes(typed, kind) == codes


def test_values_are_quoted_and_the_offer_is_made_in_each_language():
    text = "100 Hemingway, Ernest\n550 Maler$4ber"
    (english,), (german,) = (findings(text, select="relation-code-unknown", lang=lang) for lang in ("en", "de"))
    assert english.message.startswith('The code "ber" is')
    assert english.message.endswith('Did you mean "berc" or "beru"?')
    assert german.message.endswith("Meinten Sie „berc“ oder „beru“?")
    assert in_language(english, "de") == german


def test_fields_have_the_names_that_the_input_has_for_them():
    pica3, aleph = "008 piz\n100 $PPoseidon$lGott", "093 $a piz\n100 $P Poseidon $c Gott"
    marc = converted(pica3, to="marcxml")
    for given, name in ((pica3, "008"), (aleph, "093"), (marc, "075 (gndspec)")):
        assert f"the code in {name} with" in messages(given, select="designation-code")[0]
    assert "Replace $c with" in messages("100 $P Haakon $c König, Norwegen")[0]
    assert "1 (male) or 2" in messages("100 $p Merkel, Angela\n375 $a w")[0]
    assert in_notation("Move $n before $l, not to $c or 1008.", "marc", "100") == (
        "Move $b before $c, not to $a (<<…>>) or 1008."
    )
    assert in_notation("$c is a year.", "aleph", "548") == "$c is a year."


@pytest.mark.parametrize(
    "text",
    [
        "100 $PTenskwatawa$lProphet\n548 1775$b1836$4datl\n550 Prophet$4berc",
        "100 $PAbraham$lPatriarch\n550 !...!Biblische Person$4obin",
        "100 $PJakob$lPatriarch",
        "008 pxl\n100 Almaviva, Rosina$lGräfin, Fiktive Gestalt",
        "043 XA-DE\n100 Nieden, Anna$czur",
        "043 XA-DE\n100 Zur Nieden, Anna",
        "008 pip\n100 $PLady Gaga",
        "100 Baron Cohen, Sacha",
        "100 Seneca, Lucius Annaeus$lPhilosophus",
        "100 $PEleonore von Aquitanien$lEngland, Königin",
        "100 $PMeister von Flémalle",
        "100 $PLudwig$lder Heilige\n375 m",
        "008 pik\n100 $PFriedrich Wilhelm$lBrandenburg, Großer Kurfürst",
        "008 pik\n100 $PAkamapichtli$lTenochtitlán, Tlatoani",
    ],
)
def test_no_false_alarm(text):
    assert not fired(text, ignore=INCOMPLETE)
