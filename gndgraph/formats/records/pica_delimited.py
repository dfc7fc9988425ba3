"""Three formats of PICA+ use control characters: normalized, binary and the import format."""

import re
from codecs import BOM_UTF8
from functools import partial
from itertools import pairwise

from gndgraph.errors import excerpt
from gndgraph.formats.records import pica
from gndgraph.formats.records.format import RecordFormat, Results, cut_at_terminator
from gndgraph.formats.records.model import DamagedRecordError, RawField
from gndgraph.formats.records.patching.layout import DELIMITED_SUBFIELD, LINE_START, PICA_TAG, TextLayout
from gndgraph.formats.records.pica import TAG, checked_field
from gndgraph.formats.records.record_starts import record_starts
from gndgraph.formats.records.text import clean, composed, decode
from gndgraph.formats.syntax.cutting import after_last_line, cut_at
from gndgraph.formats.syntax.format import SURE, Head
from gndgraph.messages import Message

_SUBFIELD = re.compile("\x1f(.)([^\x1f]*)")
_CLEAN_RECORD = re.compile(
    rf"(?:{TAG}(?<!/00) (?:\x1f[A-Za-z0-9][^\x1f\x1e \u0300-\u036f][^\x1f\x1e]*+(?<! ))++\x1e)++"
)


def _read_ended_by(end: bytes, data: bytes, file: str, line: int) -> Results:
    for number, raw in enumerate(data.split(end), line):
        try:
            if raw.removeprefix(BOM_UTF8).strip():
                yield from _records(_fields(raw, number), file, number, may_be_several=raw.count(b"002@") > 1)
        except DamagedRecordError as damage:
            yield damage


def _records(fields: list[RawField], file: str, line: int, *, may_be_several: bool) -> Results:
    # In these formats only a lost line end can have joined records.
    starts = record_starts([tag for tag, _, _ in fields]) if may_be_several else [0]
    for own in (fields[start:end] for start, end in pairwise([*starts, len(fields)])):
        try:
            yield pica.read_record(own, file, own[0][2] if own else line)
        except DamagedRecordError as damage:
            yield damage


def _fields(raw: bytes, line: int) -> list[RawField]:
    text = decode(raw, line).lstrip("\ufeff\r\n\t\f ")
    if (
        _CLEAN_RECORD.fullmatch(text)
        and "  " not in text
        and text.replace("\x1f", "").replace("\x1e", "").isprintable()
    ):
        # These values need no check, which saves two thirds of the time.
        return [(each[: each.index(" ")], _SUBFIELD.findall(each), line) for each in composed(text).split("\x1e")[:-1]]
    *texts, rest = text.split("\x1e")
    if clean(rest):
        raise DamagedRecordError(line, Message("syntax.breaks-off-in-field", text=excerpt(rest)))
    return [_delimited_field(text, line) for text in texts]


def _delimited_field(text: str, line: int) -> RawField:
    tag, *parts = text.split("\x1f")
    return checked_field(clean(tag), [(part[:1], clean(part[1:])) for part in parts], line)


def _read_import(data: bytes, file: str, line: int) -> Results:
    # Tools put a stray apostrophe before the mark that starts a record.
    for raw in data.replace(BOM_UTF8, b"").replace(b"\f", b" ").replace(b"'\x1d", b"\x1d").split(b"\x1d"):
        rows = [
            (number, row)
            for number, row in enumerate(raw.split(b"\n"), line)
            if row.strip(b" \t\r'") and not row.startswith(b"#")
        ]
        line += raw.count(b"\n")
        if rows:
            try:
                fields = [_delimited_field(decode(row, number).lstrip(" \x1e"), number) for number, row in rows]
                yield from _records(fields, file, rows[0][0], may_be_several=raw.count(b"002@") > 1)
            except DamagedRecordError as damage:
                yield damage


def _fit(name: str, head: Head) -> float:
    if not re.search(rb"[0-2]\d\d[A-Z@](/\d{2,3})?(\s|\xc2\xa0)\x1f", head.data):
        return 0
    if re.search(rb"\x1d\r?\n\x1e|\n\x1e\d", head.data):
        return SURE * (name == "pica-import")
    return SURE * (name == ("pica-binary" if b"\x1e\x1d" in head.data else "pica-normalized"))


def _before_last_initiator(data: bytes) -> int:
    initiator = max(data.rfind(b"\x1d"), 0)
    start = data.rfind(b"\n", 0, initiator) + 1
    # After a file without a final newline, the mark follows the last field in its line.
    return initiator - data.endswith(b"'", 0, initiator) if data.startswith(b"\x1e", start) else start


_IN_ONE_LINE = TextLayout(
    rf"(?P<separator>){PICA_TAG}[ \t\xa0](?P<body>\x1f[^\x1e]*+)\x1e", DELIMITED_SUBFIELD, ("", "")
)
_IMPORT = TextLayout(rf"{LINE_START}\x1e?{PICA_TAG}[ \t\xa0](?P<body>\x1f[^\r\n]*+)", DELIMITED_SUBFIELD)

FORMATS = [
    RecordFormat(
        name=name, kind="delimited", fit=partial(_fit, name), cut=cut, read=read, record_bytes=700, counted=end,
        extensions=("dat", "pica"), layouts=(layout,), record_end=end.decode(),
    )
    for name, cut, read, end, layout in (
        ("pica-normalized", partial(cut_at, after_last_line), partial(_read_ended_by, b"\n"), b"\n", _IN_ONE_LINE),
        ("pica-binary", cut_at_terminator, partial(_read_ended_by, b"\x1d"), b"\x1d", _IN_ONE_LINE),
        ("pica-import", partial(cut_at, _before_last_initiator), _read_import, b"\n", _IMPORT),
    )
]  # fmt: skip
