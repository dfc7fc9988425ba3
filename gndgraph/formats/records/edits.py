"""A correction is a list of edits to a record's fields, whatever the record's notation."""

from bisect import insort
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.model import Date, Identifier, Name, Note, Record, Relation
from gndgraph.formats.records.pica3_writer import Item

ITEM_LISTS = {
    "024": "identifiers", "100": "preferred_names", "400": "variant_names", "500": "relations", "548": "dates",
    "667": "notes", "700": "other_names",
}  # fmt: skip
_MOST_ALIKE = 12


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
    is_rewrite: bool = False
    """A rewrite replaces a whole name or link, also slips that the model lacks. Other edits change what differs."""


class Correction(NamedTuple):
    """A correction resolves a finding of its rule. Its edits are made all together or not at all."""

    rule: str
    edits: tuple[Edit, ...]
    is_proposal: bool = False
    """A proposal chooses between facts, so it is made only if the user takes it."""


def change(item: Entry, **values: Any) -> Edit:
    return Edit(item, replace(item, **values))


def add(number: str, item: Item) -> Edit:
    return Edit(None, item, number)


def remove(item: Item) -> Edit:
    return Edit(item, None)


def fields_of(record: Record) -> Iterator[tuple[str, Item]]:
    """Yield the PICA3 number and the content of each field that can be edited."""
    for number, attribute in ITEM_LISTS.items():
        yield from ((getattr(item, "field", number), item) for item in getattr(record, attribute))


def text_of_item(item: Entry) -> Hashable:
    """Return what a field says, without its code and remarks. Fields that may be copies have the same."""
    match item:
        case Name() | Relation():
            return item.label
        case Date():
            return item.text
        case Note():
            return item.texts + item.details + item.urls
    return item.value if isinstance(item, Identifier) else item


def list_of(edit: Edit) -> str:
    """Return the attribute of a record that holds the edit's field."""
    either = edit.old or edit.new
    return ITEM_LISTS["500" if isinstance(either, Relation) else "667" if isinstance(either, Note) else edit.number]


def _number_of(entry: Entry | None, record: Record) -> str:
    if isinstance(entry, Name):
        is_preferred = any(entry is each for each in record.preferred_names)
        return "100" if is_preferred else "700" if id(entry) in map(id, record.other_names) else "400"
    return getattr(entry, "field", "548" if isinstance(entry, Date) else "024")


def completed(record: Record, edits: Iterable[Edit]) -> tuple[Edit, ...]:
    """Return the edits that change something, with field numbers, plus edits for the life years that names repeat."""
    changing = (edit for edit in edits if edit.old != edit.new or edit.is_rewrite)
    given = [edit._replace(number=edit.number or _number_of(edit.old, record)) for edit in changing]
    may_change_years = any(getattr(entry, "code", "") == "datl" for edit in given for entry in edit[:2])
    after = applied(record, given) if may_change_years else None
    if after and (years := record.life_years) not in ("", new_years := after.life_years):
        for number in ("100", "400", "700"):
            generated = (name for name in getattr(after, ITEM_LISTS[number]) if name.dates == years)
            given += [Edit(name, replace(name, dates=new_years), number) for name in generated]
    return tuple(given)


def applied(record: Record, edits: Iterable[Edit]) -> Record | None:
    """Return an edited copy, or None if a field is not as an edit expects. Of equal fields, the last is edited."""
    names = (*ITEM_LISTS.values(), "unmapped", "notices")
    lists: dict[str, Any] = {name: list(getattr(record, name)) for name in names}
    record = replace(record, **lists)
    places: dict[str, defaultdict[Hashable, list[int]]] = {}
    for edit in edits:
        old, new, number, _ = edit
        if isinstance(old, Codes) and isinstance(new, Codes):
            codes = getattr(record, CODE_LISTS[number])
            if old.values[0] not in codes:
                return None
            at = len(codes) - 1 - codes[::-1].index(old.values[0])
            setattr(record, CODE_LISTS[number], (*codes[:at], *new.values, *codes[at + 1 :]))
            continue
        items = lists[name := list_of(edit)]
        if name not in places:
            places[name] = defaultdict(list)
            for at, item in enumerate(items):
                places[name][_place_key(item)].append(at)
        alike = places[name][_place_key(old)] if old else []
        index = next((index for index in reversed(range(len(alike))) if items[alike[index]] == old), None)
        if old and index is None:
            return None
        at = len(items) if index is None else alike.pop(index)
        items[at : at + 1] = [new]
        if new:
            insort(places[name][_place_key(new)], at)
    for name in places:
        lists[name][:] = filter(None, lists[name])
    return record


def _place_key(item: Entry) -> Hashable:
    return getattr(item, "line", 0), text_of_item(item)


class FieldIndex:
    """This index finds the few fields that an edit may mean, so that many edits take linear time in a long record."""

    def __init__(self) -> None:
        self._places: defaultdict[Hashable, dict[int, None]] = defaultdict(dict)
        self._keys: dict[int, list[Hashable]] = {}

    def put(self, at: int, keys: Iterable[Hashable] = ()) -> None:
        """Enter the field at this place under the keys, and no longer under its former ones."""
        for key in self._keys.get(at, ()):
            self._places[key].pop(at, None)
        self._keys[at] = list(keys)
        for key in self._keys[at]:
            self._places[key][at] = None

    def candidates(self, keys: Iterable[Hashable]) -> set[int]:
        """Return the places of the last few fields under each key."""
        return {at for key in keys for at in islice(reversed(self._places.get(key, {})), _MOST_ALIKE)}
