"""The copies of the GND in K10plus and OGND have numbers of their own, and other subfields in a link."""

import re

from gndgraph.formats.records.fields import PICA3_NUMBERS, SUCCESSOR_FIELDS
from gndgraph.formats.records.model import RawField, Record, Subfields
from gndgraph.formats.records.subfields import first

_LINK_CODES = {"V": "7", "W": "7", "w": "V", "M": "G", "D": "d"}
_EXPANSION_NUMBER = re.compile(r" ?; ?ID: ?gnd/(\S++)")
_EXPANSION_YEARS = re.compile(r" ?\*([^*$]{1,40})\*")


def is_copy(type_code: str, fields: list[RawField]) -> bool:
    """Return whether a record is from K10plus or OGND. Its type has a further letter, or else its links tell."""
    if type_code:
        return type_code[2:3] == "v"
    return any(
        first(parts, "6").startswith("gnd/") or _EXPANSION_NUMBER.search(first(parts, "8")) for _, parts, _ in fields
    )


def type_code(code: str) -> str:
    """Return a record type such as `Tpv1` as the DNB writes it."""
    return code[:2] + code[3:]


def link(field: RawField) -> RawField:
    """Return a relation field with the subfields that the DNB would give it."""
    tag, subfields, line = field
    if not (first(subfields, "9") or first(subfields, "6")):
        return field
    is_personal_name = PICA3_NUMBERS[tag] in ("500", *SUCCESSOR_FIELDS) and not first(subfields, "D")
    codes = _LINK_CODES | {"A": "P" if is_personal_name else "a"}
    if first(subfields, "A") == "gnd":  # the link is the DNB's, but for its $9
        codes = {}
    parts: Subfields = []
    for code, value in subfields:
        if code in "67" and value.startswith("gnd/"):
            parts.append(("0", value))
        elif code == "8":
            parts += _split_expansion(value)
        else:
            parts.append((codes.get(code, code), value))
    return tag, parts, line


def _split_expansion(text: str) -> Subfields:
    """Return the subfields for `Muster, Bert *1745-1818* ; ID: gnd/1900001047`."""
    parts: Subfields = []
    if number := _EXPANSION_NUMBER.search(text):
        parts, text = [("0", number[1])], text.replace(number[0], "")
    if years := _EXPANSION_YEARS.search(text):
        start, _, end = years[1].partition("-")
        parts, text = [*parts, ("E", start), ("G", end)], text.replace(years[0], "")
    return [*parts, ("8", text)]


def disown_numbers(record: Record) -> None:
    """Turn the IDNs in 003@ and `$9` into numbers of another catalogue, which the record does not name."""
    record.control_number, record.idn = record.idn, ""
    for relation in (*record.relations, *record.successors):
        if relation.idn:
            relation.other_numbers, relation.idn = (relation.idn,), ""
