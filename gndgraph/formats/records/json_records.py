"""In PICA JSON and in MARC arrays a record is an array of fields. In MARC-in-JSON it is an object."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gndgraph.errors import excerpt
from gndgraph.formats.records import marc, pica
from gndgraph.formats.records.format import RecordFormat, Results
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.records.pica import checked_field
from gndgraph.formats.records.text import clean, decode
from gndgraph.formats.syntax.cutting import Cuts
from gndgraph.formats.syntax.format import SURE, Content, Head
from gndgraph.formats.syntax.json_values import JSON_GAP, json_values
from gndgraph.messages import Message
from gndgraph.runtime import limits

_WRAPPED = r'(?:\[\s*+)?\{[^{}\[]{,200}?"record"\s*+:\s*+'
_MARC = re.compile(
    rf'(?:{_WRAPPED})?(?:\[\s*+){{2,3}}"(?:LDR|FMT|\d{{3}})"|(?:\[\s*+)?\{{[^{{}}\[]{{,200}}?"fields"\s*+:\s*+\[\s*+\{{\s*+"\d{{3}}"'
)
_RECORD_START = re.compile(r'\[\s*+\[\s*+"|\{')
_PICA = re.compile(rf"(?:{_WRAPPED})?\[\s*+\[(?!\s*+\{{)")


def _cut(source: Content, size: int) -> Cuts:
    in_array = bool(re.match(rb"\s*+\[\s*+(?:\[\s*+\[|\{)", source.head))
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
    """Read well-formed JSON values, separated by commas or blanks, as `_cut` gives them."""
    text = data.decode(errors="surrogateescape")
    decoder, end, counted = json.JSONDecoder(), 0, 0
    while (start := JSON_GAP.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, start), start
        value, end = decoder.raw_decode(text, start)
        try:
            decode(text[start:end].encode(errors="surrogateescape"), line)
            yield _record(value, file, line)
        except DamagedRecordError as damage:
            yield damage


def _record(value: object, file: str, line: int) -> Record:
    match value:
        case {"record": list(fields)}:  # as Catmandu wraps an array
            return _record(fields, file, line)
        case {"fields": list(fields), **rest}:
            leader = ["LDR", None, None, "_", rest.get("leader") or ""]
            return _marc_record([leader, *(_as_array(field) for field in fields)], file, line)
        case [[str(tag), *_], *_] if len(tag) == 3:
            return _marc_record(list(value), file, line)
        case list():
            return pica.read_record([_pica_field(field, line) for field in value], file, line)
    raise DamagedRecordError(line, Message("syntax.no-json-record"))


def _as_array(field: object) -> object:
    """Return a field of MARC-in-JSON as an array. Anything else is returned unchanged, and is reported later."""
    match list(field.items()) if isinstance(field, dict) else None:
        case [(tag, str(text))]:
            return [tag, None, None, "_", text]
        case [(tag, {"subfields": list(parts), **rest})] if all(isinstance(part, dict) for part in parts):
            items = (item for part in parts for pair in part.items() for item in pair)
            return [tag, rest.get("ind1"), rest.get("ind2"), *items]
    return field


def _marc_record(arrays: list[object], file: str, line: int) -> Record:
    leader, second_indicators = "", {}
    fields: list[RawField] = []
    for array in arrays:
        match array:
            case ["LDR", _, _, *_, str(text)]:
                leader = text
            case [str(tag), _, _, "_", str(text)] | [str(tag), _, _, str(text)]:
                fields.append(marc.control_field(tag, text, line))
            case [str(tag), str() | None as first, str() | None as second, *rest] if _are_pairs(rest):
                if second and second != " ":
                    second_indicators[len(fields)] = second
                parts = [(str(code), str(text)) for code, text in zip(rest[::2], rest[1::2], strict=True)]
                fields.append(marc.data_field(tag, first or " ", (part for part in parts if part != ("_", "")), line))
            case _:
                fault = Message("syntax.no-field-of", text=excerpt(str(array)), format="MARC 21")
                raise DamagedRecordError(line, fault)
    return marc.read_record(leader, fields, file, line, second_indicators)


def _are_pairs(items: list[object]) -> bool:
    return len(items) % 2 == 0 and all(isinstance(item, str) for item in items)


def _pica_field(field: object, line: int) -> RawField:
    match field:
        case [str(tag), str() | None as occurrence, *rest] if all(isinstance(item, str) for item in rest):
            # An odd item at the end is the field's annotation.
            subfields = [(str(code), clean(str(value))) for code, value in zip(rest[::2], rest[1::2], strict=False)]
            return checked_field(f"{tag}/{occurrence.lstrip('/')}" if occurrence else tag, subfields, line)
    raise DamagedRecordError(line, Message("syntax.no-field-of", text=excerpt(str(field)), format="PICA JSON"))


def _fit(name: str, head: Head) -> float:
    if _MARC.match(head.text):
        return SURE * (name == "marc-json")
    return SURE * (name == "pica-json" and bool(_PICA.match(head.text)))


def _find_records(text: str) -> Iterator[tuple[int, int]]:
    decoder, end = json.JSONDecoder(), 0
    while start := _RECORD_START.search(text, end):
        try:
            _, end = decoder.raw_decode(text, start.start())
        except ValueError:  # the rest is in the next chunk
            return
        yield start.start(), end


_STRING = r'(?:[^"\\]|\\.)*+'
_SEPARATOR = r"(?P<separator>(?<!\s)\s*+,?\s*+)"
_PICA_ARRAYS = TextLayout(
    rf'{_SEPARATOR}\[\s*"(?P<tag>\w{{3}}[\w@]?)"\s*,\s*(?:null|"[^"]*")(?P<body>(?:\s*+,\s*+"{_STRING}")*+)\s*\]',
    rf'(?P<separator>\s*+,\s*+)"(?P<code>.)"\s*,\s*"(?P<value>{_STRING})"',
    (",", ","),
    r"\\ud[89ab]..\\u....|\\u....|\\.",
    lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
    lambda text: str(json.loads(f'"{text}"', strict=False)),
)
_MARC_ARRAYS = replace(
    _PICA_ARRAYS,
    field=_PICA_ARRAYS.field.replace('(?:null|"[^"]*")', r'(?:null|"(?P<ind1>.?)")\s*,\s*(?:null|".?")'),
)
_MARC_OBJECTS = replace(
    _PICA_ARRAYS,
    field=rf'{_SEPARATOR}\{{\s*"(?P<tag>\w{{3}})"\s*:\s*\{{'
    rf'(?:(?=(?:[^\[\]{{}}]*+\[(?:"{_STRING}"|[^"\]])*+\])??[^\[\]{{}}]*?"ind1"\s*:\s*"(?P<ind1>[^"]?)))?'
    rf'[^\[\]{{}}]*+\[(?P<body>(?:"{_STRING}"|[^"\]])*+)\][^{{}}]*+\}}\s*\}}',
    subfield=rf'{_SEPARATOR}\{{\s*"(?P<code>.)"\s*:\s*"(?P<value>{_STRING})"\s*\}}',
)

FORMATS = [
    RecordFormat(
        name=name, kind="json", fit=partial(_fit, name), cut=_cut, read=_read, record_bytes=size,
        extensions=("json", "jsonl", "ndjson"), layouts=layouts, find_records=_find_records,
    )
    for name, size, layouts in (
        ("pica-json", 1200, (_PICA_ARRAYS,)), ("marc-json", 3000, (_MARC_OBJECTS, _MARC_ARRAYS)),
    )
]  # fmt: skip
