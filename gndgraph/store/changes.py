"""This module notes what updates did to a store, until that has been reported."""

import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass
from typing import Literal

from gndgraph.identifiers import number_of
from gndgraph.store.index import Index, Version

SCHEMA = "CREATE TABLE IF NOT EXISTS unreported (report, iri, heading, status, UNIQUE (report, iri))"

Kind = Literal["added", "changed", "redirected", "split", "deleted", "removed"]


@dataclass
class Loaded:
    """These counts say what a load did with its records. `older` ones were passed over for the version in the store.

    `removed` counts what was pruned or is no person any more, and `relinked` the records from earlier loads whose links
    were resolved anew. `unknown` ones were passed over by an update of only those records that the store has.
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
    """A change names a record that is not as it was. `id` is the GND number, or None for a draft.

    `heading` is the new one, or the old one of a record that is gone. `successor` is the number at the end of the
    record's redirects, or the numbers that it was split into, with spaces between them.
    """

    id: str | None
    iri: str
    heading: str | None
    change: Kind
    old_heading: str | None = None
    successor: str | None = None


def as_successor(iris: Iterable[str | None]) -> str | None:
    return " ".join(number_of(iri) or iri for iri in iris if iri) or None


class Changes:
    """This class notes how each record was before its first change, in the transaction that changes it.

    So a run that ends before its `report` is out leaves that report to the next run. Without one, nothing is noted.
    """

    def __init__(self, db: sqlite3.Connection, report: str) -> None:
        self._db, self._report = db, report

    def note(self, iri: str, before: Version | None) -> None:
        if self._report:
            row = self._report, iri, before and before.heading, before and before.status
            self._db.execute("INSERT OR IGNORE INTO unreported VALUES (?, ?, ?, ?)", row)

    def __bool__(self) -> bool:
        return bool(self._db.execute("SELECT 1 FROM unreported WHERE report = ?", (self._report,)).fetchone())

    def __iter__(self) -> Iterator[Change]:
        """Yield the net change of each record. The deletion of a record that the store never had is no change."""
        index, query = Index(self._db), "SELECT iri, heading, status FROM unreported WHERE +report = ? ORDER BY rowid"
        for iri, old_heading, was in self._db.execute(query, (self._report,)):
            known, successor = index.known(iri), index.successor(iri)
            successors = [index.resolve(iri) or successor] if successor else []
            kind: Kind
            if known and known.is_split:
                kind, successors = "split", list(index.split_into(iri))
            elif not was and (not known or known.status == "deleted"):
                continue
            elif not known:
                kind = "redirected" if successor else "removed"  # a dump has no stubs, but lists retired numbers
            elif known.status in ("live", was):
                kind = "changed" if was else "added"
            else:
                kind = "redirected" if known.status == "redirect" else "deleted"
            heading = (known and known.heading) or old_heading
            yield Change(number_of(iri), iri, heading, kind, old_heading, as_successor(successors))

    def clear(self) -> None:
        self._db.execute("DELETE FROM unreported WHERE report = ?", (self._report,))
