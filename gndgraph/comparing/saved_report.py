"""This module reads the findings of an earlier report, in JSON Lines or as a table."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gndgraph.errors import InputError, UsageError, excerpt
from gndgraph.formats.inputs import Input
from gndgraph.formats.syntax.json_values import json_values
from gndgraph.formats.tables.reading import read_table
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.messages import Message, joined, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice, Notify

_GUARD = re.compile(r"^'(?=[\t\r\n]|\s*[=+\-@])")
"""This pattern matches the apostrophe by which our CSV keeps a value from being run as a formula."""


class SavedFinding(NamedTuple):
    """A saved finding has the values of a report's row, with an empty text for each that is missing."""

    rule: str
    severity: str
    iri: str
    heading: str
    field: str
    value: str
    message: str
    file: str
    line: str
    is_from_table: bool


def saved_findings(report: str | os.PathLike[str], notify: Notify) -> Iterator[SavedFinding]:
    """Yield the unresolved findings of a report. Raises InputError, with the line, if the file is no report."""
    path, has_status = Path(report), False
    if path.exists() and not path.is_file():
        raise UsageError(_with_advice(Message("comparing.no-file", path=path)))
    is_table = not _is_json(path)
    for line, row in _table_rows(path, notify) if is_table else _json_rows(path):
        has_status = has_status or row.get("status") in ("new", "resolved")
        if row.get("status") != "resolved":
            yield _saved(row, f"{path}:{line}", is_table)
    if has_status:
        notify(Notice(Message("comparing.made-with-baseline"), str(path)))


def _with_advice(error: object) -> Message:
    return joined((error, Message("comparing.what-a-baseline-is")))


def _is_json(path: Path) -> bool:
    """Return whether a report is JSON. An empty file counts as JSON Lines without a finding."""
    try:
        return Input(path).head.lstrip()[:1] in (b"{", b"[", b"")
    except InputError:  # a workbook, or a fault that the reader of tables will name
        return False


def _json_rows(path: Path) -> Iterator[tuple[int, Mapping[str, Any]]]:
    content = Input(path)
    is_array = content.head.lstrip().startswith(b"[")
    for line, text, row in json_values(content, 1 << 20, in_array=is_array, limit=limits.RECORD_BYTES):
        if not isinstance(row, dict) or not _has_identity(row):
            raise InputError(
                located(f"{path}:{line}", _with_advice(Message("comparing.no-finding", text=excerpt(text))))
            )
        yield line, row


def _table_rows(path: Path, notify: Notify) -> Iterator[tuple[int, Mapping[str, Any]]]:
    notices: list[Notice] = []  # they wait, since those about a file that is no report would only confuse
    try:
        table = read_table(path, lambda cell: cell.lower() in (*SavedFinding._fields, "id"), notify=notices.append)
    except InputError as error:
        raise InputError(_with_advice(error)) from None
    keys = [caption.lower() for caption in table.header]
    if not _has_identity(dict.fromkeys(keys)):
        raise InputError(located(path, _with_advice(Message("comparing.columns-missing"))))
    for notice in notices:
        if isinstance(notice.message, Message) and notice.message.id == "tables.code-page":  # drop its advice
            notice = replace(notice, message=Message("comparing.code-page", **notice.message.arguments))
        notify(notice)
    for row in table.rows:
        if row.cells != table.header:  # reports may have been joined
            yield row.line, dict(zip(keys, (_GUARD.sub("", cell) for cell in row.cells), strict=True))


def _has_identity(row: Mapping[str, Any]) -> bool:
    return {"rule", "value"} <= row.keys() and not row.keys().isdisjoint(("iri", "id"))


def _saved(row: Mapping[str, Any], where: str, is_from_table: bool) -> SavedFinding:
    texts = {key: _text(row.get(key)) for key in (*SavedFinding._fields[:-1], "id")}
    given = texts.pop("id")
    if given and not texts["iri"]:
        if not (number := parse_number(re.sub(r"[.,]0+$", "", given))):
            raise InputError(located(where, Message("comparing.no-gnd-number", text=excerpt(given))))
        texts["iri"] = iri_of(number)
    if is_from_table and texts["field"].isdecimal():
        texts["field"] = texts["field"].zfill(3)
    if not texts["rule"]:
        raise InputError(located(where, Message("comparing.no-rule")))
    return SavedFinding(**texts, is_from_table=is_from_table)


def _text(value: object) -> str:
    text = "" if value is None else str(value)
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())
