"""This module reads the sheets of a workbook.

Calamine reads only .xls and .xlsb. It loses the days before 1900, and gives each empty cell up to the last filled one
its own memory, so .xlsx and .ods are read here.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import lru_cache, partial
from typing import IO, Any, TypeAlias
from xml.etree.ElementTree import Element, ParseError, iterparse

from gndgraph.errors import InputError
from gndgraph.messages import Message
from gndgraph.runtime import limits

Rows: TypeAlias = Iterator[tuple[int, Sequence[Any]]]
"""Each row that is not empty comes with its number, from 1."""

_WORKBOOK_BYTES = 5 * limits.DOCUMENT_BYTES
_LAST_COLUMN, _MOST_CELLS = 16_383, 50_000_000
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))
_BUILT_IN_DATES = {str(number) for number in (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))}
_NO_DATE_PART = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|General|Standard', re.IGNORECASE)
_ESCAPE = re.compile("_x(00[0-9A-F]{2})_")


class SparseValues(Sequence[Any]):
    """These are the values of a row, of which the empty ones take no memory."""

    def __init__(self, by_position: dict[int, Any]) -> None:
        self.by_position = by_position

    def __len__(self) -> int:
        return max(self.by_position) + 1

    def __iter__(self) -> Iterator[Any]:
        return (self.by_position.get(at, "") for at in range(len(self)))

    def __getitem__(self, at: Any) -> Any:
        return list(self)[at]


@contextmanager
def workbook_errors() -> Iterator[None]:
    """Turn each way in which a damaged workbook fails into an InputError."""
    from python_calamine import CalamineError

    damage = (zipfile.BadZipFile, zlib.error, EOFError, ParseError, LookupError, ValueError, RuntimeError, OSError)
    try:
        yield
    except InputError:
        raise
    except (CalamineError, *damage) as error:
        raise InputError(Message("tables.no-workbook", reason=error)) from None


def read_sheets(file: IO[bytes]) -> list[tuple[str, Callable[[], Rows]]]:
    """Return the title of each sheet, and a function that reads its rows while the file is open."""
    from python_calamine import CalamineWorkbook

    if zipfile.is_zipfile(file):
        archive = zipfile.ZipFile(file)
        if sum(each.file_size for each in archive.infolist()) > _WORKBOOK_BYTES:
            raise InputError(Message("tables.large-workbook", limit=_WORKBOOK_BYTES // 10**9))
        if "xl/workbook.xml" in archive.namelist():
            return _Xlsx(archive).sheets
        if "content.xml" in archive.namelist():
            return _ods_sheets(archive)
    file.seek(0)
    workbook = CalamineWorkbook.from_filelike(file)

    def rows(title: str) -> Rows:
        sheet = workbook.get_sheet_by_name(title)
        for line, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            if values.count("") < len(values):
                yield from _filled(line, dict(enumerate(values, sheet.start[1] if sheet.start else 0)))

    return [(title, partial(rows, title)) for title in workbook.sheet_names]


def _filled(line: int, values: dict[int, Any]) -> Rows:
    if filled := {at: plain_value(value) for at, value in sorted(values.items()) if str(value).strip()}:
        yield line, SparseValues(filled)


def plain_value(value: object) -> object:
    """Return a number or date as people mean it. A workbook holds 1749 as 1749.0, and a day as its midnight."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value.date() if isinstance(value, datetime) and value.time() == time() else value


def _elements(archive: zipfile.ZipFile, part: str | None, *names: str) -> Iterator[Element]:
    """Yield the elements with these names in a part of the archive, and forget the content of each afterwards."""
    ends = tuple("}" + name for name in names)
    if part:
        with archive.open(posixpath.normpath(part)) as file:
            for _, element in iterparse(file):
                if element.tag.endswith(ends):
                    yield element
                    element.clear()


