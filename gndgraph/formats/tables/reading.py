"""This module reads a table from CSV in any usual encoding and separator, a workbook, or one value a line."""

import csv
import io
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import time
from functools import partial
from itertools import islice, pairwise, tee
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

from gndgraph.errors import InputError, excerpt
from gndgraph.formats.encodings import is_utf8, likeliest_code_page
from gndgraph.formats.inputs import Input, RawInput, unreadable
from gndgraph.formats.syntax.cutting import after_last_line, cut_at
from gndgraph.formats.tables.workbooks import SparseValues, plain_value, read_sheets, workbook_errors
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice, Notify, log_notice

TableFile: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
_ROWS_INSPECTED = 30
_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
"""Excel uses these for CSV, CSV for MS-DOS, and CSV for Macintosh."""
_NUMBER = re.compile(r"(?:\S{0,40}(?:gnd[/:]|588\)|viaf[/:]))?\W*+\d[\d\WX]*+")
_XML = re.compile(rb"\s*<(?:[?!]|[\w:.-]+(?:\s[^<>]*)?>\s*<|[\w:.-]+\s+[\w:]+=)")
_JSON = re.compile(rb'\s*(?:\[\s*)?\{\s*"')
_LONGEST_GAP = 10


class Row(NamedTuple):
    line: int
    values: Sequence[Any]
    """A value is text as the file has it, or a workbook's number or date. An empty cell is an empty string."""

    @property
    def cells(self) -> list[str]:
        return [each.strip() if isinstance(each, str) else _text(each) for each in self.values]


_RowReader = Callable[[], Iterator[Row]]


@dataclass
class Table:
    name: str
    header: list[str]
    """Each column has a distinct name. A column without one is called `column 1`, `column 2` and so on."""
    has_header: bool
    rows: Iterator[Row]
    """Empty rows are left out."""
    separator: str = ""
    """A workbook has no separator, and neither has a list with one value a line."""
    encoding: str = ""
    """A text file was read with this codec."""
    sheet: str = ""
    """Of a workbook, the sheet with this title was read."""
    positions: Sequence[int] = ()
    """Each column has this position in the file, from 0. A long run of empty columns is left out."""


def read_table(
    file: TableFile, is_caption: Callable[[str], bool], *, encoding: str | None = None, notify: Notify = log_notice
) -> Table:
    """Return the table in a file. `is_caption` recognises header cells, to tell the header from a title or a row.

    Text is read as a stream, and a workbook as a whole. Raises InputError, with the line, for what is no table.
    """
    file = sys.stdin.buffer if str(file) == "-" else file
    raw = RawInput(Path(file) if isinstance(file, str | os.PathLike) else file, "<table>")
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else raw.name
    try:
        with raw.open() as stream:
            start = stream.read(4)
    except OSError as error:
        raise unreadable(name, error) from None
    separator = codec = sheet = ""
    if start in (_ZIP, _OLD_EXCEL):
        sheet, rows = _sheet(name, raw, is_caption, notify)
    else:
        content = _decoded(name, raw, encoding, notify)
        codec, (separator, rows) = content.encoding, _delimited(content, is_caption)

    first = list(islice(rows(), _ROWS_INSPECTED))
    if not first:
        raise InputError(located(name, Message("tables.empty")))
    position, has_header = _header_position(first, is_caption)
    for title in first[:position]:
        text = excerpt(" ".join(filter(None, title.cells)))
        notify(Notice(Message("tables.title", text=text), name, title.line, "info"))
    captions = first[position].cells if has_header else []
    filled = {at for at, caption in enumerate(captions) if caption}
    width = max(filled, default=-1) + 1 if has_header else sys.maxsize
    for row in islice(rows(), position + has_header, None):
        filled.update(own := [at for at, value in _numbered(row) if str(value).strip()])
        if own[-1] >= width:
            notify(Notice(Message("tables.more-cells"), name, row.line))
            width = sys.maxsize
    gaps = pairwise([-1, *sorted(filled)])
    positions = [at for last, end in gaps for at in range(last + 1 if end - last <= _LONGEST_GAP else end, end + 1)]
    body = ((row.line, dict(_numbered(row))) for row in islice(rows(), position + has_header, None))
    padded = (Row(line, [values.get(at, "") for at in positions]) for line, values in body)
    header = _distinct({at + 1: captions[at] if at < len(captions) else "" for at in positions})
    return Table(name, header, has_header, padded, separator, codec, sheet, positions)


