"""This module turns a catalogue record into lines, so that two versions can be compared field by field."""

from copy import copy
from dataclasses import is_dataclass, replace
from typing import Any, NamedTuple, TypeVar, cast

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.records.model import Date, Relation
from gndgraph.formats.records.pica3_writer import field_text, pica3_lines
from gndgraph.mapping.reverse import record_of

T = TypeVar("T")

_ADMINISTRATIVE = ("001", "002", "003", "797")
"""These fields are not compared, since they say nothing of the person and not every notation has them."""


class Line(NamedTuple):
    key: object
    """Two lines that say the same have equal keys."""
    text: str
    link: Relation | None = None


def fields_of(description: Description, *, dates_as_text: bool = False) -> list[Line]:
    """Return a record's fields as lines. They are made from its triples, so a file, its RDF and a store agree.

    With `dates_as_text`, it does not count how a date is divided into subfields, which MARC 21 cannot say.
    """
    record = record_of(description)
    links = [each for each in (*record.relations, *record.successors) if each.number or each.idn]
    rest = replace(
        record,
        relations=[each for each in record.relations if not (each.number or each.idn)],
        successors=[each for each in record.successors if not (each.number or each.idn)],
    )
    compared = replace(rest, dates=list(map(_undivided, rest.dates))) if dates_as_text else rest
    lines = [
        Line(key, text)
        for key, text in zip(pica3_lines(_in_order(compared)), pica3_lines(rest), strict=True)
        if not text.startswith(_ADMINISTRATIVE)
    ]
    # The name after a link belongs to the target's record, and notations differ in how much of it they repeat.
    return lines + [
        Line((link.number or link.idn, _details(link)), field_text(link.field, link), link) for link in links
    ]


def _undivided(date: Date) -> Date:
    return replace(date, start="", end="", point=date.text.removesuffix("-"), approximate="")


def _in_order(value: T) -> T:
    """Return a copy of a record or field with repeated codes and subfields sorted, since triples keep no order."""
    parts: Any = value
    if isinstance(value, list):
        parts = list(map(_in_order, value))
    elif isinstance(value, tuple) and all(isinstance(each, str) for each in value):
        parts = tuple(sorted(value))
    elif is_dataclass(value):
        parts = copy(value)
        vars(parts).update({name: _in_order(part) for name, part in vars(value).items() if part})
    return cast(T, parts)


def _details(link: Relation) -> str:
    return field_text(link.field, _in_order(replace(link, linked=False, name=None, heading=())))


def without_same_links(lines: list[Line], others: list[Line]) -> list[Line]:
    """Return the lines without the links that `others` has too, on one side by IDN and on one by GND number."""
    theirs = {(bool(link.number), key) for _, _, link in others if link for key in _link_keys(link)}
    return [
        line
        for line in lines
        if not (line.link and any((not line.link.number, key) in theirs for key in _link_keys(line.link)))
    ]


def _link_keys(link: Relation) -> list[tuple[str, str, str]]:
    """Return the keys that a link by IDN shares with the same link by GND number."""
    # An older number has the digits of its IDN, with another check digit.
    digits = link.number[:-1].rstrip("-").lstrip("9") if link.number else link.idn.lstrip("09")[:-1]
    details = _details(link)
    return [(details, "digits", digits)] + [(details, "label", link.label)] * bool(link.label)
