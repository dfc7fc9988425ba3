"""This module writes rows as CSV, JSON Lines or aligned text."""

import codecs
import csv
import dataclasses
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.terminal import CONTROL_CHARACTERS, printable

Rows = Iterable[Mapping[str, Any]]

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@](?![0-9]*$)")
_ROWS_AT_A_TIME = 200


def keys_of(kind: type) -> list[str]:
    return [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]


def as_rows(items: Iterable[object], keys: Sequence[str]) -> Iterator[dict[str, Any]]:
    return ({key: getattr(item, key) for key in keys} for item in items)


def with_number(label: str | None, number: str | None) -> str:
    return " ".join(filter(None, (label, number and f"[{number}]")))


def as_one_cell(values: Iterable[object]) -> str:
    """Return a list with semicolons between its values. A dict is a candidate, and starts with its number."""
    texts = (f"{x['id']} {x['heading']} ({x['score']})" if isinstance(x, Mapping) else str(x) for x in values)
    return "; ".join(texts)


def csv_start(keys: Sequence[str]) -> bytes:
    """Return the header line, after a byte-order mark, without which Excel would read Windows-1252."""
    return codecs.BOM_UTF8 + csv_lines([keys])


def csv_lines(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode()


def _cell(value: object) -> object:
    """Return a value as a CSV cell. An apostrophe keeps a spreadsheet from running it as a formula."""
    if type(value) is str and value[:1].isalnum() and value.isprintable():  # nearly all are
        return value
    if isinstance(value, tuple | list):
        value = as_one_cell(value) if value and isinstance(value[0], Mapping) else " ".join(value)
    if isinstance(value, str) and not value.isprintable():
        value = CONTROL_CHARACTERS.sub(lambda match: match[0] if match[0] in "\t\r\n" else "\ufffd", value)
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def written(rows: Rows, keys: Sequence[str], format: str) -> Iterator[bytes]:
    """Return the rows as csv, as jsonl, or as text in columns under their keys."""
    if format == "text":
        return as_columns(chain([keys], ([row[key] for key in keys] for row in rows)))
    return as_csv(rows, keys) if format == "csv" else as_jsonl(rows)


def as_csv(rows: Rows, keys: Sequence[str]) -> Iterator[bytes]:
    start = csv_start(keys)
    for some in in_portions(rows, _ROWS_AT_A_TIME):
        yield start + csv_lines([row[key] for key in keys] for row in some)
        start = b""
    yield start


def as_jsonl(rows: Rows) -> Iterator[bytes]:
    for some in in_portions(rows, _ROWS_AT_A_TIME):
        lines = "".join([json.dumps(row, ensure_ascii=False, default=str) + "\n" for row in some])
        # Some readers end a line at these.
        yield re.sub("[\x7f-\x9f\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", lines).encode()


def as_columns(rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Yield the rows as aligned text. The first rows set the widths, so that the rest need not be held."""
    texts = ([printable(value) for value in row] for row in rows)
    first = list(islice(texts, _ROWS_AT_A_TIME))
    widths = [min(max(map(len, column)), 60) for column in zip(*first, strict=True)]
    for row in chain(first, texts):
        yield ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n").encode()
