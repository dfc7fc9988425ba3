"""This module gives the numbers that `--ids` names, from any file that `references` reads or from a list."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from gndgraph.errors import InputError, excerpt
from gndgraph.formats.tables.reading import Table, TableFile
from gndgraph.identifiers import has_valid_check_digit, parse_number
from gndgraph.matching.finding import iri_in
from gndgraph.matching.lists import table_in_memory
from gndgraph.messages import Message, located
from gndgraph.references.model import Part
from gndgraph.references.readers.number_columns import number_columns, spellings_in_cell, table_of
from gndgraph.runtime.notices import Notice, Notify


class _Entry(NamedTuple):
    text: str
    """The text is a bare number, the IRI of a draft, or whatever else stands in the place of a number."""
    file: str
    line: int


def numbers_in(ids: TableFile | Iterable[str], notify: Notify, *, strict: bool = False) -> list[str]:
    """Return bare GND numbers, and the IRIs of drafts that a list has, in the order of the input.

    `ids` are a file, a folder, `-` or a stream, or else one number, some numbers, or a DataFrame. A list or table gives
    a number for each row, and titles and editions give each person once. What is no number, or has a wrong check digit,
    is left out with a notice, and with `strict` raises InputError. So does a file without numbers.
    """
    if isinstance(ids, str) and parse_number(ids) and not Path(ids).exists():
        ids = [ids]
    is_file = isinstance(ids, str | os.PathLike) or hasattr(ids, "read")
    numbers = []
    for text, file, line in _in_files(ids, notify) if is_file else _in_table(table_in_memory(ids), notify):  # type: ignore[arg-type]
        is_number = parse_number(text) == text
        if has_valid_check_digit(text) if is_number else iri_in(text):
            numbers.append(text)
            continue
        fault = (
            Message("references.typing-mistake", number=text)
            if is_number
            else Message("references.no-number", text=excerpt(text))
        )
        if strict:
            raise InputError(located(f"{file}:{line}", fault))
        notify(Notice(Message("references.left-out", fault=fault), file, line))
    return numbers


def _in_files(item: TableFile, notify: Notify) -> Iterator[_Entry]:
    # The readers would add a tenth to the start of every command.
    from gndgraph.references.files import listed, opened
    from gndgraph.references.readers import tables

    seen: set[str] = set()
    name, has_column = os.fspath(item) if isinstance(item, str | os.PathLike) else "", False
    for each, file, reader in opened(listed([item], None, notify), None, notify):
        name = name if each.is_in_folder else file.name
        if reader is tables.read and not each.is_in_folder:
            has_column = True
            yield from _in_table(table_of(file), notify)
        else:
            yield from _in_parts(file.name, reader(file), seen)
    if not (seen or has_column):
        raise InputError(located(name, Message("references.file-without-numbers")))


def _in_parts(file: str, parts: Iterator[Part], seen: set[str]) -> Iterator[_Entry]:
    for part in parts:
        for each in part.occurrences:
            if (number := each.mention.number or each.mention.written) and number not in seen:
                seen.add(number)
                yield _Entry(number, file, each.line)


def _in_table(table: Table, notify: Notify) -> Iterator[_Entry]:
    columns, rows = number_columns(table, notify)
    empty = 0
    for row in rows:
        if not columns and table.name != "<table>":
            raise InputError(located(table.name, Message("references.file-without-numbers")))
        cells = list(filter(None, map(row.cells.__getitem__, columns or [0])))
        empty += not cells
        for cell in cells:
            first = cell.split()[0].rstrip(",;")
            texts = [each.number or each.written for each in spellings_in_cell(cell)] or [
                first if iri_in(first) else cell
            ]
            yield from (_Entry(text, table.name, row.line) for text in texts)
    if empty and table.has_header and len(table.header) > 1:
        message = Message("references.rows-without-number", column=table.header[(columns or [0])[0]], count=empty)
        notify(Notice(message, table.name, kind="info"))
