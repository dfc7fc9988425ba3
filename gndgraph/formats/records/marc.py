"""The meaning of MARC 21 authority fields, in the DNB's layouts before and since September 2017.

A field comes with its first indicator as the subfield `#`, and a control field as the subfield `a`.
The DNB's `$9 v:…` subfields come unpacked, as the codes they stand for.
"""

import re
from collections.abc import Callable, Iterable

from gndgraph.errors import excerpt
from gndgraph.formats.records.leader import status_and_type
from gndgraph.formats.records.model import (
    DamagedRecordError,
    Date,
    FormerHeading,
    Identifier,
    Name,
    Note,
    RawField,
    Record,
    Relation,
    Subfields,
)
from gndgraph.formats.records.subfields import (
    SUBFIELD_CODES,
    assign,
    collect,
    extend,
    first,
    split_heading,
    timestamp,
    with_century,
)
from gndgraph.formats.records.text import clean, with_hyphens, without_marc_marks
from gndgraph.identifiers import bare_number, parse_number

UNKNOWN_PERSONAL_NAME = "P"
"""Stands for the indicator where a format marks a personal name, but not whether it is a family's."""

PLAIN_CODES = SUBFIELD_CODES - {"9"}
"""Those that need neither a check nor unpacking."""
WITHOUT_SECOND_INDICATOR = frozenset([
    "024", "035", "040", "042", "043", "065", "075", "079", "100", "400", "500", "510", "548", "550", "551", "670",
    "913",
])  # fmt: skip
"""MARC 21 leaves it undefined in these. They are most fields, and asking XML for it would slow the reading."""
GENDERS = {"1": "m", "2": "f"}
MAPPING_CODES = {"=EQ": "ftae", "EQ": "ftaa", "~EQ": "ftai", "EQ|": "ftao"}
CHANGE_WORDS = {
    "Umlenkung": "u",
    "Loeschung": "d",
    "Aufspaltung-ohne-Umlenkung": "s",
    "Aufspaltung-mit-Umlenkung": "p",
    "Aufspaltung-mit-Teilumlenkung": "g",
}
SHARED = {
    "4": "code", "v": "remarks", "Z": "period", "5": "institutions", "C": "contexts",
    "X": "display_flag", "Y": "mo_flag",
}  # fmt: skip
NAME_PARTS = {
    "b": "numbering", "c": "addition", "d": "dates", "g": "further_additions", "x": "subdivisions",
    "U": "script", "L": "language",
}  # fmt: skip
NOTE = {
    "a": "texts", "b": "details", "f": "year", "u": "urls", "0": "identifiers", "5": "institutions", "v": "remarks",
}  # fmt: skip
HEADING = {
    "a": "main", "b": "unit", "g": "addition", "n": "numbering", "d": "date", "c": "place", "z": "region",
    "x": "subdivision", "p": "part", "s": "detail", "t": "main", "f": "date",
} | dict.fromkeys("mrol", "detail")  # fmt: skip

_GENERATED = dict.fromkeys("#wie", "")
_SHARED = SHARED | _GENERATED
_TARGET_NAME = NAME_PARTS | {"#": "", "a": "surname"}
_NAME = _SHARED | _TARGET_NAME
_OTHER_NAME = _NAME | {"2": "vocabulary", "u": "urls", "S": "authority", "0": "authority_number"}
_DATE = _SHARED | {"a": "point"}
_NOTE = NOTE | {"w": "identifiers"}
_CONFERENCE = HEADING | {"e": "unit"}

_CODE_FIELDS = {
    "040": {"a": "creating_agency", "r": "maintaining_agency", "e": "rules", "f": "subject_rules"}
    | {"b": "cataloguing_language", "c": "", "d": ""},
    "043": {"c": "countries"},
    "065": {"a": "categories", "2": ""},
    "079": {"q": "subsets", "u": "usages", "v": "entity_codes", "c": "level", "a": "", "b": ""},
    "375": {"a": "genders", "v": "gender_remarks", "2": ""},
    "377": {"a": "languages", "2": ""},
}
for _table in _CODE_FIELDS.values():
    _table["#"] = ""
