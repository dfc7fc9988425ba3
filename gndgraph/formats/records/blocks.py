"""This module splits text with one field a line into records, as people type it and as WinIBW downloads it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from gndgraph.errors import InputError, excerpt
from gndgraph.formats.records.format import Results
from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.formats.records.record_starts import may_be_several, record_starts
from gndgraph.formats.records.text import clean, decode
from gndgraph.formats.syntax.cutting import Cuts, after_last_line, cut_chunks
from gndgraph.formats.syntax.format import Content
from gndgraph.formats.syntax.lines import LINE_START, in_plain_lines, plain_lines
from gndgraph.messages import Message, located

HEADER = re.compile(r"(SET|Eingabe|Warnung):")
_BLANK_LINE = re.compile(rb"\n[ \t\r]*+\n[ \t\r\n]*+")
_NOTATION_NAMES = ("pica3", "pica+", "pica", "aleph")
_PAGE, _FILE = "\f", "\ufeff"
_BREAK = re.compile(rf"(\A\f|[\f\ufeff](?=[ \t\r]*+(?:{LINE_START}|[\f\ufeff]|\Z)))")
_TYPESET = re.compile("[\ufb00-\ufb06\u2011]")  # ligatures, and the hyphen that does not break

Row = tuple[int, str]


class LineSyntax(NamedTuple):
    """These facts about a format are needed to split its text into records."""

    field: re.Pattern[str]
    """This pattern tells a field from a title above the first record."""
    tag_length: int
    tags: Callable[[list[Row]], list[str]]
    """Return the tag of each row, or `NO_FIELD`."""
    glued: tuple[re.Pattern[str], ...]
    """These patterns find a record that starts in the middle of a line, after a file without a final newline."""


@dataclass
class Block:
    """A block holds the lines of one record."""

    file: str
    line: int = 0
    headers: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    notices: list[Row] = field(default_factory=list)
    as_typed: dict[Row, str] = field(default_factory=dict)
    """Each row that cleaning has changed is mapped to its original text."""
    breaks: set[int] = field(default_factory=set)
    """The rows with these indexes start a page or a file."""


def blocks(data: bytes, file: str, line: int, syntax: LineSyntax, read: Callable[[Block], Record]) -> Results:
    """Split text into records, and read each with `read`."""
    found = _records(plain_lines(data), file, line, syntax)
    single_rows = len(found) > 2 and all(len(block.rows) == 1 for block in found)
    if line == 1 and single_rows and len({block.rows[0][1][:3] for block in found}) > 1:
        raise InputError(located(f"{file}:{found[0].line}", Message("syntax.blank-line-after-each-field")))
    for block in found:
        try:
            for row in (*block.headers, *block.rows) if block.as_typed else ():
                if row in block.as_typed:
                    decode(block.as_typed[row].encode(errors="surrogateescape"), row[0])
            if not block.rows:
                raise DamagedRecordError(block.line, Message("syntax.header-only"))
            record = read(block)
            record.notices += block.notices
            yield record
        except DamagedRecordError as damage:
            yield damage


def _records(data: bytes, file: str, line: int, syntax: LineSyntax) -> list[Block]:
    return [each for block in _split(data, file, line, syntax) for each in _as_records(block, syntax)]


def _lines(data: bytes, line: int, syntax: LineSyntax) -> Iterator[Row]:
    """Return the numbered lines. A page break, or the start of a further file, becomes a line with only its mark."""
    text = data.decode(errors="surrogateescape").replace("\r\n", "\n")
    if not text.isascii():
        text = _TYPESET.sub(lambda match: normalize("NFKC", match[0].replace("\u2011", "-")), text)
    for pattern in syntax.glued:
        text = pattern.sub(_FILE + r"\g<0>", text)
    lines = enumerate(text.split("\n"), line)
    if _PAGE not in text and _FILE not in text:
        return lines
    return ((number, part) for number, raw in lines for part in _split_at_breaks(raw))


def _split_at_breaks(line: str) -> list[str]:
    parts = [part for part in _BREAK.split(line) if part in (_PAGE, _FILE) or part.strip()]
    return parts if set(parts) - {_PAGE, _FILE} else [*parts, ""]


def _split(data: bytes, file: str, line: int, syntax: LineSyntax) -> Iterator[Block]:
    block, above_first_record = Block(file), line == 1
    gap, mark = False, ""
    for number, raw in _lines(data, line, syntax):
        if not (text := clean(raw)) or (text[0] == ">" and not (text := text.lstrip("> "))):
            if raw not in (_PAGE, _FILE):
                gap = True
            elif mark != _PAGE:
                mark = raw
            continue
        is_header = False
        if not text[0].isdigit():
            if (text[0] == "#" and not syntax.field.match(text)) or text.lower() in _NOTATION_NAMES:
                continue
            is_header = bool(HEADER.match(text))
        starts_record = is_header and (text.startswith("SET:") or (block.rows and text.startswith("Eingabe:")))
        if (gap and block.rows and mark != _PAGE) or (block.line and starts_record):
            yield block
            block = Block(file)
        elif mark and block.rows:
            block.breaks.add(len(block.rows))
        gap, mark = False, ""
        if above_first_record and not is_header and not syntax.field.match(text) and "$" not in text:
            block.notices.append((number, Message("syntax.title", text=excerpt(text))))
            continue
        above_first_record = False
        block.line = block.line or number
        (block.headers if is_header else block.rows).append((number, text))
        if text != raw:
            block.as_typed[number, text] = raw
    if block.line:
        yield block


def _as_records(block: Block, syntax: LineSyntax) -> Iterator[Block]:
    # Most blocks show by the first characters of their lines that no field comes twice.
    length = syntax.tag_length
    if block.breaks or may_be_several([text.lstrip("=")[:length] for _, text in block.rows]):
        rows = block.rows
        first, *others = pairwise([*record_starts(syntax.tags(rows), block.breaks), len(rows)])
        block.rows = rows[: first[1]]
        yield block
        for start, end in others:
            yield Block(block.file, rows[start][0], rows=rows[start:end], as_typed=block.as_typed)
    else:
        yield block


def cut_blocks(syntax: LineSyntax, source: Content, size: int) -> Cuts:
    without_blank_line, window = lru_cache(1)(partial(_before_late_record, syntax)), max(4 * size, 1 << 14)

    def boundary(data: bytes) -> int:
        return _after_last_blank_line(data) or (without_blank_line(data[:window]) if len(data) > window else 0)

    return cut_chunks(boundary, in_plain_lines(source.chunks(size)), source.name)


def _after_last_blank_line(data: bytes) -> int:
    for blank in reversed(list(_BLANK_LINE.finditer(data))):
        before = data[max(0, blank.start() - 400) : blank.start()].rstrip(b" \t\r")
        # A record may go on after a page break, and WinIBW puts blank lines between a record's header and its fields.
        at_page_break = before.endswith(b"\f") or data[blank.end() : blank.end() + 1] in (b"", b"\f")
        if before and not at_page_break and not HEADER.search(before.rpartition(b"\n")[2].decode("latin-1")):
            return data.rfind(b"\n", 0, blank.end()) + 1
    return 0


def _before_late_record(syntax: LineSyntax, data: bytes) -> int:
    """Return where to cut text without blank lines. More text may move the last record's start, so cut earlier."""
    found = _records(data[: after_last_line(data)], "", 2, syntax)[:-1]
    for earlier, block in reversed(list(pairwise(found))):
        if earlier.rows and earlier.rows[-1][0] < block.line:
            return len(data) - len(data.split(b"\n", block.line - 2)[-1])
    return 0
