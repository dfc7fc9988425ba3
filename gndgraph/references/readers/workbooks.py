"""This module replaces cells in the XML of an .xlsx sheet, so that formats, formulas and other sheets stay."""

import html
import io
import re
import zipfile
from collections.abc import Iterable, Iterator

from gndgraph.formats.tables.reading import Row
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Change, with_changes
from gndgraph.references.spellings import respelt, spellings_in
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

    def __init__(self, file: UserFile, archive: zipfile.ZipFile, member: str) -> None:
        xml, file.sheet = archive.read(member), member
        self._file, self._rows = file, _ROW.finditer(xml)
        # A cell's hyperlink has only an id, under which a second member has the address.
        self._link_ids = {each.get("ref"): each.get("id") for each in _attributes(xml, b"hyperlink")}
        self._links_member = "{0}/_rels/{2}.rels".format(*member.rpartition("/"))
        self._links = archive.read(self._links_member) if any(self._link_ids.values()) else b""

    @classmethod
    def of(cls, file: UserFile, title: str) -> "Sheet | None":
        """Return None for a workbook that is not .xlsx."""
        try:
            with _archive(file) as archive:
                sheets = _attributes(archive.read("xl/workbook.xml"), b"sheet")
                id = next(each["id"] for each in sheets if each["name"] == title)
                relations = _attributes(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
                target = next(each["Target"] for each in relations if each["Id"] == id)
                return cls(file, archive, target[1:] if target.startswith("/") else f"xl/{target}")
        except (zipfile.BadZipFile, KeyError, StopIteration):
            return None

    def row(self, row: Row) -> tuple[int, bytes]:
        for found in self._rows:
            if int(found[2]) == row.line:
                return found.start(), found[0]
        raise CannotRepairError(Message("references.cannot-write-table"))

    def relink(self, row: Row, column: int, old: str, new: str) -> None:
        """Give the hyperlink of a cell the new number too, or else a click would still lead to the old one."""
        id = self._link_ids.get(f"{_letters(column).decode()}{row.line}") or ""
        if id and (link := re.search(rb'<[^<>]*\sId="%s"[^<>]*>' % re.escape(id.encode()), self._links)):
            address = next((each["Target"] for each in _attributes(link[0], b"Relationship")), "")
            repaired = respelt(link[0], list(spellings_in(address)), old, new)
            self._links = with_changes(self._links, [Change(*link.span(), repaired)])
            self._file.replaced_members[self._links_member] = self._links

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
            data = file.replaced_members.get(member.filename) or old.read(member)
            new.writestr(member, with_changes(data, changes) if member.filename == file.sheet else data)
    return written.getvalue()
