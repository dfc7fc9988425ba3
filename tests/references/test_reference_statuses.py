"""Each reference gets the status that a cataloguer or editor would give it."""

import io
import re
from collections import Counter

import pytest
from reference_samples import (
    ANCIENT,
    CAROLINE,
    FAMILY,
    FIRST_OF_CHAIN,
    HOLLBERG,
    LUDWIG,
    MUELLER,
    NOVALIS,
    REAL_NAME,
    RECORDS,
    REDLICH,
    RETIRED,
    TO_ABSENT,
    TO_DELETED,
    URI,
    WILHELM,
    as_iso2709,
    checked,
    letter,
    pers_name,
    repaired,
    statuses,
    tei,
)

import gndgraph
from gndgraph.references.spellings import spelling_of, spellings_in
from helpers import CASES, record, source

FOLDER = CASES / "references"


@pytest.mark.parametrize("is_store", [True, False])
@pytest.mark.parametrize(
    ("file", "answers"),
    [("titles.xml", r"Status: ([\w-]+)"), ("letters.xml", r'correspDesc n="(.*?)"'), ("table.csv", r"\d;([a-z]+)\n")],
)
def test_the_cases_get_their_answers(gnd, is_store, file, answers):
    expected = re.findall(answers, (FOLDER / file).read_text(encoding="utf-8"))
    assert statuses(FOLDER / file, gnd if is_store else FOLDER / "gnd.pica3") == expected != []


def test_a_row_says_where_it_is_and_what_holds_today(gnd):
    row = next(each for each in checked(FOLDER / "titles.xml", gnd) if each.status == "retired")
    assert (row.line, row.record, row.field, row.name) == (24, "t4", "700", "Holberg, Alexander")
    assert (row.number, row.gnd_id) == (f"(DE-588){RETIRED}", HOLLBERG)
    assert row.gnd_heading == "Hollberg, Alexander von, 1769-1859"


@pytest.mark.parametrize(
    ("written", "right"),
    [
        ("http://d-nb.info/gnd/11649056X", "http://d-nb.info/gnd/11649056X"),
        ("http://d-nb.info/gnd/ 11649056X", "http://d-nb.info/gnd/11649056X"),
        ("https://d-nb.info/11649056x", "https://d-nb.info/gnd/11649056X"),
        ("d-nb.info/gnd/11649056X/about", "https://d-nb.info/gnd/11649056X"),
        ("https:/d-nb.info/gnd//116 490 56X/", "https://d-nb.info/gnd/11649056X"),
        ("http://d-nb.info/gnd/http://d-nb.info/gnd/11649056X", "http://d-nb.info/gnd/11649056X"),
        ("https://d-nb.info/gnd/%2011649056X", "https://d-nb.info/gnd/11649056X"),
        ("(uri)https://d-nb.info/gnd/11649056X", "(uri)https://d-nb.info/gnd/11649056X"),
        ("(de-588) 11649056X", "(DE-588)11649056X"),
        ("DE-588 11649056X", "(DE-588)11649056X"),
        ("gnd:11649056x", "gnd:11649056X"),
        ("https://lobid.org/gnd/11649056X", "https://lobid.org/gnd/11649056X"),
        ("118.540.238", "118540238"),
        ("118540238,00", "118540238"),
        ("4065105–8", "4065105-8"),
    ],
)
def test_a_number_is_known_in_any_spelling(written, right):
    (spelling,) = spellings_in(written, may_be_bare=True)
    assert (spelling.written, spelling.of(spelling.number), spelling.is_wrong) == (written, right, written != right)


@pytest.mark.parametrize(
    "other", ["(DE-627)118540238", "(DE-588c)4065105-8", "http://viaf.org/viaf/118540238", "nognd"]
)
def test_the_number_of_another_file_is_none(other):
    assert spelling_of(other, may_be_bare=True) is None


