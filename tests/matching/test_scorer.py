"""What `match` takes, leaves for review, and refuses."""

import io
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gndgraph
from benchmarks.corpus import number
from gndgraph.matching.dates import life_in, when
from gndgraph.matching.name_parsing import read_name
from helpers import record

PERSONS = {
    "goethe": (
        "Goethe, Johann Wolfgang$cvon",
        "400 $PGoethe",
        "548 1749$b1832$4datl",
        "548 28.08.1749$b22.03.1832$4datx",
    ),
    "dönhoff": ("Dönhoff, Marion", "548 1909$b2002$4datl"),
    "weber": ("Weber, Carl Maria$cvon", "548 1786$b1826$4datl"),
    "čechov": ("Čechov, Anton Pavlovič", "548 1860$b1904$4datl"),
    "karl": ("$PKarl$nI.$lHeiliges Römisches Reich, Kaiser", "400 $PKarl$lder Große", "548 747$b814$4datl"),
    "fritz": ("$PFriedrich$nII.$lPreußen, König", "548 1712$b1786$4datl"),
    "staufer": ("$PFriedrich$nII.$lHeiliges Römisches Reich, Kaiser", "548 1194$b1250$4datl"),
    "physician": ("Schmidt, Otto", "550 Arzt$4berc", "551 Halle (Saale)$4ortg"),
    "painter": ("Schmidt, Otto", "550 Maler$4berc", "551 Frankfurt am Main$4ortw"),
    "euripides": ("$PEuripides",),
    "könig": ("König, Franz", "548 1905$b2004$4datl"),
    "jonson": ("Jonson, Ben", "548 1572$b1637$4datl"),
    "twain": ("Twain, Mark", "548 1835$b1910$4datl"),
    "clemens": ("Clemens, Samuel", "400 Twain, Mark$4pseu", "548 1835$b1910$4datl"),
    "ossietzky": ("Ossietzky, Paula", "548 1900$4datl"),
    "scribe": ("Halpap, Lucas", "548 $c1690$4datw"),
    "elder": ("Cranach, Lucas$lder Ältere", "548 1472$b1553$4datl"),
    "wischnewski": ("Wischnewski, Hans-Jürgen", "548 1922$b2005$4datl"),
    "droste": ("Droste-Hülshoff, Annette$cvon", "548 1797$b1848$4datl"),
    "regina": ("Müller-Kaiser, Regina",),
    "phil": ("Withington, Phil",),
    "fugger": ("$PFugger$lFamilie", "008 pif"),
}
NUMBERS = {key: number(serial) for serial, key in enumerate(PERSONS)}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    common = [
        record(number(100 + n), f"Müller, Hans{' Peter' * (n % 2)}", f"548 {1700 + 3 * n}$4datl") for n in range(100)
    ]
    text = "".join(record(NUMBERS[key], *fields) for key, fields in PERSONS.items()) + "".join(common)
    gndgraph.load(path := tmp_path_factory.mktemp("scorer") / "store", io.StringIO(text))
    return path


def asked(store, name, born=None, died=None, **others):
    (row,) = gndgraph.match([{"name": name, "born": born, "died": died, **others}], store)
    return row


@pytest.mark.parametrize(
    ("who", "row"),
    [
        ("goethe", ["Johann Wolfgang von Goethe"]),
        ("goethe", ["GOETHE JOHANN WOLFGANG"]),
        ("goethe", ["Goethe, Johann Wolfgang von, 1749-1832"]),
        ("goethe", ["Dr. J. W. v. Goethe", "28. August 1749"]),
        ("goethe", ["Joh. Wolfg. Göthe", date(1749, 8, 28)]),
        ("goethe", ["Wolfgang Goethe", 1749.0]),
        ("goethe", ["Johann Wolfgang Gotehe", 1750, 1832]),
        ("dönhoff", ["Marion Gräfin Doenhoff"]),
        ("dönhoff", ["Marion Hedda Ilse Dönhoff (1909–2002)"]),
        ("weber", ["Karl Maria von Weber"]),
        ("čechov", ["Anton Tschechow", 1860]),
        ("čechov", ["Chekhov, Anton"]),
        ("čechov", ["Антон Павлович Чехов"]),
        ("karl", ["Karl der Große"]),
        ("karl", ["Karl der Große", 742, 814]),
        ("fritz", ["Friedrich II. (Preußen)"]),
        ("fritz", ["Friedrich der Große", 1712, 1786]),
        ("staufer", ["Friedrich II. (HRR)", 1194, 1250]),
        ("painter", ["Otto Schmidt (Maler)"]),
        ("euripides", ["Euripides"]),
        ("könig", ["Franz König"]),
        ("jonson", ["Ben Jonson"]),
        ("twain", ["Mark Twain", 1835]),
        ("scribe", ["Lucas Halpap", 1660, 1720]),
        ("elder", ["Lucas Cranach d. Ä."]),
        ("wischnewski", ["Hansjürgen Wischnewski"]),
        ("droste", ["Annette von Droste", 1797]),
        ("regina", ["Regina Müller-Kaiser"]),
        ("phil", ["Dr. phil. Phil Withington"]),
        ("weber", ["Charles Marie Weber", 1786]),
        ("fugger", ["Fugger (Familie)"]),
        ("goethe", [f"(DE-588){NUMBERS['goethe']}"]),
    ],
    ids=str,
)
def test_a_match(store, who, row):
    found = asked(store, *row)
    assert (found.gnd_status, found.gnd_id) == ("match", NUMBERS[who]), found
    assert found.gnd_score >= 80


