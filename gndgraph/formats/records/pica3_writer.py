"""This module writes records and single fields in PICA3, as WinIBW takes them."""

import re
from collections.abc import Iterator
from itertools import takewhile

from gndgraph.formats.records import subfields as shared
from gndgraph.formats.records.fields import CODE_LISTS, LIST_FIELDS, NAME_FIELDS, SUCCESSOR_FIELDS, place_of
from gndgraph.formats.records.model import (
    OLD_FILES,
    SPLIT_CODES,
    Date,
    Identifier,
    Name,
    Note,
    Record,
    Relation,
    Subfields,
)
from gndgraph.formats.records.pica import DATE_PARTS
from gndgraph.formats.records.subfields import HEADING_CODES, first, non_empty, note_table, subfields_from
from gndgraph.identifiers import GND
from gndgraph.messages import Message

Item = Name | Date | Relation | Note | Identifier
"""An item is what the model has for one field."""

_SHARED = {
    "4": "code", "v": "remarks", "Z": "period", "X": "display_flag", "Y": "mo_flag", "5": "institutions",
    "C": "contexts",
}  # fmt: skip
_NAME = {
    "P": "personal_name", "a": "surname", "d": "forename", "c": "prefix", "n": "numbering", "l": "addition",
    "g": "further_additions", "x": "subdivisions",
}  # fmt: skip
_OTHER_FILE = {"u": "urls", "S": "authority", "0": "authority_number", "2": "vocabulary"}
# A URL comes last, since it may hold a dollar sign.
_NOTE = {
    "a": "texts",
    "b": "details",
    "f": "year",
    "0": "identifiers",
    "v": "remarks",
    "5": "institutions",
    "u": "urls",
}
_OLD_FILE_NAMES = {isil: name for name, isil in OLD_FILES.items()}
_DIVIDED = {"035": ("a", "/", "0"), "039": ("a", "/", "0"), "024": ("S", ": ", "0"), "002": ("0", " ", "t")}
_DIVIDED |= dict.fromkeys((*NAME_FIELDS, *SUCCESSOR_FIELDS), ("a", ", ", "d"))
"""The unmarked start of these fields holds two subfields, with a divider between them."""


def pica3_lines(record: Record) -> list[str]:
    """Return a record's fields in WinIBW's order, for people. A link without an IDN shows the GND number."""
    return [f"{number} {typed(number, subfields)}" for number, subfields in pica3_fields(record)]


def field_text(number: str, item: Item) -> str:
    """Return one field for people to read, such as `548 1749$b1832$4datl`."""
    return f"{number} {typed(number, subfields_of(number, item))}"


def write_record(record: Record, is_family: bool) -> bytes:
    """Return a record in PICA3, and add to `record.unmapped` what PICA3 cannot say."""
    record.unmapped += _unwritable(record, is_family)
    lines = []
    for number, subfields in pica3_fields(record):
        if "-" in first(subfields, "9"):  # WinIBW links only by IDN, so the name stands alone
            subfields = subfields[1:]
            if not subfields or subfields[0][0] in _SHARED:
                continue
        lines.append(f"{number} {typed(number, subfields)}\n")
    return "".join([*lines, "\n"]).encode()


def _unwritable(record: Record, is_family: bool) -> Iterator[str]:
    for number, names in (("100", record.preferred_names), ("400", record.variant_names)):
        yield from (f"{number} $d" for name in names if name.dates and (is_family or name.dates != record.life_years))
    if record.is_reference and not (record.type and record.level):
        yield Message("fields.reference-without-level")
    for number in filter(None, (record.control_number, *record.other_numbers)):
        yield Message("fields.other-catalogue", field="001" if number == record.control_number else "035")
    for relation in (*record.relations, *record.successors):
        yield from (Message("fields.other-catalogue", field=relation.field) for _ in relation.other_numbers)
        if relation.name and relation.name.dates:
            yield Message("fields.dates-of-target", field=relation.field)
        if relation.idn and relation.number and (relation.idn != relation.number or not relation.name):
            yield Message("fields.number-beside-idn", field=relation.field)
        elif "-" in relation.number:
            yield Message(
                "fields.link-without-idn" if relation.label else "fields.field-without-idn", field=relation.field
            )


def subfields_of(number: str, item: Item) -> Subfields:
    """Return the PICA+ subfields of a field, in the order of PICA3."""
    if isinstance(item, Identifier):
        code, scheme = ("a", _OLD_FILE_NAMES.get(item.scheme, item.scheme)) if number == "039" else ("S", item.scheme)
        return non_empty([(code, scheme), ("0", item.value), *subfields_from(item, {"v": "remarks"})])
    if isinstance(item, Note):
        return subfields_from(item, note_table(place_of(number, "pica+").code, _NOTE))
    if isinstance(item, Date):
        return subfields_from(item, DATE_PARTS | _SHARED)
    if isinstance(item, Name):
        return _name(item) + subfields_from(item, _OTHER_FILE | _SHARED)
    link = [("9", item.idn or item.number or "...")] if item.linked else []
    return link + (_name(item.name) if item.name else _heading(item)) + subfields_from(item, _SHARED)


def _name(name: Name) -> Subfields:
    script = [("T", name.script and "01"), ("U", name.script), ("L", name.language)]
    return non_empty(script) + subfields_from(name, _NAME)