RELATIONS = ("500", "510", "511", "530", "550", "551")
RENUMBERED_NOTES = {"692": "672", "679": "677"}
_OTHER_HEADINGS = {"110": "Tb", "111": "Tf", "151": "Tg", "150": "Ts", "130": "Tu"}

_TRAILING_PREFIX = re.compile(r"(?<=\S) ?(?:\x98([^\x98\x9c]*)\x9c|<<([^<>]*)>>)$")
_WITH_ISIL = re.compile(r"\(([^()]*)\) ?(.*)")
_PACKED_IN_9 = frozenset(f"{code}:" for code in "vZXYULCTrge4")
_ONTOLOGY_URI = ("http://", "https://")


def subfield(code: str, value: str) -> tuple[str, str]:
    """Cleans a subfield, and unpacks `$9 v:remark` into `$v remark`."""
    value = clean(value)
    if code == "9" and value[:2] in _PACKED_IN_9:
        return value[0], value[2:].lstrip()
    return code, value


def owner_and_number(text: str) -> tuple[str, str]:
    """The parts of `(DE-605)991234`. The owner is empty if it is not named."""
    return (match[1], match[2]) if (match := _WITH_ISIL.match(text)) else ("", text)


def control_field(tag: str, text: str, line: int) -> RawField:
    """The places in 008 count, so its blanks are kept."""
    if tag == "008" and len(text := text.strip("\r\n\t")) == 40 and text.isprintable():
        return tag, [("a", text)], line
    return tag, [("a", clean(text))], line


def data_field(tag: str, indicator: str, parts: Iterable[tuple[str, str]], line: int) -> RawField:
    """Takes the first indicator, and codes with their values. Raises DamagedRecordError for an invalid code."""
    subfields = [("#", indicator)]
    for code, text in parts:
        subfields.append((code, clean(text)) if code in PLAIN_CODES else checked(tag, code, text, line))
    return tag, subfields, line


def checked(tag: str, code: str, value: str, line: int) -> tuple[str, str]:
    if code not in SUBFIELD_CODES:
        raise DamagedRecordError(line, f"field {clean(tag)} has the invalid subfield code {excerpt(code)}")
    return subfield(code, value)


def read_record(
    leader: str, fields: list[RawField], file: str, line: int, second_indicators: dict[int, str] | None = None
) -> Record:
    """Raises DamagedRecordError if there are no fields, or if the leader or a tag cannot be read."""
    if not fields:
        raise DamagedRecordError(line, "the record has no fields")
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
                raise DamagedRecordError(field_line, f"{excerpt(tag)} is no tag of MARC 21")
            record.unmapped.append(tag)
    record.number = bare_number(record.number or record.uri)
    record.idn = bare_number(record.idn)
    if record.control_number:
        _settle_owner(record)
    if record.genders:
        # ISO 5218 has 0 for "not known", which the GND says by leaving the field out.
        record.genders = tuple(GENDERS.get(code, code) for code in record.genders if code != "0")
    record.change_code = {"x": "zu", "d": "zd", "s": "zd"}.get(status, record.change_code)
    return record


def _read_control_number(record: Record) -> None:
    """001 belongs to the catalogue that 003 names."""
    number = owner = ""
    for tag, subfields, line in record.fields:
        if tag > "003":
            continue
        if tag == "003":
            owner = first(subfields, "a")
        elif tag == "001":
            if number and number != first(subfields, "a"):
                record.unmapped.append("001 $a (repeated)")
            number, record.lines["001"] = number or first(subfields, "a"), line
    if number.startswith("("):
        owner, number = owner_and_number(number)
    if owner == "DE-101":
        record.idn = number
    elif owner == "DE-588":
        record.number = number
    elif number:
        record.control_number = f"({owner}){number}" if owner else number


