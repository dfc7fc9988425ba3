"""This module turns MARC 21 authority fields into a record, in the DNB's layouts before and since September 2017.

A field comes with its first indicator as the subfield `#`, and a control field as the subfield `a`.
The DNB's `$9 v:…` subfields come unpacked, as the codes they stand for.
"""

import re
from collections.abc import Callable, Iterable

from gndgraph.errors import excerpt
from gndgraph.formats.records import marc_names
from gndgraph.formats.records import subfields as shared
from gndgraph.formats.records.fields import NOTE_KINDS, rows
from gndgraph.formats.records.marc_names import owner_and_number
from gndgraph.formats.records.model import (
    DamagedRecordError,
    Date,
    Identifier,
    Note,
    RawField,
    Record,
    Relation,
    Subfields,
)
from gndgraph.formats.records.subfields import SUBFIELD_CODES, assign, collect, extend, first, note_table, timestamp
from gndgraph.formats.records.text import clean, with_hyphens, without_marc_marks
from gndgraph.identifiers import bare_number
from gndgraph.messages import Message

_BLANKS = str.maketrans("^#-_\\*.·\xa0\t\r\n", " " * 12)
# The length comes first and has no letters, unless it is filled with them.
_LETTERS = re.compile(r"(?:[a-z]{5}|[^a-z]*+)([acdnopsx])([a-z])(?![a-z]{2}(?:[^2]|$))")

WITHOUT_SECOND_INDICATOR = frozenset([
    "024", "035", "040", "042", "043", "065", "075", "079", "100", "400", "500", "510", "548", "550", "551", "670",
    "913",
])  # fmt: skip
"""These frequent fields have no second indicator, and asking XML for it would slow the reading."""
PLACEHOLDER, UNRESOLVED = ("0", "(DE-588)..."), ("9", "link:unresolved")
"""The guides print a link without a number as the first. That is no valid `$0`, so the second is written for it."""
NO_DATE = "000000"
"""008 must start with six digits, also if the day of entry is not known."""
GENDERS: dict[str, str] = {"1": "m", "2": "f"}

_DATE = shared.SHARED | {"a": "point", "#": ""}
_FURTHER_SUBFIELDS = {
    "040": {"a": "creating_agency", "r": "maintaining_agency", "e": "rules", "f": "subject_rules"}
    | {"b": "cataloguing_language", "c": ""},
    "043": {},
    "065": {"2": ""},
    "079": {"c": "level", "a": "", "b": ""},
    "375": {"v": "gender_remarks", "2": ""},
    "377": {"2": ""},
}
_SOURCES = {"065": "sswd", "375": "iso5218", "377": "iso639-2b"}
_CODE_FIELDS = {
    tag: {"#": ""} | further | {row.marc.code: row.detail for row in rows("codes") if row.marc.tag == tag}
    for tag, further in _FURTHER_SUBFIELDS.items()
}
_NOTES = {row.marc.tag: (row.number, note_table(row.marc.code) | {"w": "identifiers"}) for row in rows(*NOTE_KINDS)}
_OTHER_HEADINGS = {row.marc.tag: row.detail for row in rows("heading")}
_PACKED_IN_9 = frozenset(f"{code}:" for code in "vZXYULCTrge4")


def status_and_type(leader: str, line: int) -> tuple[str, str]:
    """Return the positions 05 and 06 of a leader. Each is empty if the leader leaves it blank.

    Raises DamagedRecordError if they cannot be found for certain, since the status may say that the record is deleted.
    """
    if len(leader) == 24 and leader[6] == "z" and leader[5] in "acdnosx":
        return leader[5], "z"
    text = leader.translate(_BLANKS).lower()
    if match := _LETTERS.match(text):
        return match[1], match[2]
    if not text.strip(" 0") or (len(text) == 24 and re.match(r"[\d ]{5} [ a-z].{3}22", text)):
        return "", text[6:7].strip(" 0")
    raise DamagedRecordError(line, Message("fields.unreadable-leader", leader=excerpt(leader.strip())))


def subfield(code: str, value: str) -> tuple[str, str]:
    """Return a subfield with its text cleaned, and with `$9 v:remark` unpacked into `$v remark`."""
    value = clean(value)
    if code == "9" and value[:2] in _PACKED_IN_9:
        return value[0], value[2:].lstrip()
    return PLACEHOLDER if (code, value) == UNRESOLVED else (code, value)


