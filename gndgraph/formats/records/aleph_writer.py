"""This module writes records in the Aleph notation, as the cataloguing guides print it."""

import re
from collections.abc import Iterator

from gndgraph.formats.records import marc, marc_writer
from gndgraph.formats.records.aleph import DOLLAR
from gndgraph.formats.records.fields import NAME_FIELDS, TARGET_TYPES, place_of, rows
from gndgraph.formats.records.model import Record, Subfields
from gndgraph.formats.records.subfields import first, non_empty, subfields_from
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END
from gndgraph.identifiers import GND
from gndgraph.messages import Message

_RULES_IN_667 = (("e", "rda"), ("f", "rswk"))
_ARRANGED_OTHERWISE = ("001", "003", "008", "024", "035", "040", "042", "043", "065", "075", "079", "375", "377")
"""Aleph arranges the content of these fields of MARC 21 in another way."""
_NUMBERS = {row.marc.tag: row.number for row in rows("text", "terms", "former-heading") if row.pica.tag}
_MARK_IN_VALUE = re.compile(r"\$(?=\$*+[A-Za-z0-9])")


def write_record(record: Record, is_family: bool) -> bytes:
    """Return a record in the Aleph notation, and add to `record.unmapped` what the notation cannot say."""
    fields = list(_record_fields(record))
    dates = (each.name.dates if each.name else "" for each in record.successors)
    for tag, indicators, subfields in marc_writer.derived_fields(record, is_family, keeps_dates=True):
        if tag == "682":
            subfields = [*subfields, ("d", next(dates, ""))]
        if tag not in _ARRANGED_OTHERWISE:
            fields.append(in_aleph(tag, indicators[0], non_empty(subfields)))
    beside = (
        each for each in (*record.relations, *record.successors) if each.number and each.idn not in ("", each.number)
    )
    record.unmapped += [Message("fields.idn-beside-number", field=each.field) for each in beside]

    lines = [_line(*each) for each in sorted(fields, key=lambda each: each[0]) if each[1]]
    # Only the leader marks a stub. It also tells a fragment that has nothing but personal names from PICA3.
    if record.change_code in ("zu", "zd") or not any(" $a " in line or " $p " in line for line in lines):
        lines.insert(0, f"LDR ^^^^^{marc_writer.STATUSES.get(record.change_code, 'c')}z^^a22^^^^^n^^4500\n")
    return "".join([*lines, "\n"]).encode()


def _line(tag: str, subfields: Subfields) -> str:
    text = "".join(f" ${code} {_MARK_IN_VALUE.sub(DOLLAR, value)}".rstrip() for code, value in subfields)
    return tag + text.replace(NON_SORT_BEGIN, "<<").replace(NON_SORT_END, ">>") + "\n"


def in_aleph(tag: str, indicator: str, subfields: Subfields) -> tuple[str, Subfields]:
    """Return the tag and subfields in Aleph for a name, link, date or note of MARC 21, whose `$9` is unpacked."""
    codes: dict[str, str] = {}
    if tag in NAME_FIELDS:
        codes = {"a": "p" if indicator == "1" else "P", "g": "h"} | ({} if first(subfields, "t") else {"b": "n"})
    elif tag in TARGET_TYPES:
        codes = {"a": place_of(tag, "aleph").code, "g": "h", "e": "b"}
    elif tag in _NUMBERS:
        codes = {place_of(_NUMBERS[tag], "marc").code: place_of(_NUMBERS[tag], "aleph").code}
        if tag == "678":  # without a $b, the reader would take $a for it
            subfields = (
                sorted(subfields, key=lambda each: each[0] != "b") if first(subfields, "b") else [("b", ""), *subfields]
            )
        tag = place_of(_NUMBERS[tag], "aleph").tag
    elif tag == "682" and not first(subfields, "v"):
        codes = {"i": "v"}
    if tag == "700":
        subfields = [("u" if code == "0" and "://" in value else code, value) for code, value in subfields]
        subfields.sort(key=lambda each: each[0] in "0u")
        codes["0"] = "F"
    elif tag in TARGET_TYPES or tag == "682":
        links = [value for code, value in subfields if code == "0" and not value.startswith(GND)]
        if any(link.startswith("(DE-588)") for link in links):
            links = [link for link in links if not link.startswith("(DE-101)")]
        subfields = [*(each for each in subfields if each[0] != "0"), *(("9", link) for link in links)]
    return tag, [(codes.get(code, code), value) for code, value in subfields]


def _record_fields(record: Record) -> Iterator[tuple[str, Subfields]]:
    """Yield the fields for a record's numbers and codes. A field without subfields is not written."""
    number = record.number and f"(DE-588){record.number}"
    idn = f"(DE-101){record.idn}" if record.idn not in ("", record.number) else ""
    uri = record.uri or (record.number and GND.replace("https:", "http:") + record.number)
    for tag, value in (
        ("001", record.control_number or number), *(("035", each) for each in (number, idn, *record.other_numbers)),
        ("092", record.created[:10].replace("-", "")), ("094", "e" * record.is_reference), ("095", record.level),
        ("097", record.type[1:]),
    ):  # fmt: skip
        yield tag, non_empty([("a", value)])
    yield "024", non_empty([("a", uri), *subfields_from(record, {"z": "old_uris"})])
    for other in record.identifiers:
        yield "024", subfields_from(other, {"a": "value", "2": "scheme", "v": "remarks"})
    for old in record.old_numbers:
        yield "039", [("a", f"({old.scheme}){old.value}".removeprefix("()")), *subfields_from(old, {"v": "remarks"})]
    for row in {row.detail: row for row in rows("codes") if row.number != "375"}.values():
        yield row.aleph.tag, subfields_from(record, {"a": row.detail})
    digits = {letter: digit for digit, letter in marc.GENDERS.items()}
    genders = [("a", digits.get(code, code)) for code in record.genders]
    yield "375", genders + subfields_from(record, {"v": "gender_remarks"})
    rules = subfields_from(record, {"b": "cataloguing_language", "e": "rules", "f": "subject_rules"})
    yield "040", [each for each in rules if each not in (("b", "ger"), *_RULES_IN_667)]
    yield from (("667", [("a", value)]) for code, value in rules if (code, value) in _RULES_IN_667)
    yield "903", non_empty([("e", record.creating_agency), ("r", record.maintaining_agency)])
