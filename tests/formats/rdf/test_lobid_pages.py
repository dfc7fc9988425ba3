"""A saved search of lobid is one page of a list."""

import io
import json

import pytest

import gndgraph
from helpers import GND, A, B, headings


def page(total, start, *numbers):
    members = [{"id": GND + each, "type": ["DifferentiatedPerson"], "preferredName": "A, B"} for each in numbers]
    about = {"@context": "https://lobid.org/gnd/context.jsonld", "id": f"https://lobid.org/gnd/search?q=a&from={start}"}
    return io.StringIO(json.dumps(about | {"totalItems": total, "member": members}))


@pytest.mark.parametrize(("numbers", "is_incomplete"), [([A], True), ([A, B], False)])
def test_a_missing_page_gets_a_notice(numbers, is_incomplete):
    notices = []
    headings(gndgraph.Sources(*(page(2, *each) for each in enumerate(numbers)), on_notice=notices.append))
    assert ["incomplete" in each.message for each in notices] == [True] * is_incomplete


def test_no_hits_are_no_error():
    assert headings(page(0, 0)) == []
