"""The registry says which remedies a rule has, and which fields each of them looks at."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from gndgraph.formats.records.edits import Correction, Edit, completed
from gndgraph.formats.records.model import Date, Name, Record, Relation

T = TypeVar("T")
Edits = Iterator[Edit]
Remedy = Callable[[T, Record], Edits]
"""A remedy takes a field and its record. It yields the edits of one correction, or none if a person must decide."""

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
            if edits := completed(record, function(field, record)):
                yield Correction(rule, edits)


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
