import gzip
import io
import re

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import EXAMPLES, A, B, converted, headings, record, statements

WORD = st.text("abcdefgäöüßéŁž", min_size=1, max_size=8).map(str.title)
YEAR = st.integers(1, 2020).map(str) | st.sampled_from(["v44", "16XX"])
NAME = st.one_of(
    st.builds("{}, {}{}".format, WORD, WORD, st.sampled_from(["", "$cvon", "$lJr.", "$cvan der$lGraf"])),
    st.builds("$P{}{}".format, WORD, st.sampled_from(["", "$nII.$lBayern, König", "$lHeilige"])),
)
REMARK = st.just("") | WORD.map("$v{}".format)
FIELD = st.one_of(
    st.builds("400 {}{}{}".format, NAME, st.sampled_from(["", "$4nafr", "$4pseu"]), REMARK),
    st.builds("400 $T01$UCyrl$Lrus%%{}".format, NAME),
    st.builds("500 {}$4{}{}".format, NAME, st.sampled_from(["bezf", "beza", "pseu", "nawi"]), REMARK),
    st.builds(f"500 !{B}!{{}}, {{}}$4bezf$vVater".format, WORD, WORD),
    st.builds("548 {}$b{}$4{}{}".format, YEAR, YEAR, st.sampled_from(["datl", "datw"]), REMARK),
    st.builds("548 ${}{}$4datl".format, st.sampled_from("bcd"), YEAR),
    st.builds(
        "{} {}$4{}$Z{}-".format, st.sampled_from(["510", "550", "551"]), WORD, st.sampled_from(["affi", "rela"]), YEAR
    ),
    st.builds("{}{}".format, st.sampled_from(["667 ", "670 ", "678 $b", "672 ", "680 "]), WORD),
    st.sampled_from(["043 XA-DE;XA-FR", "375 f", "377 ger", "011 s;f", "065 12.2p", "039 pnd/118540238$vzg"]),
)


@given(NAME, st.lists(FIELD, max_size=8, unique=True), st.sampled_from(["marc", "marcxml"]))
def test_a_record_comes_back_from_marc_as_it_was(name, fields, to):
    text = record(A, name, "005 Tp1", "008 piz", *fields)
    assert statements(converted(text, to=to)) == statements(text)


def of_each_kind(dump):
    """Return the records of a PICA+ dump that are the first to have some sequence of subfields, or some code in $4."""
    seen, chosen = set(), []
    for line in gzip.decompress(dump.read_bytes()).splitlines(keepends=True):
        kinds = set(re.sub(rb"(\x1f[^4])[^\x1f\x1e]*", rb"\1", line).split(b"\x1e"))
        if not kinds <= seen:
            seen |= kinds
            chosen.append(line)
    return b"".join(chosen)


@pytest.mark.slow
def test_each_kind_of_real_field_comes_back_from_marc(ten_thousand):
    records = of_each_kind(ten_thousand)
    before, after = statements(records), statements(converted(records, to="marc"))
    differences = {(subject, predicate) for subject, predicate, _ in before ^ after}
    # An irregularity quotes its field, which MARC spells otherwise.
    not_carried = {"statusDate", "successor", "irregularity"}
    with_dates_in_the_wrong_subfield = {subject for subject, predicate in differences if predicate == "date"}
    assert len(with_dates_in_the_wrong_subfield) <= 10
    assert {p for subject, p in differences if subject not in with_dates_in_the_wrong_subfield} == not_carried


def test_dates_of_names_are_generated_from_548():
    text = (
        "100 $p Merkel, Angela $d 1900-\n400 $p Kasner, Angela\n548 $a 1954- $4 datl\n\n100 $P Hahn $c "
        "Familie\n548 $a 1500- $4 datl"
    )
    person, family = pymarc.parse_xml_to_array(io.BytesIO(converted(text, to="marcxml")))
    assert (person["100"]["d"], person["400"]["d"], family["100"].get("d")) == ("1954-", "1954-", None)


@pytest.mark.parametrize("gnd_only", [False, True])
def test_rdf_can_be_exported_too(gnd_only):
    assert headings(converted(converted(EXAMPLES, gnd_only=gnd_only), to="marcxml")) == headings(EXAMPLES)
