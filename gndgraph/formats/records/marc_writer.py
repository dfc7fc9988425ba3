"""This module writes records as MARC 21 authority data, in the DNB's current layout."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import chain
from operator import itemgetter

from gndgraph.formats.records import marc, marc_names
from gndgraph.formats.records.fields import RENUMBERED_NOTES, TARGET_TYPES, place_of
from gndgraph.formats.records.model import OLD_FILES, SPLIT_CODES, Name, Record, Relation, Subfields
from gndgraph.formats.records.subfields import HEADING_CODES, SHARED, first, non_empty, note_table, subfields_from
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END
from gndgraph.identifiers import iri_of
from gndgraph.messages import Message

MarcField = tuple[str, str, Subfields]
"""A field is its tag, both indicators, and its subfields. A control field has its text in `$a`."""

_NAMES = ("100", "400", "700")
_FROM_OLD_LAYOUT = ("024", "035", "075")
"""The current layout may have more of these fields than the old one."""

_PACKED_IN_9 = "vZXYULCT"
_FURTHER_PARTS = {code: part for code, part in marc_names.NAME_PARTS.items() if code not in "bcd"}
_GENDERS = {code: digit for digit, code in marc.GENDERS.items()}
_MAPPING_CODES = {code: symbol for symbol, code in marc_names.MAPPING_CODES.items()}
_CHANGE_WORDS = {code: word for word, code in marc_names.CHANGE_WORDS.items()}
STATUSES = {"": "n", "zu": "x", "zd": "d"}
"""The leader has this status for a code of 010, and `c` for any other."""
_Fields = Iterator[MarcField]


def marc_record(record: Record, is_family: bool) -> tuple[str, list[MarcField]]:
    """Return the leader, still without lengths, and the fields. Add to `record.unmapped` what MARC 21 cannot say.

    A record that was MARC 21 keeps all its fields as they were read.
    """
    status = STATUSES.get(record.change_code, "c")
    level = "n" if record.level == "1" else "o"
    fields = [_with_code_label(*each) for each in derived_fields(record, is_family)]
    if record.notation == "marc":
        fields = _as_read(record, fields)
        status = marc.status_and_type(record.leader, record.line)[0] or status
    else:
        record.unmapped += _unwritable(record, is_family)
    record.unmapped += [Message("fields.placeholder", field=tag) for tag, _, each in fields if marc.PLACEHOLDER in each]
    fields.sort(key=itemgetter(0))
    packed = [(tag, indicators, _packed(tag, subfields)) for tag, indicators, subfields in fields]
    return f"00000{status}z  a2200000{level}c 4500", packed


def derived_fields(record: Record, is_family: bool, *, keeps_dates: bool = False) -> list[MarcField]:
    """Return the fields for all that the model holds. With `keeps_dates`, a name's own `$d` goes before 548."""
    names = _name_fields(record, is_family, keeps_dates=keeps_dates)
    fields = chain(_control_fields(record, is_family), _code_fields(record), names, _text_fields(record))
    return list(_without_empty(fields))


def _with_code_label(tag: str, indicators: str, subfields: Subfields) -> MarcField:
    """Return a field with the `$w`, `$i` and `$e` that the DNB generates from its relation code."""
    code = first(subfields, "4")
    if tag[0] == "5" or (tag == "400" and code):
        subfields = [*subfields, ("w", "r")]
    if label := marc_names.CODE_LABELS.get(code):
        subfields = [*subfields, ("i", label), *[("e", label)] * (tag in ("400", "500", "510"))]
    return tag, indicators, subfields


def _unwritable(record: Record, is_family: bool) -> Iterator[str]:
    years = "" if is_family else record.life_years.replace(" ", "")
    for number, names in (("100", record.preferred_names), ("400", record.variant_names)):
        yield from (f"{number} $d" for name in names if years and name.dates.replace(" ", "") not in ("", years))
    dated = (each for each in record.successors if each.name and each.name.dates)
    yield from (Message("fields.dates-of-target", field=each.field) for each in dated)


def marc_field(record: Record, is_family: bool, tags: Container[str]) -> MarcField | None:
    """Return the first name, date, link, note or identifier with one of these tags, without a whole record."""
    fields = chain(_name_fields(record, is_family), _text_fields(record), _code_fields(record))
    found = _without_empty(each for each in fields if each[0] in tags)
    return next(((tag, indicators, _packed(tag, subfields)) for tag, indicators, subfields in found), None)


def _without_empty(fields: _Fields) -> _Fields:
    return ((tag, indicators, filled) for tag, indicators, subfields in fields if (filled := non_empty(subfields)))


def _packed(tag: str, subfields: Subfields) -> Subfields:
    packed = _PACKED_IN_9 + "r" * (tag == "040") if tag in marc.TAGS else ""
    if marc.PLACEHOLDER in subfields:
        subfields = [marc.UNRESOLVED if each == marc.PLACEHOLDER else each for each in subfields]
    return [("9", f"{code}:{text}") if code in packed else (code, text) for code, text in subfields]


