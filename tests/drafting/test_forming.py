"""One row gives the record that the guides prescribe. The expected fields are the guides', or follow their rules."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gndgraph
from benchmarks import drafting as benchmark
from gndgraph.api.drafting import draft
from helpers import CASES, ROOT, csv_rows

TABLE = CASES / "drafts" / "table.csv"
EXAMPLES_OF_GUIDES = ROOT / "tests" / "drafting" / "guide-examples.csv"


def one(text, profile="rda"):
    """Draft a row that is written as `name|column=cell|...`."""
    name, *cells = text.split("|")
    return draft([{"name": name, **dict(cell.split("=") for cell in cells)}], profile=profile)[0]


def fields(row):
    return row.pica3.replace("!...!", "").split("\n")


def test_the_cases_get_their_answers():
    lines = (CASES / "drafts" / "answers.tsv").read_text(encoding="utf-8").splitlines()[1:]
    drafts = draft(TABLE)
    for row, (key, code, name, heading, others, *_) in zip(drafts, (x.split("\t") for x in lines), strict=True):
        wanted = {f"008 {code}", f"100 {name}", *filter(None, others.replace("!...!", "").split(" | "))}
        assert (key, row.draft_status, row.gnd_heading, wanted - set(fields(row))) == (key, "drafted", heading, set())


def test_the_other_examples_of_the_guides_get_their_code_and_name():
    drafts = draft(EXAMPLES_OF_GUIDES)
    formed = [" ".join(line[4:] for line in fields(row) if line[:3] in ("008", "100")) for row in drafts]
    assert formed == [row["expected"] for row in csv_rows(EXAMPLES_OF_GUIDES.read_text(encoding="utf-8"))]
    assert {row.draft_status for row in drafts} == {"drafted"}


@pytest.mark.parametrize("profile", ["rda", "current", "transition"])
@pytest.mark.parametrize("table", [TABLE, EXAMPLES_OF_GUIDES])
def test_all_rows_are_written_without_an_error_and_with_the_access_point_of_the_view(table, profile):
    drafts = draft(table, output := io.BytesIO(), profile=profile)
    found = gndgraph.validate(io.BytesIO(output.getvalue()), profile=profile)
    assert [(each.heading, each.rule) for each in found if each.severity == "error"] == []
    assert [each.heading for each in gndgraph.headings(io.BytesIO(output.getvalue()))] == [
        x.gnd_heading for x in drafts
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Ludwig van Beethoven|language=ger", "100 Beethoven, Ludwig$cvan"),
        ("Martin Van Buren|country=USA", "100 Van Buren, Martin"),
        ("Daphne du Maurier|language=en", "100 Du Maurier, Daphne"),
        ("Jean de la Fontaine|language=Französisch", "100 La Fontaine, Jean$cde"),
        ("Eugen d'Albert|language=ger", "100 Albert, Eugen$cd'"),
        ("Gabriele d'Annunzio|language=ita", "100 D'Annunzio, Gabriele"),
        ("Gertrud von Le Fort|language=ger", "100 Le Fort, Gertrud$cvon"),
        ("Linde, Otto zur|language=ger", "100 Zur Linde, Otto"),
        ("von Goethe, Johann Wolfgang", "100 Goethe, Johann Wolfgang$cvon"),
        ("Van Buren, Martin", "100 Van Buren, Martin"),
        ("Miguel de Cervantes Saavedra|language=spa", "100 Cervantes Saavedra, Miguel$cde"),
        ("Federico García Lorca|country=ES", "100 García Lorca, Federico"),
        ("José Ortega y Gasset|language=spa", "100 Ortega y Gasset, José"),
        ("João dos Santos Filho|language=por", "100 Santos Filho, João$cdos"),
        ("Oskar Maria Graf", "100 Graf, Oskar Maria"),
        ("James Earl Jones|language=eng", "100 Jones, James Earl"),
        ("Müller, Regina", "100 Müller, Regina"),
        ("MÜLLER, Hans", "100 Müller, Hans"),
        ("Müller, ...", "100 $PMüller"),
        ("J.R.R. Tolkien", "100 Tolkien, J. R. R."),
        ("Martin Luther King Jr|language=eng", "100 King, Martin Luther$lJr."),
        ("Lucas Cranach der Ältere", "100 Cranach, Lucas$lder Ältere"),
        ("Prof. Dr. med. Hans Müller", "100 Müller, Hans | 678 $bProf. Dr. med."),
        ("Anna Müller geb. Schmidt", "100 Müller, Anna | 400 Schmidt, Anna$4nafr"),
        ("Müller, Anna (1801-1870)", "100 Müller, Anna | 548 1801$b1870$4datl"),
        ("Ferdinand Graf von Zeppelin", "100 Zeppelin, Ferdinand$lGraf von | 550 Graf$4adel | 550 Adel$4obin"),
        ("Zeppelin, Ferdinand Graf von", "100 Zeppelin, Ferdinand$lGraf von"),
        ("Richard von Weizsäcker|title not used=Freiherr", "100 Weizsäcker, Richard$cvon | 550 Freiherr$4adel"),
        ("Clemens August Graf von Galen|title=Bischof|territory=Münster", "100 Galen, Clemens August$lGraf von"),
        ("König Ludwig II. von Bayern", "008 pik | 100 $PLudwig$nII.$lBayern, König"),
        ("Friedrich II., Preußen, König, 1712-1786", "100 $PFriedrich$nII.$lPreußen, König | 548 1712$b1786$4datl"),
        ("Ludwig 14.|title=King of France", "100 $PLudwig$nXIV.$lFrankreich, König"),
        (
            "Heinrich der Löwe|title=Herzog|territory=Sachsen",
            "100 $PHeinrich$lSachsen, Herzog | 400 $PHeinrich$lder Löwe",
        ),
        ("Bonifatius|title=Bischof; Erzbischof|territory=Mainz", "100 $PBonifatius$lMainz, Erzbischof"),
        ("Hildegard von Bingen|died=1179", "100 $PHildegard$lvon Bingen"),
        ("Albertus Magnus|kind=personal name|title=Saint|gender=m", "100 $PAlbertus$lMagnus, Heiliger"),
        ("Mrs. Anna Smith", "100 Smith, Anna"),
        ("Beatrix|title=Mailand, Herzogin", "008 pik | 100 $PBeatrix$lMailand, Herzogin"),
        ("Johannes Naso|kind=personal name", "100 $PJohannes$lNaso"),
        ("Joachim I. Kurfürst von Brandenburg|kind=ruler", "100 $PJoachim$nI.$lBrandenburg, Kurfürst"),
        ("Ernst|title=Kurfürst; Erzbischof|territory=Köln", "100 $PErnst$lKöln, Erzbischof, Kurfürst"),
        ("Wilhelm II.|kind=Kaiser|territory=Deutsches Reich", "008 pik | 100 $PWilhelm$nII.$lDeutsches Reich, Kaiser"),
        ("Felix V.|kind=antipope", "100 $PFelix$nV.$lGegenpapst"),
        ("Ulrich I.|kind=Abt|territory=Reichenau", "100 $PUlrich$nI.$lReichenau, Abt"),
        ("Hedwig|kind=ruler|title=Duchess|territory=Silesia", "100 $PHedwig$lSchlesien, Herzogin"),
        ("Felipe VI.|title=König|territory=Spanien|born=1968", "100 $PFelipe$nVI.$lSpanien, König"),
        ("Louis IX|title=King; Saint|territory=France|gender=m|chosen form=1", "400 $PLouis$nIX.$lFrankreich, König"),
        ("William of Ockham|language=eng", "100 $PWilliam$lof Ockham"),
        ("Gottfried von Straßburg|language=gmh", "100 $PGottfried$lvon Straßburg"),
        ("Meister Eckhart|kind=personal name", "100 $PEckhart$lMeister"),
        ("Moses ben Nahman|kind=personal name", "100 $PMoses ben Nahman"),
        ("Thomas von Aquin|kind=personal name|title=Heiliger; OP", "100 $PThomas$lvon Aquin, Heiliger | 678 $bOP"),
        ("Ippolito de' Medici|language=ita|born=1511", "100 Medici, Ippolito$cde'"),
        ("David Ben Gurion", "100 Ben Gurion, David"),
        ("Camilo Castelo Branco|language=por", "100 Castelo Branco, Camilo"),
        ("Gustavo Adolfo Bécquer|language=spa", "100 Bécquer, Gustavo Adolfo"),
        ("Medici|kind=family|active=14th-18th century", "100 $PMedici$lFamilie : 14.-18. Jh."),
        ("Muster|kind=family|active=1700-|earlier name=Probe", "400 $PProbe$lFamilie : 1700-"),
        ("Mutter Teresa", "100 $PTeresa$lMutter"),
        ("Markus|title=Evangelist|born=1. Jh.", "548 $d1. Jh.$4datw"),
        ("Lev Tolstoj|variants=Толстой, Лев", "400 $T01$UCyrl%%Толстой, Лев"),
        ("Le Corbusier|real name=Charles Jeanneret", "008 pip | 100 $PLe Corbusier | 400 Jeanneret, Charles$4nawi"),
        (
            "De Vere|kind=family|title=Earls of Oxford|active=1142-1703",
            "400 $POxford, Earls of$lFamilie | 550 Graf$4adel",
        ),
        ("Familie Mann|active=19.-20. Jahrhundert", "100 $PMann$lFamilie : 19.-20. Jh. | 548 $d19.-20. Jh.$4rela"),
        ("Hans Muster|born=1749-08-28|died=1832", "548 1749$b1832$4datl | 548 28.08.1749$bXX.XX.1832$4datx"),
        ("Hans Muster|born=um 1525|died=1601", "548 $d1525-1601$4datl"),
        ("Hans Muster|born=100 v. Chr.|died=v44", "548 v100$bv44$4datl"),
        ("Hans Seyff|active=08.06.1493", "548 $c1493$4datw | 548 $c08.06.1493$4datz"),
        ("Hermann Hesse|Beruf=Schriftsteller, Maler", "550 Schriftsteller$4berc | 550 Maler$4beru"),
        (
            "Hans Muster|Land=Bayern; Frankreich|Sprache=deu; French|Geschlecht=männlich",
            "043 XA-DE;XA-FR | 377 ger;fre | 375 m",
        ),
    ],
)
def test_a_row_gives_its_fields(row, expected):
    formed = one(row)
    assert (formed.draft_status, set(expected.split(" | ")) - set(fields(formed))) == ("drafted", set())


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Alexandre Dumas|title=père", "100 Dumas, Alexandre | 400 Dumas, Alexandre$lpère"),
        ("Gloria von Thurn und Taxis|title=Fürstin|born=1960|country=DE", "100 Thurn und Taxis, Gloria$cvon"),
        ("Bernadette Soubirous|title=Heilige", "100 Soubirous, Bernadette | 400 Soubirous, Bernadette$lHeilige"),
        ("Sebastian|title=Heiliger", "100 $PSebastian$lHeiliger"),
    ],
)
def test_the_rules_of_2011_give_their_own_forms(row, expected):
    assert set(expected.split(" | ")) <= set(fields(one(row, "transition")))


@pytest.mark.parametrize(
    ("row", "forms"),
    [
        ("Ludwig van Beethoven", ["Beethoven, Ludwig$cvan", "Van Beethoven, Ludwig"]),
        ("Felix Mendelssohn Bartholdy", ["Mendelssohn Bartholdy, Felix", "Bartholdy, Felix Mendelssohn"]),
        ("Ralph Vaughan Williams|language=eng", ["Vaughan Williams, Ralph", "Williams, Ralph Vaughan"]),
        ("Arnaldur Indriðason|language=ice", ["$PArnaldur Indriðason", "Indriðason, Arnaldur"]),
        ("Johannes Duns Scotus|kind=personal name", ["$PJohannes$lDuns Scotus", "$PJohannes Duns$lScotus"]),
        ("Henry VIII|title=King of England", ["$PHeinrich$nVIII.$lEngland, König", "$PHenry$nVIII.$lEngland, König"]),
        ("John XXIII|kind=pope", ["$PJohannes$nXXIII.$lPapst", "$PJohn$nXXIII.$lPapst"]),
        (
            "Alfred Tennyson|title=Baron Tennyson|language=eng",
            ["Tennyson, Alfred Tennyson$lBaron", "Tennyson, Alfred$lBaron"],
        ),
        ("Mao Zedong|language=chi", ["Mao, Zedong", "Zedong, Mao"]),
        ("Athene|kind=god", ["$PAthene$lGott", "$PAthene$lGöttin"]),
        ("Lefthand|kind=pseudonym|occupation=Sänger", ["$PLefthand", "$PLefthand$lSänger"]),
        (
            "Ottokar II. Přemysl|title=König|territory=Böhmen",
            ["$POttokar Přemysl$nII.$lBöhmen, König", "$POttokar II. Přemysl$lBöhmen, König"],
        ),
    ],
)
def test_two_readings_are_both_shown_and_either_can_be_chosen(row, forms):
    asked, chosen = one(row), one(f"{row}|chosen form=2")
    assert (asked.draft_status, asked.forms) == ("review", [f"100 {form}" for form in forms])
    assert "?" in asked.message and all(form in asked.message for form in forms)
    assert chosen.draft_status == "drafted" and f"100 {forms[1]}" in fields(chosen)


@pytest.mark.parametrize(
    ("row", "status", "words"),
    [
        ("Otto I.|title=König", "review", "Which territory"),
        ("Uberto III.|title=Bischof", "review", "Which see"),
        ("Rothschild|kind=family", "review", "needs a date"),
        ("Hans Muster|born=31.02.1900", "review", "no day 31.02.1900"),
        ("Hans Muster|born=früh", "review", "Which year"),
        ("Hans Muster|father=vater7", "review", "no row's key"),
        ("Hans Muster|born=439|died=1970", "review", "too long"),
        ("Hans Muster?", "review", "belong to the name"),
        ("Лев Толстой", "review", "Latin letters"),
        ("|born=1900", "refused", "no name"),
        ("Brüder Grimm", "refused", "Siblings"),
        ("Jacob und Wilhelm Grimm", "refused", "several persons"),
        ("Hans Muster|born=1900|died=1800", "refused", "end before"),
        ("Hans Muster|kind=Pseudonim", "refused", "pseudonym"),
        ("Hans Muster|country=Atlantis", "drafted", '"Atlantis" is left out'),
        ("Hans Muster|born=1500|died=1560-1565", "review", "Which year"),
        ("Harriet Beecher Stowe|language=eng", "drafted", "Beecher is taken as a forename"),
        ("Adolfo Bioy Casares|language=spa", "drafted", "Bioy is taken as part of the surname"),
        ("Offa|kind=ruler|title=King|territory=Middle Anglia", "drafted", "if German has another name"),
        ("Angela Merkel|born=17.07.1954", "drafted", "may be alive"),
    ],
)
def test_the_report_says_what_is_wrong_or_left_out(row, status, words):
    formed = one(row)
    assert formed.draft_status == status and words in formed.message


def test_nothing_is_invented():
    assert fields(one("Anna Muster")) == ["005 Tp6", "008 piz", "011 f", "040 $erda", "043 ZZ", "100 Muster, Anna"]


def test_a_draft_with_an_error_is_not_written():
    (row,) = draft([{"name": "Anna Muster", "orcid": "0000-0000-0000-0002"}], output := io.BytesIO(), profile="current")
    assert (row.draft_status, output.getvalue()) == ("review", b"") and "external-identifier" in row.message


def test_the_level_rises_with_the_facts():
    rows = [one(f"Anna Muster|country=DE{more}") for more in ("", "|born=1801", "|born=1801|Ort=Jena|Beruf=Malerin")]
    assert [row.level for row in rows] == [6, 3, 1]
    assert "548" in rows[0].missing and rows[1].missing.startswith("2 more") and rows[2].missing is None


def test_each_choice_names_its_passage():
    assert any("9.4.1.5" in each for each in one("Marion Gräfin Dönhoff").guide)


WORDS = "Anna Karl Müller von der d' la Graf König Papst Hl. Jr. II. 3. geb. und , ; ( ) - Dr. Familie 1801 $ X"
CELL = st.lists(st.sampled_from(WORDS.split()), max_size=5).map(" ".join)
ROW = st.fixed_dictionaries(
    {"name": CELL, "kind": st.sampled_from(["", "", "ruler", "personal name", "family", "pseudonym", "noble"])},
    optional=dict.fromkeys(("title", "territory", "variants", "father", "family", "born", "active"), CELL),
)


@settings(max_examples=15)
@given(st.lists(ROW, min_size=20, max_size=20))
def test_any_cells_give_a_status_and_only_readable_records(rows):
    drafts = draft(rows, output := io.BytesIO())
    written = [each.gnd_heading for each in drafts if each.draft_status == "drafted"]
    assert len(drafts) == len(rows)
    assert [x.heading for x in (gndgraph.headings(io.BytesIO(output.getvalue())) if written else ())] == written


@pytest.mark.slow
def test_97_of_100_real_german_names_come_back_from_natural_order(corpus):
    counts, _ = benchmark.names(benchmark.real_records()[1::2])
    assert counts["drafted", True] >= 0.97 * counts.total() > 1000
