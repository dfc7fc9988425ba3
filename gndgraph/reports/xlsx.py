"""This module writes rows as a workbook for Excel and LibreOffice."""

import tempfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any

from gndgraph.errors import GndgraphError
from gndgraph.messages import Message
from gndgraph.reports.tables import Rows

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
SHEET_ROWS = 1_048_575
"""A sheet of Excel takes this many rows below the header."""

_CELL_CHARACTERS = 32_767
_ROWS_MEASURED, _WIDEST = 200, 60
_FIRST_DAY = date(1900, 3, 1)
"""Excel has no dates before 1900, and takes that year for a leap year."""


def as_xlsx(rows: Rows, keys: Sequence[str], *, sheet: str = "gndgraph") -> Iterator[bytes]:
    """Yield the bytes of a workbook. Strings stay text, so none runs as a formula and no GND number is rounded.

    Rows pass through a temporary file, not through memory. Those that a sheet cannot hold go on in the next.
    """
    import xlsxwriter  # type: ignore[import-untyped]

    values = ([_value(row[key]) for key in keys] for row in rows)
    first = list(islice(values, _ROWS_MEASURED))
    widths = [
        min(max(len(str(value or "")) for value in column) + 3, _WIDEST) for column in zip(keys, *first, strict=True)
    ]
    values = (row for row in chain(first, values))
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder, tempfile.TemporaryFile() as file:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True, "nan_inf_to_errors": True}
        with xlsxwriter.Workbook(file, options | {"default_date_format": "yyyy-mm-dd"}) as workbook:
            workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same rows give the same file
            bold, text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})
            following = list(islice(values, 1))
            while following or not workbook.worksheets():
                before = len(workbook.worksheets())
                page = workbook.add_worksheet(f"{sheet} {before + 1}" if before else sheet)
                page.freeze_panes(1, 0)
                for column, (key, width) in enumerate(zip(keys, widths, strict=True)):
                    page.set_column(column, column, width)
                    page.write_string(0, column, key, bold)
                line = 0
                for line, row in enumerate(islice(chain(following, values), SHEET_ROWS), 1):
                    _write_row(page, line, row, text)
                page.autofilter(0, 0, line, len(keys) - 1)
                following = list(islice(values, 1))
        file.seek(0)
        yield from iter(lambda: file.read(1 << 16), b"")


def _value(value: object) -> object:
    if isinstance(value, tuple | list):
        return "; ".join(map(str, value))
    if isinstance(value, date) and value.toordinal() < _FIRST_DAY.toordinal():
        return value.isoformat()
    if value is None or isinstance(value, int | float | date):
        return value
    return str(value).encode(errors="replace").decode()


def _write_row(page: Any, line: int, row: list[object], text: object) -> None:
    for column, value in enumerate(row):
        if not isinstance(value, str):
            page.write(line, column, value)
        elif len(value) > _CELL_CHARACTERS:
            raise GndgraphError(Message("reports.cell-too-long", line=line, limit=_CELL_CHARACTERS))
        elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take it for markup
            page.write_rich_string(line, column, value[0], value[1], value[2:], text)
        elif value:
            page.write_string(line, column, value, text)
