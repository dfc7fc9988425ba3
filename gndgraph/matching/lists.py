"""This module matches a table of names, and gives each row back with its GND record."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, TypeAlias, cast

from gndgraph.errors import excerpt
from gndgraph.formats.tables.reading import Row, Table, TableFile, read_table
from gndgraph.identifiers import number_of
from gndgraph.matching.columns import Columns, role_of
from gndgraph.matching.matcher import MatchOutcome, best_for, by_number
from gndgraph.matching.register import Register
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message, wording
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import counted, has_bar, planning
from gndgraph.sources.reading import Reading
from gndgraph.store.access import index_of

Names: TypeAlias = TableFile | Iterable[Mapping[str, Any]] | Iterable[str]
"""Names come as a file, a pandas DataFrame, rows, or plain strings."""

KEYS = ("gnd_id", "gnd_heading", "gnd_score", "gnd_status", "gnd_reasons", "gnd_candidates")
_CANDIDATES, _ROWS_INSPECTED, _DATE_NOTICES = 5, 50, 5
_ROWS_COUNTED = 100_000
"""Up to this many rows are read ahead, so that the progress bar can tell the time left."""


class Match(dict[str, Any]):
    """A match is a row with the `gnd_` columns added, which are also attributes. It is a dict, so pandas takes it."""

    gnd_id: str | None
    """The number and the heading are None unless the status is `match`."""
    gnd_heading: str | None
    gnd_score: int
    gnd_status: str
    gnd_reasons: list[str]
    gnd_candidates: list[dict[str, Any]]

    def __getattr__(self, name: str) -> Any:
        if name not in KEYS:
            raise AttributeError(name)
        return self[name]


class Matches(Iterator[Match]):
    """The matches of a table come row by row. `columns` has the keys of a row, even if the table has no rows."""

    def __init__(self, names: Names, given: Mapping[str, str | None], encoding: str | None, reading: Reading) -> None:
        notify = reading.notify
        asked = {each.casefold() for each in given.values() if each and not each.isdecimal()}
        if isinstance(names, str | os.PathLike) or hasattr(names, "read"):
            file = cast(TableFile, names)
            table = read_table(
                file, lambda cell: cell.casefold() in asked or bool(role_of(cell)), encoding=encoding, notify=notify
            )
        else:
            table = table_in_memory(names)
        first = list(islice(table.rows, _ROWS_INSPECTED))
        header = table.header if table.has_header or len(table.header) > 1 else [given.get("name") or "name"]
        # The result of an earlier run keeps its columns.
        self.header = list(header)
        for position, column in enumerate(header):
            while self.header[position] in KEYS or self.header.count(self.header[position]) > 1:
                self.header[position] = f"earlier_{self.header[position]}"
            given = {role: self.header[position] if each == column else each for role, each in given.items()}
        self._columns = Columns.chosen(self.header, given, [] if table.has_header else [row.cells for row in first])
        notify(Notice(self._columns.description(), table.name, kind="info"))
        self.columns = [*self.header, *KEYS]
        self._matches = self._matched(table.name, chain(first, table.rows), reading)

    def __next__(self) -> Match:
        return next(self._matches)

    def _matched(self, file: str, rows: Iterator[Row], reading: Reading) -> Iterator[Match]:
        with planning(reading.progress, passes.MATCHING), index_of(reading, PersonTables) as index:
            yield from self._judged(Register(index), file, rows, reading)

    def _judged(self, register: Register, file: str, rows: Iterator[Row], reading: Reading) -> Iterator[Match]:
        progress, notify = reading.progress, reading.notify
        unread, ahead = 0, list(islice(rows, _ROWS_COUNTED * has_bar(progress)))
        total = len(ahead) if len(ahead) < _ROWS_COUNTED else 0
        for row in counted(progress, passes.MATCHING, chain(ahead, rows), lambda: total):
            cells = dict(zip(self.header, row.cells, strict=True))
            sought, dates = self._columns.sought(cells)
            for text in dates:
                if (unread := unread + 1) <= _DATE_NOTICES:
                    message = Message("matching.date-without-year", text=excerpt(text))
                    notify(Notice(message, file, row.line))
            name = self._columns.name(cells)
            outcome = by_number(register.index, name) or best_for(register, sought)
            added = _gnd_columns(outcome, "matching.no-similar-name" if name else "matching.row-without-name")
            added["gnd_reasons"] += [wording("matching.date-not-understood", "en", text=text) for text in dates]
            yield Match(zip(self.header, row.values, strict=True), **added)
        if unread > _DATE_NOTICES:
            notify(Notice(Message("matching.dates-not-understood", count=unread), file))


def _gnd_columns(outcome: MatchOutcome, default_reason_id: str) -> dict[str, Any]:
    candidates = [
        {"id": number_of(entry.iri) or entry.iri, "heading": entry.heading, "score": verdict.score}
        for entry, verdict in outcome.candidates[:_CANDIDATES]
    ]
    taken = candidates[0] if outcome.status == "match" else {}
    score = candidates[0]["score"] if candidates else 0
    reasons = [reason.text() for reason in outcome.reasons] or [wording(default_reason_id, "en")]
    values = taken.get("id"), taken.get("heading"), score, outcome.status, reasons, candidates
    return dict(zip(KEYS, values, strict=True))


def table_in_memory(names: Any) -> Table:
    is_frame = hasattr(names, "columns")
    items = names.to_dict("records") if is_frame else list(names)
    rows = [each if isinstance(each, Mapping) else {"name": each} for each in items]
    keys = list(names.columns) if is_frame else list({key: None for row in rows for key in row}) or ["name"]
    numbered = (Row(line, [row.get(key) for key in keys]) for line, row in enumerate(rows, 1))
    return Table("<table>", list(map(str, keys)), True, numbered)
