"""Text with one field a line and blank lines between records, as people type it and as WinIBW downloads it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from gndgraph.errors import InputError, excerpt
from gndgraph.records.format import Results
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.records.text import clean, decode
from gndgraph.syntax.cutting import Cuts, cut_at
from gndgraph.syntax.format import Content

HEADER = re.compile(r"(SET|Eingabe|Warnung):")
_BLANK_LINE = re.compile(rb"\n(?:[ \t\r]*+\n)++")
_NOTATION_NAMES = ("pica3", "pica+", "pica", "aleph")


@dataclass
class Block:
    """The lines of one record."""

    file: str
    line: int = 0
    headers: list[tuple[int, str]] = field(default_factory=list)
    rows: list[tuple[int, str]] = field(default_factory=list)
    notices: list[tuple[int, str]] = field(default_factory=list)
    damage: DamagedRecordError | None = None


def blocks(data: bytes, file: str, line: int, field_start: re.Pattern[str], read: Callable[[Block], Record]) -> Results:
    """Splits text into records and reads each. `field_start` tells a field from a title above the first record."""
    found = list(_split(data, file, line, field_start))
    if len(found) > 2 and all(len(block.rows) == 1 for block in found) and len({b.rows[0][1][:3] for b in found}) > 1:
        raise InputError(
            f"{file}:{found[0].line}: every field is followed by a blank line, but a blank line ends a record; "
            "keep blank lines only between records"
        )
    for block in found:
        try:
            if block.damage:
                raise block.damage
            if not block.rows:
                raise DamagedRecordError(block.line, "the record has a header but no fields")
            record = read(block)
            record.notices += block.notices
            yield record
        except DamagedRecordError as damage:
            yield damage


def _split(data: bytes, file: str, line: int, field_start: re.Pattern[str]) -> Iterator[Block]:
    block, above_first_record = Block(file), line == 1
    for number, raw in enumerate(data.split(b"\n"), line):
        damage = None
        try:
            text = clean(decode(raw, number))
        except DamagedRecordError as error:
            text, damage = clean(raw.decode(errors="replace")), error
        if text.startswith("#") or text.lower() in _NOTATION_NAMES:
            continue
        is_header = HEADER.match(text)
        starts_anew = text.startswith("SET:") or (block.rows and text.startswith("Eingabe:"))
        if (block.rows and not text) or (block.line and starts_anew):
            yield block
            block = Block(file)
        if not text:
            continue
        if above_first_record and not is_header and not field_start.match(text) and "$" not in text:
            block.notices.append((number, f"{excerpt(text)} is no field; it is taken for a title and passed over"))
            continue
        above_first_record = False
        block.line = block.line or number
        block.damage = block.damage or damage
        (block.headers if is_header else block.rows).append((number, text))
    if block.line:
        yield block


def cut_blocks(source: Content, size: int) -> Cuts:
    return cut_at(_after_last_blank_line, source, size)


def _after_last_blank_line(data: bytes) -> int:
    for blank in reversed(list(_BLANK_LINE.finditer(data))):
        before = data[max(0, blank.start() - 400) : blank.start()].rstrip()
        # WinIBW puts blank lines between a record's header and its fields.
        if before and not HEADER.match(before.rpartition(b"\n")[2].decode("latin-1")):
            return blank.end()
    return 0