def _settle_owner(record: Record) -> None:
    """A 001 without 003 may come again in 035, with its owner."""
    number = record.control_number
    owned = (each for each in record.other_numbers if each.endswith(f"){number}"))
    record.control_number = "" if bare_number(number) in (record.idn, record.number) else next(owned, number)
    record.other_numbers = tuple(each for each in record.other_numbers if each != record.control_number)


def read_span(text: str) -> Date:
    """A date as MARC 21 and Aleph write it: `1749-1832`, `1954-`, `-593`, `1493` or `ca. 16. Jh.`"""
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


def _read_last_change(record: Record, _tag: str, subfields: Subfields, line: int) -> None:
    record.modified = timestamp(first(subfields, "a").ljust(14, "0"), line, record)


def _read_fixed_data(record: Record, _tag: str, subfields: Subfields, line: int) -> None:
    data = first(subfields, "a")
    if data[:6].isdigit():
        record.created = timestamp(with_century(data[:6]), line, record)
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


def _own(subfields: Subfields) -> Subfields:
    """Without the ontology URI that repeats the relation code."""
    for code, _ in subfields:
        if code == "4" or code == "Z":
            return [
                (code, with_hyphens(value) if code == "Z" else value)
                for code, value in subfields
                if code != "4" or not value.startswith(_ONTOLOGY_URI)
            ]
    return subfields


def _name(subfields: Subfields, table: dict[str, str], tag: str, record: Record, line: int) -> Name:
    name = Name(line=line, **collect(subfields, table, tag, record))
    text, name.surname = name.surname, ""
    if text.endswith(("\x9c", ">>")) and (prefix := _TRAILING_PREFIX.search(text)):
        text, name.prefix = text[: prefix.start()], (prefix[1] or prefix[2] or "").strip()
    text = without_marc_marks(text)
    if first(subfields, "#") in ("0", "3", UNKNOWN_PERSONAL_NAME):
        name.personal_name = text
    else:
        surname, _, name.forename = text.partition(", ")
        name.surname = surname.rstrip(",")
    if name.addition:
        name.addition = without_marc_marks(name.addition)
    name.dates = with_hyphens(name.dates)
    return name