def _numbered(row: Row) -> Iterable[tuple[int, Any]]:
    """Return the values of a row that are not empty, each with its position."""
    if isinstance(row.values, SparseValues):
        return row.values.by_position.items()
    return [(at, value) for at, value in enumerate(row.values) if value != ""]


def _filled_cells(row: Row) -> int:
    return sum(map(bool, row.cells))


def _captions(row: Row, is_caption: Callable[[str], bool]) -> int:
    return sum(is_caption(cell) for cell in row.cells if cell)


def _header_position(rows: list[Row], is_caption: Callable[[str], bool]) -> tuple[int, bool]:
    """Return the position of the first row that is no title, and whether that row is a header."""
    fits = [(_captions(row, is_caption), _filled_cells(row)) for row in rows]
    best = fits.index(max(fits))
    if fits[best + 1 : best + 2] == [fits[best]] and fits[best][0] and rows[best + 1].cells != rows[best].cells:
        best += 1  # the title is a word such as "Persons"
    has_numbers = [any(map(_NUMBER.fullmatch, row.cells)) for row in rows]
    if fits[best][0] and all(
        fit[1] < max(fits[best][1], 2) or not has_numbers[at] for at, fit in enumerate(fits[:best])
    ):
        return best, True
    if 2 * sum(filled > 1 for _, filled in fits) <= len(fits):
        return 0, False
    wide = next(at for at, (_, filled) in enumerate(fits) if filled > 1)
    return (0, False) if has_numbers[wide] else (wide, True)


def _distinct(captions: dict[int, str]) -> list[str]:
    names: dict[str, None] = {}
    for number, caption in captions.items():
        name = " ".join(caption.split()) or f"column {number}"
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


def _decoded(name: str, raw: RawInput, encoding: str | None, notify: Notify) -> Input:
    """Return the table as text. Its first umlaut may come long after the head, so all of it is searched."""
    content = Input(raw, encoding)
    if b"\0" in content.head:
        raise InputError(located(name, Message("tables.no-table")))
    if markup := "XML" if _XML.match(content.head) else "JSON" if _JSON.match(content.head) else "":
        raise InputError(located(name, Message("tables.markup", format=markup)))
    if encoding:
        return content
    content = Input(raw, "utf-8") if content.notice else content
    other = next((data for _, data in cut_at(after_last_line, content, 1 << 20) if not is_utf8(data)), b"")
    if not (page := likeliest_code_page(other, _CODE_PAGES, chance_utf8=0.001)):
        return content
    notify(Notice(Message("tables.code-page", encoding=page), name))
    return Input(raw, page)


def _lines(content: Input) -> Iterator[str]:
    for first, data in cut_at(after_last_line, content, 1 << 20):
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            line, message = (
                first + data.count(b"\n", 0, error.start),
                Message("tables.stray-byte", byte=data[error.start]),
            )
            raise InputError(located(f"{content.name}:{line}", message)) from None
        yield from io.StringIO(text.replace("\ufeff", "").rstrip("\x1a"), newline="")


