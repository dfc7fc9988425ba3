"""The registry says which remedies a rule has, and which fields each of them looks at."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any, TypeVar

from gndgraph.formats.records.edits import Correction, Edit, Entry, completed
from gndgraph.formats.records.field_text import tag_and_subfields
from gndgraph.formats.records.model import Date, Name, Record, Relation

T = TypeVar("T")
Edits = Iterator[Edit]
Remedy = Callable[[T, Record], Edits]
"""A remedy takes a field and its record, and yields the edits of a fix, which changes only the form of what is said."""

DOUBT = Edit(None, None, "doubt")
"""A remedy yields this if its edits choose between facts. They are then only a proposal."""
OTHERWISE = Edit(None, None, "otherwise")
"""A remedy yields this between the edits of two answers, each of which is a proposal."""
MOST_ANSWERS = 5
"""A proposal shows at most this many answers."""

REMEDIES: dict[str, list[tuple[Callable[[Record], Iterable[Any]], Remedy[Any]]]] = {}


def remedy(fields: Callable[[Record], Iterable[T]], *rules: str) -> Callable[[Remedy[T]], Remedy[T]]:
    """Register a function as a remedy for the rules. It is called for each of the record's `fields`."""

    def register(function: Remedy[T]) -> Remedy[T]:
        for rule in rules:
            REMEDIES.setdefault(rule, []).append((fields, function))
        return function

    return register


def corrections_for(rule: str, record: Record) -> Iterator[Correction]:
    """Yield the corrections that may resolve a finding of the rule. Only a trial can show whether they do."""
    for fields, function in REMEDIES.get(rule, ()):
        for field in fields(record):
            if not (given := list(function(field, record))):
                continue
            is_proposal = DOUBT in given or OTHERWISE in given
            for _, answer in groupby(given, OTHERWISE.__eq__):
                if (edits := completed(record, answer)) and not any(may_lose_text(each, record) for each in edits):
                    yield Correction(rule, edits, is_proposal)


def may_lose_text(edit: Edit, record: Record) -> bool:
    """Return whether the edit drops a field that may have a subfield which the model does not hold."""
    is_dropped = not edit.new or (edit.is_rewrite and isinstance(edit.new, Relation))
    if not (edit.old and is_dropped and record.unmapped):
        return False
    tags = {
        tag_and_subfields(edit.number, edit.old, record, notation)[0] for notation in ("", "pica3", "pica+", "marc")
    }
    return any(name[:-3] in tags and name[-3:-1] == " $" for name in record.unmapped)


def content_of(entry: Entry) -> str:
    """Return a text that is the same for two fields that differ only in their lines."""
    return re.sub(r"\bline=\d+", "", repr(entry))


def preferred(record: Record) -> list[Name]:
    """Return the preferred name as a list. The list is empty if there are two, since either may be the right one."""
    return record.preferred_names if len(record.preferred_names) == 1 else []


def variants(record: Record) -> list[Name]:
    return record.variant_names


def names(record: Record) -> list[Name]:
    return [*record.preferred_names, *record.variant_names]


def dates(record: Record) -> list[Date]:
    return record.dates


def relations(record: Record) -> list[Relation]:
    return record.relations
