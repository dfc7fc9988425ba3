import io
import random

import pytest

import gndgraph
from helpers import EXAMPLES, GND, A, B, C, D, E, F, converted, csv_rows, record, run, source, stub


def diff(old, new):
    found = gndgraph.diff(source(old), source(new))
    return [(each.id, each.change, each.removed, each.added) for each in found]


def shuffled(triples):
    lines = triples.replace(b"_:b", b"_:other").splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return b"".join(lines)


ANNA = record(A, "Muster, Anna", "011 f;s", "548 1700$b1760$4datl$vone$vtwo", f"500 !{B}!Muster, Bert$4bezf")


@pytest.mark.parametrize(
    "options", [{"to": "marc"}, {"to": "marcxml"}, {"to": "pica3"}, {"to": "jsonld"}, {"to": "ttl", "gnd_only": True}]
)
def test_another_notation_is_no_change(options):
    both = converted([EXAMPLES / "persons.pica3", io.StringIO(ANNA)], to="pica3")
    assert diff(both, converted(both, **options)) == []


def test_order_labels_and_a_store_are_no_change(tmp_path, small_batches):
    gndgraph.load(tmp_path / "store", [EXAMPLES, io.StringIO(ANNA)])
    assert diff(tmp_path / "store", shuffled(converted([io.StringIO(ANNA), EXAMPLES]))) == []


def test_real_records_in_two_notations(records, corpus):
    assert diff(records / "winibw-2012-pica3.txt", records / "winibw-2012-picaplus.txt") == []
    wieland = [each for each in diff(records / "dnb-2025.mrc", corpus / "dumps") if each[0] == "118632477"]
    assert wieland == []


def test_the_date_and_the_name_after_a_link_are_no_change():
    old = record(A, "Muster, Anna", f"500 !{B}!Muster, B.$4bezf", "551 !040181189!Frankfurt$4ortg", changed=1)
    new = converted(record(A, "Muster, Anna", f"500 !{B}!Muster, Bert$4bezf", "551 !040181189!$4ortg", changed=2))
    assert diff(old, new) == []
    numbered = converted(old, to="marcxml").replace(b"(DE-101)040181189", b"(DE-588)4018118-2")
    assert diff(new, numbered) == []
    assert diff(new, numbered.replace(b"4018118-2", b"4005728-8"))[0][1] == "changed"


def test_each_kind_of_change():
    old = ANNA + "".join(record(own, f"Name, {own}") for own in (B, C, D, E))
    new = ANNA.replace("1760", "1761") + stub(B, A) + stub(C) + record(F, "Neu, Nina", f"039 gnd/{D}")
    found = diff(old, new)
    assert [each[:2] for each in found] == [
        (A, "changed"), (B, "redirected"), (C, "deleted"), (F, "added"), (D, "redirected"), (E, "removed"),
    ]  # fmt: skip
    assert found[0][2:] == (("548 1700$b1760$4datl$vone$vtwo",), ("548 1700$b1761$4datl$vone$vtwo",))
    assert f"682 !{A}!" in found[1][3]
    assert "100 Neu, Nina" in found[3][3]
    assert found[4][3] == (f"682 !{F}!",)
    assert f"100 Name, {E}" in found[5][2]


def test_a_stub_says_the_same_as_a_retired_number():
    successor = record(A, "Muster, Anna", f"039 gnd/{B}")
    assert diff(successor + stub(B, A), successor) == diff(successor, successor + stub(B, A)) == []


def test_the_subfields_of_a_date_count_only_where_both_notations_have_them():
    point, span = record(A, "A, B", "548 $c1895-1961$4datl"), record(A, "A, B", "548 1895$b1961$4datl")
    assert diff(point, converted(point, to="marc")) == []
    assert diff(point, span) == [(A, "changed", ("548 $c1895-1961$4datl",), ("548 1895$b1961$4datl",))]
    life = f'<{GND}{A}> <https://d-nb.info/standards/elementset/gnd#dateOfBirthAndDeath> "[1895 - 1961]" .\n'
    both = converted(record(A, "A, B"), gnd_only=True) + life.encode()
    assert diff(span, both) == []


def test_a_repeated_field_counts():
    assert diff(record(A, "A, B", "400 C, D", "400 C, D"), record(A, "A, B", "400 C, D")) == [
        (A, "changed", ("400 C, D",), ())
    ]


def test_the_newest_version_in_a_source_counts():
    first, second = record(A, "Alt, Anna", changed=1), record(A, "Neu, Anna", changed=2)
    assert diff(second + first, first + second) == []
    assert diff(first, first + second) == [(A, "changed", ("100 Alt, Anna",), ("100 Neu, Anna",))]


def test_an_edited_draft_is_still_itself():
    one, other = "100 Muster, Anna\n400 X, Y\n400 Z, Y\n548 1700$4datl\n\n", "100 Muster, Anna\n548 1800$4datl\n\n"
    assert diff(one + other, other + one.replace("X", "Q").replace("Z", "X").replace("Q", "Z")) == []
    assert diff(one + other, other + one.replace("1700", "1701")) == [
        (None, "changed", ("548 1700$4datl",), ("548 1701$4datl",))
    ]


def test_plain_triples_are_compared_as_statements():
    old, new = (converted(text, gnd_only=True) for text in (ANNA, ANNA.replace("1760", "1761")))
    expected = [(A, "changed", ("dateOfDeath 1760",), ("dateOfDeath 1761",))]
    assert diff(old, shuffled(new)) == diff(ANNA, new) == expected
    notices = []
    list(gndgraph.diff(source(ANNA), gndgraph.Sources(source(old), on_notice=notices.append)))
    assert "only what such triples can say" in notices[0].message


def test_an_edit_of_exported_triples_is_seen():
    edited = converted(ANNA).replace(b'#dateOfDeath> "1760"', b'#dateOfDeath> "1761"')
    assert diff(ANNA, edited) == [(A, "changed", ("dateOfDeath 1760",), ("dateOfDeath 1761",))]


def test_the_command(tmp_path):
    (old := tmp_path / "old.txt").write_text(ANNA)
    new = ANNA.replace("Muster, Anna", "Muster, Anne").replace("011 f;s", "011 f")
    done = run("diff", old, "-", stdin=new)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (0, "1 changed")
    assert done.stdout.splitlines() == [
        f"changed  {A}  Muster, Anne, 1700-1760 (was: Muster, Anna, 1700-1760)",
        "  - 011 f;s", "  + 011 f", "  - 100 Muster, Anna",
        "  + 100 Muster, Anne",
    ]  # fmt: skip
    (row,) = csv_rows(run("diff", old, "-", "--format", "csv", stdin=new).stdout)
    assert (row["iri"], row["added"]) == (GND + A, "011 f\n100 Muster, Anne")
    assert run("diff", "-", old, "-o", old, stdin=new).returncode == 2
    assert old.read_text() == ANNA
