"""Decisions on findings, proposed links, and what taking a single correction does."""

import csv
import io
from collections import Counter

import pytest
from mistakes import CORRECTED, CORRECTED_IN_PICA3, HESSE, PROPOSED
from notations import NOTATIONS, fixed

import gndgraph
from benchmarks.corpus import number
from gndgraph.api.checking import write_report
from gndgraph.api.pasted_records import Draft
from gndgraph.formats.tables.reading import read_table
from helpers import A, B, C, D, converted, findings, json_lines, record, source, stub

SAINT = record(A, "Stein, Edith", "377 deu", "548 1891$b1942$4datl", "550 Heilige$4obin")
CHOSEN = "saint-in-name,language-code,possible-link"


def report(given, format="csv", **options):
    output = io.BytesIO()
    write_report(source(given), output, format, complete=False, **{"select": CHOSEN} | options)
    return output.getvalue()


def rows_of(given, **options):
    return list(csv.DictReader(io.StringIO(report(given, **options).decode("utf-8-sig"))))


@pytest.fixture
def decided(tmp_path):
    def save(rows, **cells_by_rule):
        with (path := tmp_path / "decided.csv").open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
            writer.writeheader()
            writer.writerows(row | cells_by_rule.get(row["rule"].replace("-", "_"), {}) for row in reversed(rows))
        return path

    return save


def watched(text):
    notices = []
    return gndgraph.Sources(io.BytesIO(text.encode()), on_notice=lambda notice: notices.append(str(notice))), notices


def test_a_no_keeps_a_finding_out_until_its_value_changes(decided):
    path = decided(rows_of(SAINT), language_code={"decision": "nein", "note": "so gewollt"})
    assert [each.rule for each in findings(SAINT, select=CHOSEN, decisions=path)] == ["saint-in-name"]
    assert [row["rule"] for row in json_lines(report(SAINT, "jsonl", decisions=path).decode())] == ["saint-in-name"]
    carried = [(row["rule"], row["decision"], row["note"]) for row in rows_of(SAINT, decisions=path)]
    assert carried == [("saint-in-name", "", ""), ("language-code", "nein", "so gewollt")]
    output, done = fixed(SAINT, select=CHOSEN, decisions=path)
    assert (output, done.left) == (SAINT, {"saint-in-name": 1})
    assert "377 fre" in fixed(SAINT.replace("deu", "fra"), decisions=path)[0]


def test_a_no_holds_although_another_fix_changes_the_field(decided):
    text = record(A, "$PPaulus$n2$lHeiliger, Apostel", "550 Heiliger$4obin", "550 Apostel$4berc")
    path = decided(rows_of(text, select="saint-order"), saint_order={"decision": "no"})
    assert fixed(text, decisions=path)[0] == text.replace("$n2", "$nII.")


@pytest.mark.parametrize(
    ("kept", "old", "new"),
    [("100 Stein, Edith$lHeilige", "Edith", "Edith$lHeilige"), ("− 550 Heilige$4obin", "550 Heilige$4obin\n", "")],
)
def test_a_yes_makes_the_answer_that_is_left_in_the_cell(decided, kept, old, new):
    path = decided(rows_of(SAINT), saint_in_name={"decision": "x", "proposal": kept})
    expected = SAINT.replace("deu", "ger").replace(old, new)
    assert fixed(SAINT, decisions=path)[0] == expected
    assert fixed(SAINT, decisions=decided(rows_of(SAINT, decisions=path)))[0] == expected


@pytest.mark.parametrize(
    ("cells", "told"), [({}, "several answers"), ({"proposal": "100 Stein, Edith$lSelige"}, "no longer applies")]
)
def test_a_yes_makes_nothing_that_the_user_has_not_chosen(decided, cells, told):
    path = decided(rows_of(SAINT), saint_in_name={"decision": "yes", **cells})
    sources, notices = watched(SAINT)
    assert fixed(sources, select="saint-in-name", decisions=path)[0].decode() == SAINT
    assert any(told in each for each in notices)


def test_a_no_on_a_pair_silences_the_possible_duplicate(tmp_path):
    known, draft = (
        record(A, "Mustermann, Karl", "548 1801$b1870$4datl"),
        record(B, "Mustermann, Carl", "548 1801$b1870$4datl"),
    )
    (path := tmp_path / "pairs.csv").write_text(f"id,other_id,decision\n{A},{B},no\n", encoding="utf-8")
    options = {"select": "possible-duplicate"}
    assert len(findings(draft, against=source(known), **options)) == 1
    assert findings(draft, against=source(known), decisions=path, **options) == []


def test_a_german_workbook_is_a_baseline_and_has_level_and_library(tmp_path):
    text = f"005 Tp3\n035 gnd/{A}\n{HESSE}\n377 deu\n903 $eDE-12\n903 $rDE-101\n"
    (path := tmp_path / "Befunde.xlsx").write_bytes(report(text, "xlsx", lang="de"))
    table = read_table(path, lambda cell: cell == "Regel", notify=print)
    assert list(table.header[-5:]) == ["Vorschlag", "Level", "Bibliothek", "Entscheidung", "Notiz"]
    assert [list(row.cells[-4:-2]) for row in table.rows] == [["3", "DE-101"]]
    assert findings(text, select=CHOSEN, baseline=path) == []


