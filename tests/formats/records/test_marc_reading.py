"""MARC 21 with odd leaders, character sets and control characters, and what is left of it after an export."""

import io
from collections import Counter
from unicodedata import normalize

import pymarc
import pyoxigraph
import pytest
from lxml import etree

from helpers import CASES, A, converted, headings, record, said, summary


def with_leader(leader):
    return (
        f'<record><leader>{leader}</leader><datafield tag="035"><subfield code="a">(DE-588){A}</subfield></datafield>'
        "</record>"
    )


@pytest.mark.parametrize(
    "leader",
    [
        "     dz  a22     n  4500", "dz  a22     n  4500", "dz a22 n 4500", "dz  a22     n  4500     ", "0dz  a22",
        "\n    00000dz  a2200000n  4500\n  ", "^^^^^dz^^a22^^^^^n^^4500", "-----dz--a22-----n--4500", "00000dz",
        "xxxxxdz##a22xxxxxn##4500", "?????dz", "00000DZ  A2200000N  4500", "00000sz  a2200000n  4500",
    ],
)  # fmt: skip
def test_a_deleted_record_stays_deleted(leader):
    assert summary(with_leader(leader)).deletions == 1


@pytest.mark.parametrize(
    ("leader", "mapped", "skipped", "damaged"),
    [
        ("nz  a22     n  4500", 1, 0, 0),
        ("          22        4500", 1, 0, 0),
        ("nam a22     c 4500", 0, 1, 0),
        ("cas a22", 0, 1, 0),
        ("z  a22     n  4500", 0, 0, 1),
        ("00000?z  a2200000n  4500", 0, 0, 1),
        ("a22     n  4500", 0, 0, 1),
        ("unknown", 0, 0, 1),
    ],
)
def test_a_leader_is_read_where_that_is_certain(leader, mapped, skipped, damaged):
    counts = summary(with_leader(leader))
    assert (counts.mapped, counts.skipped, counts.damaged, counts.deletions) == (mapped, skipped, damaged, 0)


def binary(*fields, coding=b" "):
    directory = body = b""
    for tag, data in fields:
        directory, body = directory + b"%s%04d%05d" % (tag, len(data) + 1, len(body)), body + data + b"\x1e"
    base = len(directory) + 25
    return b"%05dnz  %s22%05dn  4500%s\x1e%s\x1d" % (base + len(body) + 1, coding, base, directory, body)


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        (b"M\xe8uller, J\xb2rgen", "Müller, Jørgen"),
        (b"Dvo\xe9r\xe2ak, \xa1ukasz", "Dvořák, Łukasz"),
        (b"\x1b(NtOLSTOJ\x1b(B, \x1b(NlEW\x1b(B", "Толстой, Лев"),
        (b"\x1b$1!0!\x1b(B, A&#x0259;", "一, Aə"),
        ("Müller, Jørgen".encode(), "Müller, Jørgen"),
    ],
)
def test_marc_8(name, heading):
    assert headings(binary((b"100", b"1 \x1fa" + name))) == [heading]


def test_marc_8_keeps_the_prefix_and_guesses_nothing():
    (name,) = said(binary((b"100", b"1 \x1faGoethe, J. \x88von\x89")))["preferredNameEntityForThePerson"]
    assert "prefix von" in name
    assert summary(binary((b"100", b"1 \x1faM\xfcller, A"))).damaged == 1


def test_a_line_break_in_the_control_number():
    assert "idn" not in said(CASES / "newline-in-001.mrc")
    assert b'"001">118607626<' in converted(CASES / "newline-in-001.mrc", to="marcxml")


@pytest.mark.parametrize("char", [b"\n", b"\0", b"\x1b", b"\x7f", b'"', b"\xc2\x9b", b"\xef\xbf\xbe"])
def test_a_control_character_in_any_place_gives_valid_output_or_damage(char):
    template = (
        b"00112~3|003DE~1|0052025~|008880701n  az~|035  \x1fa(DE-588)11~8|042  \x1fagnd~|043  \x1fcXA~|"
        b"075  \x1fbp~\x1f2gndspec|100~~\x1faA, B\x1f9L:g~\x1f~x|500  \x1f0(DE-101)1~\x1f0(DE-5~)1\x1f4be~|9~9  \x1fax"
    )
    for place in (at for at, byte in enumerate(template) if byte == ord("~")):
        changed = (template[:place] + char + template[place + 1 :]).replace(b"~~", b"1 ").replace(b"\x1f~", b"\x1fv")
        data = binary(
            *((each[:3], each[3:]) for each in changed.replace(b"9~9", b"999").replace(b"~", b"").split(b"|")),
            coding=b"a",
        )
        triples, xml = (
            list(pyoxigraph.parse(converted(data), pyoxigraph.RdfFormat.N_TRIPLES)),
            converted(data, to="marcxml"),
        )
        assert len(etree.fromstring(xml)) == bool(triples)


def values(record):
    def text(value):
        return " ".join(normalize("NFC", value).replace("\u200e", "").replace("\u200f", "").split())

    return Counter(
        (field.tag, *map(str, field.indicators or ()), code, text(value))
        for field in record.fields
        for code, value in ([("", field.data)] if field.control_field else field.subfields)
    )


@pytest.mark.parametrize("name", ["dnb-2025.mrc", "hbz-2024.mrc", "lovelace.mrc"])
def test_marc_to_marc_loses_no_subfield(records, name):
    raws = (raw.strip() + b"\x1d" for raw in (records / name).read_bytes().split(b"\x1d") if raw.strip()[6:7] == b"z")
    persons = [
        each
        for each in (pymarc.Record(raw, force_utf8=True) for raw in raws)
        if "100" in each and "t" not in each["100"]
    ]
    copies = list(pymarc.MARCReader(converted(records / name, to="marc")))
    assert persons
    for person, copy in zip(persons, copies, strict=True):
        assert all(lost[-1].startswith("g:") for lost in values(person) - values(copy))  # $9 g: is $g today


def test_the_old_layout_becomes_the_current_one(records):
    copy = pymarc.parse_xml_to_array(io.BytesIO(converted(records / "dnb-2017-persons.xml", to="marcxml")))[0]
    assert [field["2"] for field in copy.get_fields("075")] == ["gndgen", "gndspec"]
    assert (copy["079"].get("b"), copy["672"].indicator2, copy["042"]["a"][:3]) == (
        None,
        "0",
        "gnd",
    )
    assert "d" in copy["040"]


@pytest.mark.parametrize(
    ("name", "fields", "as_subject", "personal"),
    [
        ("A, B", ["005 Tp1", "011 f;s"], "a", "a"),
        ("A, B", ["005 Tp1", "011 f"], "b", "a"),
        ("A, B", ["005 Tn3", "011 f"], "b", "b"),
        ("$PHahn$lFamilie", ["005 Tp1", "008 pif", "011 s"], "a", "n"),
    ],
)
def test_the_fixed_field(name, fields, as_subject, personal):
    data = pymarc.Record(converted(record(A, name, *fields), to="marc"))["008"].data
    assert (len(data), data[15], data[32]) == (40, as_subject, personal)
