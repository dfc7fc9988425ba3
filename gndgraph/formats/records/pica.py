"""This module turns PICA+ fields into a record. PICA3 is translated into PICA+ first."""

import re
from collections.abc import Callable

from gndgraph.errors import excerpt
from gndgraph.formats.records import model, union_catalogues
from gndgraph.formats.records import subfields as shared
from gndgraph.formats.records.fields import NOTE_KINDS, SUCCESSOR_FIELDS, rows
from gndgraph.formats.records.fields import PICA3_NUMBERS as PICA3_NUMBERS
from gndgraph.formats.records.model import DamagedRecordError, Date, Identifier, Name, RawField, Record, Subfields
from gndgraph.formats.records.subfields import HEADING, SHARED, collect, first, note_table, split_heading, timestamp
from gndgraph.formats.records.text import with_hyphens, without_pica_marks
from gndgraph.identifiers import bare_number
from gndgraph.messages import Message

_NAME_PARTS = {
    "a": "surname", "d": "forename", "P": "personal_name", "c": "prefix", "n": "numbering", "l": "addition",
    "g": "further_additions", "x": "subdivisions", "U": "script", "L": "language", "T": "",
}  # fmt: skip
_NAME = SHARED | _NAME_PARTS
_OTHER_NAME = _NAME | {"S": "authority", "0": "authority_number", "2": "vocabulary", "u": "urls"}
DATE_PARTS = {"a": "start", "b": "end", "c": "point", "d": "approximate"}
_DATE = SHARED | DATE_PARTS
_TARGET_DATES = {"E": "start", "G": "end", "B": "end", "C": "point", "D": "approximate"}

_FURTHER = {
    "006": {"z": "old_uris"},
    "035": {"a": ""},
    "040": {"b": "cataloguing_language", "e": "rules", "f": "subject_rules"},
    "375": {"v": "gender_remarks"},
    "903": {"e": "creating_agency", "r": "maintaining_agency"},
}
_CODE_FIELDS = {
    row.pica.tag: (row.number, ({row.pica.code: row.detail} if row.detail else {}) | _FURTHER.get(row.number, {}))
    for row in rows("codes", "value", "number")
    if row.pica.tag
}
_RELATION_FIELDS = {row.pica.tag: row.number for row in rows("link", "successor")}
_NOTES = {row.pica.tag: note_table(row.pica.code) | {"w": "identifiers"} for row in rows(*NOTE_KINDS)}
_NAMES = {row.pica.tag: (row.detail, _OTHER_NAME if row.number == "700" else _NAME) for row in rows("name")}
_STAMPS = {row.pica.tag: row.detail for row in rows("stamp")}
_OTHER_HEADINGS = {row.pica.tag: row.detail for row in rows("heading")}
_TECHNICAL = ("001U", "001X", "002@")

TAG = r"[0-2][0-9]{2}[A-Z@](?:/[0-9]{2,3})?"
_TAG = re.compile(TAG)
# The system itself writes `$:` into these, so no check of subfield codes applies to them.
SYSTEM_FIELDS = tuple(_STAMPS)
_DAY = re.compile(r"(\d\d)-(\d\d)-(\d\d)")
_TYPE_SUFFIX = re.compile(r" ?\[(T[a-z]\w{1,3})\](?: \(\w++\))?$")
_MARK = re.compile(r"\$([A-Za-z0-9])")


def read_record(fields: list[RawField], file: str, line: int, *, needs_type: bool = True) -> Record:
    """Return the record of these fields. Raise DamagedRecordError if it needs a type and has none."""
    record = Record(file, line, notation="pica+", fields=fields)
    code = next((first(subfields, "0") for tag, subfields, _ in fields if tag == "002@"), "")
    if is_copy := union_catalogues.is_copy(code, fields):
        code = union_catalogues.type_code(code)
        fields = [union_catalogues.link(field) if field[0] in _RELATION_FIELDS else field for field in fields]
    record.type, record.level, record.is_reference = code[:2].capitalize(), code[2:3], code[3:4] == "e"
    if not record.type:
        if needs_type:
            raise DamagedRecordError(line, Message("fields.no-type"))
        if all(tag != "028A" for tag, _, _ in fields):
            record.type = next((_OTHER_HEADINGS[tag] for tag, _, _ in fields if tag in _OTHER_HEADINGS), "")
    readers = _READERS if record.is_person_or_family else _OTHER_TYPE_READERS
    for tag, subfields, field_line in fields:
        if reader := readers.get(tag):
            reader(record, tag, subfields, field_line)
        elif tag not in _TECHNICAL:
            record.unmapped.append(tag)
    record.number = bare_number(record.number or record.uri)
    record.idn = bare_number(record.idn)
    if is_copy:
        union_catalogues.disown_numbers(record)
    return record


