"""This module reads the numbers to exclude. It refuses a doubtful line, since skipping it would publish a person."""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from gndgraph.errors import InputError, UsageError, excerpt
from gndgraph.formats.inputs import Input
from gndgraph.formats.records.text import clean
from gndgraph.formats.syntax.cutting import after_last_line, cut_at
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import read_table
from gndgraph.identifiers import parse_number
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice, Notify, log_notice

_MATCHED = "gnd_id"
_CELL_END = re.compile(r"[;\t|]|,(?!\d)|(?<!\d),")
_SPREADSHEET_FAULT = re.compile(
    r"#(?:#+|(?:N/A|NV|(?:VALUE|WERT|REF|BEZUG|NUM|ZAHL|NULL|DIV/0|SPILL|ÜBERLAUF)!|NAME\?))|(?:Err|Fehler):\d+"
)
"""A spreadsheet saves these texts in place of a number that it cannot show or work out."""
_NUMBER_LIKE = re.compile(r"\d{5}|\d-[\dXx](?!\d)|\d[Ee][+-]?\d|\d(?:[.,'’ ]\d{3}){2}")
_WORD = re.compile(r"[^\W\d_]{3,}")
_MONTHS = re.compile(r"(?i)(?:j[aä]n|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])")

Excluded = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""Exclusions are one file, or several items, of which a string is a number and a path is a file."""


def numbers_to_exclude(given: Excluded, notify: Notify) -> list[str]:
    numbers = []
    for each in [Path(given)] if isinstance(given, str | os.PathLike) else given:
        if not isinstance(each, str):
            numbers += _numbers_of_match_result(each) or read_numbers(each, notify)
        elif number := parse_number(each):
            numbers.append(number)
        else:
            raise UsageError(Message("publishing.cannot-exclude", text=each))
    return numbers


def _numbers_of_match_result(path: os.PathLike[str]) -> list[str]:
    """Return the numbers that `match` has chosen, without its candidates. Any other file gives an empty list."""
    if not Path(path).is_file():  # a stream can be read only once
        return []
    try:
        table = read_table(path, lambda cell: key_of(cell) == _MATCHED, notify=lambda _: None)
    except InputError:  # a list need not be a well-formed table
        return []
    keys = list(map(key_of, table.header))
    if not {_MATCHED, "gnd_status"} <= set(keys):
        return []
    column, numbers = keys.index(_MATCHED), []
    for row in table.rows:
        if not (number := parse_number(row.cells[column])):
            raise InputError(
                located(f"{table.name}:{row.line}", Message("publishing.row-without-number", column=_MATCHED))
            )
        numbers.append(number)
    return numbers


def read_numbers(path: str | os.PathLike[str], notify: Notify = log_notice) -> list[str]:
    """Return the numbers of a list. Raises InputError for a line that is no number, comment or title above them."""
    source, numbers, titles = Input(sys.stdin.buffer if str(path) == "-" else Path(path)), list[str](), []
    for first, data in cut_at(after_last_line, source, limits.RECORD_BYTES // 10):
        for line, raw in enumerate(data.decode(errors="replace").split("\n"), first):
            for part in raw.splitlines():  # a word processor's line break must not hide a number in a comment
                found, (text, _, comment) = _numbers_in(part, f"{source.name}:{line}"), part.partition("#")
                if not found and any(map(str.isalnum, text)):
                    if numbers:
                        raise _no_number(text, f"{source.name}:{line}")
                    titles.append(line)
                if any(map(parse_number, _items(comment))):
                    notify(Notice(Message("publishing.number-in-comment"), source.name, line))
                numbers += found
    if titles and not numbers:
        raise InputError(located(f"{source.name}:{titles[0]}", Message("publishing.no-numbers")))
    if not numbers:
        notify(Notice(Message("publishing.empty-list"), source.name))
    for line in titles:
        notify(Notice(Message("publishing.title-line"), source.name, line))
    return numbers


def _items(text: str) -> list[str]:
    text = re.sub(r"(?i)(\(DE-588\)|gnd:) ", r"\1", clean(text))
    return [item for item in re.split(r"""[\s,;|"']+""", text) if item]


def _numbers_in(line: str, where: str) -> list[str]:
    """Return the numbers in a line. A name and years may follow, but a damaged number raises InputError."""
    text = line.partition("#")[0]
    for cell in (clean(cell).strip("\"' ") for cell in _CELL_END.split(line)):
        if _SPREADSHEET_FAULT.fullmatch(cell):
            raise _no_number(cell, where)
        if "#" in cell:
            break
    items = _items(text)
    found = [parse_number(item) for item in items]
    rest = " ".join(item for item, number in zip(items, found, strict=True) if not number)
    if _NUMBER_LIKE.search(rest) or (any(found) and not found[0]):
        raise _no_number(text, where)
    if not any(found) and any(map(_is_spoilt, _CELL_END.split(text))):
        raise _no_number(text, where)
    return [number for number in found if number]


def _is_spoilt(cell: str) -> bool:
    """Return whether a cell looks like the date that a spreadsheet makes of a short number such as 2011-4."""
    return any(map(str.isdigit, cell)) and all(_MONTHS.match(word) for word in _WORD.findall(cell))


def _no_number(text: str, where: str) -> InputError:
    return InputError(located(where, Message("publishing.no-number", text=excerpt(clean(text)))))
