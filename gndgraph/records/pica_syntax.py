"""The serializations of PICA+: normalized, binary, import, plain and JSON. The XML ones are in `xml`."""

import json
import re
from collections.abc import Iterator
from unicodedata import normalize

from gndgraph.records import pica
from gndgraph.records.blocks import Block, blocks
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.records.subfields import SUBFIELD_CODES, RawField, Subfields
from gndgraph.records.text import clean, decode, excerpt

TAG = r"[0-2][0-9]{2}[A-Z@](?:/[0-9]{2,3})?"
_TAG = re.compile(TAG)
_PLAIN_FIELD = re.compile(rf"({TAG})\s*([$ƒ].*)")
_SUBFIELD = re.compile("\x1f(.)([^\x1f]*)")
_FLAWLESS = re.compile(rf"(?:{TAG}(?<!/00) (?:\x1f[A-Za-z0-9][^\x1f\x1e \u0300-\u036f][^\x1f\x1e]*+(?<! ))++\x1e)++")
# The system itself writes `$:` into these, so no check of subfield codes applies to them.
_SYSTEM_FIELDS = ("001A", "001B", "001D")
_JSON_GAP = re.compile(r"[\s,]*")

Results = Iterator[Record | DamagedRecordError]


def checked_field(tag: str, subfields: Subfields, line: int) -> RawField:
    """Raises DamagedRecordError for a tag or subfield code that PICA+ does not allow."""
    if not _TAG.fullmatch(tag):
        raise DamagedRecordError(line, f"{excerpt(tag)} is no PICA+ tag")
    for code, _ in subfields:
        if code not in SUBFIELD_CODES and tag not in _SYSTEM_FIELDS:
            raise DamagedRecordError(line, f"field {tag} has the invalid subfield code {excerpt(code)}")
    return tag.removesuffix("/00"), subfields, line


def read_normalized(data: bytes, file: str, line: int) -> Results:
    for number, raw in enumerate(data.split(b"\n"), line):
        if raw.strip():
            yield _delimited_record(raw, file, number)


def read_binary(data: bytes, file: str, position: int) -> Results:
    for number, raw in enumerate(data.split(b"\x1d"), position):
        if raw.strip():
            yield _delimited_record(raw, file, number)


def _delimited_record(raw: bytes, file: str, line: int) -> Record | DamagedRecordError:
    try:
        text = decode(raw, line).lstrip("\ufeff\r\n\t ")
        if (
            _FLAWLESS.fullmatch(text)
            and "  " not in text
            and text.replace("\x1f", "").replace("\x1e", "").isprintable()
        ):
            return pica.read_record(_flawless_fields(text, line), file, line)
        *texts, rest = text.split("\x1e")
        if rest.strip():
            raise DamagedRecordError(line, f"the record breaks off in the field {excerpt(rest)}")
        return pica.read_record([_delimited_field(text, line) for text in texts], file, line)
    except DamagedRecordError as damage:
        return damage


def _flawless_fields(text: str, line: int) -> list[RawField]:
    """What `_delimited_field` gives, at a third of the cost, for the records that need no check of each value."""
    texts = normalize("NFC", text).split("\x1e")[:-1]
    return [(field[: field.index(" ")], _SUBFIELD.findall(field), line) for field in texts]


def _delimited_field(text: str, line: int) -> RawField:
    tag, *parts = text.split("\x1f")
    return checked_field(tag.rstrip(), [(part[:1], clean(part[1:])) for part in parts], line)


def read_import(data: bytes, file: str, line: int) -> Results:
    for raw in data.split(b"\x1d"):
        # Tools put a stray apostrophe before the mark that starts a record.
        rows = [
            (number, row)
            for number, row in enumerate(raw.split(b"\n"), line)
            if row.strip(b" \t\r'") and not row.startswith(b"#")
        ]
        line += raw.count(b"\n")
        if rows:
            try:
                fields = [_delimited_field(decode(row, number).removeprefix("\x1e"), number) for number, row in rows]
                yield pica.read_record(fields, file, rows[0][0])
            except DamagedRecordError as damage:
                yield damage


def read_plain(data: bytes, file: str, line: int) -> Results:
    return blocks(data, file, line, _PLAIN_FIELD, _plain_record)


def _plain_record(block: Block) -> Record:
    fields = []
    for line, text in block.rows:
        if not (match := _PLAIN_FIELD.fullmatch(text)):
            raise DamagedRecordError(line, f"{excerpt(text)} is no PICA+ field")
        tag, content = match.groups()
        if content[0] == "ƒ":
            parts = content.split("ƒ")
        else:
            parts = [part.replace("\0", "$") for part in content.replace("$$", "\0").split("$")]
        if parts[0]:
            raise DamagedRecordError(line, f"field {tag} does not start with a subfield")
        fields.append(checked_field(tag, [(part[:1], part[1:].strip()) for part in parts[1:]], line))
    # A typed fragment may lack its type; a record that has been in the system may not.
    exported = any(tag in ("003@", "007K", *_SYSTEM_FIELDS) for tag, _, _ in fields)
    return pica.read_record(fields, block.file, block.line, needs_type=exported)


def read_json(data: bytes, file: str, line: int) -> Results:
    """Reads well-formed JSON arrays of fields, separated by commas or blanks, as they were cut from a document."""
    text = data.decode(errors="surrogateescape")
    decoder, end, counted = json.JSONDecoder(), 0, 0
    while (start := _JSON_GAP.match(text, end).end()) < len(text):  # type: ignore[union-attr]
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