@pytest.mark.parametrize(
    "row",
    [
        ["Goethe"],
        ["Dönhoff", 1909],
        ["Otto Schmidt"],
        ["Hans Müller"],
        ["Hans Müler", 1700],
        ["Friedrich II."],
        ["Johann Wolfgang von Goethe", 1849],
        ["Johann Wolfgang von Goethe", 1749, 1790],
        ["Johann Wolfgang von Goethe", "3.2.1749"],
        ["Rudolf Weber", 1786],
        ["Paul Ossietzky", 1900],
        ["Lucas Halpap", 1900],
        ["Lucas Cranach der Jüngere"],
        ["Friedrich III. (Preußen)"],
        ["Fugger"],
    ],
    ids=str,
)
def test_left_for_review(store, row):
    found = asked(store, *row)
    assert (found.gnd_status, found.gnd_id, bool(found.gnd_candidates)) == ("review", None, True), found


@pytest.mark.parametrize(
    "row", [["Zacharias Zzyzx"], ["Cornelia Goethe", 1800], [""], [None], [float("nan")], ["?"]], ids=str
)
def test_nobody(store, row):
    assert asked(store, *row).gnd_status == "none"


def test_a_place_or_occupation_decides_between_namesakes(store):
    assert asked(store, "Otto Schmidt", occupation="Ärztin, Autor").gnd_id == NUMBERS["physician"]
    assert asked(store, "Otto Schmidt", place="Frankfurt").gnd_id == NUMBERS["painter"]


def test_years_find_the_one_among_more_namesakes_than_are_fetched(store):
    assert asked(store, "Hans Peter Müller", 1997).gnd_id == number(199)


def test_a_rare_name_weighs_more_than_a_common_one(store):
    assert asked(store, "Marion Dönhoff", 1909).gnd_score > asked(store, "Hans Müller", 1700).gnd_score


def test_the_reasons_say_what_differs(store):
    assert asked(store, "Karl Maria Weber", 1787, 1900).gnd_reasons == [
        "spelling Karl / Carl",
        "birth is close: 1787 / 1786",
        "death differs: 1900 / 1826",
    ]


DAYS = "28.08.1749|28. 8. 1749|1749-08-28|+1749-08-28T00:00:00Z|28. August 1749|August 28, 1749|28 Aug 1749|8/28/1749"


@pytest.mark.parametrize(
    ("text", "read"),
    [
        *((text, (1749, 1749, 8, 28)) for text in [*DAYS.split("|"), "17490828", "28.VIII.1749", "1749/08/28"]),
        *((text, (-44, -44, 0, 0)) for text in ("v44", "44 v. Chr.", "-0044", "44 BC")),
        ("15. März 44 v. Chr.", (-44, -44, 3, 15)),
        ("01/02/1749", (1749, 1749, 0, 0)),
        ("XX.08.1749", (1749, 1749, 8, 0)),
        ("um 1749", (1746, 1752, 0, 0)),
        ("1749/50", (1749, 1750, 0, 0)),
        ("v652-v647", (-652, -647, 0, 0)),
        *((text, (1749, 1749, 0, 0)) for text in ("1749.0", "1.749", "1749,00", "[1749]", "* 1749")),
        ("28.08.1749 00:00", (1749, 1749, 8, 28)),
        ("195X", (1950, 1959, 0, 0)),
        ("2. Hälfte 17. Jh.", (1600, 1700, 0, 0)),
        *((text, None) for text in ("28.08.49", "28-Aug-49", "18138", "unbekannt")),
    ],
)
def test_dates(text, read):
    assert (when(text) and when(text)[1:]) == read


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("1749–1832", [1749, 1832, None]),
        ("* 1749; † 1832", [1749, 1832, None]),
        ("1749-08-28 - 1832-03-22", [1749, 1832, None]),
        ("-1832", [None, 1832, None]),
        ("gest. 1832", [None, 1832, None]),
        ("100-44 v. Chr.", [-100, -44, None]),
        ("fl. 1790", [None, None, 1790]),
    ],
)
def test_life_spans(text, years):
    assert [each and each.year for each in life_in(text)] == years


@given(st.lists(st.sampled_from([*"0123459.,-/()*† xvIV", "Jh.", "von", "Mai", "Graf", "Karl", "d. J.", "ß", "李"])))
def test_any_text_is_a_name_or_date_or_nothing(parts):
    text = "".join(parts)
    assert all(word.text for word in read_name(text)[0].words)
    assert all(each.first <= each.last for each in (when(text), *life_in(text)) if each)
