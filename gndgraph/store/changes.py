"""This module notes what updates did to a store."""

import sqlite3
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Literal

from gndgraph.identifiers import number_of


@dataclass
class Loaded:
    """These counts say what a load did with its records. `older` ones were passed over for the version in the store.

    `removed` counts what was pruned, and `relinked` the records from earlier loads whose links were resolved anew.
    `unknown` ones were passed over by an update of only those records that the store has.
    """

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    older: int = 0
    removed: int = 0
    relinked: int = 0
    unknown: int = 0

    def __add__(self, other: "Loaded") -> "Loaded":
        return Loaded(*map(sum, zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True, slots=True)
class Change:
    """A change names a record that is not as it was. `id` is the GND number, or None for a draft."""

    id: str | None
    iri: str
    heading: str | None
    change: Literal["added", "changed", "redirected", "deleted", "removed"]


_NET_CHANGES = """
    SELECT first.iri, coalesce(last.heading, first.heading), CASE
        WHEN last.status IS NULL THEN 'removed'
        WHEN last.status = 'live' THEN iif(first.was IS NULL, 'added', 'changed')
        WHEN last.status = first.was THEN 'changed'
        ELSE iif(last.status = 'redirect', 'redirected', 'deleted') END
    FROM (SELECT min(rowid) AS start, max(rowid) AS end FROM steps GROUP BY iri)
    JOIN steps AS first ON first.rowid = start JOIN steps AS last ON last.rowid = end
    WHERE first.was NOT NULL OR last.status IN ('live', 'redirect') ORDER BY start"""


class Changes:
    """This class collects changes in a temporary file, since a load may change every record."""

    def __init__(self) -> None:
        self.db = sqlite3.connect("", check_same_thread=False)
        self.db.execute("CREATE TABLE steps (iri, heading, was, status)")

    def note(self, iri: str, heading: str | None, was: str | None, status: str | None) -> None:
        """Note that a record went from the status `was` to `status`. None means that the store has no such record."""
        self.db.execute("INSERT INTO steps VALUES (?, ?, ?, ?)", (iri, heading, was, status))

    def __iter__(self) -> Iterator[Change]:
        """Yield the net change of each record. The deletion of a record that the store never had is no change."""
        return (Change(number_of(row[0]), *row) for row in self.db.execute(_NET_CHANGES))
