"""The readers and writers share these tables and functions, which match subfields with attributes of the model."""

import re
import string
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from gndgraph.errors import excerpt
from gndgraph.formats.records.model import DamagedRecordError, Heading, Record, Subfields
from gndgraph.messages import Message

Table = Mapping[str, str]
"""A table gives the attribute for each subfield code. It is empty if the subfield only repeats another one."""

SUBFIELD_CODES = frozenset(string.ascii_letters + string.digits)

# PICA and MARC 21 have the same codes for these.
SHARED = {
    "4": "code", "v": "remarks", "Z": "period", "5": "institutions", "C": "contexts",
    "X": "display_flag", "Y": "mo_flag",
}  # fmt: skip
_NOTE = {
    "a": "texts",
    "b": "details",
    "f": "year",
    "u": "urls",
    "0": "identifiers",
    "5": "institutions",
    "v": "remarks",
}
HEADING = {
    "a": "main", "b": "unit", "g": "addition", "n": "numbering", "d": "date", "c": "place", "z": "region",
    "x": "subdivision", "p": "part", "s": "detail", "t": "main", "f": "date",
} | dict.fromkeys("mrol", "detail")  # fmt: skip
HEADING_CODES = {role: code for code, role in reversed(HEADING.items())}
FORMER_HEADING = {"S": "file", "i": "indicator", "a": "text", "0": "number"}

_REPEATABLE = frozenset({
    "remarks", "institutions", "contexts", "further_additions", "subdivisions", "urls", "texts", "details",
    "identifiers", "entity_codes", "subsets", "usages", "rules", "subject_rules", "countries", "categories",
    "genders", "gender_remarks", "languages", "old_uris",
})  # fmt: skip

_TIMESTAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?", re.ASCII)
_MOST_CODES = 1000
_FIRST_YEAR = "70"  # no record is older than the library systems of the 1970s


def collect(subfields: Subfields, table: Table, tag: str, record: Record) -> dict[str, Any]:
    """Return subfields as keyword arguments for a class of the model. One that the table lacks counts as unmapped."""
    values: dict[str, Any] = {}
    further: Subfields = []
    for code, value in subfields:
        attribute = table.get(code)
        if not (attribute and value):
            if attribute is None:
                record.unmapped.append(f"{tag} ${code}")
        elif attribute not in values:
            values[attribute] = (value,) if attribute in _REPEATABLE else value
        elif values[attribute] != value:
            further.append((attribute, value))
    for attribute in dict(further) if further else ():
        more = [value for each, value in further if each == attribute]
        values[attribute] += tuple(more) if attribute in _REPEATABLE else ", " + ", ".join(more)
    return values


def subfields_from(source: object, table: Table) -> Subfields:
    """Return the attributes of a part of the model as subfields. This is the reverse of `collect`."""
    subfields: Subfields = []
    for code, attribute in table.items():
        if value := getattr(source, attribute):
            subfields += [(code, one) for one in value if one] if isinstance(value, tuple) else [(code, value)]
    return subfields


def non_empty(subfields: Subfields) -> Subfields:
    return [each for each in subfields if each[1]]


def note_table(code: str, table: Table = _NOTE) -> dict[str, str]:
    """Return the table for a note that has its text in the subfield `code`, where most notes have it in `$a`."""
    return {code: "texts"} | {other: attribute for other, attribute in table.items() if other not in ("a", code)}


def assign(subfields: Subfields, table: Table, tag: str, record: Record) -> None:
    """Set the record's own attributes from subfields. One that the table lacks counts as unmapped."""
    for code, value in subfields:
        attribute = table.get(code)
        if not (attribute and value):
            if attribute is None:
                record.unmapped.append(f"{tag} ${code}")
        elif attribute in _REPEATABLE:
            extend(record, attribute, (value,), tag)
        elif not (earlier := getattr(record, attribute)):
            setattr(record, attribute, value)
        elif earlier != value:
            record.unmapped.append(Message("fields.repeated", subfield=f"{tag} ${code}"))


def extend(record: Record, attribute: str, values: tuple[str, ...], tag: str) -> None:
    """Add to one of the record's lists of codes. Each addition copies the list, so its length has a limit."""
    if len(codes := getattr(record, attribute) + values) > _MOST_CODES:
        raise DamagedRecordError(record.line, Message("fields.too-many-values", tag=tag, limit=_MOST_CODES))
    setattr(record, attribute, codes)


def split_heading(subfields: Subfields, roles: Table) -> tuple[Heading, Subfields]:
    """Return the heading that the subfields hold, and the other subfields."""
    heading, others = [], []
    for subfield in subfields:
        if (role := roles.get(subfield[0])) is None:
            others.append(subfield)
        elif subfield[1]:
            heading.append((role, subfield[1]))
    return tuple(heading), others


def first(subfields: Subfields, code: str) -> str:
    for candidate, value in subfields:
        if candidate == code:
            return value
    return ""


def timestamp(digits: str, line: int, record: Record, *, has_century: bool = True) -> str:
    """Return [YY]YYMMDD[hhmmss] in ISO 8601. If there is no such day, add a notice and return an empty string."""
    if not has_century:
        digits = ("19" if digits[:2] >= _FIRST_YEAR else "20") + digits
    if match := _TIMESTAMP.match(digits):
        year, month, day, hour, minute, second = match.groups()
        text = f"{year}-{month}-{day}T{hour}:{minute}:{second}" if hour else f"{year}-{month}-{day}"
        with suppress(ValueError):
            return datetime.fromisoformat(text).isoformat()[: len(text)]
    record.notices.append((line, Message("fields.no-real-date", date=excerpt(digits))))
    return ""
