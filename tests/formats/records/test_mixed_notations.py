"""A name with the subfields of two notations."""

import pytest

from helpers import headings


@pytest.mark.parametrize(
    "text", ["100 $p Wood, John $l Sir", "100 $pWood, John$lSir", "100 $a Wood, John $l Sir", "100 $p Wood, John $lSir"]
)
def test_an_aleph_name_with_the_addition_of_pica3_keeps_its_name(text, caplog):
    assert headings(text) == ["Wood, John, Sir"]
    assert "Aleph's $c was probably meant" in caplog.text


def test_a_variant_name_is_read_alike():
    text = "100 $p Wood, John\n400 $p Wood, J. $l Sir\n400 $p Wood, Jack $l Sir"
    assert sorted(headings(text, variants=True)) == ["Wood, J., Sir", "Wood, Jack, Sir", "Wood, John"]


def test_a_small_p_in_pica3_is_pointed_out(caplog):
    headings("100 $pOtto$lKönig")
    assert [each.message.split(": ")[-1] for each in caplog.records] == [
        "100 $p is not known, and is left out; check for a slip"
    ]
