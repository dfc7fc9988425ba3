"""Quick ways through ISO 2709 give what the slow ones give."""

import io

import pytest

import gndgraph
from gndgraph.formats.records import iso2709
from helpers import A, B, record, source


def as_marc(text):
    output = io.BytesIO()
    gndgraph.convert(source(text), output, to="marc")
    return output.getvalue()


def test_a_record_that_only_links_to_a_selected_number_is_not_parsed(monkeypatch):
    data = as_marc(record(A, "Muster, Anna") + record(B, "Muster, Berta", f"500 !{A}!Muster, Anna$4bezf"))
    parsed, parse = set(), iso2709._record
    if not hasattr(parse, "__code__"):
        pytest.skip("compiled code calls its own functions directly")
    monkeypatch.setattr(iso2709, "_record", lambda raw, file, at: parsed.add(at) or parse(raw, file, at))
    assert gndgraph.convert(source(data), io.BytesIO(), ids=[A]).mapped == 1
    assert parsed == {1}


@pytest.mark.parametrize(
    ("typed", "read"),
    [(" abc", "abc"), ("abc ", "abc"), ("a  b", "a b"), ("a\tbc", "a bc"), ("a\u0308b", "äb"), ("a\xa0b", "a b"),
     ("a\xadb", "ab"), ("a\x7fbc", "a\ufffdbc"), ("aäb", "aäb")],
)  # fmt: skip
def test_subfields_are_cleaned_whichever_way_they_are_read(typed, read):
    data = as_marc(record(A, "Muster, Anna", "670 QQQQ", "678 $bMalerin")).replace(b"QQQQ", typed.encode())
    (found,) = iso2709.FORMATS[0].read(data, "", 1)
    assert found.notes[0].texts == (read,)
