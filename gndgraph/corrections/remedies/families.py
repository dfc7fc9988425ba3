"""These remedies correct the records of families, whose qualifier is "type : date : place : member"."""

import re
from dataclasses import replace

from gndgraph.corrections.remedies.common import doubt_if, in_550, match, matching
from gndgraph.corrections.remedies.registry import MOST_ANSWERS, OTHERWISE, Edits, names, preferred, remedy, variants
from gndgraph.formats.records.edits import add, change
from gndgraph.formats.records.families import has_family_type
from gndgraph.formats.records.marc import read_span
from gndgraph.formats.records.model import Date, Name, Record

_YEARS = re.compile(r"[0-9]{3,4}-(?:[0-9]{3,4})?")
_CENTURIES = re.compile(r"[0-9]{1,2}\.(?:(?: ?Jh\.)?[-/][0-9]{1,2}\.)? ?Jh\.-?")


def _qualifier(name: Name) -> list[str]:
    return [part.strip() for part in name.addition.split(":") if part.strip()]


def _is_date(part: str) -> bool:
    return bool(_YEARS.fullmatch(part) or _CENTURIES.fullmatch(part))


@remedy(names, "family-name-form")
def _personal_name(name: Name, record: Record) -> Edits:
    if name.surname and not (name.forename or name.personal_name or ", " in name.surname):
        yield change(name, personal_name=name.surname, surname="")
        yield from doubt_if(not any(map(has_family_type, record.preferred_names)))  # 008 may be what is wrong
    elif match("{FamilyType}(?: :.*)?", name.forename) and not (name.addition or name.personal_name):
        yield change(name, personal_name=name.surname, addition=name.forename, surname="", forename="")


@remedy(variants, "family-type")
def _type_of_the_preferred_name(name: Name, record: Record) -> Edits:
    """A variant of several words stays, since it may contain its type, perhaps in another language."""
    types = [word for own in preferred(record) for word in matching("{FamilyType}", _qualifier(own)[:1])]
    if types and all(map(_is_date, _qualifier(name))) and re.fullmatch(r"[\w-]+", name.personal_name):
        yield change(name, addition=" : ".join([*types, *_qualifier(name)]))


@remedy(names, "family-qualifier-order", "family-type")
def _type_and_date_first(name: Name, _record: Record) -> Edits:
    given = _qualifier(name)
    types, dates = matching("{FamilyType}", given), list(filter(_is_date, given))
    if len(types) == 1 and len(dates) < 2:
        yield change(name, addition=" : ".join(dict.fromkeys([*types, *dates, *given])))


@remedy(preferred, "family-date-in-name")
def _date_of_548(name: Name, record: Record) -> Edits:
    given = _qualifier(name)
    if len(record.dates) == 1 and record.dates[0].code in ("rela", "datf") and matching("{FamilyType}", given[:1]):
        text = record.dates[0].approximate or record.dates[0].text
        if _is_date(text) and not re.search("[0-9]", name.addition):
            yield change(name, addition=" : ".join([given[0], re.sub(r"\.Jh", ". Jh", text), *given[1:]]))


@remedy(preferred, "family-date-relation")
def _date_in_548(name: Name, record: Record) -> Edits:
    dates = list(filter(_is_date, _qualifier(name)))
    if len(dates) == 1 and not record.dates:
        date = read_span(dates[0]) if _YEARS.fullmatch(dates[0]) else Date(approximate=dates[0])
        yield add("548", replace(date, code="rela"))


@remedy(preferred, "family-class")
def _class_in_550(name: Name, record: Record) -> Edits:
    """Familie is added only if the name has a family's type, since otherwise 008 may be what is wrong."""
    if matching("{FamilyType}(?:,.*)?", _qualifier(name)[:1]):
        yield from in_550("Familie", "obin", record)


@remedy(preferred, "family-place-relation", "family-place-once")
def _place_of_the_name(name: Name, record: Record) -> Edits:
    places = [each for each in record.relations if each.field == "551"]
    named = [place for place in places if place.label in _qualifier(name)]
    if len(named) == 1:
        others = [place for place in places if place.code == "ortc" and place is not named[0]]
        yield change(named[0], code="ortc")
        yield from (change(place, code="rela") for place in others)
        yield from doubt_if(others or named[0].code not in ("", "rela", "ortc"))


@remedy(preferred, "family-member-relation")
def _member_of_the_name(name: Name, record: Record) -> Edits:
    """Of several relatives with the member's name, each may be the one that is meant."""
    parts = [f"{part}," for part in _qualifier(name)]
    links = (each for each in record.relations if each.field == "500" and each.code in ("bezf", "rela", ""))
    named = [each for each in links if each.label and any(part.startswith(f"{each.label},") for part in parts)]
    for relation in named[:MOST_ANSWERS]:
        yield change(relation, code="mitg")
        yield from [OTHERWISE] * (len(named) > 1)
