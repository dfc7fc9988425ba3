"""A record that has no GND number gets its IRI from a hash of its content."""

from dataclasses import fields, is_dataclass, replace
from hashlib import blake2b
from typing import Any

from gndgraph.formats.records.model import Date, Name, Note, Record, Relation
from gndgraph.mapping.name_labels import GUESSED_PARTS, name_from_label

_NOT_CONTENT = {"file", "line", "lines", "notation", "unmapped", "notices", "to_family"}
_GERMAN = ("cataloguing_language", "ger")
_IN_OUTLINE: dict[type, set[str]] = {
    Record: {"idn", "entity_codes", "countries", "genders", "languages", "subsets"},
    Name: {"code"},
    Date: {"code", "start", "end", "approximate"},
    Note: {"field", "texts", "details"},
    Relation: {"field", "code", "remarks"},
}


def draft_name(record: Record) -> str:
    """Return a hash of all that a draft says, wherever the draft stands in the input.

    Stores of format 1 hashed only the outline. A draft that says no more than its outline suggests has kept that name.
    """
    names = [(name.label, name.code) for name in (*record.preferred_names, *record.variant_names)]
    dates = [(date.text, date.code) for date in record.dates]
    notes = sorted((note.field, note.texts, note.details) for note in record.notes)
    related = sorted((each.field, each.code, each.label, each.remarks) for each in record.relations)
    codes = record.idn, record.entity_codes, record.countries, record.genders, record.languages, record.subsets
    outline = repr((names, dates, notes, related, codes))
    return blake2b((outline + _beyond_outline(record)).encode(), digest_size=8).hexdigest()


def _beyond_outline(record: Record) -> str:
    details = _details(record, record)
    # A draft with subsets is as a rule a whole record of level 1, and one without them has no 005.
    usual = ("Tp", "1") if record.subsets else ("", "")
    details = [each for each in details if each[0] not in ("type", "level") and each != _GERMAN]
    if (record.type, record.level) != usual:
        details.append(("type", record.type + record.level))
    if len(record.preferred_names) != 1:
        details.append(("preferred_names", len(record.preferred_names)))
    if other_names := [(name.label, name.code) for name in record.other_names]:
        details.append(("other_names", other_names))
    if successors := [(each.field, each.label, each.remarks) for each in record.successors]:
        details.append(("successors", successors))
    return repr(details) if details else ""


def _details(part: Any, record: Record) -> list[tuple[str, object]]:
    """Return the values of a record, or of a field, that its outline does not hold."""
    known = _NOT_CONTENT | _IN_OUTLINE.get(type(part), set())
    if isinstance(part, Name):
        guess = name_from_label(part.label)
        if all(getattr(guess, each) == getattr(part, each) for each in GUESSED_PARTS):
            known |= {*GUESSED_PARTS}
        part = replace(part, dates="") if part.dates == record.life_years else part
    elif isinstance(part, Date) and "-" not in part.point:
        known |= {"point"}
    elif isinstance(part, Relation) and len(part.heading) == 1:
        known |= {"heading"}
    details: list[tuple[str, object]] = []
    for field in fields(part):
        if field.name in known or not field.compare or not (value := getattr(part, field.name)):
            continue
        if isinstance(value, list):
            value = sorted((_field_key(each), repr(more)) for each in value if (more := _details(each, record)))
        elif is_dataclass(value):
            value = _details(value, record)
        if value:
            details.append((field.name, value))
    return details


def _field_key(part: object) -> str:
    """Return a text that identifies a field within its record, to tie the field's details to it."""
    return repr([getattr(part, each, "") for each in ("field", "code", "label", "text", "texts", "details", "remarks")])
