"""This module matches a table of names, and gives each row back with its GND record."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, TypeAlias, cast

from gndgraph.errors import UsageError, excerpt
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import Row, Table, TableFile, read_table
from gndgraph.identifiers import has_valid_check_digit, number_of, parse_number
from gndgraph.matching.columns import Columns, role_of
from gndgraph.matching.finding import live_record
from gndgraph.matching.matcher import MatchOutcome, best_for, by_number
from gndgraph.matching.register import Register
from gndgraph.matching.scorer import Sought
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message, translated
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import counted, has_bar, planning
from gndgraph.sources.decisions import MATCHES, Decision, Decisions, decision_cells
from gndgraph.sources.reading import Reading
from gndgraph.store.access import index_of
from gndgraph.store.index import Index

Names: TypeAlias = TableFile | Iterable[Mapping[str, Any]] | Iterable[str]
"""Names come as a file, a pandas DataFrame, rows, or plain strings."""

KEYS = ("gnd_id", "gnd_heading", "gnd_score", "gnd_status", "gnd_reasons", "gnd_candidates")
_CANDIDATES, _ROWS_INSPECTED, _CELL_NOTICES = 5, 50, 5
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
    """Each candidate has `id`, `heading`, `score` and `summary`. The best comes first."""

    def __getattr__(self, name: str) -> Any:
        if name not in KEYS:
            raise AttributeError(name)
        return self[name]


class Matches(Iterator[Match]):
    """The matches of a table come row by row. `columns` has the keys of a row, even if the table has no rows."""

    def __init__(
        self,
        names: Names,
        given: Mapping[str, str | None],
        encoding: str | None,
        decisions: Decisions,
        language: str,
        reading: Reading,
    ) -> None:
        self._decisions, self._language, self._notify = decisions, language, reading.notify
        asked = {each.casefold() for each in given.values() if each and not each.isdecimal()}
        if isinstance(names, str | os.PathLike) or hasattr(names, "read"):
            file = cast(TableFile, names)
            table = read_table(
                file, lambda x: x.casefold() in asked or bool(role_of(x)), encoding=encoding, notify=reading.notify
            )
        else:
            table = table_in_memory(names)
        first = list(islice(table.rows, _ROWS_INSPECTED))
        header = table.header if table.has_header or len(table.header) > 1 else [given.get("name") or "name"]
        renamed = _apart_from_ours(header)
        given = {role: renamed.get(each or "", each) for role, each in given.items()}
        self.header, self.columns = list(renamed.values()), [*renamed.values(), *KEYS]
        self.index = getattr(names, "index", None) if hasattr(names, "columns") else None
        """The matches of a DataFrame keep its index."""
        self._columns = Columns.chosen(self.header, given, [] if table.has_header else [row.cells for row in first])
        self._notify(Notice(self._columns.description(), table.name, kind="info"))
        if self._columns.has_only_surnames:
            self._notify(Notice(Message("matching.only-surnames"), table.name))
        self._file, self._unread = table.name, 0
        self._matches = self._matched(chain(first, table.rows), reading)

    def __next__(self) -> Match:
        return next(self._matches)

    def _matched(self, rows: Iterator[Row], reading: Reading) -> Iterator[Match]:
        with planning(reading.progress, passes.MATCHING), index_of(reading, PersonTables) as index:
            register, ahead = Register(index), list(islice(rows, _ROWS_COUNTED * has_bar(reading.progress)))
            total = len(ahead) if len(ahead) < _ROWS_COUNTED else 0
            for row in counted(reading.progress, passes.MATCHING, chain(ahead, rows), lambda: total):
                yield self._match(register, row)
        if self._unread > _CELL_NOTICES:
            self._notify(Notice(Message("matching.cells-not-understood", count=self._unread), self._file))
        self._decisions.report_unused()

    def _match(self, register: Register, row: Row) -> Match:
        cells = dict(zip(self.header, row.cells, strict=True))
        sought, dates = self._columns.sought(cells)
        texts = [] if sought.gender else self._columns.cells(cells, "gender")
        genders = [Message("matching.gender-not-understood", text=excerpt(text)) for text in texts]
        unread = [Message("matching.date-without-year", text=excerpt(text)) for text in dates]
        for message in unread + genders:
            self._unread += 1
            if self._unread <= _CELL_NOTICES:
                self._notify(Notice(message, self._file, row.line))
        name = self._columns.name(cells)
        outcome = by_number(register.index, name)
        if not outcome or (sought.identifiers and not outcome.candidates):
            outcome = best_for(register, sought)
        reasons = [reason.text(self._language) for reason in outcome.reasons]
        remarks = [] if reasons else [_why_nobody(name, sought)]
        remarks += [Message("matching.date-not-understood", text=text) for text in dates]
        reasons += [translated(each, self._language) for each in remarks + genders]
        match = Match(zip(self.header, row.values, strict=True), **_gnd_columns(outcome, reasons))
        if decision := self._decisions.about(MATCHES, cells):
            self._decide(match, decision, register.index, row.line)
        return match

    def _decide(self, match: Match, decision: Decision, index: Index, line: int) -> None:
        """Put a decision in the place of the matcher's result. The candidates stay, so that it can be reconsidered."""
        first = next((each["id"] for each in match.gnd_candidates), None)
        match |= decision_cells(decision, first) | {"note": decision.note or match.get("note")}
        if not decision.answer:
            return
        number = heading = None
        reasons: list[str] = [Message("matching.decided")]
        if decision.number:
            try:
                iri = live_record(index, decision.number)
                number, heading = number_of(iri) or iri, getattr(index.known(iri), "heading", None)
            except UsageError as error:
                self._notify(Notice(Message("matching.decided-number", error=error), self._file, line))
                number, reasons = decision.number, [*reasons, str(error)]
        match |= {"gnd_id": number, "gnd_heading": heading, "gnd_status": "match" if number else "none"}
        match["gnd_score"] = 100 if number else 0
        match["gnd_reasons"] = [translated(each, self._language) for each in reasons]