def test_without_a_source_the_numbers_themselves_are_judged():
    refs = [
        f" {URI}{REDLICH}\n",
        f"{URI} {REDLICH}",
        f"{URI}1900031031",
        f"{URI}19000",
        URI,
        f"{URI}4065105-8",
        "nognd",
    ]
    text = tei("".join(f'<persName ref="{ref}">N</persName>' for ref in refs) + pers_name("Ernst Redlich"))
    assert statuses(text) == ["unchecked", "misspelt", "invalid", "invalid", "invalid", "doubtful"]


def test_the_real_letters_have_thirteen_defects_and_the_real_titles_none(corpus):
    letters = [path for path in (corpus / "editions").iterdir() if "listperson" not in path.name]
    assert Counter(statuses(letters, all=False)) == {"doubtful": 12, "misspelt": 1}
    notices = []
    assert set(statuses(corpus / "titles", notices=notices)) == {"unchecked"}
    assert notices == []


@pytest.mark.parametrize(
    ("heading", "number", "status"),
    [
        ("$aHollberg, Alexander <<von>>$d1769-1859", HOLLBERG, "ok"),
        ("$aHollberg, Alexander \x98von\x9c$d1769-1859", HOLLBERG, "ok"),
        ("$aHollberg, Alexander von,$d1769–1859.", HOLLBERG, "ok"),
        ("$aMu\u0308ller & So\u0308hne, Ju\u0308rgen van der$d1900-1980", MUELLER, "ok"),
        ("$aHahn$cFamilie : 15. Jh.- : Sielmingen", FAMILY, "ok"),
        ("$aHahn$cFamilie : 15. Jh.- : Sielmingen$dca. 15. Jh.", FAMILY, "ok"),
        ("$a雷德利希$d1851-1922", REDLICH, "ok"),
        ("$aHahn$cFamilie", FAMILY, "stale"),
        ("$aRedlich, E.", REDLICH, "stale"),
        ("$aRedlich, Ernst$d1852-1922", REDLICH, "stale"),
        ("$aRedlich, Ernst$cMaler$d1851-1922", REDLICH, "stale"),
        ("$aMichaelis, Caroline$d1763-", CAROLINE, "stale"),
        ("$aMichaelis, Caroline", CAROLINE, "conflict"),
        ("$aRedlich, Ernst$d1790-1840", REDLICH, "conflict"),
        ("$aRedlich, Otto", REDLICH, "conflict"),
        ("$aOrtler, Wilhelm$d1767-", WILHELM, "conflict"),
        ("$aRedlich, Otto$d1851-1922", REDLICH, "conflict"),
        ("$aOrtler, Felix$d1851-1922", REDLICH, "conflict"),
        ("$aMichaelis, Caroline$d1763-1809", CAROLINE, "stale"),
        ("$aLudwig$bI.$cBirkfeld, König$d1845-1886", LUDWIG, "stale"),
        ("$aRedlich$cFamilie", REDLICH, "conflict"),
        ("$aHahn, Otto", FAMILY, "conflict"),
        ("$aLudwig$bI.$cBirkfeld, König", LUDWIG, "conflict"),
        ("$aLudwig$bII.$cUngarn, König", LUDWIG, "conflict"),
        ("$aOrtler, Felix", RETIRED, "conflict"),
        ("$aHollberg, Alexander", FIRST_OF_CHAIN, "retired"),
        ("$aFort, Frieda", TO_DELETED, "deleted"),
        ("$aFremd, Franz", TO_ABSENT, "retired"),
        ("$aAmt Marientraut", "7667113-6", "doubtful"),
    ],
)
def test_a_title_is_renewed_only_for_the_same_person(gnd, heading, number, status):
    assert statuses(as_iso2709([f"700 1#{heading}$0(DE-588){number}"]), gnd) == [status]


