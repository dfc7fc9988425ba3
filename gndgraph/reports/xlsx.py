"""This module writes rows as a workbook for Excel and LibreOffice, in which a user can work through them."""

import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any

from gndgraph.errors import GndgraphError
from gndgraph.formats.tables.headings import heading_of
from gndgraph.identifiers import has_valid_check_digit, iri_of
from gndgraph.messages import Message, wording
from gndgraph.reports.tables import Rows, as_one_cell
from gndgraph.sources.decisions import DECISION_KEYS

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
SHEET_ROWS = 1_048_575
"""Excel takes this many rows below the header."""

_CELL_CHARACTERS, _SHEET_LINKS = 32_767, 65_530
_ROWS_MEASURED, _WIDEST = 200, 60
_WIDTHS = {"decision": 16, "note": 30}
_FIRST_DAY = date(1900, 3, 1)
"""Excel has no dates before 1900, and takes that year for a leap year."""
_CANDIDATES = "gnd_candidates"
_SIDE_BY_SIDE = [key for place in (1, 2, 3) for key in (f"candidate_{place}_id", f"candidate_{place}")]
_NUMBER_COLUMN = re.compile(r"id|other_id|gnd_id|successor|candidate_\d+_id")
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "bg_color": "#E7E6E6"},
    "text": {"num_format": "@"},
    "link": {"num_format": "@", "font_color": "#0563C1", "underline": 1},
    "to fill in": {"num_format": "@", "bg_color": "#FFF9DB", "border": 1, "border_color": "#D9D9D9"},
}


def as_xlsx(rows: Rows, keys: Sequence[str], *, sheet: str = "gndgraph", language: str = "en") -> Iterator[bytes]:
    """Yield a workbook. Strings stay text, so none is run as a formula and no GND number is rounded.

    GND numbers link to their records, and the column `decision` has a drop-down. If `gnd_candidates` has dicts with
    `id`, `heading`, `score` and perhaps `summary`, the best three also stand side by side. Rows pass through a
    temporary file, not through memory. Those that a sheet cannot hold go on in the next.
    """
    import xlsxwriter  # type: ignore[import-untyped]

    if _CANDIDATES in keys:
        end = len(keys) - len(DECISION_KEYS) * (tuple(keys[-2:]) == DECISION_KEYS)
        keys, rows = [*keys[:end], *_SIDE_BY_SIDE, *keys[end:]], map(_with_candidates, rows)
    own = next((keys.index(first) for first in ("draft_status", "gnd_id") if first in keys and "status" not in keys), 0)
    headings = [*keys[:own], *(heading_of(key, language) for key in keys[own:])]  # a user's own columns keep theirs
    values = ([_value(row.get(key)) for key in keys] for row in rows)
    first = list(islice(values, _ROWS_MEASURED))
    widths = [max(len(str(value or "")) for value in column) + 4 for column in zip(headings, *first, strict=True)]
    values = (row for row in chain(first, values))
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder, tempfile.TemporaryFile() as file:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True, "nan_inf_to_errors": True}
        with xlsxwriter.Workbook(file, options | {"default_date_format": "yyyy-mm-dd"}) as workbook:
            workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same rows give the same file
            styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
            following = list(islice(values, 1))
            while following or not workbook.worksheets():
                before = len(workbook.worksheets())
                page = _Sheet(workbook.add_worksheet(f"{sheet} {before + 1}" if before else sheet), keys, styles)
                page.start(headings, widths)
                for row in islice(chain(following, values), SHEET_ROWS):
                    page.add(row)
                page.finish(language)
                following = list(islice(values, 1))
        file.seek(0)
        yield from iter(lambda: file.read(1 << 16), b"")


def _with_candidates(row: Mapping[str, Any]) -> dict[str, Any]:
    cells = dict(row)
    candidates = [each for each in row[_CANDIDATES] or () if isinstance(each, Mapping)]
    for place, each in enumerate(candidates, 1):
        description = " | ".join(filter(None, (each["heading"], each.get("summary"))))
        cells |= {f"candidate_{place}_id": each["id"], f"candidate_{place}": f"{description} ({each['score']})"}
    return cells


def _value(value: object) -> object:
    if isinstance(value, tuple | list):
        value = as_one_cell(value)
    if isinstance(value, date) and value.toordinal() < _FIRST_DAY.toordinal():
        return value.isoformat()
    if value is None or isinstance(value, int | float | date):
        return value
    return str(value).encode(errors="replace").decode()


class _Sheet:
    def __init__(self, page: Any, keys: Sequence[str], styles: Mapping[str, Any]) -> None:
        self._page, self._keys, self._styles = page, keys, styles
        self._line = self._links = 0
        self._numbers = {column for column, key in enumerate(keys) if _NUMBER_COLUMN.fullmatch(key)}
        self._to_fill_in = range(len(keys) - 2, len(keys)) if tuple(keys[-2:]) == DECISION_KEYS else range(0)
        self._marked = {*self._to_fill_in, *(column for column, key in enumerate(keys) if key == "chosen_form")}

    def start(self, headings: Sequence[str], widths: Sequence[int]) -> None:
        self._page.freeze_panes(1, 0)
        for column, (key, heading, width) in enumerate(zip(self._keys, headings, widths, strict=True)):
            self._page.set_column(column, column, min(max(width, _WIDTHS.get(key, 0)), _WIDEST))
            self._page.write_string(0, column, heading, self._styles["heading"])

    def add(self, row: Sequence[object]) -> None:
        self._line += 1
        page, line = self._page, self._line
        for column, value in enumerate(row):
            style = self._styles["to fill in" if column in self._marked else "text"]
            if column in self._marked and not value:
                page.write_blank(line, column, None, style)
            elif not isinstance(value, str):
                page.write(line, column, value)
            elif len(value) > _CELL_CHARACTERS:
                raise GndgraphError(Message("reports.cell-too-long", line=line, limit=_CELL_CHARACTERS))
            elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take it for markup
                page.write_rich_string(line, column, value[0], value[1], value[2:], style)
            elif column in self._numbers and self._links < _SHEET_LINKS and has_valid_check_digit(value):
                self._links += 1
                page.write_url(line, column, iri_of(value), self._styles["link"], value)
            elif value:
                page.write_string(line, column, value, style)

    def finish(self, language: str) -> None:
        self._page.autofilter(0, 0, self._line, len(self._keys) - 1)
        if self._to_fill_in and self._line:
            column, words = self._to_fill_in[0], [wording(id, language) for id in ("decisions.yes", "decisions.no")]
            # Other input stays possible, since a GND number is a decision too.
            drop_down = {"validate": "list", "source": words, "show_error": False}
            self._page.data_validation(1, column, self._line, column, drop_down)
