"""What is corrected, what is left, and the properties of a correction."""

import gzip
import io
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mistakes import CORRECTED, CORRECTED_IN_PICA3, HESSE, IN_CURRENT, LEFT, PROPOSED
from notations import NOTATIONS, fixed

import gndgraph
from benchmarks.corpus import number
from gndgraph.api.sources import reading_of
from gndgraph.corrections.offers import OFFERS
from gndgraph.corrections.remedies import has_correction
from gndgraph.mapping.record import describe
from gndgraph.validation.checker import checker
from gndgraph.validation.rulebook import PROFILES, choose
from gndgraph.validation.run import fresh_findings
from helpers import A, B, C, D, converted, findings, record, stub

ALL = CORRECTED + CORRECTED_IN_PICA3


def file_of(texts):
    return "".join(f"035 gnd/{number(at)}\n{text}\n\n" for at, text in enumerate(texts))


def counts(given, **options):
    # The examples share their names, and so cannot be told apart.
    return Counter((each.id, each.rule) for each in findings(given, ignore="person-unique,family-unique", **options))


def test_a_mistake_becomes_the_right_record():
    output, _ = fixed(file_of(wrong for _, wrong, _ in ALL))
    assert output.split("\n\n") == file_of(right for _, _, right in ALL).split("\n\n")


def test_a_finding_carries_the_corrected_fields():
    found = findings(file_of(wrong for _, wrong, _ in ALL))
    for at, (rule, wrong, right) in enumerate(ALL):
        offered = {each.fix for each in found if each.id == number(at) and each.rule == rule}
        changed = [line for line in right.split("\n") if line not in wrong.split("\n")]
        assert offered == {"\n".join(changed)} or (not changed and offered <= set(right.split("\n")) and offered), wrong


def test_what_may_mean_several_things_is_left():
    text = file_of(wrong for _, wrong in LEFT)
    output, done = fixed(text)
    assert output.split("\n\n") == text.split("\n\n")
    found = findings(text)
    for at, (rule, wrong) in enumerate(LEFT):
        assert {each.fix for each in found if each.id == number(at) and each.rule == rule} == {None}, wrong
    assert done.left == Counter(each.rule for each in found)


@pytest.mark.parametrize("notation", NOTATIONS)
def test_every_notation_gets_the_same_corrections(notation):
    write = NOTATIONS[notation]
    wrong, right = (write(file_of(case[side] for case in CORRECTED)) for side in (1, 2))
    notices = []
    output, _ = fixed(gndgraph.Sources(io.BytesIO(wrong), on_notice=notices.append))
    assert [str(each) for each in notices if "not entered" in each.message] == []
    assert converted(output, to="pica3").decode().split("\n\n") == converted(right, to="pica3").decode().split("\n\n")
    assert fixed(output)[0] == output


def test_every_rule_that_is_said_to_have_a_correction_has_one():
    text = "".join(f"{wrong}\n\n" for _, wrong, _ in IN_CURRENT)
    offered = {(each.rule, each.fix) for each in findings(text, profile="current")}
    assert {(rule, fix) for rule, _, fix in IN_CURRENT} - offered == set()
    for profile in PROFILES:
        examples = "".join(f"{rule.wrong}\n\n" for rule in gndgraph.rules() if has_correction(rule.rule))
        offered |= {(each.rule, each.fix or each.proposal) for each in findings(examples, profile=profile)}
    shown = {rule for rule, fix in offered if fix} | {rule for rule, _, _ in ALL + PROPOSED} | {"possible-link"}
    assert shown == {rule.rule for rule in gndgraph.rules() if has_correction(rule.rule)}


def test_a_choice_between_facts_is_proposed_and_not_made():
    text = file_of(wrong for _, wrong, _ in PROPOSED)
    found = findings(text, profile="rda")
    for at, (rule, wrong, answers) in enumerate(PROPOSED):
        own = [(each.fix, each.proposals) for each in found if each.id == number(at) and each.rule == rule]
        assert own == [(None, answers)], wrong
    assert fixed(text, select=[rule for rule, _, _ in PROPOSED])[0] == text


def test_contradictions_stay_byte_for_byte():
    text = (Path(__file__).parents[1] / "cases" / "rules" / "fix-must-not-decide.pica3").read_bytes()
    assert fixed(text)[0] == text
    assert [len(each.proposals) for each in findings(text)] == [2, 2, 2, 3]


