"""PICA+ with control characters: normalized, binary and the import format."""

import re
from functools import partial
from unicodedata import normalize

from gndgraph.errors import excerpt
from gndgraph.records import pica
from gndgraph.records.format import RecordFormat, Results, cut_at_terminator
from gndgraph.records.model import DamagedRecordError, RawField, Record
from gndgraph.records.pica import TAG, checked_field
from gndgraph.records.text import clean, decode
from gndgraph.syntax.cutting import after_last_line, cut_at
from gndgraph.syntax.format import SURE, Head

_SUBFIELD = re.compile("\x1f(.)([^\x1f]*)")
_FLAWLESS = re.compile(rf"(?:{TAG}(?<!/00) (?:\x1f[A-Za-z0-9][^\x1f\x1e \u0300-\u036f][^\x1f\x1e]*+(?<! ))++\x1e)++")


def _read_normalized(data: bytes, file: str, line: int) -> Results:
    for number, raw in enumerate(data.split(b"\n"), line):
        if raw.strip():
            yield _delimited_record(raw, file, number)


def _read_binary(data: bytes, file: str, position: int) -> Results:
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


def _read_import(data: bytes, file: str, line: int) -> Results:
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


def _fit(name: str, head: Head) -> float:
    if not re.search(rb"[0-2]\d\d[A-Z@](/\d+)?(\s|\xc2\xa0)\x1f", head.data):
        return 0
    if re.search(rb"\x1d\r?\n\x1e|\n\x1e\d", head.data):
        return SURE * (name == "pica-import")
    return SURE * (name == ("pica-binary" if b"\x1e\x1d" in head.data else "pica-normalized"))


def _before_last_initiator(data: bytes) -> int:
    return data.rfind(b"\n", 0, max(data.rfind(b"\x1d"), 0)) + 1


FORMATS = [
    RecordFormat(
        name=name, kind="delimited", fit=partial(_fit, name), cut=cut, read=read, record_bytes=700, counted=end
    )
    for name, cut, read, end in (
        ("pica-normalized", partial(cut_at, after_last_line), _read_normalized, b"\n"),
        ("pica-binary", cut_at_terminator, _read_binary, b"\x1d"),
        ("pica-import", partial(cut_at, _before_last_initiator), _read_import, b"\n"),
    )
]
