"""This module copies a MARC 21 record's fields as they were read, since the model has no place for all they say."""

from collections import defaultdict
from collections.abc import Iterator

from gndgraph.formats.records.fields import RENUMBERED_NOTES, TARGET_TYPES
from gndgraph.formats.records.model import Record, Relation, Subfields
from gndgraph.formats.records.subfields import first
from gndgraph.identifiers import iri_of

MarcField = tuple[str, str, Subfields]
"""A field is its tag, both indicators, and its subfields. A control field has its text in `$a`."""

_NAMES = ("100", "400", "700")
_FROM_OLD_LAYOUT = ("024", "035", "075")
"""The current layout may have more of these fields than the old one."""


def as_read(record: Record, derived: list[MarcField]) -> list[MarcField]:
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