@pytest.mark.parametrize("profile", PROFILES)
def test_a_wrong_example_that_is_corrected_becomes_a_right_one(profile):
    rules = [rule for rule in gndgraph.rules() if profile in rule.profiles and not rule.spans_records]
    rules = [rule for rule in rules if "035" not in rule.wrong and "$p " not in rule.wrong and "$a " not in rule.wrong]
    rules = [rule for rule in rules if not rule.wrong.startswith("@prefix")]
    text = file_of(rule.wrong for rule in rules)
    offered = {(each.id, each.rule) for each in findings(text, profile=profile) if each.fix}
    before, after = counts(text, profile=profile), counts(fixed(text, profile=profile)[0], profile=profile)
    own = [(number(at), rule.rule) for at, rule in enumerate(rules) if (number(at), rule.rule) in offered]
    assert len(own) >= 20
    assert all(has_correction(rule) for _, rule in offered)
    assert [each for each in own if after[each]] == []
    assert not after - before


_FIELDS = sorted({line for case in ALL + LEFT for line in case[1].split("\n") if not line.startswith(("100", "035"))})
_NAMES = sorted({line for case in ALL + LEFT for line in case[1].split("\n") if line.startswith("100")})
_RECORD = st.builds(
    lambda name, rest: "\n".join(sorted([name, *rest])),
    st.sampled_from(_NAMES),
    st.lists(st.sampled_from(_FIELDS), max_size=5),
)


@pytest.mark.slow
@settings(max_examples=5)
@given(st.lists(_RECORD, min_size=25, max_size=25), st.sampled_from(sorted(NOTATIONS)), st.sampled_from(PROFILES))
def test_corrections_add_no_finding_and_leave_none_to_correct(records, notation, profile):
    text = NOTATIONS[notation](file_of(records))
    output, _ = fixed(text, profile=profile)
    assert not counts(output, profile=profile) - counts(text, profile=profile)
    assert fixed(output, profile=profile)[0] == output


def test_real_records_keep_all_but_the_corrected_fields(ten_thousand):
    with gzip.open(ten_thousand) as file:
        lines = file.readlines()[:800]
    output, done = fixed(b"".join(lines), select="dates")
    changed = [pair for pair in zip(lines, output.splitlines(keepends=True), strict=True) if pair[0] != pair[1]]
    assert len(changed) == done.records > 3
    for pair in changed:
        before, after = ([field for field in line.split(b"\x1e") if not field.startswith(b"060R")] for line in pair)
        assert before == after
    assert b"060R \x1fa02.12.1881\x1fb27.03.1944\x1f4datx\x1e" in output


def test_a_correction_that_would_show_a_contradiction_is_left():
    text = f"{HESSE}\n548 1877-1962$4datl\n548 02.07.1878$b09.08.1962$4datx\n"
    assert fixed(text)[0] == fixed(text, select="life-dates-form")[0] == text


def test_codes_are_respelt_and_joined_in_one_run_among_many_other_edits():
    text = "043 UK\n043 DE;ch\n100 Muster, Anna$lGraf von\n377 deu;it\n548 1877$b1962$4datx\n"
    assert fixed(text)[0].startswith("043 UK;XA-DE;XA-CH\n100 ")


def test_a_german_diff_has_a_german_heading():
    assert "+++ <stream> (korrigiert)\n" in fixed(f"{HESSE}\n377 deu\n", diff=True, lang="de")[0]


def test_a_new_code_that_makes_a_copy_in_marc_needs_no_second_run():
    once, _ = fixed(NOTATIONS["marc"]("100 $PPius$lPapst\n550 Papst$4obin\n550 Papst$4berc\n"), profile="current")
    assert b"berc" not in once
    assert fixed(once, profile="current")[0] == once


def test_select_and_ignore():
    text = f"043 DE\n{HESSE}\n377 deu\n"
    assert fixed(text, select="language-code")[0] == f"043 DE\n{HESSE}\n377 ger\n"
    assert fixed(text, ignore="language-code")[0] == f"043 XA-DE\n{HESSE}\n377 deu\n"


@pytest.mark.parametrize("notation", ["pica3", "pica-normalized", "marc", "marcxml"])
def test_a_link_to_a_retired_number_gets_the_last_successor(notation, small_batches):
    def file(link):
        son = record(A, "Goethe, August$cvon", f"500 {link}$4bezf$vVater")
        return NOTATIONS[notation](son + stub(B, C) + stub(C, D) + record(D, "Goethe, Johann Wolfgang$cvon"))

    wrong = file(f"!{B}!Göthe, Johann")
    output, done = fixed(wrong)
    assert converted(output, to="pica3") == converted(file(f"!{D}!Goethe, Johann Wolfgang$cvon"), to="pica3")
    assert done.corrected == {"link-to-retired": 1}
    (offered,) = [each.fix for each in findings(wrong, select="link-to-retired")]
    assert D in offered and "Vater" in offered and B not in offered


def test_a_successor_that_lists_the_retired_number_is_linked():
    text = record(A, "Goethe, August$cvon", f"500 !{B}!$4bezf") + record(
        D, "Goethe, Johann Wolfgang$cvon", f"039 gnd/{B}"
    )
    assert fixed(text)[0] == text.replace(f"!{B}!", f"!{D}!")