def _apart_from_ours(header: Sequence[str]) -> dict[str, str]:
    """Return the name of each column in the result. The columns of an earlier run stay, as `earlier_gnd_id`."""
    names, taken = {}, set(header)
    for column in header:
        name, key = column, key_of(column)
        if key in KEYS or re.fullmatch(r"candidate_\d+(_id)?|decision", key):
            name = f"earlier_{key}"
            while name in taken:
                name = f"earlier_{name}"
        taken.add(name)
        names[column] = name
    return names


def _why_nobody(name: str, sought: Sought) -> Message:
    if (number := parse_number(name)) and not has_valid_check_digit(number):
        return Message("matching.mistyped-number", number=number)
    if number or (sought.identifiers and not sought.names[0].words):
        return Message("matching.absent", text=number or sought.identifiers[0].value)
    return Message("matching.no-similar-name" if name else "matching.row-without-name")


def _gnd_columns(outcome: MatchOutcome, reasons: list[str]) -> dict[str, Any]:
    candidates = [
        {"id": number_of(x.iri) or x.iri, "heading": x.heading, "score": verdict.score, "summary": x.facts.summary}
        for x, verdict in outcome.candidates[:_CANDIDATES]
    ]
    taken = candidates[0] if outcome.status == "match" else {}
    score = candidates[0]["score"] if candidates else 0
    values = taken.get("id"), taken.get("heading"), score, outcome.status, reasons, candidates
    return dict(zip(KEYS, values, strict=True))


def table_in_memory(names: Any) -> Table:
    is_frame = hasattr(names, "columns")
    items = names.to_dict("records") if is_frame else list(names)
    rows = [each if isinstance(each, Mapping) else {"name": each} for each in items]
    keys = list(names.columns) if is_frame else list({key: None for row in rows for key in row}) or ["name"]
    numbered = (Row(line, [row.get(key) for key in keys]) for line, row in enumerate(rows, 1))
    return Table("<table>", list(map(str, keys)), True, numbered)
