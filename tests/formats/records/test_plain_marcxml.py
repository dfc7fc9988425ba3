"""MARCXML that is read without a tree gives the records that the XML parser gives."""

import re
from dataclasses import asdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gndgraph.formats.records.model import Record
from gndgraph.formats.records.plain_marcxml import is_plain, read_plain
from gndgraph.formats.records.xml import _read_tree
from helpers import EXAMPLES, converted

DOCUMENT = """<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record type="Authority">
    <leader>00000nz  a2200000n  4500</leader>
    <controlfield tag="001">118540238</controlfield>
    <datafield tag="100" ind1="1" ind2=" ">
      <subfield code="a">{}</subfield>
    </datafield>
    <datafield tag="700" ind1="1" ind2="7"><subfield code="9">v:{}</subfield></datafield>
  </record>
</collection>"""
PIECES = ["a", "u\u0308", "\xa0", " ", "\n", "&amp;", "&lt;", "&#152;", "&#x41;", "&", "<", "]]>", "lt;", "\x01", '"9"']


def assert_same(data):
    quick, parsed = (
        [asdict(x) if isinstance(x, Record) else x.args for x in read(data, "f", 5)]
        for read in (read_plain, _read_tree)
    )
    assert quick == parsed != []


@pytest.mark.parametrize("name", ["dnb-2017-persons.xml", "dnb-2017-redirects.xml", "dnb-2017-works.xml"])
def test_the_dnbs_own_files_are_plain(records, name):
    data = re.sub(rb"(?s)<!--.*?-->", b"", (records / name).read_bytes())  # the comment is not the DNB's
    assert is_plain(data)
    assert_same(data)


def test_our_export_is_plain():
    data = converted(EXAMPLES, to="marcxml")
    assert is_plain(data)
    assert_same(data)


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join))
def test_any_value_is_read_alike_or_left_to_the_parser(value):
    if is_plain(data := DOCUMENT.format(value, value).encode()):
        assert_same(data)
    else:
        assert any(piece in value for piece in ("&", "<", ">", "\x01"))
