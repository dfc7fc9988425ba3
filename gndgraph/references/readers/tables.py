"""This module reads the numbers and names in a table or list, and repairs single cells."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from gndgraph.errors import UsageError
from gndgraph.formats.tables.reading import Row, Table
from gndgraph.matching.columns import Columns
from gndgraph.matching.finding import iri_in
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Mention, Occurrence, Part, Repair
from gndgraph.references.readers.number_columns import names_no_person, number_columns, spellings_in_cell, table_of
from gndgraph.references.readers.workbooks import Sheet
from gndgraph.references.spellings import Spelling, linked, respelt, spellings_or_mistake
from gndgraph.references.user_file import UserFile

_ROWS_INSPECTED = 50
_NUMBER_WORDS = re.compile(r"[gp]nd(?:id|nummer|nr|number|uri|url)?|name")


class _Text:
    """The text of a table is read a second time, and only as far as the rows that are repaired."""

    def __init__(self, file: UserFile, separator: str, first_line: int) -> None:
        self._lines = enumerate(file.lines(), 1)
        file.frame = b"".join(raw for _, (_, raw) in islice(self._lines, first_line - 1)), b""
        stop = re.escape(separator.encode())
        self._cell = re.compile(
            rb'(?:\A(?:\xef\xbb\xbf)?|%s)( *(?:"(?:[^"]|"")*")?[^\r\n%s]*)' % (stop or b"(?!)", stop)
        )
        self._separator = separator.encode()

    def row(self, row: Row) -> tuple[int, bytes]:
        for line, (offset, raw) in self._lines:
            if line == row.line:
                further = sum(len(re.findall(r"\r\n?|\n", value)) for value in row.values)
                return offset, raw + b"".join(text for _, (_, text) in islice(self._lines, further))
        raise CannotRepairError(Message("references.written-with-markup"))

    def with_cell(self, raw: bytes, column: int, edit: Callable[[bytes], bytes]) -> bytes:
        """Return a row in which the function has edited the bytes of one cell, with any quotation marks."""
        spans, at = list[tuple[int, int]](), 0
        while len(spans) <= column and (cell := self._cell.match(raw, at)):
            spans.append(cell.span(1))
            if not (at := cell.end()) and raw.startswith(self._separator):  # the first cell is empty
                return self.with_cell(b" " + raw, column, edit).removeprefix(b" ")
        if len(spans) <= column:  # the row ends early
            return raw[:at] + self._separator * (column + 1 - len(spans)) + edit(b"") + raw[at:]
        start, end = spans[column]
        return raw[:start] + edit(raw[start:end]) + raw[end:]


class _TableRow(Part):
    """The address of an occurrence is its column among the row's cells, and that column's position in the file."""

    def __init__(self, row: Row, occurrences: list[Occurrence], table: _Text | Sheet | None, lead: str) -> None:
        self._row, self.occurrences, self._table, self._lead = row, occurrences, table, lead
        self._cells: dict[int, str] = {}
        self.raw = self._new = b""  # the row's bytes are looked up only for a repair

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        (column, position), number = occurrence.address, occurrence.mention.number
        if not self._table:
            raise CannotRepairError(Message("references.cannot-write-table"))
        cell = self._cells.get(column, self._row.cells[column])
        if cell and not occurrence.mention.written:
            raise CannotRepairError(Message("references.cell-is-filled"))

        def edit(raw: bytes) -> bytes:
            if cell:
                return respelt(raw, _spellings(cell), number, repair.number)
            new = (self._lead + repair.number).encode()
            return b'"%s"' % new if raw.strip().startswith(b'"') else new

        if not self.raw:
            self.offset, self.raw = self._table.row(self._row)
            self._new = self.raw
        text = edit(cell.encode()).decode()
        if isinstance(self._table, Sheet):
            repaired = self._table.with_cell(self._new, position, text)
            self._table.relink(self._row, position, number, repair.number)
            self._new = repaired
        else:
            self._new = self._table.with_cell(self._new, position, edit)
        self._cells[column] = text
        return cell, text

    def rewritten(self) -> bytes:
        return self._new


def _spellings(cell: str) -> list[Spelling]:
    return spellings_or_mistake(cell, spellings_in_cell(cell))


def read(file: UserFile) -> Iterator[Part]:
    table = table_of(file)
    file.codec = table.encoding if table.encoding and not table.encoding.startswith("utf") else file.codec
    columns, rows = number_columns(table, file.notify)
    first = list(islice(rows, _ROWS_INSPECTED))
    spelt = {at: [each for row in first for each in spellings_in_cell(row.cells[at])] for at in columns}
    # A column that is not named for the GND may have the IRIs of drafts, or nothing but links to other files.
    is_named = {at: "gnd" in table.header[at].lower() for at in columns}
    columns = [at for at in columns if not names_no_person(table.header[at]) and (is_named[at] or spelt[at])]
    if not (columns and first):
        return
    names = {at: _name_columns(table, at, columns, first) for at in columns}
    used = {x for each in names.values() if each for role in ("name", "forename") for x in each.by_role.get(role, ())}
    # The first other column, such as a shelf mark, tells the rows of namesakes apart.
    key = next((at for at, caption in enumerate(table.header) if at not in columns and caption not in used), None)
    written: _Text | Sheet | None = _Text(file, table.separator, first[0].line) if table.encoding else None
    if table.sheet:
        written = Sheet.of(file, table.sheet)
    lead = next((each.lead for each in spelt[columns[0]] if each.lead[:1] not in ("=", "<")), "")
    for row in chain(first, rows):
        cells, occurrences = row.cells, []
        for at in columns:
            spellings = _spellings(cells[at])
            if iri_in(cells[at]) and not spellings_in_cell(cells[at]) and (not is_named[at] or "draft" in cells[at]):
                continue
            mention = _mention(names[at], dict(zip(table.header, cells, strict=True)))
            record = None if key is None else cells[key] or None
            mentions = linked(mention, spellings) if spellings or mention.name else []
            address = at, table.positions[at] if table.positions else at
            occurrences += [Occurrence(each, row.line, table.header[at], record, address) for each in mentions]
        yield _TableRow(row, occurrences, written, lead)


def _mention(names: Columns | None, cells: dict[str, str]) -> Mention:
    if not (names and (name := names.name(cells))):
        return Mention("")
    # Any other year in the row may be that of a book or a photograph, long after the person's death.
    return Mention(name, forms=(name,), life=names.sought(cells)[0].life._replace(active=None))


def _name_columns(table: Table, column: int, numbered: list[int], rows: list[Row]) -> Columns | None:
    """Return the columns that describe the persons whose numbers are in a column, or None if that is not clear."""
    others = [caption for at, caption in enumerate(table.header) if at not in numbered]
    stem = _NUMBER_WORDS.sub("", plain_letters(table.header[column]))
    partner = next((each for each in others if stem and _NUMBER_WORDS.sub("", plain_letters(each)) == stem), None)
    if partner and len(numbered) > 1:
        return Columns({"name": [partner]})
    # Without a header, only a table of two columns leaves no doubt about where the names are.
    if len(numbered) > 1 or not others or not (table.has_header or len(others) == 1):
        return None
    try:
        return Columns.chosen([*others, ""], {"name": partner} if partner else {}, [])
    except UsageError:
        is_name = not table.has_header and all(not re.search(r"\d", row.cells[1 - column]) for row in rows)
        return Columns({"name": others}) if is_name else None