def _read_name(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    names = record.preferred_names if tag == "100" else record.variant_names
    names.append(_name(_own(subfields), _NAME, tag, record, line))
    if tag == "100" and not record.type and not record.entity_codes and first(subfields, "#") == "3":
        record.entity_codes = ("pif",)


def _read_other_name(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    parts: Subfields = []
    number: Subfields = []
    for code, value in _own(subfields):
        if code == "0" and value.startswith(_ONTOLOGY_URI):
            parts.append(("u", value))
        elif code == "0" and (match := _WITH_ISIL.match(value)):
            # The DNB's own number of a concordance record comes first, then the other file's.
            record.unmapped += [f"{tag} $0 ({isil})" for _, isil in number[:1]]
            number = [("S", match[1]), ("0", match[2])]
        else:
            parts.append((code, MAPPING_CODES.get(value, value) if code == "4" else value))
    if number:
        parts = [part for part in parts if part[0] not in "S0"] + number
    record.other_names.append(_name(parts, _OTHER_NAME, tag, record, line))


def _read_date(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    date = Date(line=line, **collect(_own(subfields), _DATE, tag, record))
    span = read_span(date.point)
    date.start, date.end, date.point, date.approximate = span.start, span.end, span.point, span.approximate
    record.dates.append(date)


def _link(relation: Relation, links: list[str], record: Record) -> None:
    others = []
    for value in links:
        relation.linked = True
        if value.endswith((".", "…")) or value in ("", "(DE-588)"):  # the guides' placeholder
            continue
        if value.startswith("(DE-101)"):
            relation.idn = bare_number(value[8:])
        elif value.startswith("(DE-588)") or "d-nb.info/gnd/" in value or _is_bare_gnd_number(value, record):
            relation.number = relation.number or bare_number(value)
        else:
            others.append(value)
    if others:
        relation.other_numbers = tuple(others)


def _is_bare_gnd_number(value: str, record: Record) -> bool:
    """In another catalogue's record, plain digits are that catalogue's number. Aleph's own start with zeros."""
    if record.control_number:
        return "-" in value and bool(parse_number(value))
    return value[:1].isdigit() and not value.startswith("00")


def _read_relation(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    own: Subfields = []
    target: Subfields = []
    links = []
    for part in subfields:
        code = part[0]
        if code == "0":
            links.append(part[1])
        elif code in SHARED:
            own.append(part)
        elif code not in "wi" and (code != "e" or tag == "511"):
            target.append(part)
    relation = Relation(field=tag, line=line, **collect(_own(own), SHARED, tag, record))
    _link(relation, links, record)
    title_at = next((index for index, (code, _) in enumerate(target) if code == "t"), None) if tag < "530" else None
    if tag == "500" and title_at is None:
        relation.name = _name(target, _TARGET_NAME, tag, record, line)
        relation.to_family = {"3": True, "1": False, "0": False}.get(first(target, "#"))
    else:
        creator = ""
        if title_at is not None:
            relation.field = "530"
            creator = _name(target[:title_at], _TARGET_NAME, tag, record, line).label
            target = target[title_at:]
        target = [(code, without_marc_marks(value)) for code, value in target if code != "#"]
        heading, others = split_heading(target, _CONFERENCE if tag == "511" else HEADING)
        relation.heading = (("creator", creator), *heading) if creator else heading
        record.unmapped += [f"{tag} ${code}" for code, _ in others]
    record.relations.append(relation)


def _read_successor(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    word = first(subfields, "i")
    record.change_code = CHANGE_WORDS.get(word, word or "u")
    successor = Relation(field="689" if record.change_code in ("s", "p", "g") else "682", line=line)
    _link(successor, [value for code, value in subfields if code == "0"], record)
    successor.remarks = tuple(value for code, value in subfields if code == "v")
    for code, value in subfields:
        if code == "a":
            successor.name = Name(personal_name=without_marc_marks(value))
        elif code not in "#i0v":
            record.unmapped.append(f"{tag} ${code}")
    if successor.linked or successor.name:
        record.successors.append(successor)


def _read_note(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    subfields = [(code, without_marc_marks(value)) for code, value in subfields if code != "#"]
    record.notes.append(Note(field=RENUMBERED_NOTES.get(tag, tag), line=line, **collect(subfields, _NOTE, tag, record)))


def _read_former_heading(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    table = {"S": "file", "i": "indicator", "a": "text", "0": "number", "#": ""}
    former = FormerHeading(**collect(subfields, table, tag, record))
    former.text = without_marc_marks(former.text)
    if match := _WITH_ISIL.match(former.number):
        former.number = match[2]
    record.former_headings.append(former)


def _read_heading(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    subfields = [(code, without_marc_marks(value)) for code, value in subfields]
    record.heading, _ = split_heading(subfields, _CONFERENCE if tag == "111" else HEADING)


_Reader = Callable[[Record, str, Subfields, int], None]
_READERS: dict[str, _Reader] = {
    **dict.fromkeys(_CODE_FIELDS, _read_codes),
    **dict.fromkeys(RELATIONS, _read_relation),
    **dict.fromkeys(("667", "670", "672", "675", "677", "678", "680", *RENUMBERED_NOTES), _read_note),
    "005": _read_last_change,
    "008": _read_fixed_data,
    "024": _read_identifier,
    "035": _read_number,
    "042": _read_level,
    "075": _read_entity_codes,
    "100": _read_name,
    "400": _read_name,
    "548": _read_date,
    "682": _read_successor,
    "700": _read_other_name,
    "913": _read_former_heading,
}
TAGS = frozenset(_READERS)
_OTHER_TYPE_READERS: dict[str, _Reader] = {
    **dict.fromkeys(_OTHER_HEADINGS, _read_heading),
    "024": _read_identifier,
    "035": _read_number,
}