@pytest.mark.parametrize("others", [stub(B), stub(B, C) + stub(C), stub(B, C) + stub(C, B), stub(B, A)])
def test_a_link_without_a_successor_in_use_is_left(others):
    text = record(A, "Goethe, August$cvon", f"500 !{B}!$4bezf") + others
    assert fixed(text)[0] == text


def test_links_follow_a_corrected_name():
    text = "100 $PFriedrich$n2$lPreußen, König\n\n100 $PVoltaire\n500 !...!Friedrich$n2$lPreußen, König$4beza\n"
    assert fixed(text)[0] == text.replace("$n2", "$nII.")


def test_triples_and_stores_offer_the_same_corrections(tmp_path):
    text = file_of(wrong for _, wrong, _ in CORRECTED[:12])
    (path := tmp_path / "records.pica3").write_text(text, encoding="utf-8")
    gndgraph.load(tmp_path / "store", path)

    def offered(source, profile):
        return {(each.id, each.rule, each.fix) for each in findings(source, profile=profile) if each.fix}

    assert offered(tmp_path / "store", "current") == offered(path, "current")
    assert (number(0), "numbering-form", "100 $PFriedrich$nII.$lPreußen, König") in offered(converted(text), "rda")


def test_a_store_offers_a_correction_only_in_the_profiles_where_it_succeeds(tmp_path):
    (path := tmp_path / "records.pica3").write_text(file_of(case[1] for case in ALL + LEFT), encoding="utf-8")
    gndgraph.load(tmp_path / "store", path)
    fixes = defaultdict(set)
    for profile in PROFILES:
        stored = findings(tmp_path / "store", profile=profile)
        assert stored == findings(path, profile=profile)
        for each in stored:
            fixes[each.id, each.rule, each.line, each.value].add(each.fix)
    assert any(len(each) > 1 for each in fixes.values())


def test_a_check_without_a_corrector_finds_the_same_and_offers_nothing():
    text = record(A, "$PFriedrich$n2$lPreußen, König", f"500 !{B}!$4bezf") + stub(B, C) + record(C, "Muster, Anna")
    offered = findings(text)
    assert {each.rule for each in offered if each.fix} == {"numbering-form", "link-to-retired"}
    assert list(fresh_findings(reading_of(io.StringIO(text)), choose())) == [
        replace(f, fix=None, proposal=None) for f in offered
    ]


@pytest.mark.parametrize("notation", ["pica3", "pica-plain", "aleph", "marc"])
def test_triples_get_the_corrections_of_their_records(notation):
    slips = ["100 $PDer @Stricker", f"{HESSE}\n377 ger;ger", f"{HESSE}\n670 A\n670 A\n400 A, B$qx\n400 A, B$qx"]
    # Triples do not say in which order the subfields stood.
    text = file_of([case[1] for case in ALL + LEFT + PROPOSED if "König$nI." not in case[1]] + slips)
    choice = choose()

    def offers(batch):
        found, _ = checker(choice).check_records(batch.descriptions)
        return [OFFERS.for_records(choice, found, batch.descriptions, records) for records in (batch.records, None)]

    ((of_records, of_triples),) = reading_of(io.BytesIO(NOTATIONS[notation](text))).run(offers)
    assert of_triples == of_records


@pytest.mark.parametrize("notation", ["pica3", "pica-normalized", "marcxml"])
def test_a_long_record_is_corrected_in_one_run_with_few_checks(notation, monkeypatch):
    def text(numbering, code, copies):
        names = [f"400 $P{'Aa' * (at + 1)}$n{numbering}$4{code}" for at in range(40)]
        places = [f"551 {'Bb' * (at + 1)}$4{code.replace('nafr', 'ortw').replace('NAFR', 'ORTW')}" for at in range(40)]
        return NOTATIONS[notation](record(A, "Hesse, Hermann", *names, *["400 Gesse, German"] * copies, *places))

    fields = []
    monkeypatch.setattr(
        "gndgraph.corrections.trials.describe",
        lambda each, *rest: fields.append(len(each.fields)) or describe(each, *rest),
    )
    wrong = text("2", "NAFR", 40)
    output, done = fixed(wrong)
    assert converted(output, to="pica3") == converted(text("II.", "nafr", 1), to="pica3")
    assert done.corrected.total() == 40 * 3 + 39
    assert sum(count > 40 for count in fields) <= 3
    assert sum(bool(each.fix) for each in findings(wrong, select="numbering-form")) == 40


def test_no_correction_quotes_an_editorial_note():
    notes = "\n667 Geheim$uhttp:/geheim.example/\n667 Geheim$uhttp:/geheim.example/"
    found = findings(file_of(case[1] + notes for case in ALL + PROPOSED))
    corrections = [text for each in found if (text := each.fix or each.proposal)]
    assert len(corrections) > 50
    assert [text for text in corrections if "geheim" in text.lower()] == []
