"""What stands between or beside the records of an RDF file."""

import pytest

from helpers import A, B, converted, headings, record, summary


def test_a_shape_for_names_is_no_person():
    shape = "<urn:s> <http://www.w3.org/ns/shacl#path> <https://d-nb.info/standards/elementset/gnd#{}> .\n"
    assert summary(converted(record(A, "A, B")) + shape.format("preferredNameForThePerson").encode()).mapped == 1


@pytest.mark.parametrize("to", ["nt", "ttl"])
def test_a_page_break_between_files_costs_no_record(to):
    joined = b"\f".join(converted(record(each, "A, B"), to=to) for each in (A, B))
    assert (headings(joined), summary(joined).damaged) == (["A, B", "A, B"], 0)
