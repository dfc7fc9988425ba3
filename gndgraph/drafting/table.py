"""This module reads a table of facts, which may be an earlier report with its answers."""

import os
from itertools import chain, islice
from typing import cast

from gndgraph.drafting.columns import Facts, column_of, columns_of
from gndgraph.drafting.entries import Entry
from gndgraph.errors import UsageError
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import TableFile, read_table
from gndgraph.matching.columns import Columns
from gndgraph.matching.lists import Names, table_in_memory
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.sources.decisions import DECISION_KEYS, DecisionFiles, Decisions, ListKind, own_cells

KEYS = ("draft_status", "gnd_id", "gnd_heading", "level", "missing", "message", "forms", "gnd_candidates", "guide")
"""The report adds these columns to the row's own, and after them those for the user's answers."""
ANSWER_KEYS = ("chosen_form", *DECISION_KEYS)
DRAFTS = ListKind(
    ("draft_status",),
    lambda cells: own_cells(cells, *KEYS, "chosen_form"),
    has_candidates=True,
    further=("chosen_form",),
)
_ROWS_INSPECTED = 50


class FactTable:
    """A table of facts has an entry for each row. It raises InputError if unreadable, and UsageError without names."""

    def __init__(self, given: Names, decisions: DecisionFiles | None, encoding: str | None, notify: Notify) -> None:
        is_path = isinstance(given, str | os.PathLike)
        if is_path or hasattr(given, "read"):
            table = read_table(
                cast(TableFile, given), lambda cell: bool(column_of(cell)), encoding=encoding, notify=notify
            )
        else:
            table = table_in_memory(given)
        first = list(islice(table.rows, _ROWS_INSPECTED))
        header = table.header if table.has_header or len(table.header) > 1 else ["name"]
        is_report = "draft_status" in map(key_of, header)
        own = (
            [x for x in header if x.startswith("earlier_") or own_cells({key_of(x): ""}, *KEYS)]
            if is_report
            else header
        )
        columns = columns_of(own)
        if not table.has_header:
            guessed = Columns.chosen(header, {}, [row.cells for row in first]).by_role
            columns = {caption: column for column, captions in guessed.items() for caption in captions}
        if not {"name", "surname"} & set(columns.values()):
            raise UsageError(Message("drafting.no-name-column", table=table.name, columns=tuple(map(repr, header))))
        if unused := tuple(repr(each) for each in own if each not in columns):
            notify(Notice(Message("drafting.unused-columns", columns=unused, count=len(unused)), table.name))

        files = [decisions] if isinstance(decisions, str | os.PathLike) or hasattr(decisions, "read") else decisions
        is_decided = is_report and is_path and str(given) != "-" and "decision" in map(key_of, header)
        decided = Decisions(cast(DecisionFiles, [*[given] * is_decided, *(files or ())]), DRAFTS, notify=notify)
        keys = {x: f"earlier_{x}" if key_of(x) in (*KEYS, *DECISION_KEYS) else x for x in own}
        keys = {caption: key for caption, key in keys.items() if columns.get(caption) != "chosen_form"}
        self.name, self.header = table.name, list(keys.values())
        self.rows: list[tuple[dict[str, object], Entry]] = []
        for row in chain(first, table.rows):
            cells, values = (dict(zip(header, each, strict=True)) for each in (row.cells, row.values))
            kept = {key: values[caption] for caption, key in keys.items()}
            self.rows.append((kept, Entry(row.line, Facts.of_row(columns, cells), decided.about(DRAFTS, kept))))
        decided.report_unused()
