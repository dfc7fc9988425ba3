"""Records with one mistake each, beside the right ones.

mistakes.jsonl is model-labelled: it was written from the guides, without sight of the shapes.
Its biographical facts are unchecked. Some persons are in several sets, so each set is an input of its own.
"""

import json
from bisect import bisect
from itertools import accumulate
from pathlib import Path

import pytest

from helpers import converted, findings

PAIRS = [json.loads(line) for line in (Path(__file__).parent / "mistakes.jsonl").read_text("utf-8").splitlines()]
each_set = pytest.mark.parametrize(
    "pairs",
    [[pair for pair in PAIRS if pair.get("set") == number] for number in (None, 3, 4)],
    ids=["1 and 2", "3", "4"],
)


def together(pairs, side):
    return "".join(pair[side].strip() + "\n\n" for pair in pairs)


@each_set
def test_each_mistake_is_caught_unless_no_record_can_show_it(pairs):
    ends = list(accumulate(pair["wrong"].strip().count("\n") + 2 for pair in pairs))
    caught = {bisect(ends, each.line - 1) for each in findings(together(pairs, "wrong"))}
    missed = [pair["mistake"] for index, pair in enumerate(pairs) if index not in caught]
    assert missed == [pair["mistake"] for pair in pairs if "left_open" in pair]


@each_set
@pytest.mark.parametrize("options", [None, {"to": "marcxml"}, {"gnd_only": True}], ids=["PICA3", "MARC 21", "plain"])
def test_no_right_record_has_a_finding(pairs, options):
    given = converted(together(pairs, "right"), **options) if options else together(pairs, "right")
    assert [(each.rule, each.heading) for each in findings(given)] == []