def test_a_data_frame_has_only_the_public_keys():
    pandas = pytest.importorskip("pandas")
    assert list(pandas.DataFrame(gndgraph.validate(source(SAINT))).columns[-4:]) == [
        "fix",
        "proposal",
        "level",
        "library",
    ]


def test_selected_records_get_the_findings_that_they_have_in_the_whole_source(tmp_path):
    text = record(A, "Goethe, August$cvon", f"500 !{B}!$4bezf") + stub(B, C) + record(C, "Muster, Anna", "377 deu")
    (path := tmp_path / "records.pica3").write_text(text, encoding="utf-8")
    gndgraph.load(tmp_path / "store", path)
    expected = [each for each in findings(path) if each.id == A]
    assert "link-to-retired" in {each.rule for each in expected}
    assert findings(path, ids=[A]) == findings(tmp_path / "store", ids=[A]) == expected


KNOWN = (
    f"003@ $0{A}\n002@ $0Tp1\n007K $agnd$0{A}\n028A $dKarl$aMustermann\n060R $a1801$b1870$4datl\n"
    "041R $9040372154$Agnd$04037215-7$aMaler$4berc\n065R $9040093042$Agnd$04009304-9$aCalw$4ortg\n"
    f"065R $9{C}$Agnd$0{C}$aNeustadt$4orts\n065R $9{D}$Agnd$0{D}$aNeustadt$4ortw\n"
)
TYPED = (
    "100 Mustermann, Anna\n500 Mustermann, Karl$4bezf$vVater\n550 !...!Maler$4berc\n550 Dichter$4beru\n"
    "551 Calw$4ortg\n551 Calw$4orts\n551 Neustadt$4ortw\n"
)
LINKS = [
    f"500 !{A}!Mustermann, Karl$4bezf$vVater",
    "550 !040372154!Maler$4berc",
    "551 !040093042!Calw$4ortg",
    "551 !040093042!Calw$4orts",
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(folder := tmp_path_factory.mktemp("known") / "store", source(KNOWN))
    return folder


def test_a_name_that_the_source_knows_once_gets_its_link_proposed(store):
    for against in (store, source(KNOWN)):
        assert [each.proposal for each in findings(TYPED, select="possible-link", against=against)] == LINKS
    assert "possible-link" not in {each.rule for each in findings(TYPED)}
    sources, notices = watched(TYPED)
    output, done = fixed(sources, against=store, select="possible-link")
    assert (output.decode(), done.left) == (TYPED, {"possible-link": 4})
    assert all(any(link in each for each in notices) for link in LINKS)


def test_a_namesake_among_the_drafts_leaves_the_link_open(store):
    text = f"{TYPED}\n100 Mustermann, Karl\n548 1950$4datl\n"
    assert [each.proposal for each in findings(text, select="possible-link", against=store)] == LINKS[1:]


@pytest.mark.parametrize("notation", ["pica3", "pica-plain", "aleph", "marcxml"])
def test_only_the_links_that_are_approved_are_made(store, decided, notation):
    text = NOTATIONS[notation](TYPED)
    rows = rows_of(text, against=store)
    path = decided([row | {"decision": "no" if "orts" in row["proposal"] else "yes"} for row in rows])
    (left,) = [row["proposal"] for row in rows if "orts" in row["proposal"]]
    output, done = fixed(text, against=store, decisions=path, select="possible-link")
    assert done.corrected == {"possible-link": 3}
    assert [each.proposal for each in findings(output, select="possible-link", against=store)] == [left]
    if notation == "pica3":
        assert set(output.decode().split("\n")) - set(TYPED.split("\n")) == set(LINKS[:3])


def test_a_link_that_is_gone_from_the_store_is_not_proposed(tmp_path):
    gndgraph.load(tmp_path / "store", source(KNOWN))
    assert len(findings(TYPED, select="possible-link", against=tmp_path / "store")) == 4
    gndgraph.load(tmp_path / "store", source(KNOWN.replace("$aCalw", "$aCalw an der Nagold")))
    assert [each.proposal for each in findings(TYPED, select="possible-link", against=tmp_path / "store")] == LINKS[:2]


def test_a_link_without_a_name_does_not_hinder_a_fix():
    text = record(A, "Muster, Anna", "377 deu", f"500 !{B}!$4bezf") + record(B, "Muster, Karl")
    assert fixed(text)[0] == text.replace("deu", "ger")


_FOLLOWED = "100 $PFriedrich$n2$lPreußen, König\n\n100 $PVoltaire\n500 !...!Friedrich$n2$lPreußen, König$4beza\n"
_RETIRED = record(B, "Goethe, August$cvon", f"500 !{C}!$4bezf") + stub(C, D) + record(D, "Goethe, Johann")
_MISTAKES = [
    f"035 gnd/{number(at)}\n{case[1]}\n" for at, case in enumerate(CORRECTED + CORRECTED_IN_PICA3 + PROPOSED, 20)
]


def _assert_offers_are_kept(text, store=None):
    draft = Draft(text, "rda", "en", store)
    result = draft.checked()
    assert all(result.offers_for(each) for each in result.findings if each.fix or each.proposal)
    offers = [offer for each in result.findings for offer in result.offers_for(each)]
    assert offers
    for offer in offers:
        before, after = Counter(text.split("\n")), Counter(draft._replace(take=offer.take).checked().text.split("\n"))
        assert (before - after, after - before) == (Counter(offer.removed), Counter(offer.added)) != ({}, {})


def test_taking_an_offer_does_what_it_shows(store):
    _assert_offers_are_kept(f"{_FOLLOWED}\n{_RETIRED}{SAINT}")
    assert Draft(SAINT, "rda", "en", take=True).checked().text == SAINT.replace("deu", "ger")


@pytest.mark.slow
@pytest.mark.parametrize("notation", ["pica3", "aleph", "pica-plain", "marc-maker"])
def test_taking_any_offer_does_what_it_shows(notation):
    for text in _MISTAKES if notation == "pica3" else _MISTAKES[: len(CORRECTED) : 4]:
        _assert_offers_are_kept(NOTATIONS[notation](text).decode())


@pytest.mark.parametrize("notation", NOTATIONS)
def test_changed_only_writes_a_whole_file_of_the_changed_records(notation):
    texts = [
        record(own, f"Muster, {name}", f"377 {code}")
        for own, name, code in zip((A, B, C, D), "ABCD", ["ger", "deu"] * 2, strict=True)
    ]
    output, done = fixed(NOTATIONS[notation]("".join(texts)), changed_only=True)
    expected = NOTATIONS[notation]("".join(texts[1::2]).replace("deu", "ger"))
    assert (done.records, converted(output, to="pica3")) == (2, converted(expected, to="pica3"))


def test_fix_does_not_say_that_it_leaves_out_what_stays():
    sources, notices = watched(text := f"no field at all\n{HESSE}\n584 1877$b1962$4datl\n377 deu\n400 $4nafr\n")
    assert fixed(sources)[0].decode() == text.replace("deu", "ger")
    assert notices and not any("left out" in each for each in notices)


def test_changed_only_keeps_each_record_under_its_own_oai_header():
    def answer(*owns):
        records = (converted(record(own, "Muster, Anna", "377 ger"), to="marcxml").decode() for own in owns)
        bodies = (text[text.index("<record") : text.rindex("</collection")].strip() for text in records)
        wrapped = (
            f"<record><header><identifier>{own}</identifier></header><metadata>"
            + body.replace("<record", '<record xmlns="http://www.loc.gov/MARC21/slim"', 1)
            + "</metadata></record>"
            for own, body in zip(owns, bodies, strict=True)
        )
        return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{"".join(wrapped)}</ListRecords></OAI-PMH>'

    before, identifier, rest = answer(A, B, C).partition(f"<identifier>{B}")
    wrong = before + identifier + rest.replace('"a">ger</subfield>', '"a">deu</subfield>', 1)
    assert fixed(wrong, changed_only=True, select="language-code")[0] == answer(B)


def test_a_link_keeps_the_words_that_marc_has_for_its_code(store, decided):
    text = converted("100 Mustermann, Anna\n551 Calw$4ortg\n", to="marcxml")
    path = decided(rows_of(text, against=store), possible_link={"decision": "yes"})
    output, done = fixed(text, against=store, decisions=path, select="possible-link")
    assert done.corrected == {"possible-link": 1}
    assert output.count(b">Geburtsort<") == output.count(b'code="w">r<') == 1


@pytest.mark.parametrize("narrower", [{"ids": [B]}, {"select": "saint-in-name"}])
def test_a_narrower_run_carries_on_the_decisions_that_it_cannot_judge(decided, narrower):
    text = SAINT + record(B, "Muster, Anna")
    path = decided(rows_of(text), language_code={"decision": "nein", "note": "so gewollt"})
    sources, notices = watched(text)
    rows = rows_of(sources, decisions=path, **narrower)
    assert (rows[-1]["value"], rows[-1]["decision"], rows[-1]["note"]) == ("deu", "nein", "so gewollt")
    assert not any("no longer" in each for each in notices)
    assert [each.rule for each in findings(text, select=CHOSEN, decisions=decided(rows))] == ["saint-in-name"]


def test_a_refused_finding_is_not_counted_as_known_too(decided):
    path = decided(rows_of(SAINT), language_code={"decision": "no"})
    assert b"0 new, 0 resolved, 1 known" in report(SAINT, "text", baseline=path, decisions=path)


def test_the_url_of_another_scheme_is_not_made_a_bare_identifier():
    text = f"024 isni: https://orcid.org/0000-0002-1825-0097\n{HESSE}\n"
    assert fixed(text, profile="current")[0] == text
    assert "orcid.org" not in fixed(text.replace("isni", "orcid"), profile="current")[0]
