"""Aleph sequential: each line starts with the system number of its record."""

import re
from functools import partial
from itertools import groupby

from gndgraph.errors import excerpt
from gndgraph.records import aleph
from gndgraph.records.format import RecordFormat, Results
from gndgraph.records.model import DamagedRecordError, RawField
from gndgraph.records.text import decode
from gndgraph.syntax.cutting import after_last_line, cut_at

_FIELD = re.compile(r"([0-9]{9}) (\w{3})(.)(.) \S (.*)")
_MARK = re.compile(r"\$\$([A-Za-z0-9])")


def _read(data: bytes, file: str, line: int) -> Results:
    rows = [(number, raw) for number, raw in enumerate(data.split(b"\n"), line) if raw.strip()]
    notices = []
    while line == 1 and rows and not rows[0][1][:1].isdigit():
        notices.append((rows.pop(0)[0], "this line is no field; it is taken for a title and passed over"))
    system_number = b""

    def owner(row: tuple[int, bytes]) -> bytes:
        # A broken line belongs to the record round it.
        nonlocal system_number
        system_number = row[1][:9] if row[1][:9].isdigit() else system_number
        return system_number

    for _, group in groupby(rows, owner):
        own_rows = list(group)
        try:
            record = aleph.read_record([_field(*row) for row in own_rows], file, own_rows[0][0])
            record.notices += notices
            notices = []
            yield record
        except DamagedRecordError as damage:
            yield damage


def _field(line: int, raw: bytes) -> RawField:
    text = decode(raw, line).rstrip()
    if not (match := _FIELD.fullmatch(text.ljust(18))):
        raise DamagedRecordError(line, f"{excerpt(text)} is no line of Aleph sequential")
    _, tag, indicator, _, content = match.groups()
    subfields = aleph.split_subfields(content, _MARK)
    return tag, [*subfields, ("#", indicator)] if indicator.isdigit() else subfields, line


def _before_last_system_number(data: bytes) -> int:
    end, last_number = after_last_line(data), b""
    cut = 0
    while end:
        start = data.rfind(b"\n", 0, end - 1) + 1
        if (number := data[start : start + 9]).isdigit():
            if last_number and number != last_number:
                return cut
            cut, last_number = start, number
        end = start
    return 0


FORMATS = [
    RecordFormat(
        name="aleph-seq", kind="lines", fit=lambda head: sum(bool(_FIELD.match(line)) for line in head.lines),
        cut=partial(cut_at, _before_last_system_number), read=_read, record_bytes=1000,
    )
]  # fmt: skip
