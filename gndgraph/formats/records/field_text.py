"""This module writes a single field in any of the four notations."""

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from gndgraph.formats.records import marc
from gndgraph.formats.records.edits import Codes, Correction, Entry, applied, fields_of
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.fields import CODE_LISTS, NAME_FIELDS, TARGET_TYPES, place_of
from gndgraph.formats.records.model import Date, Identifier, Name, Note, Record, Relation, Subfields
from gndgraph.formats.records.pica3_writer import Item, subfields_of, typed
from gndgraph.formats.records.subfields import SHARED, first
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END

NAME_CODES = frozenset(["", *"PpadcnblI"])
"""These subfield codes hold a part of a name in one notation or another."""

REMOVED = "− "
"""This mark stands before a field that a proposal removes."""

Subfield = tuple[str, str]

_GENDER_DIGITS = {letter: digit for digit, letter in marc.GENDERS.items()}


def tag_and_subfields(number: str, entry: Entry, record: Record, notation: str = "") -> tuple[str, Subfields]:
    """Return a field's tag and subfields, by default in the record's notation. The first indicator is `$#`."""
    number, notation = getattr(entry, "field", number), notation or record.notation
    if notation in ("marc", "aleph"):
        if isinstance(entry, Codes):
            return _marc_codes(entry, notation)
        tag, subfields = _marc(number, entry, record)
        if notation == "marc":
            return tag, subfields
        return _aleph_note(number, subfields) if isinstance(entry, Note) else (tag, _aleph(tag, subfields))
    subfields = [("a", code) for code in entry.values] if isinstance(entry, Codes) else subfields_of(number, entry)
    if notation != "pica+":
        return number, subfields
    if isinstance(entry, Relation) and entry.linked:
        subfields = _pica_link(entry, subfields[1:], record)
    return place_of(number, notation).tag, subfields


def _pica_link(relation: Relation, rest: Subfields, record: Record) -> Subfields:
    idn = [("9", relation.idn or "...")] if relation.idn or not relation.number else []
    if any(first(subfields, "8") for _, subfields, _ in record.fields):  # WinIBW shows the target in one subfield
        name = [each for each in rest if each[0] not in SHARED]
        expansion = typed(relation.field, [("9", "0"), *name]).removeprefix("!0!")
        return [*idn, ("8", expansion), *rest[len(name) :]]
    return idn + [("A", "gnd"), ("0", relation.number)] * bool(relation.number) + rest


def _marc_codes(codes: Codes, notation: str) -> tuple[str, Subfields]:
    tag, _, code, _ = place_of(codes.field, notation)
    return tag, [(code, _GENDER_DIGITS.get(value, value) if tag == "375" else value) for value in codes.values]


def _marc(number: str, item: Item, record: Record) -> tuple[str, Subfields]:
    from gndgraph.formats.records.marc_writer import marc_field

    alone = Record("", 0)
    match item:
        case Name():
            {"100": alone.preferred_names, "400": alone.variant_names}.get(number, alone.other_names).append(item)
            if number == "700" and item.dates:
                alone.dates.append(Date(point=item.dates, code="datl"))
        case Date():
            alone.dates.append(item)
        case Relation():
            alone.relations.append(item)
        case Note():
            alone.notes.append(item)
        case Identifier():
            alone.identifiers.append(item)
    tags = (number, "500") if number == "530" else (place_of(number, "marc").tag,)
    if not (field := marc_field(alone, is_family(record), tags)):
        return number, []
    tag, indicators, subfields = field
    return tag, [("#", indicators[0]), *(each for each in subfields if each[0] not in "wi")]


def _aleph_note(number: str, subfields: Subfields) -> tuple[str, Subfields]:
    in_marc, in_aleph = place_of(number, "marc"), place_of(number, "aleph")
    unpacked = _aleph(in_marc.tag, subfields)
    return in_aleph.tag, [(in_aleph.code if code == in_marc.code else code, value) for code, value in unpacked]