FREE_NAMES = {
    HOLLBERG: ["A. v. Hollberg", "Hollberg", "Freiherr von Holberg", "Alex", "Herr Baron", "er", "Александр Гольберг"],
    CAROLINE: ["Caroline Michaelis", "Karoline Böhmer, geb. Michaelis", "Schellings Frau", "Michaelis's daughter",
               "Mrs. Friedrich Schelling", "Line", "Rätin Schelling", "C. Michaelis",
               "die Mutter", "Tante Gustel"],
    LUDWIG: ["König Ludwig", "Louis II", "der König von Birkfeld", "Seine Majestät"],
    NOVALIS: ["Friedrich von Hardenberg"],
    REDLICH: ["Unbekannt", "N. N.", "E. R.", "Redlich, Ernst (1851-1922)", "Ernest Redlich", "Redlich (1880-1890)"],
}  # fmt: skip
OTHERS = {
    HOLLBERG: ["Wilhelm von Hollberg", "Felix Ortler", "F. Ortler", "Redlich", "Ernst Redlich"],
    LUDWIG: ["Ludwig XIV.", "Friedrich Wilhelm III.", "Anna Amalia von Birkfeld"],
    CAROLINE: ["Fritz Schelling"],
    WILHELM: ["Wilhelm Ortler"],
    REDLICH: ["Otto Redlich", "Ernst Ortler", "Ernst Redlich (1701-1760)"],
}


@pytest.mark.parametrize(("names", "is_conflict"), [(FREE_NAMES, False), (OTHERS, True)])
def test_an_edition_has_a_conflict_only_where_the_name_is_somebody_elses(gnd, names, is_conflict):
    text = tei("".join(letter(pers_name(name, number)) for number, some in names.items() for name in some))
    rows = checked(text, gnd)
    assert len(rows) == sum(map(len, names.values()))
    assert [row.name for row in rows if row.status != ("conflict" if is_conflict else "ok")] == []


def test_a_relative_who_shares_a_forename_is_a_conflict_if_he_has_a_record():
    father, son = record(HOLLBERG, "Bach, Johann Sebastian"), record(REDLICH, "Bach, Johann Christian")
    text = tei("".join(pers_name(name, HOLLBERG) for name in ("Johann Christian Bach", "J. C. Bach", "Johann Bach")))
    assert statuses(text, source(father + son)) == ["conflict", "ok", "ok"]
    assert statuses(text, source(father)) == ["ok"] * 3


def test_a_source_from_before_a_death_takes_no_years_out_of_a_title():
    title = as_iso2709([f"700 1#$aRedlich, Ernst$d1940-2020$0(DE-588){REDLICH}"])
    assert repaired(title, source(record(REDLICH, "Redlich, Ernst", changed=2013))) == title


def test_a_conflict_names_who_may_be_meant(gnd):
    (row,) = checked(tei(pers_name("Wilhelm von Hollberg", HOLLBERG)), gnd)
    assert (row.gnd_id, row.fix, [each["id"] for each in row.gnd_candidates]) == (HOLLBERG, None, [WILHELM])


@pytest.mark.parametrize(
    ("date", "writer", "reader"),
    [
        ('when="1899-12-31"', "impossible-date", "impossible-date"),
        ('when="1900-03-01"', "impossible-date", "impossible-date"),
        ('when="1900"', "ok", "ok"),
        ('when="1980-03"', "ok", "ok"),
        ('when="1980-03-03"', "impossible-date", "ok"),
        ('from="1981" to="1982"', "impossible-date", "ok"),
        ('notBefore="1970" notAfter="1990"', "ok", "ok"),
        ('notBefore="1850"', "ok", "ok"),
        ('notAfter="1850"', "impossible-date", "impossible-date"),
        ('notAfter="1990"', "ok", "ok"),
        ('when="--05-01"', "ok", "ok"),
        ('when="9999-01-01"', "ok", "ok"),
        ("", "ok", "ok"),
    ],
)
def test_a_letter_may_reach_the_dead_but_not_the_unborn(gnd, date, writer, reader):
    person = pers_name("Jürgen Müller", MUELLER)
    assert statuses(tei(letter(person, date, person)), gnd) == [writer, reader]


