"""In Aleph sequential, each line starts with the system number of its record."""

import re
from itertools import groupby, pairwise, takewhile

from gndgraph.errors import excerpt
from gndgraph.formats.records import aleph
from gndgraph.formats.records.format import RecordFormat, Results
from gndgraph.formats.records.model import DamagedRecordError, RawField
from gndgraph.formats.records.patching.layout import LINE_START, REST_OF_LINE, TextLayout, trimmed_value
from gndgraph.formats.records.record_starts import record_starts
from gndgraph.formats.records.text import decode
from gndgraph.formats.syntax.cutting import Cuts, after_last_line, cut_chunks
from gndgraph.formats.syntax.format import Content
from gndgraph.formats.syntax.lines import in_plain_lines, plain_lines
from gndgraph.messages import Message

_FIELD = re.compile(r"([0-9]{9}) (\w{3})(.)(.) \S (.*)")
_LINE_START = re.compile(rb"(?=[0-9]{9} \w{3}.. L )")
_PASTED = re.compile(rb"\xef\xbb\xbf|\f|\x1b\[[0-9;]*+m")  # byte-order marks, page breaks and colours
_MARK = re.compile(r"\$\$([A-Za-z0-9])")


def _read(data: bytes, file: str, line: int) -> Results:
    lines = enumerate(_PASTED.sub(b"", plain_lines(data)).replace(b"\xc2\xa0", b" ").split(b"\n"), line)
    rows = [(number, part) for number, raw in lines for part in _unglued(raw) if part.strip()]
    titles = list(takewhile(lambda row: line == 1 and not row[1][:1].isdigit(), rows))
    notices: list[tuple[int, str]] = [(number, Message("syntax.title-line")) for number, _ in titles]
    system_number = b""

    def owner(row: tuple[int, bytes]) -> bytes:
        # A broken line belongs to the record round it.
        nonlocal system_number
        system_number = row[1][:9] if row[1][:9].isdigit() else system_number
        return system_number

    for _, group in groupby(rows[len(titles) :], owner):
        # Files that were joined may each start with the same system number.
        numbered = list(group)
        tags = [raw[10:13].decode("latin-1") for _, raw in numbered]
        for start, end in pairwise([*record_starts(tags), len(tags)]):
            try:
                record = aleph.read_record([_field(*row) for row in numbered[start:end]], file, numbered[start][0])
                record.notices += notices
                notices = []
                yield record
            except DamagedRecordError as damage:
                yield damage


def _unglued(line: bytes) -> list[bytes]:
    """Split a line in which one file, which lacked a final newline, runs into the next."""
    return _LINE_START.split(line) if line.count(b" L ") > 1 else [line]


def _cut(source: Content, size: int) -> Cuts:
    return cut_chunks(_before_last_system_number, in_plain_lines(source.chunks(size)), source.name)


def _field(line: int, raw: bytes) -> RawField:
    text = decode(raw, line).rstrip()
    if not (match := _FIELD.fullmatch(text.ljust(18))):
        raise DamagedRecordError(line, Message("syntax.no-aleph-line", text=excerpt(text)))
    _, tag, indicator, _, content = match.groups()
    subfields = aleph.split_subfields(content, _MARK)
    return tag, [*subfields, ("#", indicator)] if indicator.isdigit() else subfields, line


def _before_last_system_number(data: bytes) -> int:
    end, last_number = after_last_line(data), b""
    cut = 0
    while end:
        start = data.rfind(b"\n", 0, end - 1) + 1
        if numbers := [part[:9] for part in _unglued(_PASTED.sub(b"", data[start:end])) if part[:9].isdigit()]:
            if last_number and numbers[-1] != last_number:
                return cut
            cut, last_number = start, numbers[0]
        end = start
    return 0


_LAYOUT = TextLayout(
    rf"{LINE_START}\ufeff?[0-9]{{9}} (?P<tag>\w{{3}})(?P<ind1>.). \S (?P<body>{REST_OF_LINE})",
    r"(?P<separator>)\$\$(?P<code>[A-Za-z0-9])" + trimmed_value(r"\$(?!\$[A-Za-z0-9])|[^$\s]"),
)

FORMATS = [
    RecordFormat(
        name="aleph-seq", kind="lines", fit=lambda head: sum(bool(_FIELD.match(line)) for line in head.lines),
        cut=_cut, read=_read, record_bytes=1000, layouts=(_LAYOUT,), record_end="\n",
    )
]  # fmt: skip