def _heading(relation: Relation) -> Subfields:
    codes = HEADING_CODES | {"creator": "a"} | ({"date": "f"} if relation.field == "530" else {})
    return non_empty([(codes[role], text) for role, text in relation.heading])


def pica3_fields(record: Record) -> list[tuple[str, Subfields]]:
    """Return each field of a record with its PICA3 number and its subfields of PICA+."""
    items: list[tuple[str, Item]] = [(each.field, each) for each in record.relations]
    items += [(each.field, each) for each in record.notes]
    for number, some in (
        ("024", record.identifiers), ("039", record.old_numbers), ("100", record.preferred_names),
        ("400", record.variant_names), ("548", record.dates), ("700", record.other_names),
    ):  # fmt: skip
        items += [(number, each) for each in some]
    fields = [*_record_fields(record), *((number, subfields_of(number, item)) for number, item in items)]
    for successor in record.successors:
        kind = record.change_code if record.change_code in SPLIT_CODES else ""
        parts = subfields_of(successor.field, successor)
        if successor.field == "689" and (successor.linked or not parts):
            parts.insert(0, ("a", kind or "s" * (not parts)))
        fields.append((successor.field, parts))
    filled = [(number, subfields) for number, parts in fields if (subfields := non_empty(parts))]
    return sorted(filled, key=lambda each: each[0])


def _record_fields(record: Record) -> Iterator[tuple[str, Subfields]]:
    yield "001", _stamp(record, "001", record.created)
    yield "002", [*_stamp(record, "002", record.modified), ("t", record.modified[11:19])]
    yield "003", _stamp(record, "003", record.status_date)
    yield "005", [("0", record.type and record.type + record.level + "e" * bool(record.is_reference and record.level))]
    uri = record.uri or (record.number and GND.replace("https:", "http:") + record.number)
    yield "006", [("a", uri), *subfields_from(record, {"z": "old_uris"})]
    yield "010", [("a", record.change_code)]
    for number, attribute in CODE_LISTS.items():
        yield number, subfields_from(record, {"a": attribute} | ({"v": "gender_remarks"} if number == "375" else {}))
    yield "035", [("a", record.number and "gnd"), ("0", record.number)]
    language = "" if record.cataloguing_language == "ger" else record.cataloguing_language
    yield "040", [("b", language), *subfields_from(record, {"e": "rules", "f": "subject_rules"})]
    yield "797", [("0", "" if record.idn == record.number else record.idn)]
    yield "903", [("e", record.creating_agency)]
    yield "903", [("r", record.maintaining_agency)]
    for former in record.former_headings:
        yield "913", subfields_from(former, shared.FORMER_HEADING)


def _stamp(record: Record, number: str, moment: str) -> Subfields:
    """Return a date as in `1250:29-09-12`. Only a record from PICA has the library's number before the colon."""
    tag = place_of(number, "pica+").tag
    given = next((first(subfields, "0") for its, subfields, _ in record.fields if its == tag), "")
    return [("0", moment and given[:-8] + f"{moment[8:10]}-{moment[5:7]}-{moment[2:4]}")]


def typed(number: str, subfields: Subfields) -> str:
    """Return a field's content in PICA3. The first subfields have no mark, unless they would then be misread."""
    start = ""
    if number in NAME_FIELDS and (script := list(takewhile(lambda s: s[0] in "TUL", subfields))):
        start, subfields = _marked(script) + "%%", subfields[len(script) :]
    if number == "689" and first(subfields[1:2], "9"):
        start, subfields = subfields[0][1], subfields[1:]
    if link := first(subfields[:1], "9"):
        start, subfields = f"{start}!{link}!", subfields[1:]
    text, count = _unmarked(number, subfields, is_linked=bool(link))
    if re.match(r"!|\.\.\.$|…$", text) and not link:
        text, count = "", 0
    return start + _escaped(text) + _marked(subfields[count:])


def _unmarked(number: str, subfields: Subfields, *, is_linked: bool) -> tuple[str, int]:
    """Return the text before the first subfield mark, and how many subfields it stands for."""
    code, text = subfields[0] if subfields else ("", "")
    main = place_of(number, "pica+").code
    if number in LIST_FIELDS:
        codes = [value for _, value in takewhile(lambda s: s[0] == main and ";" not in s[1], subfields)]
        return ";".join(codes), len(codes)
    # After a link, WinIBW leaves this mark out. A successor from MARC 21 has its whole name there.
    if code == "P" and is_linked and (", " not in text or number in SUCCESSOR_FIELDS):
        return text, 1
    if number in _DIVIDED:
        one, divider, other = _DIVIDED[number]
        if code != one or divider in text:
            return "", 0
        if second := first(subfields[1:2], other):
            return text + divider + second, 2
        return (text, 1) if number not in ("024", "039") and not is_linked else ("", 0)
    return (text, 1) if code == main else ("", 0)


def _escaped(text: str) -> str:
    return text.replace("$", "$$")


def _marked(subfields: Subfields) -> str:
    return "".join(f"${code}{value if _is_plain_url(code, value) else _escaped(value)}" for code, value in subfields)


def _is_plain_url(code: str, value: str) -> bool:
    """WinIBW takes a dollar sign in a URL as it stands, unless a subfield's code follows it."""
    return code == "u" and "://" in value and not re.search(r"\$([abu$]|$)", value)
