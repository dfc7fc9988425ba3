"""This module finds certain records in the text of a file, so that only those need to be patched."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import Protocol, TypeVar

from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.patching.layout import NO_CONTINUATION
from gndgraph.formats.syntax.lines import LINE_END
from gndgraph.runtime import limits

_NO_CONTINUATION = re.compile(NO_CONTINUATION)
_LOOKAHEAD = 64
"""Whether some characters end a line depends on what follows them."""


class HasRecord(Protocol):
    @property
    def record(self) -> Record: ...


T = TypeVar("T", bound=HasRecord)
Spans = Iterator[tuple[str, T | None]]


def record_spans(
    chunks: Iterable[str], format: RecordFormat, wanted: Iterator[T], is_record: Callable[[str, T], bool]
) -> Spans[T]:
    """Yield the whole text in order. The text of a wanted record comes with its item, and all other text with None.

    `wanted` must be in the order of the file. An item whose record is not found comes with an empty text.
    """
    chunks = iter(chunks)
    start = next(chunks, "")
    chunks = chain([start], chunks)
    newline = "\r" if "\r" in start and "\n" not in start else "\n"  # as the input is read
    if format.find_records:
        yield from _by_content(split_document(chunks, format.find_records), wanted, is_record, newline)
    else:
        end = re.compile(format.counted.replace(b"\n", newline.encode()))
        end = LINE_END if format.kind == "lines" and newline == "\n" else end
        yield from _by_position(_lines(chunks, end), wanted, is_record, wraps=format.kind == "lines")
    yield from (("", item) for item in wanted)


def _lines(chunks: Iterable[str], end: re.Pattern[bytes]) -> Iterator[str]:
    """Yield each line with its line end. In a binary file, a line is a record."""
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


def _by_position(
    lines: Iterator[str], wanted: Iterator[T], is_record: Callable[[str, T], bool], *, wraps: bool
) -> Spans[T]:
    number, line = 1, next(lines, None)
    for item in wanted:
        while line is not None and number < item.record.line:
            yield line, None
            number, line = number + 1, next(lines, None)
        last, own = max(each for _, _, each in item.record.fields), list[str]()
        while line is not None and (number <= last or (wraps and own and not _NO_CONTINUATION.match(line))):
            own.append(line)
            number, line = number + 1, next(lines, None)
        text = "".join(own)
        yield from [(text, item)] if is_record(text, item) else [(text, None), ("", item)]
    yield line or "", None
    yield from ((line, None) for line in lines)


def split_document(
    chunks: Iterable[str], find_records: Callable[[str], Iterator[tuple[int, int]]]
) -> Iterator[tuple[str, bool]]:
    """Yield the records of a document and the text between them, each with whether it is a record."""
    text = ""
    for chunk in chunks:
        text, at = text + chunk, 0
        for start, end in find_records(text):
            yield text[at:start], False
            yield text[start:end], True
            at = end
        if len(text) - at > 2 * limits.RECORD_BYTES:  # no record is as long
            yield text[at : -limits.RECORD_BYTES], False
            at = len(text) - limits.RECORD_BYTES
        text = text[at:]
    yield text, False


def _by_content(
    pieces: Iterator[tuple[str, bool]], wanted: Iterator[T], is_record: Callable[[str, T], bool], newline: str
) -> Spans[T]:
    """Find the wanted records by their content, since many records may stand on one line."""
    line, item = 1, next(wanted, None)
    for text, may_be_record in pieces:
        while item and item.record.line < line:
            yield "", item
            item = next(wanted, None)
        line += text.count(newline)
        if item and may_be_record and item.record.line <= line and is_record(text, item):
            yield text, item
            item = next(wanted, None)
        else:
            yield text, None
    if item:
        yield "", item
