"""A correction is a list of edits to a record's fields, whatever the record's notation."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.model import Note, Record, Relation
from gndgraph.formats.records.pica3_writer import Item

_LISTS = {
    "024": "identifiers", "100": "preferred_names", "400": "variant_names", "500": "relations", "548": "dates",
    "667": "notes", "700": "other_names",
}  # fmt: skip


@dataclass(frozen=True)
class Codes:
    """An edit names some of the codes in a field that lists codes, such as 043."""

    field: str
    values: tuple[str, ...]


Entry = Item | Codes


class Edit(NamedTuple):
    """An edit replaces a field, adds one (no `old`) or removes one (no `new`). `number` is the PICA3 number."""

    old: Entry | None
    new: Entry | None
    number: str = ""
    anew: bool = False
    """If this is true, the name's subfields are written again as they were understood, without slips of typing."""


class Correction(NamedTuple):
    """A correction resolves a finding of its rule. Its edits are made all together or not at all."""

    rule: str
    edits: tuple[Edit, ...]


def change(item: Entry, **values: Any) -> Edit:
    return Edit(item, replace(item, **values))


def add(number: str, item: Item) -> Edit:
    return Edit(None, item, number)


def remove(item: Item) -> Edit:
    return Edit(item, None)


def fields_of(record: Record) -> Iterator[tuple[str, Item]]:
    """Yield the PICA3 number and the content of each field that can be edited."""
    for number, attribute in _LISTS.items():
        yield from ((getattr(item, "field", number), item) for item in getattr(record, attribute))


def completed(record: Record, edits: Iterable[Edit]) -> tuple[Edit, ...]:
    """Return the edits that change something, with field numbers, plus edits for the life years that names repeat."""
    given = [edit for edit in edits if edit.old != edit.new or edit.anew]
    # The model does not hold a subfield that is not known, so a field that seems to be a copy may be none.
    has_unknown = any(re.fullmatch(r"\S+ [$].", name) for name in record.unmapped)
    if not given or (has_unknown and any(not edit.new for edit in given)):
        return ()
    numbers = {id(item): number for number, item in fields_of(record)}
    given = [
        edit._replace(number=edit.number or numbers.get(id(edit.old)) or getattr(edit.old, "field"))  # noqa: B009
        for edit in given
    ]
    after = applied(record, given)
    if after and record.life_years not in ("", after.life_years):
        for number in ("100", "400", "700"):
            generated = (name for name in getattr(after, _LISTS[number]) if name.dates == record.life_years)
            given += [Edit(name, replace(name, dates=after.life_years), number) for name in generated]
    return tuple(given)


def applied(record: Record, edits: Iterable[Edit]) -> Record | None:
    """Return an edited copy, or None if a field is not as an edit expects. Of equal fields, the last is edited."""
    lists: dict[str, Any] = {name: list(getattr(record, name)) for name in (*_LISTS.values(), "unmapped", "notices")}
    record = replace(record, **lists)
    for old, new, number, _ in edits:
        if isinstance(old, Codes) and isinstance(new, Codes):
            codes = getattr(record, CODE_LISTS[number])
            if (at := _last(codes, old.values[0])) is None:
                return None
            setattr(record, CODE_LISTS[number], (*codes[:at], *new.values, *codes[at + 1 :]))
            continue
        either = old or new
        items = lists[_LISTS["500" if isinstance(either, Relation) else "667" if isinstance(either, Note) else number]]
        if not old:
            items.append(new)
        elif (at := _last(items, old)) is None:
            return None
        else:
            items[at : at + 1] = [new] if new else []
    return record


def _last(items: list[Any], wanted: object) -> int | None:
    return next((at for at in reversed(range(len(items))) if items[at] == wanted), None)