def _control_fields(record: Record, is_family: bool) -> _Fields:
    owner, number = "DE-101", record.idn or (record.number if "-" not in record.number else "")
    if record.control_number:
        owner, number = marc_names.owner_and_number(record.control_number)
    changed = record.modified and re.sub(r"\D", "", record.modified).ljust(14, "0")[:14] + ".0"
    for tag, data in (("001", number), ("003", number and owner), ("005", changed), ("008", _fixed(record, is_family))):
        yield tag, "  ", [("a", data)]


def _fixed(record: Record, is_family: bool) -> str:
    """Return 008. Only a record of the subset `s` may be a subject, and a family's name is no personal name."""
    created = record.created[:10].replace("-", "")[2:] or marc.NO_DATE
    kind, established = ("b", "n") if record.is_reference else ("a", "a")
    thesaurus, as_subject = ("z", kind) if "s" in record.subsets else ("n", "b")
    personal = "n" if is_family else {"Tp": "a", "Tn": "b"}.get(record.type, "|")
    return f"{created}n||{kind}z{thesaurus}nn{kind}{as_subject}bn           | a{personal}{established}    |c"


def _each(code: str, values: tuple[str, ...]) -> Subfields:
    return [(code, value) for value in values]


def _code_fields(record: Record) -> _Fields:
    if record.number:
        uri = record.uri or iri_of(record.number)
        yield "024", "7 ", [("a", record.number), ("0", uri), *_each("z", record.old_uris), ("2", "gnd")]
    if record.number or record.control_number:
        yield "035", "  ", [("a", record.idn and f"(DE-101){record.idn}")]
    for number in (record.number and f"(DE-588){record.number}", *record.other_numbers):
        yield "035", "  ", [("a", number)]
    for other in record.identifiers:
        indicators = "7 " if other.scheme else "8 "
        yield "024", indicators, [("a", other.value), ("2", other.scheme), *_each("v", other.remarks)]
    for old in record.old_numbers:
        yield "035", "  ", [("z", f"({old.scheme}){old.value}".removeprefix("()")), *_each("v", old.remarks)]
    agencies = [("a", record.creating_agency), ("c", record.creating_agency), ("r", record.maintaining_agency)]
    rules = [*_each("e", record.rules), *_each("f", record.subject_rules)]
    yield "040", "  ", [*agencies, ("b", record.cataloguing_language or "ger"), *rules]
    yield "042", "  ", [("a", record.level and f"gnd{record.level}")]
    yield "043", "  ", _each("c", record.countries)
    for category in record.categories:
        yield "065", "  ", [("a", category), ("2", "sswd")]
    if record.type:
        yield "075", "  ", [("b", record.type[1:]), ("2", "gndgen")]
    for code in record.entity_codes:
        yield "075", "  ", [("b", code), ("2", "gndspec")]
    yield "079", "  ", [("a", "g"), *_each("q", record.subsets), *_each("u", record.usages)]
    if record.genders or record.gender_remarks:
        genders = [("a", _GENDERS.get(code, code)) for code in record.genders]
        yield "375", "  ", [*genders, ("2", "iso5218"), *_each("v", record.gender_remarks)]
    if record.languages:
        yield "377", " 7", [*_each("a", record.languages), ("2", "iso639-2b")]


def _name(name: Name, dates: str, *, is_family: bool) -> tuple[str, Subfields]:
    """Return the first indicator and the subfields of a name."""
    text = name.without_addition
    if name.prefix or name.numbering:
        text = Name(surname=name.surname, forename=name.forename, personal_name=name.personal_name).label
    if name.prefix:
        text += f" {NON_SORT_BEGIN}{name.prefix}{NON_SORT_END}"
    parts = [("b", name.numbering), ("c", name.addition), ("d", dates), *subfields_from(name, _FURTHER_PARTS)]
    return "1" if not name.personal_name else "3" if is_family else "0", [("a", text), *parts]


def _link(relation: Relation) -> Subfields:
    links = [relation.idn and f"(DE-101){relation.idn}"]
    if relation.number:
        links += [f"(DE-588){relation.number}", iri_of(relation.number)]
    elif relation.linked and not (relation.idn or relation.other_numbers):
        return [marc.PLACEHOLDER]
    return [("0", link) for link in (*links, *relation.other_numbers)]


def _name_fields(record: Record, is_family: bool, *, keeps_dates: bool = False) -> _Fields:
    # A family's dates are part of its qualifier, and must not follow it a second time.
    years = "" if is_family else record.life_years
    for tag, names in (("100", record.preferred_names), ("400", record.variant_names)):
        for name in names:
            indicator, parts = _name(name, (keeps_dates and name.dates) or years or name.dates, is_family=is_family)
            yield tag, indicator + " ", [*parts, *subfields_from(name, SHARED)]
    for name in record.other_names:
        indicator, parts = _name(name, years if name.label else "", is_family=is_family)
        number = f"({name.authority}){name.authority_number}" if name.authority else name.authority_number
        own = [(c, _MAPPING_CODES.get(v, v) if c == "4" else v) for c, v in subfields_from(name, SHARED)]
        subfields = [("0", number), *_each("0", name.urls), *parts, ("2", name.vocabulary), *own]
        yield "700", indicator + ("7" if name.vocabulary else "4"), subfields
    for relation in record.relations:
        tag, indicators, parts = _target(relation)
        yield tag, indicators, [*_link(relation), *parts, *subfields_from(relation, SHARED)]