def _aleph(tag: str, subfields: Subfields) -> Subfields:
    codes = {"g": "h", "0": "9"} if tag[0] in "145" else {}
    if tag in NAME_FIELDS:
        codes |= {"a": "p" if first(subfields, "#") == "1" else "P", "b": "n"}
    elif tag in TARGET_TYPES:
        codes["a"] = place_of(tag, "aleph").code
    unpacked = [marc.subfield(code, value) for code, value in subfields]
    own = [(code, value) for code, value in unpacked if code != "0" or tag[0] != "5"]
    links = [(code, value) for code, value in unpacked if code == "0" and value.startswith("(DE-588)")]
    return [(codes.get(code, code), with_brackets(value)) for code, value in own + links * (tag[0] == "5")]


def differences(old: Subfields, new: Subfields) -> list[tuple[Subfield | None, Subfield | None]]:
    """Return pairs of an old and a new subfield: first the changed, then the removed, then the added ones."""
    removed, added = list((Counter(old) - Counter(new)).elements()), list((Counter(new) - Counter(old)).elements())
    pairs: list[tuple[Subfield | None, Subfield | None]] = []
    for one in removed.copy():
        if other := next((each for each in added if each[0] == one[0]), None):
            pairs.append((one, other))
            removed.remove(one)
            added.remove(other)
    return pairs + list(zip_longest(removed, added))


def with_brackets(text: str) -> str:
    """Return the text with MARC 21's non-sorting marks as people type them: `<<` and `>>`."""
    return text.replace(NON_SORT_BEGIN, "<<").replace(NON_SORT_END, ">>")


def as_text(tag: str, subfields: Subfields, notation: str) -> str:
    """Return a field as one line of PICA3, plain PICA+, MARC 21 or Aleph."""
    if notation == "pica+":
        return f"{tag} " + "".join(f"${code}{value.replace('$', '$$')}" for code, value in subfields)
    if notation not in ("marc", "aleph"):
        return f"{tag} {typed(tag, subfields)}"
    start = f"{tag} {first(subfields, '#'):2}" if notation == "marc" else tag
    return start + "".join(f" ${code} {with_brackets(value)}" for code, value in subfields if code != "#")


def corrected_fields(correction: Correction, record: Record) -> str:
    """Return the lines of the fields that a correction changes or adds, or of the one whose copy it removes."""
    after = applied(record, correction.edits)
    assert after
    before = {id(item) for _, item in fields_of(record)}
    entries: list[tuple[str, Entry]] = [(number, item) for number, item in fields_of(after) if id(item) not in before]
    for number in {edit.number for edit in correction.edits} & CODE_LISTS.keys():
        entries.append((number, Codes(number, getattr(after, CODE_LISTS[number]))))
    originals: dict[int, Entry | None] = {}  # a field may be changed first, and then removed as a copy
    removed: list[tuple[str, Entry]] = []
    for old, new, number, _ in correction.edits:
        originals[id(new)] = original = originals.get(id(old), old) if old else None
        removed += [(number, original)] if original and not new else []
    if not entries and not correction.is_proposal:
        number, old = correction.edits[0].number, correction.edits[0].old
        assert old
        gone = tag_and_subfields(number, old, record)[1]
        entries = [
            each for each in fields_of(after) if each[0] == number and tag_and_subfields(*each, record)[1] == gone
        ]
        entries = entries[:1] or [("100", name) for name in after.preferred_names]
    lines = [_line(*each, record) for each in sorted(entries, key=lambda pair: pair[0])]
    return "\n".join(lines + [REMOVED + _line(*each, record) for each in removed if correction.is_proposal])


def _line(number: str, entry: Entry, record: Record) -> str:
    return as_text(*tag_and_subfields(number, entry, record), record.notation)


def for_writing(record: Record) -> Record:
    """Return a record that writes fields as this one does. It has one raw field at most, since each write reads all."""
    return replace(record, fields=[each for each in record.fields if first(each[1], "8")][:1])


def repeats_code(tag: str, code: str, value: str) -> bool:
    """Return whether a subfield of MARC 21 only repeats its relation's code, as a URI or in words."""
    return code == "i" or (code == "e" and tag != "511") or (code == "4" and "://" in value)
