"""Mistakes that a rule's own example does not show, each beside the record that its advice leads to."""

import pytest

from helpers import findings, fired

FAMILY = "008 pif\n100 $PFugger$lFamilie : 1367-"
RULER = "008 pik\n100 $PErnst$lGotha, Herzog"
LIFE = "100 A, B\n548 1877$b1962$4datl"
OLDER = "002 0001:01-01-13 12:00:00\n100 A, B\n400 Müller, ...\n"

# The rule, the record with a gap, and what is wrong and what is right in the gap.
CASES = [
    ("prefix-form", "100 {}", "Brien, Flann$cO'", "O'Brien, Flann"),
    ("prefix-form", "100 $PHeinrich$nVIII.{}$lEngland, König", "$cvon", ""),
    ("prefix-position", "100 {}", "Beethoven van, Ludwig", "Beethoven, Ludwig$cvan"),
    ("prefix-position", "100 {}", "Gasset, José Ortega y", "Ortega y Gasset, José"),
    ("name-punctuation", "100 A, B\n400 Kasner,{}Angela", "", " "),
    ("name-direct-order", "100 {} Balthazar", "Arnoullet, Veuve de", "$PVeuve de"),
    ("personal-name-inverted", "100 A, B\n400 {}Grün, Hans", "$P", ""),
    ("forename-ellipsis", "100 A, B\n400 {}", "Müller, ...", "$PMüller"),
    ("numbering-position", "100 $PGustav II. Adolf{}$lSchweden, König", "$nII.", ""),
    ("numbering-position", "100 $PA\n400 $PLouis{}France, Roi", "$lXIV., ", "$nXIV.$l"),
    ("variant-code", "100 A, B\n400 C, B$4{}$vGeburtsname", "nasp", "nafr"),
    ("variant-same", "008 pip\n100 Sand, George\n400 {}$4nawi", "Sand, George", "Dupin, Aurore"),
    ("fuller-name", "100 Goethe, Johann\n400 {}$4navo", "Clemens, Samuel", "Göthe, Johann Wolfgang"),
    ("title-position", "100 Grün, Anselm{}", " OSB", " O. P."),
    ("epithet-position", "100 $PRichard{}$nI.$lEngland, König", " Löwenherz", ""),
    ("rank-in-name", "100 $PHồ Chí Minh{}", "$lVietnam, Präsident", ""),
    ("addition-not-allowed", "100 $PPlaton{}\n548 v427$bv347$4datl", "$lPhilosoph", ""),
    ("addition-not-allowed", "100 Cranach, Lucas$lder {}", "Maler", "Ältere"),
    ("addition-not-allowed", "008 pip\n100 $PNovalis{}", "$lPseudonym", ""),
    ("title-missing", "100 $PAnno$lKöln, {}\n550 Erzbischof$4berc", "Ebf.", "Erzbischof"),
    ("bishop-see", "100 $PNikolaus$l{}", "Kardinal, von Kues", "von Kues, Kardinal"),
    ("pope-form", "100 $PKlemens$nVII.$lGegenpapst\n550 {}$4obin", "Papst", "Gegenpapst"),
    ("noble-title-form", "043 XA-DE\n100 Dönhoff, Marion$l{}", "Countess", "Gräfin"),
    ("noble-title-code", "100 A, B\n550 Freiherr$4{}\n550 Adel$4obin", "akad", "adel"),
    ("noble-title-code", "100 A, B\n{}", "550 Hofrat$4adel", "678 $bHofrat"),
    ("class-code", RULER + "\n550 Herzog$4{}", "berc", "obin"),
    ("class-code", RULER + "\n550 {}$4obin", "Duke", "Herzog"),
    ("class-code", "100 $PPaulus\n550 Apostel$4{}", "adel", "berc"),
    ("designation-german", "100 $PNoah$l{} Person", "biblische", "Biblische"),
    ("activity-date-code", "100 A, B\n548 {}$4datw", "1563-1596", "1563$b1596"),
    ("activity-date-code", LIFE + "\n548 02.07.1877$b09.08.1962$4{}", "datz", "datx"),
    ("active-before-birth", LIFE + "\n510 C$4affi$Z{}-1900", "1859", "1895"),
    ("active-after-death", LIFE + "\n548 1895$b{}$4datw", "1992", "1962"),
    ("duplicate-field", "100 A, B\n551 Bonn$4ortg\n551 Köln$4ortg{}", "", "$vlaut NDB"),
    ("duplicate-field", "100 A, B\n551 Bonn$4orts\n551 Köln$4{}", "orts", "ortg"),
    ("relation-code-unknown", "100 A, B\n551 {}Berlin$4ortw", "Hauptstraße 12, ", ""),
    ("relation-code-unknown", "100 A, B\n{}", "500 Siemens AG$4bezb", "510 Siemens AG$4affi"),
    ("family-not-siblings", "100 Becher, Bernd{}", " und Hilla", ""),
    ("family-name-form", "008 pif\n100 $PFugger{}$lFamilie : 1367-", ", Jakob", ""),
    ("family-type", "008 pif\n100 $PFugger$l{} : 1367-", "familie", "Familie"),
    ("family-date-relation", FAMILY + "\n548 {}$4rela", "1367-", "1367"),
    ("family-member-code", FAMILY + "\n500 Fugger, Jakob$4{}", "rela", "mitg"),
    ("family-place-or-member", FAMILY + " : {}\n551 Augsburg$4ortc", "Fugger, Jakob, 1459-1525", "Augsburg"),
]


@pytest.mark.parametrize(("rule", "text", "wrong", "right"), CASES)
def test_the_mistake_is_found_and_its_correction_passes(rule, text, wrong, right):
    assert fired(text.format(wrong), select=rule) == {rule}
    assert not fired(text.format(right), select=rule)


@pytest.mark.slow
def test_both_engines_agree():
    given = "\n\n".join(text.format(gap) for _, text, *gaps in CASES for gap in gaps)
    given += f"\n\n{OLDER}\n{OLDER}040 $erda"
    rules = {rule for rule, *_ in CASES}
    assert findings(given, select=rules, engine="pyshacl") == findings(given, select=rules)


def test_a_stricter_check_spares_an_older_record_unless_it_follows_rda():
    assert not fired(OLDER, select="forename-ellipsis")
    assert fired(OLDER + "040 $erda", select="forename-ellipsis")