def _ods_sheets(archive: zipfile.ZipFile) -> list[tuple[str, Callable[[], Rows]]]:
    sheets: list[tuple[str, Callable[[], Rows]]] = []
    rows: list[tuple[int, Sequence[Any]]] = []
    line, cells = 1, 0
    for element in _elements(archive, "content.xml", "table", "table-row"):
        if element.tag.endswith("}table"):
            sheets.append((element.get(f"{_TABLE}name", ""), rows.__iter__))
            rows, line = [], 1
            continue
        values: dict[int, object] = {}
        position, height = 0, int(element.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in element:
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if (value := _ods_value(cell)) != "":
                cells += width * height
                if cells > _MOST_CELLS or position + width > _LAST_COLUMN + 1:
                    raise ValueError(f"{cells} cells")
                values |= dict.fromkeys(range(position, position + width), value)
            position += width
        rows += [(line + at, row) for _, row in _filled(line, values) for at in range(height)]
        line += height
    return sheets


def _ods_value(cell: Element) -> object:
    if number := cell.get(f"{_OFFICE}value"):
        return float(number)
    if day := cell.get(f"{_OFFICE}date-value"):
        return datetime.fromisoformat(day) if day[0] != "-" else day
    for space in (each for each in cell.iter() if each.tag.endswith(("}s", "}tab", "}line-break"))):
        space.text = " "
    return "\n".join("".join(each.itertext()) for each in cell if each.tag.endswith("}p"))


class _Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._elements = partial(_elements, archive)
        relations = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        parts = {x.get("Id"): (x.get("Type", ""), posixpath.join("/xl", x.get("Target", ""))[1:]) for x in relations}
        by_type = {kind.rpartition("/")[2]: path for kind, path in parts.values()}
        self._strings = [_string(each) for each in self._elements(by_type.get("sharedStrings"), "si")]
        codes = {x.get("numFmtId"): x.get("formatCode", "") for x in self._elements(by_type.get("styles"), "numFmt")}
        formats = (x.get("numFmtId") for styles in self._elements(by_type.get("styles"), "cellXfs") for x in styles)
        self._date_styles = {str(at) for at, each in enumerate(formats) if _is_date(each, codes.get(each))}
        settings = self._elements("xl/workbook.xml", "workbookPr")
        self._is_1904 = any(each.get("date1904") in ("1", "true") for each in settings)
        programs = self._elements("xl/workbook.xml", "fileVersion")
        self._has_true_calendar = self._is_1904 or any(each.get("appName") == "Calc" for each in programs)
        self.sheets: list[tuple[str, Callable[[], Rows]]] = [
            (sheet.get("name", ""), partial(self._rows, parts[value][1]))
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        ]

    def _rows(self, part: str) -> Rows:
        line = 0
        for row in self._elements(part, "row"):
            line, position, values = int(row.get("r") or line + 1), -1, {}
            for cell in row:
                position = _position(letters.rstrip("0123456789")) if (letters := cell.get("r")) else position + 1
                if len(cell):
                    values[position] = self._value(cell)
            yield from _filled(line, values)

    def _value(self, cell: Element) -> object:
        kind, text = cell.get("t", "n"), next((each.text for each in cell if each.tag.endswith("}v")), None)
        if kind == "inlineStr":
            return "".join(_string(each) for each in cell if each.tag.endswith("}is"))
        if not text or kind == "e":
            return ""
        if kind == "n":
            return self._date(float(text)) if cell.get("s") in self._date_styles else float(text)
        if kind == "d":
            return (time if text[2:3] == ":" else datetime).fromisoformat(text)
        return self._strings[int(text)] if kind == "s" else text in ("1", "true") if kind == "b" else text

    def _date(self, days: float) -> object:
        # Excel takes 1900 for a leap year, so its first 59 days are counted from a day later.
        start = datetime(1904, 1, 1) if self._is_1904 else datetime(1899, 12, 30)
        try:
            moment = start + timedelta(days // 1 + (1 <= days < 60 and not self._has_true_calendar))
            moment += timedelta(seconds=round(days % 1 * 86_400))
        except OverflowError:
            return days
        return moment.time() if 0 < days < 1 else moment


def _is_date(number: str | None, code: str | None) -> bool:
    return bool(re.search("[dmyhs]", _NO_DATE_PART.sub("", code).lower())) if code else number in _BUILT_IN_DATES


def _string(item: Element) -> str:
    """Return the text of a string and of its formatted runs, without its phonetic guide."""
    texts = (x.text or "" for run in item if not run.tag.endswith("}rPh") for x in run.iter() if x.tag.endswith("}t"))
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), "".join(texts))


@lru_cache(maxsize=1024)
def _position(letters: str) -> int:
    position = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters[:4].upper()))) - 1
    if not 0 <= position <= _LAST_COLUMN:
        raise ValueError(letters)
    return position
