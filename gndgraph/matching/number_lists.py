"""This module reads the GND numbers in a list, or in one column of a table such as the result of `match`."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from gndgraph.errors import InputError, excerpt
from gndgraph.formats.tables.reading import Row, Table, TableFile, read_table
from gndgraph.identifiers import parse_number
from gndgraph.matching.finding import iri_in
from gndgraph.matching.lists import table_in_memory
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.output import extension_of

MATCHED = "gnd_id"
"""This column is written by `match`. It is preferred to any other, since it is the latest result for each row."""
_GND_CAPTIONS = ("gndid", "gnd", "gndnummer", "gndnr", "gndnumber", "gndidentifier")
_VAGUE_CAPTIONS = ("iri", "id", "nummer", "number")
_GUESSES = ("gnd_candidates", "gnd_reasons", "earlier_gnd_id")
"""A caption that ends like this is one under which `match` names records that it has not chosen."""


def numbers_in(ids: TableFile | Iterable[str], notify: Notify) -> list[str]:
    """Return the GND numbers of a list, or of a table's likeliest column. A cell that is no number gets a notice."""
    if isinstance(ids, str) and parse_number(ids) and not Path(ids).exists():
        ids = [ids]
    if isinstance(ids, str | os.PathLike) or hasattr(ids, "read"):
        table = read_table(ids, lambda cell: plain_letters(cell) in _GND_CAPTIONS + _VAGUE_CAPTIONS, notify=notify)  # type: ignore[arg-type]
    else:
        table = table_in_memory(ids)
    # Beside a number in a later column, `#12` is a label and no comment.
    rows = [row for row in table.rows if not row.cells[0].startswith("#") or _is_labelled(row, table)]
    column = _likeliest_column(table, rows, notify)
    numbers = []
    for row in filled_rows(table, rows, column, notify):
        if iri_in(text := _first(row.cells[column])):
            numbers.append(parse_number(text) or text)
        elif text:
            message = Message("matching.no-gnd-number", text=excerpt(row.cells[column]))
            notify(Notice(message, table.name, row.line))
    return numbers


def captioned_table(file: str | os.PathLike[str]) -> tuple[Table, int] | None:
    """Return a file as a table, with the position of its GND column, or None if no caption names one."""
    if extension_of(os.fspath(file)) not in ("csv", "tsv", "xlsx", "xls", "ods"):
        return None
    table = read_table(file, lambda cell: plain_letters(cell) in (*_GND_CAPTIONS, "iri"), notify=lambda _: None)
    columns = _gnd_columns(table) or [at for at, caption in enumerate(table.header) if plain_letters(caption) == "iri"]
    return (table, columns[0]) if columns else None


def filled_rows(table: Table, rows: Iterable[Row], column: int, notify: Notify) -> list[Row]:
    """Return the rows that have a value in the column. A notice counts the other rows."""
    every = list(rows)
    filled = [row for row in every if row.cells[column]]
    if (empty := len(every) - len(filled)) and table.has_header and len(table.header) > 1:
        message = Message("matching.rows-without-number", column=table.header[column], count=empty)
        notify(Notice(message, table.name, kind="info"))
    return filled


def _likeliest_column(table: Table, rows: list[Row], notify: Notify) -> int:
    header = table.header
    texts = [[_first(row.cells[at]) for row in rows] for at in range(len(header))]
    counts = {at: sum(bool(iri_in(text)) for text in texts[at]) for at in range(len(header))}
    counts = {at: count for at, count in counts.items() if count and not header[at].endswith(_GUESSES)}
    named = _gnd_columns(table)
    filled = [at for at in named if header[at] == MATCHED or at in counts]
    # An empty column says that nobody was found, so no other may stand in for it. One with "yes" and "no" does not.
    if usable := filled or [at for at in named if not any(texts[at])]:
        return usable[0]
    if not counts and rows and table.name != "<table>":
        raise InputError(located(table.name, Message("matching.file-without-numbers")))

    def fit(at: int) -> tuple[bool, bool, bool, int]:
        has_numbers = any(map(parse_number, texts[at]))  # any web page looks like the IRI of a draft
        caption = plain_letters(header[at])
        return has_numbers or caption == "iri", caption == "iri", "gnd" in caption, counts[at]

    column = max(counts, key=fit, default=0)
    if len(counts) > 1 and plain_letters(header[column]) != "iri":
        notify(Notice(Message("matching.number-column", column=header[column]), table.name, kind="info"))
    return column


def _gnd_columns(table: Table) -> list[int]:
    named = (at for at, caption in enumerate(table.header) if plain_letters(caption) in _GND_CAPTIONS)
    return sorted(named, key=lambda at: table.header[at] != MATCHED)


def _is_labelled(row: Row, table: Table) -> bool:
    return any(iri_in(row.cells[at]) for at in _gnd_columns(table) if at)


def _first(cell: str) -> str:
    """Return the number at the start of a cell, without a name or comment that may follow it."""
    return cell if iri_in(cell) else re.split(r"[\s,;#]", cell, maxsplit=1)[0]
