"""PICA JSON: a record is an array of fields."""

import json
import re

from gndgraph import limits
from gndgraph.errors import excerpt
from gndgraph.records import pica
from gndgraph.records.format import RecordFormat, Results
from gndgraph.records.model import DamagedRecordError, RawField
from gndgraph.records.pica import checked_field
from gndgraph.records.text import clean, decode
from gndgraph.syntax.cutting import Cuts
from gndgraph.syntax.format import SURE, Content, Head
from gndgraph.syntax.json_values import JSON_GAP, json_values


def _cut(source: Content, size: int) -> Cuts:
    in_array = bool(re.match(rb"\s*\[\s*\[\s*\[", source.head))
    parts: list[str] = []
    first_line = last_line = length = 0
    for line, text, _ in json_values(source, size, in_array=in_array, limit=limits.RECORD_BYTES):
        if not parts:
            first_line = last_line = line
        parts.append("\n" * (line - last_line) + text)
        last_line, length = line + text.count("\n"), length + len(text)
        if length >= size:
            yield first_line, " ".join(parts).encode(errors="surrogateescape")
            parts, length = [], 0
    if parts:
        yield first_line, " ".join(parts).encode(errors="surrogateescape")


def _read(data: bytes, file: str, line: int) -> Results:
    """Reads well-formed JSON arrays of fields, separated by commas or blanks, as they were cut from a document."""
    text = data.decode(errors="surrogateescape")
    decoder, end, counted = json.JSONDecoder(), 0, 0
    while (start := JSON_GAP.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, start), start
        value, end = decoder.raw_decode(text, start)
        try:
            decode(text[start:end].encode(errors="surrogateescape"), line)
            if not isinstance(value, list):
                raise DamagedRecordError(line, "a record in PICA JSON is an array of fields")
            yield pica.read_record([_json_field(field, line) for field in value], file, line)
        except DamagedRecordError as damage:
            yield damage


def _json_field(field: object, line: int) -> RawField:
    match field:
        case [str(tag), str() | None as occurrence, *rest] if all(isinstance(item, str) for item in rest):
            # An odd item at the end is the field's annotation.
            subfields = [(str(code), clean(str(value))) for code, value in zip(rest[::2], rest[1::2], strict=False)]
            return checked_field(f"{tag}/{occurrence.lstrip('/')}" if occurrence else tag, subfields, line)
    raise DamagedRecordError(line, f"{excerpt(str(field))} is no field of PICA JSON")


def _fit(head: Head) -> float:
    return SURE * bool(re.match(r"\[\s*+\[(?!\s*+\{)", head.text))


FORMATS = [RecordFormat(name="pica-json", kind="json", fit=_fit, cut=_cut, read=_read, record_bytes=1200)]
