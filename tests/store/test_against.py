import io
import random

import pytest
from store_helpers import any_record, load, unpacked_store

import gndgraph
from helpers import CASES, GND, A, B, C, D, files_of, findings, fired, json_lines, number, placeless, record, run, stub

BEHIND = (
    record(A, "Alt, Anna", "008 piz", "548 1800$4datl", "548 1801$4datl")
    + record(B, "Neu, Nora", "008 piz", f"500 !{A}!$4pseu")
    + stub(C, A)
)


@pytest.fixture(params=["store", "file"])
def behind(request, tmp_path):
    if request.param == "store":
        load(tmp_path, BEHIND)
        return tmp_path
    (tmp_path / "behind.txt").write_text(BEHIND)
    return tmp_path / "behind.txt"


@pytest.mark.parametrize(
    ("draft", "rule"),
    [
        (record(D, "Jung, Jan", f"500 !{C}!$4bezf"), "link-to-retired"),
        (record(D, "Alt, Anna", "008 piz", "548 1800$4datl", "548 1801$4datl"), "person-unique"),
        ("100 Jung, Jan\n500 !...!Neu, Nora$4pseu\n", "identity-link-back"),
    ],
)
def test_a_draft_is_checked_with_the_records_behind_it(behind, draft, rule):
    found = findings(draft, against=behind)
    assert rule in {each.rule for each in found} - fired(draft)
    assert len({each.iri for each in found}) == 1


def test_a_draft_with_a_number_stands_in_for_that_record(behind):
    before = files_of(behind.parent if behind.is_file() else behind)
    same = record(A, "Alt, Anna", "008 piz", "548 1800$4datl", "548 1801$4datl")
    assert "person-unique" not in fired(same, against=behind)
    assert "basic-heading-missing" in fired(same, against=behind) - fired(same + "\n")
    assert files_of(behind.parent if behind.is_file() else behind) == before


def test_drafts_get_the_findings_that_they_would_have_in_the_store(tmp_path):
    chance, size = random.Random(7), 30
    records = {own: any_record(chance, own, size) for own in range(size - 4)}
    load(tmp_path, "".join(records.values()))
    for _ in range(8):
        drafts = {own: any_record(chance, own, size) for own in chance.sample(range(size), 2)}
        together = findings("".join((records | drafts).values()))
        expected = [each for each in together if each.id in map(number, drafts)]
        found = findings("".join(drafts.values()), against=tmp_path, ignore="possible-duplicate")
        assert placeless(found) == placeless(expected)


def test_a_store_of_format_1_can_stand_behind(tmp_path):
    old = unpacked_store("format-1", tmp_path)
    before = files_of(old)
    assert "link-to-retired" in fired(record(D, "Jung, Jan", f"500 !{C}!$4bezf"), against=old)
    assert files_of(old) == before


def test_the_commands_list_changes_and_check_against_a_store(tmp_path):
    done = run("load", tmp_path, CASES / "link-target.pica3", "--format", "jsonl")
    added = {"id": "1900001055", "iri": GND + "1900001055", "heading": "Alt, Anna", "change": "added"}
    added |= {"old_heading": None, "successor": None}
    assert (json_lines(done.stdout), "1 records added, 0 replaced, 0 unchanged\n" in done.stderr) == ([added], True)
    draft = "100 Neu, Nils\n500 !041234561!Alt, Anne$4bezf\n"
    done = run("validate", "-", "--against", tmp_path, "--select", "link-name-stale", "--format", "jsonl", stdin=draft)
    assert [each["value"] for each in json_lines(done.stdout)] == ["Alt, Anne"]
    assert "1 record read" in done.stderr
    with pytest.raises(gndgraph.InputError, match="nowhere"):
        list(gndgraph.validate(io.StringIO(draft), against=tmp_path / "nowhere"))
