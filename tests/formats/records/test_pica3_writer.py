"""convert --to pica3."""

import re
from unicodedata import normalize

import pytest

import gndgraph
from helpers import EXAMPLES, converted, headings, source, statements


def kept(given):
    """PICA3 links by IDN alone, and shows no dates of the target."""
    return {
        (subject, predicate, re.sub(r"; targetDates [^];]*", "", value))
        for subject, predicate, value in statements(given)
        if predicate in ("date", "note", "otherName", "formerHeading", "otherIdentifier", "created", "modified")
        or re.search("Name|Code|Number|dateOf|gender|subset|sameAs|familial", predicate)
        or (predicate == "relation" and "field 500" in value)
    }


def test_the_fields_are_those_that_winibw_shows(records):
    shown = set(normalize("NFC", (records / "winibw-2012-pica3.txt").read_text("utf-8")).split("\n"))
    written = converted(records / "winibw-2012-picaplus.txt", to="pica3").decode().split("\n")
    others = [line for line in written if line not in shown and not line.startswith(("001", "002", "003"))]
    assert len(written) > 600
    assert [line[:3] for line in others] == ["551", "672"]  # the two downloads differ in these


def test_pica3_reads_back_to_the_same_triples(records):
    for path in (records / "winibw-2012-pica3.txt", EXAMPLES / "persons.pica3"):
        assert statements(converted(path, to="pica3")) == statements(path)


@pytest.mark.parametrize("name", ["persons-200-2012.dat", "dnb-2025.mrc", "dnb-2017-redirects.xml"])
def test_other_notations_lose_only_what_links_copy_from_their_targets(records, name):
    assert kept(converted(records / name, to="pica3")) == kept(records / name)


def test_values_that_look_like_marks_read_back():
    text = (
        "002@ $0Tp1\n004B $apiz\n028@ $aB$dC\n028@ $aB$dD\n"
        "028A $aA, B$dC\n028@ $PKe$$ha\n028@ $T01$UCyrl$Lrus$aТолстой$dЛев\n041R $a!Kung$4rela\n"
        "050E $aPreis 5$$a$uhttp://example.org/$$a/$$x\n050F $aLex; Band 2$aNDB\n007K $agnd$0118540238\n"
    )
    assert statements(converted(text, to="pica3")) == statements(text)


def test_what_pica3_cannot_say_is_counted(corpus, tmp_path):
    path = corpus / "rdf" / "118512676.ttl"
    summary = gndgraph.convert(source(path), tmp_path / "böll.pica3")
    assert headings(tmp_path / "böll.pica3") == ["Böll, Heinrich, 1917-1985"]
    assert summary.unmapped["551 field without an IDN"] == 2
    assert not re.search(r"![0-9]+-", (tmp_path / "böll.pica3").read_text("utf-8"))
