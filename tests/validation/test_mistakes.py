"""Records with one mistake each, beside the right ones.

mistakes.jsonl is model-labelled: it was written from the guides, without sight of the shapes.
Its biographical facts are unchecked.
"""

import json
from bisect import bisect
from itertools import accumulate
from pathlib import Path

import pytest

from helpers import converted, findings

PAIRS = [json.loads(line) for line in (Path(__file__).parent / "mistakes.jsonl").read_text("utf-8").splitlines()]


def together(side):
    return "".join(pair[side].strip() + "\n\n" for pair in PAIRS)


def test_each_mistake_is_caught_unless_no_record_can_show_it():
    ends = list(accumulate(pair["wrong"].strip().count("\n") + 2 for pair in PAIRS))
    caught = {bisect(ends, each.line - 1) for each in findings(together("wrong"))}
    missed = [pair["mistake"] for index, pair in enumerate(PAIRS) if index not in caught]
    assert missed == [pair["mistake"] for pair in PAIRS if "left_open" in pair]


@pytest.mark.parametrize("options", [None, {"to": "marcxml"}, {"gnd_only": True}], ids=["PICA3", "MARC 21", "plain"])
def test_no_right_record_has_a_finding(options):
    given = converted(together("right"), **options) if options else together("right")
    assert [(each.rule, each.heading) for each in findings(given)] == []