def _target(relation: Relation) -> tuple[str, str, Subfields]:
    if relation.name:
        indicator, parts = _name(relation.name, relation.name.dates, is_family=bool(relation.to_family))
        return "500", indicator + " ", parts
    codes = HEADING_CODES | ({"unit": "e"} if relation.field == "511" else {})
    if relation.heading and relation.heading[0][0] == "creator":
        codes |= {"creator": "a", "main": "t"}
        return "500", "1 ", [(codes[role], text) for role, text in relation.heading]
    indicators = {"510": "2 ", "511": "2 ", "530": " 0"}.get(relation.field, "  ")
    return relation.field, indicators, [(codes[role], text) for role, text in relation.heading]


def _text_fields(record: Record) -> _Fields:
    for date in record.dates:
        yield "548", "  ", [("a", date.text), *subfields_from(date, SHARED)]
    for note in record.notes:
        place = place_of(note.field, "marc")
        yield place.tag, " 0" if note.field == "672" else "  ", subfields_from(note, note_table(place.code))
    code = record.change_code.removeprefix("z")
    if record.is_split and code not in SPLIT_CODES:
        code = "p" if code == "u" else "s"
    word = _CHANGE_WORDS.get(code, code)
    for successor in record.successors or [Relation(field="682")]:
        yield "682", "  ", [("i", word), *_link(successor), ("a", successor.label), *_each("v", successor.remarks)]
    for former in record.former_headings:
        number = f"({OLD_FILES[former.file]}){former.number}" if former.file in OLD_FILES else former.number
        heading = [("S", former.file), ("i", former.indicator), ("a", former.text)]
        yield "913", "  ", [*heading, ("0", former.number and number)]


def _as_read(record: Record, derived: list[MarcField]) -> list[MarcField]:
    """Return the record's own fields in the current layout, and those `derived` fields that it lacks."""
    own = [(tag, indicators, subfields) for tag, indicators, subfields in _own_fields(record, derived) if subfields]
    tags = {tag for tag, _, _ in own}
    if "001" in tags:
        tags.add("003")  # a number without an owner gets none
    present = {(tag, first(subfields, code)) for tag, _, subfields in own for code in "ab" if tag in _FROM_OLD_LAYOUT}
    return own + [
        (tag, indicators, subfields)
        for tag, indicators, subfields in derived
        if tag not in tags
        or (tag in _FROM_OLD_LAYOUT and subfields[0][0] != "z" and (tag, subfields[0][1]) not in present)
    ]


def _own_fields(record: Record, derived: list[MarcField]) -> Iterator[MarcField]:
    names: dict[str, list[Subfields]] = defaultdict(list)
    for tag, _, subfields in reversed(derived):
        names[tag].append(subfields)
    relations = iter(record.relations)
    for index, (tag, as_given, _) in enumerate(record.fields):
        subfields = [part for part in as_given if part[0] != "#" and part[1]]
        if tag in _NAMES and names[tag]:
            subfields = _with_dates(subfields, first(names[tag].pop(), "d"))
        elif tag in TARGET_TYPES and (relation := next(relations, None)):
            subfields = _with_link(subfields, relation)
        elif len(tag.encode()) != 3:
            continue  # mistyped, and counted as not mapped
        elif tag == "079":
            subfields = [part for part in subfields if part[0] not in "bcv"]
        elif (tag == "024" and ("2", "uri") in subfields and "d-nb.info/gnd/" in first(subfields, "a")) or (
            tag == "008" and len(first(subfields, "a")) != 40
        ):
            continue  # written anew
        marks = first(as_given, "#"), record.second_indicators.get(index, "")
        indicators = "".join(mark if len(mark) == 1 and mark.isascii() and mark.isalnum() else " " for mark in marks)
        yield RENUMBERED_NOTES.get(tag, tag), " 0" if tag == "692" else indicators, subfields


def _with_dates(subfields: Subfields, dates: str) -> Subfields:
    """Return the subfields of a name with the dates from 548 added as `$d`, unless it has one."""
    if not dates or first(subfields, "d") or not first(subfields, "a"):
        return subfields
    end = max(index for index, (code, _) in enumerate(subfields, 1) if code in "abc")
    return [*subfields[:end], ("d", dates), *subfields[end:]]


def _with_link(subfields: Subfields, relation: Relation) -> Subfields:
    """Return the subfields of a link with the GND number that the rest of the input has supplied."""
    links = [value for code, value in subfields if code == "0" and not value.endswith((".", "…"))]
    if not relation.number or any(link.startswith(("(DE-588)", iri_of(relation.number))) for link in links):
        return subfields
    links += [f"(DE-588){relation.number}", iri_of(relation.number)]
    return [*(("0", link) for link in links), *(part for part in subfields if part[0] != "0")]
