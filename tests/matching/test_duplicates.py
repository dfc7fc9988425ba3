"""`duplicates`, and the rule possible-duplicate."""

import io

import pytest

import gndgraph
from benchmarks.corpus import number
from gndgraph.matching import duplicates
from helpers import A, B, C, findings, record

YEAR, DAY = "548 1850$4datl", "548 01.02.1850$4datx"
SAME = {
    "name and day": (["Müller, Hans", YEAR, DAY], ["Müller, Hans", YEAR, DAY]),
    "spelling": (["Schmidt, Carl", YEAR], ["Schmidt, Karl", YEAR, DAY]),
    "order": (["Beck, Philipp Friedrich", YEAR], ["Beck, Friedrich Philipp", YEAR]),
    "initial": (["Brinkley, A.", YEAR], ["Brinkley, Alan", YEAR]),
    "typing error": (["Brinkley, Alan", YEAR, DAY], ["Brinkely, Alan", YEAR, DAY]),
    "variant": (["Leser, Cornelia", "400 Hornfeck, Cornelia", YEAR], ["Hornfeck, Cornelia", YEAR]),
    "a year off": (["Brinkley, Alan", YEAR], ["Brinkley, Alan", "548 1851$4datl"]),
    "occupation": (["Brinkley, Alan", YEAR, "550 Maler$4berc"], ["Brinkley, Alan", "550 Maler$4berc"]),
}
OTHER = {
    "other day": (["Müller, Hans", YEAR, DAY], ["Müller, Hans", YEAR, "548 02.02.1850$4datx"]),
    "other year": (["Brinkley, Alan", YEAR], ["Brinkley, Alan", "548 1880$4datl"]),
    "twins": (["Brinkley, Max", YEAR, DAY], ["Brinkley, Moritz", YEAR, DAY]),
    "two forenames": (["Brinkley, Gerhard", YEAR], ["Brinkley, Gebhard", YEAR]),
    "his and hers": (["Brinkley, Paul", YEAR, DAY], ["Brinkley, Paula", YEAR, DAY]),
    "relatives": (["Brinkley, Alan", YEAR], ["Brinkley, Alan", YEAR, f"500 !{A}!$4bezf$vCousin"]),
    "linked from the other": (["Brinkley, Alan", YEAR, f"500 !{B}!$4pseu"], ["Brinkley, Alan", YEAR]),
    "pseudonym as a variant": (["Clemens, Samuel", "400 Twain, Mark$4pseu", YEAR], ["Twain, Mark", YEAR]),
    "numbering": (["$PHeinrich$nII.$lReuß, Graf", YEAR], ["$PHeinrich$nIII.$lReuß, Graf", YEAR]),
    "family": (["$PBrinkley$lFamilie", "008 pif"], ["$PBrinkley"]),
}


@pytest.mark.parametrize("case", SAME | OTHER)
def test_a_pair_in_one_file_and_as_a_draft(case):
    one, other = (record(own, *fields) for own, fields in zip((A, B), (SAME | OTHER)[case], strict=True))
    pairs = [(each.id, each.other_id) for each in gndgraph.duplicates(io.StringIO(one + other))]
    assert pairs == [(A, B)] * (case in SAME)
    found = findings(other, select="possible-duplicate", against=io.StringIO(one))
    assert [(each.id, each.value, each.severity) for each in found] == [(B, A, "warning")] * (case in SAME)


def test_the_rule_names_the_record_and_what_differs():
    rule = next(each for each in gndgraph.rules() if each.rule == "possible-duplicate")

    def messages(example, **options):
        existing, draft = example.split("\n\n")
        return [each.message for each in findings(draft, select=rule.rule, against=io.StringIO(existing), **options)]

    (english,) = messages(rule.wrong)
    assert '"Mustermann, Karl, 1801-1870" (1998765431): spelling Carl / Karl; same year of birth 1801' in english
    assert "Schreibweise Carl / Karl" in messages(rule.wrong, lang="de")[0]
    assert messages(rule.wrong, engine="pyshacl") == [english]
    assert messages(rule.right) == []


def test_a_record_does_not_repeat_its_own_earlier_version():
    text = record(A, "Brinkley, Alan", YEAR)
    assert findings(text, select="possible-duplicate", against=io.StringIO(text)) == []


def test_the_best_come_first_and_a_lower_score_gives_more():
    text = record(A, "Beck, Anna", YEAR, DAY) + record(B, "Beck, Anna Maria") + record(C, "Beck, Anna", YEAR, DAY)
    pairs = [(each.id, each.other_id) for each in gndgraph.duplicates(io.StringIO(text), min_score=50)]
    assert (pairs[0], len(pairs), len(list(gndgraph.duplicates(io.StringIO(text))))) == ((A, C), 3, 1)


def test_namesakes_are_not_all_compared_with_each_other(monkeypatch):
    compared, compare = [], duplicates.as_duplicates
    monkeypatch.setattr(duplicates, "as_duplicates", lambda *given: compared.append(1) or compare(*given))
    years = [1500 + n for n in range(300)] + [1600]
    text = "".join(
        record(number(n), "Müller, Hans", f"548 {year}$b{year + 30 + n * 7 % 50}$4datl") for n, year in enumerate(years)
    )
    first = next(gndgraph.duplicates(io.StringIO(text)))
    assert (first.id, first.other_id) == (number(100), number(300))
    assert len(compared) < 12 * len(years)
