"""Input that once took quadratic time. The sizes are such that a relapse would hold the run up for minutes."""

import pytest

from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.formats.records.registry import RECORD_FORMATS

MANY = 100_000


def read(text, name):
    return list(RECORD_FORMATS[name].read(text.encode(), "", 1))


@pytest.mark.parametrize(
    ("name", "start", "unit", "kept"),
    [
        ("aleph", "100 $P A", "<", "<"),
        ("marc-lines", "100 0  $a A", "<<a", "<<a"),
        ("pica3", "100 $PA", " {a", " a"),
        ("pica3", "100 $PA", " ", ""),
        ("pica3", "100 $PA", "\u200c", ""),
        ("pica3", "100 $PA", "$Pb", ", b"),
    ],
)
def test_a_long_name(name, start, unit, kept):
    (record,) = read(start + unit * MANY, name)
    assert record.preferred_names[0].personal_name == "A" + kept * MANY


def test_a_long_row_of_accents():
    (record,) = read("100 $Px" + "\u0301\u0323" * MANY, "pica3")
    assert len(record.preferred_names[0].personal_name) == 1 + 2 * MANY


@pytest.mark.slow
def test_many_fields_of_a_kind():
    (record,) = read("100 A, B$qx\n" * (MANY // 10) + "678 $bx" + "\nx" * MANY, "pica3")
    assert (len(record.preferred_names), len(record.notes[0].details[0])) == (MANY // 10, 1 + 2 * MANY)


def test_a_list_of_codes_has_a_limit():
    (damage,) = read("100 A, B\n043 " + "XA;" * MANY, "pica3")
    assert isinstance(damage, DamagedRecordError)
    assert "limit" in damage.reason