def _delimited(content: Input, is_caption: Callable[[str], bool]) -> tuple[str, _RowReader]:
    """Return the separator that fits the text best, and a function that reads the rows from the start."""
    start = list(islice(_lines(content), 10 * _ROWS_INSPECTED))
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', start[0] if start else ""):
        return declared[1], lambda: (row for row in _rows(_lines(content), declared[1], content.name) if row.line > 1)

    def fit(separator: str) -> tuple[int, int]:
        """Return how many known captions a separator sets off, and a score for the rows that it makes equally long."""
        reader = csv.reader([line[:100_000] for line in start], delimiter=separator, skipinitialspace=True)
        try:
            rows = [Row(0, cells) for cells in islice(filter(any, reader), _ROWS_INSPECTED)]
        except csv.Error:
            return 0, 0
        width, alike = next(iter(Counter(len(row.values) for row in rows[::-1]).most_common(1)), (0, 0))
        captions = max((_captions(row, is_caption) for row in rows if len(row.values) > 1), default=0)
        # In a list of names, the commas are those between surname and forename.
        is_punctuation = separator == "," and not any(re.search(r',(?![ \xa0])|", ', line) for line in start)
        if width < 2 or 2 * alike < len(rows) or is_punctuation:
            return (captions, 0) if captions > 1 or (captions and not is_punctuation) else (0, 0)
        return captions, alike * (1 if separator == "," else 2)

    separator = max(_SEPARATORS, key=fit)
    if fit(separator) == (0, 0) or (not fit(separator)[0] and any(is_caption(_unquoted(x)) for x in start[:5])):
        rows = partial(enumerate, start=1)
        return "", lambda: (Row(line, [cell]) for line, text in rows(_lines(content)) if (cell := _unquoted(text)))
    return separator, lambda: _rows(_lines(content), separator, content.name)


def _unquoted(line: str) -> str:
    text = line.strip()
    return text[1:-1].replace('""', '"').strip() if re.fullmatch(r'"(?:[^"]|"")*"', text) else text


def _rows(lines: Iterable[str], separator: str, name: str) -> Iterator[Row]:
    read, behind = tee(lines)
    reader, line = csv.reader(read, delimiter=separator, skipinitialspace=True, strict=True), 1
    while True:
        try:
            cells, fault = next(reader, None), ""
        except csv.Error as error:
            fault = str(error)
        taken = list(islice(behind, reader.line_num + 1 - line))
        if len(taken) == 1 and "expected after" in fault:  # "Hank" Williams
            cells = next(csv.reader(taken, delimiter=separator, skipinitialspace=True))
        elif fault:
            message = Message("tables.long-cell" if "limit" in fault else "tables.unclosed-cell")
            raise InputError(located(f"{name}:{line}", message))
        if cells is None:
            return
        if "".join(cells).strip():
            yield Row(line, cells)
        line += len(taken)


def _sheet(name: str, raw: RawInput, is_caption: Callable[[str], bool], notify: Notify) -> tuple[str, _RowReader]:
    """Return the title and a row reader of the first sheet with a known header, or else the first with content."""
    try:
        with raw.open() as file, workbook_errors():
            sheets = read_sheets(file if file.seekable() else io.BytesIO(file.read()))
            starts = {title: start for title, rows in sheets if (start := list(islice(rows(), _ROWS_INSPECTED)))}
            known = (title for title, rows in starts.items() if any(_captions(Row(*x), is_caption) for x in rows))
            chosen = next(known, next(iter(starts), ""))
            content = [Row(*each) for title, rows in sheets if title == chosen for each in rows()]
    except InputError as error:
        raise InputError(located(name, error)) from None
    if line := next((row.line for row in content if any(value == time() for _, value in _numbered(row))), None):
        notify(Notice(Message("tables.early-date"), name, line))
    if len(starts) > 1:
        notify(Notice(Message("tables.one-sheet", count=len(starts), sheet=chosen), name))
    return chosen, partial(iter, content)


def _text(value: object) -> str:
    """Return a value as text. Python and pandas have several ways to mark a missing one."""
    return "" if str(value) in ("None", "nan", "NaT", "<NA>") else str(plain_value(value)).strip()
