"""This module defines the tables that a store derives from its records, such as those of the findings."""

import inspect
import sqlite3
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.records.model import Record
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Progress
from gndgraph.runtime.workers import Workers
from gndgraph.store.fingerprints import Fingerprint
from gndgraph.views.access_points import Names, names_of


@dataclass
class Records:
    """These records are a batch on its way into a store."""

    descriptions: list[Description]
    records: list[Record | None] | None = None
    """Each description has the record that it was mapped from, where that is at hand."""

    @cached_property
    def names(self) -> list[Names]:
        """Return the access points of each record. Derived tables that compute them anyway may set them."""
        return names_of(self.descriptions, variants=True)


class Context(NamedTuple):
    """The writer lends these to the derived tables. `revision` is the one that is being written."""

    revision: int
    workers: Workers
    progress: Progress


class DerivedTables(ABC):
    """A subclass derives some tables from the records. The writer calls it inside a transaction, so it never commits.

    The tables are made again when the `version` changes, or the meaning of the subclass's module, of anything that
    this module imports, or of the `data_files`.
    """

    name: ClassVar[str]
    tables: ClassVar[dict[str, str]]
    """These statements create each table, with its indexes and triggers."""
    last_passes: ClassVar[tuple[Pass, ...]] = ()
    """The method `finish` makes these passes."""
    data_files: ClassVar[tuple[Path, ...]] = ()
    """The content of the tables depends on these files and folders, besides the code."""
    context: Context

    def __init__(self, db: sqlite3.Connection, *, is_new: bool = False) -> None:
        self.db = db
        self.is_new = is_new
        """New tables are being filled from nothing."""

    @classmethod
    def version(cls) -> str:
        """Return what the tables depend on outside of gndgraph's own files, such as the present year."""
        return ""

    @classmethod
    @cache
    def fingerprint(cls) -> Fingerprint:
        return Fingerprint(Path(inspect.getfile(cls)), cls.data_files)

    @staticmethod
    @abstractmethod
    def rows(records: Records) -> list[Any]:
        """Return what `put` needs for each record. This method runs in a worker."""

    @abstractmethod
    def put(self, record: int, row: Any) -> None:
        """Add the rows of a record that is in the table `records` already."""

    @abstractmethod
    def delete(self, record: int) -> None:
        """Delete the rows of a record that is still in `records`. If it is replaced, `put` follows with the same id."""

    def finish(self) -> None:  # noqa: B027
        """End an update, which may have put a record more than once."""


def execute_all(db: sqlite3.Connection, script: str) -> None:
    """Run several SQL statements without the commit that `executescript` would make."""
    statement = ""
    for piece in script.split(";"):
        statement += f"{piece};"
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
