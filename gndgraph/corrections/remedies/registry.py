"""Which remedies a rule has, and which fields each looks at."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from gndgraph.formats.records.edits import Correction, Edit, completed
from gndgraph.formats.records.model import Date, Name, Record, Relation

T = TypeVar("T")
Edits = Iterator[Edit]
Remedy = Callable[[T, Record], Edits]
"""Takes a field and its record, and gives the edits of one correction, or none where a person has to decide."""

REMEDIES: dict[str, list[tuple[Callable[[Record], Iterable[Any]], Remedy[Any]]]] = {}


def remedy(subjects: Callable[[Record], Iterable[T]], *rules: str) -> Callable[[Remedy[T]], Remedy[T]]:
    def register(function: Remedy[T]) -> Remedy[T]:
        for rule in rules:
            REMEDIES.setdefault(rule, []).append((subjects, function))
        return function

    return register


def corrections_for(rule: str, record: Record) -> Iterator[Correction]:
    """What may end a finding of the rule. Only the shapes can say whether it does."""
    for subjects, function in REMEDIES.get(rule, ()):
        for subject in subjects(record):
            if edits := completed(record, function(subject, record)):
                yield Correction(rule, edits)


def preferred(record: Record) -> list[Name]:
    """With two of them, it is not known which the record is about."""
    return record.preferred_names if len(record.preferred_names) == 1 else []


def variants(record: Record) -> list[Name]:
    return record.variant_names


def names(record: Record) -> list[Name]:
    return [*record.preferred_names, *record.variant_names]


def dates(record: Record) -> list[Date]:
    return record.dates


def relations(record: Record) -> list[Relation]:
    return record.relations