@pytest.mark.parametrize(
    ("name", "number", "birth", "status"),
    [
        ("Ernst Redlich", REDLICH, '<birth when="1851-02-03"/>', "ok"),
        ("Ernst Redlich", REDLICH, '<birth><date when-iso="1790-02-03"/></birth>', "conflict"),
        ("Ernst Redlich", REDLICH, "<birth>1790</birth>", "conflict"),
        ("Ernst Redlich", REDLICH, '<birth when="0001-01-01"/>', "ok"),
        ("Pindaros", ANCIENT, '<birth when="0522-01-01"/>', "ok"),
    ],
)
def test_a_register_is_held_to_its_years(gnd, name, number, birth, status):
    assert statuses(tei(f'<person>{pers_name(name)}{birth}<idno type="gnd">{number}</idno></person>'), gnd) == [status]


def test_only_plausible_candidates_make_a_name_unlinked(gnd):
    names = [("Ernst Redlich", 1890), ("Otto Redlich", 1890), ("Ernst Redlich", 1800), ("H. Meier", 1890)]
    rows = checked(tei("\n".join(letter(pers_name(name), f'when="{year}"') for name, year in names)), gnd)
    assert [(row.line, row.status, row.gnd_id, row.gnd_candidates[0]["id"]) for row in rows] == [
        (2, "unlinked", None, REDLICH)
    ]


def test_a_field_with_the_numbers_of_two_persons_is_left(gnd):
    title = as_iso2709([f"700 1#$aHollberg$0(DE-588){HOLLBERG}$0{URI}{WILHELM}"])
    assert statuses(title, gnd) == ["conflict", "conflict"]
    assert statuses(tei(f'<rs type="person" ref="{URI}{HOLLBERG} {URI}{REDLICH}">Max Moritz</rs>'), gnd) == ["ok", "ok"]


def test_a_subject_is_told_of_the_basic_heading(gnd):
    fields = (f"{tag} 17$aHardenberg, Friedrich$0(DE-588){REAL_NAME}" for tag in ("600", "700"))
    assert [[each["id"] for each in row.gnd_candidates] for row in checked(as_iso2709(fields), gnd)] == [[NOVALIS], []]


def test_plain_rdf_gives_the_same_headings(gnd, tmp_path):
    gndgraph.convert(source(RECORDS), rdf := tmp_path / "gnd.ttl", gnd_only=True)
    fields = [
        f"700 1#$a{name}$0(DE-588){number}" for name, number in (("Holberg, A.", RETIRED), ("Hahn$cFamilie", FAMILY))
    ]
    title = as_iso2709([*fields, f"700 0#$aLudwig$bII.$0(DE-588){LUDWIG}"])
    assert repaired(title, rdf) == repaired(title, gnd) != title


def test_a_real_letter_gives_a_son_his_mothers_number(corpus):
    records = record("118569767", "La Roche, Sophie$cvon", "548 1730$b1807$4datl")
    rows = checked(corpus / "editions" / "wieland-4.xml.gz", source(records))
    assert {(row.name, row.status) for row in rows if row.gnd_heading} == {
        ("Sophie La Roche", "ok"),
        ("Fritz La Roche", "conflict"),
    }


def test_a_shared_forename_and_years_do_not_let_another_mans_heading_be_overwritten():
    title = f"=LDR  00000nam a2200000 c 4500\n=001  t1\n=100  1\\$aMeyer, Hans$d1685-1750$0(DE-588){HOLLBERG}\n"
    source = io.StringIO(record(HOLLBERG, "Bach, Johann Sebastian", "375 m", "548 1685$b1750$4datl"))
    assert [each.status for each in gndgraph.references(io.BytesIO(title.encode()), source)] == ["conflict"]