def is_control_field(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def control_field(tag: str, text: str, line: int) -> RawField:
    """Return a control field with its text in `$a`. The positions in 008 count, so its blanks stay."""
    if tag == "008" and len(text := text.strip("\r\n\t")) == 40 and text.isprintable():
        return tag, [("a", text)], line
    return tag, [("a", clean(text))], line


def data_field(tag: str, indicator: str, parts: Iterable[tuple[str, str]], line: int) -> RawField:
    """Return a field with its first indicator in `$#`. An invalid subfield code raises DamagedRecordError."""
    subfields = [("#", indicator)]
    for code, text in parts:
        if code not in SUBFIELD_CODES:
            raise DamagedRecordError(line, Message("fields.invalid-subfield-code", tag=clean(tag), code=excerpt(code)))
        subfields.append(subfield(code, text) if code == "9" else (code, clean(text)))
    return tag, subfields, line


def read_record(
    leader: str, fields: list[RawField], file: str, line: int, second_indicators: dict[int, str] | None = None
) -> Record:
    """Return the record of these fields. Raise DamagedRecordError for no fields, or a bad leader or tag."""
    if not fields:
        raise DamagedRecordError(line, Message("fields.no-fields"))
    status, kind = status_and_type(leader, line)
    # Without a leader, a title statement shows that the 100 is an author's.
    is_authority = kind == "z" or not (kind or any(tag == "245" for tag, _, _ in fields))
    record = Record(
        file, line, type=_record_type(fields) if is_authority else "bibliographic", notation="marc", fields=fields,
        leader=leader, second_indicators=second_indicators or {},
    )  # fmt: skip
    _read_control_number(record)
    readers = _READERS if record.is_person_or_family else _OTHER_TYPE_READERS
    for tag, subfields, field_line in fields:
        if reader := readers.get(tag):
            reader(record, tag, subfields, field_line)
        elif tag not in ("001", "003"):
            if not tag.isalnum():
                raise DamagedRecordError(field_line, Message("fields.no-marc-tag", tag=excerpt(tag)))
            record.unmapped.append(tag)
    record.number = bare_number(record.number or record.uri)
    record.idn = bare_number(record.idn)
    if number := record.control_number:  # A 001 without 003 may come again in 035, with its owner.
        owned = (each for each in record.other_numbers if each.endswith(f"){number}"))
        record.control_number = "" if bare_number(number) in (record.idn, record.number) else next(owned, number)
        record.other_numbers = tuple(each for each in record.other_numbers if each != record.control_number)
    if record.genders:
        # ISO 5218 has 0 for "not known", which the GND says by leaving the field out.
        record.genders = tuple(GENDERS.get(code, code) for code in record.genders if code != "0")
    # A stub gets a change code of its own, so a 689 must say that it was split. The status s is "deleted and split".
    if (status == "s" or (status in ("x", "d") and record.is_split)) and not record.successors:
        record.successors.append(Relation(field="689", line=line))
    for successor in record.successors if status == "s" else ():
        successor.field = "689"
    record.change_code = {"x": "zu", "d": "zd", "s": "zd"}.get(status, record.change_code)
    return record


def _read_control_number(record: Record) -> None:
    """Read 001 as the record's number in the catalogue that 003 names."""
    number = owner = ""
    for tag, subfields, line in record.fields:
        if tag > "003":
            continue
        if tag == "003":
            owner = first(subfields, "a")
        elif tag == "001":
            if number and number != first(subfields, "a"):
                record.unmapped.append(Message("fields.repeated", subfield="001 $a"))
            number, record.lines["001"] = number or first(subfields, "a"), line
    if number.startswith("("):
        owner, number = owner_and_number(number)
    if owner == "DE-101":
        record.idn = number
    elif owner == "DE-588":
        record.number = number
    elif number:
        record.control_number = f"({owner}){number}" if owner else number


def read_span(text: str) -> Date:
    """Parse a date as MARC 21 and Aleph write it: `1749-1832`, `1954-`, `-593`, `1493` or `ca. 16. Jh.`"""
    text = with_hyphens(text)
    if text.startswith("ca. "):
        return Date(approximate=text[4:])
    start, hyphen, end = text.partition("-")
    return Date(start=start.strip(), end=end.strip()) if hyphen else Date(point=text)


def _record_type(fields: list[RawField]) -> str:
    guess = ""
    for tag, subfields, _ in fields:
        if (tag == "075" and ("2", "gndgen") in subfields) or tag == "079":
            if letter := first(subfields, "b"):
                return "T" + letter
        elif tag in _OTHER_HEADINGS:
            guess = _OTHER_HEADINGS[tag]
        elif tag == "100" and first(subfields, "t"):
            guess = "Tu"
        elif tag == "008" and not guess:
            guess = {"a": "Tp", "b": "Tn"}.get(first(subfields, "a")[32:33], "")
    return guess


def _read_codes(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    record.lines["011" if tag == "079" else tag] = line
    assign(subfields, _CODE_FIELDS[tag], tag, record)
    if tag in _SOURCES and first(subfields, "2") not in ("", _SOURCES[tag]):
        record.unmapped.append(f"{tag} $2")


def _read_last_change(record: Record, _tag: str, subfields: Subfields, line: int) -> None:
    record.modified = timestamp(first(subfields, "a").ljust(14, "0"), line, record)


def _read_fixed_data(record: Record, _tag: str, subfields: Subfields, line: int) -> None:
    data = first(subfields, "a")
    if data[:6].isdigit() and data[:6] != NO_DATE:
        record.created = timestamp(data[:6], line, record, has_century=False)
    record.is_reference = data[9:10] == "b"


def _read_identifier(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    scheme, value = first(subfields, "2"), first(subfields, "a")
    if scheme == "gnd" or "d-nb.info/gnd/" in value:
        record.lines["006"] = line
        record.uri = (first(subfields, "0") or value).strip("<>")
        extend(record, "old_uris", tuple(uri for code, uri in subfields if code == "z"), tag)
    else:
        table = {"2": "scheme", "a": "value", "v": "remarks", "#": ""}
        record.identifiers.append(Identifier(**collect(subfields, table, tag, record)))


def _read_number(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    remarks = tuple([remark for code, remark in subfields if code == "v"])
    for code, text in subfields:
        if code in "az":
            isil, value = owner_and_number(text)
            if code == "z":
                record.old_numbers.append(Identifier(scheme=isil, value=bare_number(value), remarks=remarks))
                remarks = ()
            elif isil == "DE-101":
                record.idn = value
            elif isil == "DE-588" and record.number in ("", value):
                record.number, record.lines["035"] = value, line
            elif isil == "DE-588":
                record.unmapped.append(f"{tag} $a ({isil})")
            elif "d-nb.info/gnd/" in text and not record.number:
                record.number, record.lines["035"] = bare_number(text), line
            elif text:
                extend(record, "other_numbers", (text,), tag)
        elif code not in "#v":
            record.unmapped.append(f"{tag} ${code}")


def _read_level(record: Record, _tag: str, subfields: Subfields, _line: int) -> None:
    record.level = first(subfields, "a").removeprefix("gnd")


def _read_entity_codes(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    if ("2", "gndspec") in subfields:
        record.lines["008"] = line
        extend(record, "entity_codes", tuple(text for code, text in subfields if code == "b" and text), tag)
    elif ("2", "gndgen") not in subfields:
        record.unmapped.append(tag)


def _read_date(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    date = Date(line=line, **collect(marc_names.own_subfields(subfields, tag, record), _DATE, tag, record))
    span = read_span(date.point)
    date.start, date.end, date.point, date.approximate = span.start, span.end, span.point, span.approximate
    record.dates.append(date)


def _read_note(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    subfields = [(code, without_marc_marks(value)) for code, value in subfields if code != "#"]
    number, table = _NOTES[tag]
    record.notes.append(Note(field=number, line=line, **collect(subfields, table, tag, record)))


_Reader = Callable[[Record, str, Subfields, int], None]
_READERS_BY_DETAIL: dict[str, _Reader] = {
    "created": _read_fixed_data, "modified": _read_last_change, "entity_codes": _read_entity_codes,
    "preferred_names": marc_names.read_name, "variant_names": marc_names.read_name,
    "other_names": marc_names.read_other_name,
}  # fmt: skip
_READERS_BY_KIND: dict[str, _Reader] = {
    "identifier": _read_identifier, "number": _read_number, "level": _read_level, "date": _read_date,
    "link": marc_names.read_relation, "successor": marc_names.read_successor, "text": _read_note, "terms": _read_note,
    "former-heading": marc_names.read_former_heading,
}  # fmt: skip
_READERS: dict[str, _Reader] = {
    **{row.marc.tag: _READERS_BY_DETAIL[row.detail] for row in rows() if row.detail in _READERS_BY_DETAIL},
    **{row.marc.tag: _READERS_BY_KIND[row.kind] for row in rows(*_READERS_BY_KIND)},
    **dict.fromkeys(_CODE_FIELDS, _read_codes),
}
TAGS = frozenset(_READERS)
_OTHER_TYPE_READERS: dict[str, _Reader] = {
    **dict.fromkeys(_OTHER_HEADINGS, marc_names.read_heading),
    **{row.marc.tag: _READERS_BY_KIND[row.kind] for row in rows("identifier", "number")},
    "005": _read_last_change,
}