def checked_field(tag: str, subfields: Subfields, line: int) -> RawField:
    """Return a field, or raise DamagedRecordError for a tag or subfield code that PICA+ does not allow."""
    if not _TAG.fullmatch(tag):
        raise DamagedRecordError(line, Message("fields.no-pica-tag", tag=excerpt(tag)))
    for code, _ in subfields:
        if code not in shared.SUBFIELD_CODES and tag not in SYSTEM_FIELDS:
            raise DamagedRecordError(line, Message("fields.invalid-subfield-code", tag=tag, code=excerpt(code)))
    return tag.removesuffix("/00"), subfields, line


def split_name(text: str) -> Subfields:
    """Return the subfields for the unmarked `Surname, Forename` of PICA3."""
    surname, _, forename = text.partition(", ")
    return [("a", surname.rstrip(" ,")), ("d", forename)] if text else []


def split_expansion(text: str, *, is_name: bool) -> Subfields:
    """Return the subfields of the heading that WinIBW shows after a link, in PICA3 notation."""
    kind: Subfields = []
    if suffix := _TYPE_SUFFIX.search(text):
        text, kind = text[: suffix.start()], [("7", suffix[1])]
    unmarked, *marked = (part.strip() for part in _MARK.split(text))
    parts = list(zip(marked[::2], marked[1::2], strict=True))
    if not is_name:
        return [*kind, ("a", unmarked), *parts]
    # WinIBW drops the mark of a personal name here, so only the comma tells a surname.
    return [*kind, *(split_name(unmarked) if ", " in unmarked else [("P", unmarked)]), *parts]


