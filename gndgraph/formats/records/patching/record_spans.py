"""Goes through the text of a file, and hands out the records that have corrections."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from gndgraph.corrections.deciding import Plan
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.patching.layouts import NO_CONTINUATION
from gndgraph.formats.syntax.lines import LINE_END
from gndgraph.runtime import limits

_XML_MARK = re.compile(r"<!--(?s:.*?)(-->|\Z)|<(/?)(?:[\w.-]++:)?record(?=[\s>])[^<>]*+>")
_JSON_START = re.compile(r'\[\s*+\[\s*+"|\{')
_NO_CONTINUATION = re.compile(NO_CONTINUATION)
_LOOKAHEAD = 64
"""Whether some characters end a line depends on what follows them."""


class Stretch(NamedTuple):
    """Some of the text. Without a plan it stays as it is; a plan without text is that of a record not found."""

    text: str
    plan: Plan | None = None


def stretches(
    chunks: Iterable[str], format: RecordFormat, plans: Iterator[Plan], is_record: Callable[[str, Plan], bool]
) -> Iterator[Stretch]:
    """All of the text, in order."""
    chunks = iter(chunks)
    start = next(chunks, "")
    chunks = chain([start], chunks)
    newline = "\r" if "\r" in start and "\n" not in start else "\n"  # as the input is read
    if format.kind in ("xml", "json"):
        yield from _among_records(
            _divided(chunks, _xml_records if format.kind == "xml" else _json_records), plans, is_record, newline
        )
    else:
        end = re.compile(format.counted.replace(b"\n", newline.encode()))
        end = LINE_END if format.kind == "lines" and newline == "\n" else end
        yield from _among_lines(_lines(chunks, end), plans, is_record, wraps=format.kind == "lines")
    yield from (Stretch("", plan) for plan in plans)


def _lines(chunks: Iterable[str], end: re.Pattern[bytes]) -> Iterator[str]:
    """Each with its end. In a binary file, a line is a record."""
    rest = b""
    for chunk in chunks:
        data, at = rest + chunk.encode(errors="surrogateescape"), 0
        for found in end.finditer(data):
            if found.end() > len(data) - _LOOKAHEAD:
                break
            yield data[at : found.end()].decode(errors="surrogateescape")
            at = found.end()
        rest = data[at:]
    ends = [0, *(found.end() for found in end.finditer(rest)), len(rest)]
    yield from (rest[start:stop].decode(errors="surrogateescape") for start, stop in pairwise(ends))


def _among_lines(
    lines: Iterator[str], plans: Iterator[Plan], is_record: Callable[[str, Plan], bool], *, wraps: bool
) -> Iterator[Stretch]:
    number, line = 1, next(lines, None)
    for plan in plans:
        while line is not None and number < plan.record.line:
            yield Stretch(line)
            number, line = number + 1, next(lines, None)
        last, own = max(each for _, _, each in plan.record.fields), list[str]()
        while line is not None and (number <= last or (wraps and own and not _NO_CONTINUATION.match(line))):
            own.append(line)
            number, line = number + 1, next(lines, None)
        text = "".join(own)
        yield from [Stretch(text, plan)] if is_record(text, plan) else [Stretch(text), Stretch("", plan)]
    yield Stretch(line or "")
    yield from map(Stretch, lines)


def _divided(chunks: Iterable[str], records: Callable[[str], Iterator[tuple[int, int]]]) -> Iterator[tuple[str, bool]]:
    """The records, and what stands between them."""
    text = ""
    for chunk in chunks:
        text, at = text + chunk, 0
        for start, end in records(text):
            yield text[at:start], False
            yield text[start:end], True
            at = end
        if len(text) - at > 2 * limits.RECORD_BYTES:  # no record is as long
            yield text[at : -limits.RECORD_BYTES], False
            at = len(text) - limits.RECORD_BYTES
        text = text[at:]
    yield text, False


def _xml_records(text: str) -> Iterator[tuple[int, int]]:
    """The innermost, since OAI-PMH and SRU put an element of the same name round them."""
    start = None
    for mark in _XML_MARK.finditer(text):
        if mark[2] == "":
            start = mark.start()
        elif mark[2] and start is not None:
            yield start, mark.end()
            start = None


def _json_records(text: str) -> Iterator[tuple[int, int]]:
    decoder, end = json.JSONDecoder(), 0
    while start := _JSON_START.search(text, end):
        try:
            _, end = decoder.raw_decode(text, start.start())
        except ValueError:  # the rest is in the next chunk
            return
        yield start.start(), end


def _among_records(
    parts: Iterator[tuple[str, bool]], plans: Iterator[Plan], is_record: Callable[[str, Plan], bool], newline: str
) -> Iterator[Stretch]:
    """Many records may stand on one line, so only their content tells which is meant."""
    line, plan = 1, next(plans, None)
    for text, may_be_record in parts:
        while plan and plan.record.line < line:
            yield Stretch("", plan)
            plan = next(plans, None)
        line += text.count(newline)
        if plan and may_be_record and plan.record.line <= line and is_record(text, plan):
            yield Stretch(text, plan)
            plan = next(plans, None)
        else:
            yield Stretch(text)
    if plan:
        yield Stretch("", plan)
