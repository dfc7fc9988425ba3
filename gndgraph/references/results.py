"""This module has the statuses and rows that a check gives."""

import dataclasses
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

Status = Literal[
    "invalid", "conflict", "impossible-date", "not-a-person", "deleted", "split",
    "retired", "misspelt", "stale", "undifferentiated", "doubtful", "unknown",
    "unlinked", "unchecked", "ok",
]  # fmt: skip
STATUSES: tuple[Status, ...] = get_args(Status)
"""The gravest status comes first."""
SEVERITIES: dict[str, str] = dict(zip(STATUSES, ["error"] * 6 + ["warning"] * 6 + ["info"], strict=False))
"""A status without a severity is no fault."""


@dataclass(frozen=True, slots=True)
class Reference:
    """A reference is one place where a file names a person, with what became of the number there.

    `name` and `number` are as written, and `gnd_id` and `gnd_heading` are today's. `fix` is the text of the place
    after a repair. `gnd_candidates` are dicts with `id`, `heading`, `score` and `summary`, best first. In a binary
    file, `line` is the position of the record.
    """

    file: str
    line: int
    record: str | None
    field: str
    name: str | None
    number: str | None
    status: Status
    gnd_id: str | None
    gnd_heading: str | None
    message: str | None
    fix: str | None
    gnd_candidates: tuple[dict[str, Any], ...]
    decision: str | None = None
    note: str | None = None
    _before_fix: str = dataclasses.field(default="", repr=False, compare=False)


@dataclass
class ReferenceCounts:
    """The counts are of places. `open` has those with a fault that was not repaired."""

    files: int = 0
    damaged: int = 0
    statuses: Counter[str] = field(default_factory=Counter)
    open: Counter[str] = field(default_factory=Counter)
    settled: int = 0
    repairable: int = 0
    repaired: int = 0