def _read_codes(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    number, table = _CODE_FIELDS[tag]
    record.lines[number] = line
    shared.assign(subfields, table, tag, record)


def _read_number(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    if (file := first(subfields, "a")) in ("gnd", "") or file.lower() in model.OLD_FILES:
        _read_codes(record, tag, subfields, line)
    else:
        number = f"({file}){first(subfields, '0')}"
        shared.extend(record, "other_numbers", (number,), tag)
        record.notices.append((line, Message("fields.unmarked-number", number=excerpt(number))))


def _read_stamp(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    attribute, text = _STAMPS[tag], first(subfields, "0")
    digits = day[3] + day[2] + day[1] if (day := _DAY.fullmatch(text[-8:])) else text
    if attribute == "modified" and day:
        digits += re.sub("[^0-9]", "", first(subfields, "t")).ljust(6, "0")
    setattr(record, attribute, timestamp(digits, line, record, has_century=not day))


def _name(subfields: Subfields, table: dict[str, str], tag: str, record: Record, line: int) -> Name:
    for code, value in subfields:
        if code == "I":
            record.notices.append((line, Message("fields.capital-i", value=value)))
    subfields = [
        ("l" if code == "I" else code, without_pica_marks(value) if code in _NAME_PARTS else value)
        for code, value in subfields
    ]
    return Name(line=line, **collect(subfields, table, tag, record))


def _read_name(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    attribute, table = _NAMES[tag]
    getattr(record, attribute).append(_name(subfields, table, tag, record, line))


def _read_date(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    subfields = [(code, with_hyphens(value) if code in "abcdZ" else value) for code, value in subfields]
    record.dates.append(Date(line=line, **collect(subfields, _DATE, tag, record)))


def _read_relation(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    field = _RELATION_FIELDS[tag]
    is_successor = field in SUCCESSOR_FIELDS
    is_name = field == "500" or is_successor
    link: dict[str, str] = {}
    own: Subfields = []
    target: Subfields = []
    target_dates: dict[str, str] = {}
    creator = ""
    for code, value in subfields:
        if code == "7" and "7" in link:
            # A work's link names its creator first; the last block is the target.
            is_person = link["7"][:2] == "Tp"
            creator = _name(target, _NAME_PARTS, tag, record, line).label if is_person else first(target, "a")
            target, target_dates = [], {}
        if code in "97VA0":
            link[code] = value
        elif code == "8":
            target += [part for part in split_expansion(value, is_name=is_name) if part[0] != "7"]
        elif code in _TARGET_DATES and (code != "C" or ("7" in link and not target)):
            target_dates[_TARGET_DATES[code]] = value
        elif code in SHARED:
            own.append((code, with_hyphens(value) if code == "Z" else value))
        elif code == "a" and field == "689" and not link and value in model.SPLIT_CODES:
            record.change_code = record.change_code or value
        else:
            target.append((code, value))

    relation = model.Relation(field=field, line=line, **collect(own, SHARED, tag, record))
    if link:
        relation.linked = "9" in link or "0" in link
        relation.idn, relation.number = _linked_number(link.get("9", "")), _linked_number(link.get("0", ""))
        if "V" in link:
            relation.to_family = link["V"] == "pif"
    if is_name:
        relation.name = _name(target, _NAME_PARTS, tag, record, line)
        if target_dates:
            relation.name.dates = model.with_one_circa(Date(**target_dates).text)  # type: ignore[arg-type]
    else:
        heading, others = split_heading([(code, without_pica_marks(value)) for code, value in target], HEADING)
        relation.heading = (("creator", creator), *heading) if creator else heading
        record.unmapped += [f"{tag} ${code}" for code, _ in others]
    if not is_successor:
        record.relations.append(relation)
    elif relation.linked or relation.label or record.change_code not in model.SPLIT_CODES:
        record.successors.append(relation)


def _linked_number(text: str) -> str:
    return bare_number(text) if text.strip(".… ") else ""


def _read_note(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    field = PICA3_NUMBERS[tag]
    if field == "672":
        subfields = [(code, without_pica_marks(value) if code == "a" else value) for code, value in subfields]
    record.notes.append(model.Note(field=field, line=line, **collect(subfields, _NOTES[tag], tag, record)))


def _read_identifier(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    table = {"S": "scheme", "0": "value", "v": "remarks"}
    record.identifiers.append(Identifier(**collect(subfields, table, tag, record)))


def _read_old_number(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    old = Identifier(**collect(subfields, {"a": "scheme", "0": "value", "v": "remarks"}, tag, record))
    old.scheme, old.value = model.OLD_FILES.get(old.scheme, old.scheme), bare_number(old.value)
    record.old_numbers.append(old)


def _read_former_heading(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    former = model.FormerHeading(**collect(subfields, shared.FORMER_HEADING, tag, record))
    former.text = without_pica_marks(former.text)
    record.former_headings.append(former)


def _read_heading(record: Record, _tag: str, subfields: Subfields, _line: int) -> None:
    record.heading, _ = split_heading([(code, without_pica_marks(value)) for code, value in subfields], HEADING)


_Reader = Callable[[Record, str, Subfields, int], None]
_READERS_BY_KIND: dict[str, _Reader] = {
    "stamp": _read_stamp, "codes": _read_codes, "value": _read_codes, "number": _read_number,
    "identifier": _read_identifier, "old-number": _read_old_number, "name": _read_name, "date": _read_date,
    "link": _read_relation, "successor": _read_relation, "text": _read_note, "terms": _read_note,
    "former-heading": _read_former_heading,
}  # fmt: skip
_READERS = {row.pica.tag: _READERS_BY_KIND[row.kind] for row in rows(*_READERS_BY_KIND) if row.pica.tag}
_OTHER_TYPE_READERS: dict[str, _Reader] = {
    **{row.pica.tag: _READERS[row.pica.tag] for row in rows() if row.detail in ("idn", "uri", "number", "modified")},
    **dict.fromkeys(_OTHER_HEADINGS, _read_heading),
}
