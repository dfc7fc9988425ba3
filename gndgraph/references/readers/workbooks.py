"""This module replaces cells in the XML of an .xlsx sheet, so that formats, formulas and other sheets stay."""

import html
import io
import re
import zipfile
from collections.abc import Iterable, Iterator

from gndgraph.formats.tables.reading import Row
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Change
from gndgraph.references.user_file import UserFile

_ROW = re.compile(rb'<((?:\w+:)?)row\b[^>]*?\sr="(\d+)"[^>]*+(?<!/)>.*?</\1row>', re.DOTALL)
_CELL = re.compile(rb'<((?:\w+:)?)c\s(?=[^>]*?\br="([A-Z]+)\d+")[^>]*+(?:(?<=/)>|>.*?</\1c>)', re.DOTALL)


def _attributes(xml: bytes, element: bytes) -> Iterator[dict[str, str]]:
    for tag in re.findall(rb'<(?:\w+:)?%s\s(?:[^">]|"[^"]*")*>' % element, xml):
        yield {name: html.unescape(value) for name, value in re.findall(r'(\w+)="([^"]*)"', tag.decode())}


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


class Sheet:
    """Offsets in a sheet count the bytes of its XML."""

    def __init__(self, xml: bytes) -> None:
        self._rows = _ROW.finditer(xml)

    @classmethod
    def of(cls, file: UserFile, title: str) -> "Sheet | None":
        """Return None for a workbook that is not .xlsx."""
        try:
            with _archive(file) as archive:
                sheets = _attributes(archive.read("xl/workbook.xml"), b"sheet")
                id = next(each["id"] for each in sheets if each["name"] == title)
                relations = _attributes(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
                target = next(each["Target"] for each in relations if each["Id"] == id)
                member = target[1:] if target.startswith("/") else f"xl/{target}"
                sheet, file.sheet = cls(archive.read(member)), member
        except (zipfile.BadZipFile, KeyError, StopIteration):
            return None
        return sheet

    def row(self, row: Row) -> tuple[int, bytes]:
        for found in self._rows:
            if int(found[2]) == row.line:
                return found.start(), found[0]
        raise CannotRepairError(Message("references.cannot-write-table"))

    def with_cell(self, raw: bytes, column: int, text: str) -> bytes:
        row, letters = _ROW.match(raw), _letters(column)
        assert row
        cells = list(_CELL.finditer(raw))
        if not cells:
            raise CannotRepairError(Message("references.cannot-write-table"))
        start = end = max(
            (each.end() for each in cells if (len(each[2]), each[2]) < (len(letters), letters)),
            default=cells[0].start(),
        )
        style, is_number = b"", False
        if old := next((each for each in cells if each[2] == letters), None):
            if re.search(rb"<(?:\w+:)?f[\s>/]", old[0]):
                raise CannotRepairError(Message("references.formula"))
            (start, end), tag = old.span(), old[0][: old[0].index(b">")]
            style = b"".join(re.findall(rb'\ss="\d+"', tag))
            is_number = text.isdigit() and b"v>" in old[0] and not re.search(rb'\st="[^n]', tag)
        value = html.escape(text, quote=False).encode()
        content = b"><v>%s</v>" % value if is_number else b' t="inlineStr"><is><t>%s</t></is>' % value
        cell = b'<c r="%s%s"%s%s</c>' % (letters, row[2], style, content)
        return raw[:start] + re.sub(rb"(</?)", rb"\1" + row[1], cell) + raw[end:]


def _archive(file: UserFile) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(b"".join(file.chunks())))


def changed_workbook(file: UserFile, changes: Iterable[Change]) -> bytes:
    written = io.BytesIO()
    with _archive(file) as old, zipfile.ZipFile(written, "w") as new:
        for member in old.infolist():
            data, pieces, done = old.read(member), [], 0
            for start, end, replacement in changes if member.filename == file.sheet else ():
                pieces += [data[done:start], replacement]
                done = end
            new.writestr(member, b"".join(pieces) + data[done:])
    return written.getvalue()
