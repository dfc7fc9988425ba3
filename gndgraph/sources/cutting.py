"""Cuts a file into pieces of whole records, without parsing them: that is left to the workers."""

import codecs
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any
from xml.parsers import expat

from gndgraph import limits
from gndgraph.errors import InputError
from gndgraph.sources.inputs import Input

Cuts = Iterator[tuple[int, bytes]]
"""Each piece, after the line on which it starts. In a binary file that is the position of its first record."""

Boundary = Callable[[bytes], int]
"""The offset just after the last whole record in some data; 0 if there is none."""

_BLANK_LINE = re.compile(rb"\n(?:[ \t\r]*+\n)++")
_HEADER_LINE = re.compile(rb"(SET|Eingabe|Warnung):")
_JSON_GAP = re.compile(r"[\s,]*")


def cut_at(boundary: Boundary, source: Input, size: int, *, counting: bytes = b"\n") -> Cuts:
    """Raises InputError if a record, or a stretch without any, is longer than the limit."""
    line, pending, blank = 1, b"", 0
    for chunk in source.chunks(size):
        pending += chunk
        if len(pending) > limits.RECORD_BYTES and not boundary(pending[: limits.RECORD_BYTES + 1]):
            raise limits.too_long(f"{source.name}:{line}")
        if end := boundary(pending):
            piece, pending = pending[:end], pending[end:]
            blank = blank + len(piece) if not piece.strip(b" \t\r\n\x1d") else 0
            if blank > limits.RECORD_BYTES:
                raise limits.too_long(f"{source.name}:{line}")
            if not blank:
                yield line, piece
            line += piece.count(counting)
    if pending.strip():
        yield line, pending


def after_last_line(data: bytes) -> int:
    return data.rfind(b"\n") + 1


def _after_last_blank_line(data: bytes) -> int:
    for blank in reversed(list(_BLANK_LINE.finditer(data))):
        before = data[max(0, blank.start() - 400) : blank.start()].rstrip()
        # WinIBW puts blank lines between a record's header and its fields.
        if before and not _HEADER_LINE.match(before.rpartition(b"\n")[2]):
            return blank.end()
    return 0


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


def json_values(source: Input, size: int, *, in_array: bool, limit: int) -> Iterator[tuple[int, str, Any]]:
    """The line, text and value of each item of an array, or of each of a series of documents."""
    decoder, utf8 = json.JSONDecoder(), codecs.getincrementaldecoder("utf-8")("surrogateescape")
    chunks = source.chunks(size)
    text, at, line, is_open, ended = "", 0, 1, False, False
    while True:
        start = _JSON_GAP.match(text, at).end()  # type: ignore[union-attr]
        line, at = line + text.count("\n", at, start), start
        if in_array and text.startswith("]" if is_open else "[", at):
            is_open, at = not is_open, at + 1
            continue
        try:
            value, end = decoder.raw_decode(text, at)
        except RecursionError:
            raise limits.too_deep(f"{source.name}:{line}") from None
        except ValueError as error:
            if ended and at == len(text) and not is_open:
                return
            position = getattr(error, "pos", at)
            may_go_on = len(text) - position < 10 or "Unterminated" in str(error)
            if ended or not may_go_on:
                where = f"{source.name}:{line + text.count(chr(10), at, position)}"
                raise InputError(f"{where}: ill-formed JSON: {getattr(error, 'msg', error)}") from None
            if len(text) - at > limit:
                raise InputError(
                    f"{source.name}:{line}: a JSON value is longer than the limit of {limit // 10**6} MB"
                ) from None
            # Reading as much again keeps the repeated attempts linear.
            more = b"".join(chunk for _, chunk in zip(range(1 + (len(text) - at) // size), chunks, strict=False))
            text, at, ended = text[at:] + utf8.decode(more), 0, not more
            continue
        if end - at > limit:
            raise InputError(f"{source.name}:{line}: a JSON value is longer than the limit of {limit // 10**6} MB")
        if text.count("[", at, end) + text.count("{", at, end) > limits.NESTING:
            check_json_depth(text[at:end].encode(errors="replace"), f"{source.name}:{line}")
        yield line, text[at:end], value
        line, at = line + text.count("\n", at, end), end


def check_json_depth(data: bytes, where: str, depth: int = 0) -> int:
    """The depth at the end of some JSON that starts outside a string. Raises InputError beyond the limit."""
    brackets = re.sub(rb'"[^"\\]*(?:\\.[^"\\]*)*"|[^"\[\]{}]+', b"", data)
    for bracket in brackets:
        depth += 1 if bracket in b"[{" else -1
        if depth > limits.NESTING:
            raise limits.too_deep(where)
    return depth


def _cut_json(source: Input, size: int) -> Cuts:
    in_array = bool(re.match(rb"\s*\[\s*\[\s*\[", source.head))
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


def refuse_entities(data: bytes, where: str) -> None:
    if b"<!ENTITY" in data:
        raise InputError(f"{where}: the XML declares entities, which are refused because they can expand without limit")


def cut_xml(source: Input, size: int) -> Cuts:
    """Each piece is a document of its own: the elements that are open round the records are closed and reopened."""
    refuse_entities(source.head, source.name)
    opening, closing, unit = _envelope(source.head.lstrip())
    name = re.escape(unit)
    between = re.compile(rb"</%s\s*>(?=\s*(?:<!--(?:(?!-->).)*-->\s*)*<%s[\s>])" % (name, name), re.DOTALL)

    def boundary(data: bytes) -> int:
        end = len(data)
        while (end := data.rfind(b"</" + unit, 0, end)) >= 0:
            match = between.match(data, end)
            if match and not _inside(data, end, b"<!--", b"-->") and not _inside(data, end, b"<![CDATA[", b"]]>"):
                return match.end()
        return 0

    previous: tuple[int, bytes] | None = None
    for line, piece in cut_at(boundary, source, size):
        refuse_entities(piece, f"{source.name}:{line}")
        if previous:
            yield previous[0], previous[1] + closing
            previous = line, opening + piece
        else:  # editors leave blanks above the declaration, where XML allows none
            stripped = piece.lstrip()
            previous = line + piece.count(b"\n", 0, len(piece) - len(stripped)), stripped
    if previous:
        yield previous


def _inside(data: bytes, at: int, start: bytes, end: bytes) -> bool:
    opened = data.rfind(start, 0, at)
    return opened >= 0 and data.find(end, opened, at) < 0


def _envelope(head: bytes) -> tuple[bytes, bytes, bytes]:
    """The start tags round the repeated element, on one line; their end tags; and that element's name."""
    parser = expat.ParserCreate("utf-8")
    stack: list[tuple[int, str]] = []
    records: list[list[tuple[int, str]]] = []

    def start(name: str, _attributes: object) -> None:
        stack.append((parser.CurrentByteIndex, name))
        if len(stack) > limits.NESTING or len(records) == 2:
            raise expat.ExpatError
        if [is_record(name) for _, name in stack].count(True) == 1 and is_record(name):
            records.append(stack.copy())

    def is_record(name: str) -> bool:
        return name.rpartition(":")[2] == "record"

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _name: stack.pop()
    with suppress(expat.ExpatError):  # enough was seen, or the worker will say what is wrong
        parser.Parse(head)
    if not records:
        return b"", b"", b"record"
    shared = [element for element in records[0][:-1] if element in records[-1]]
    tag = re.compile(rb"""<(?:[^"'>]|"[^"]*"|'[^']*')*>""")
    opening = b"".join(match[0] for at, _ in shared if (match := tag.match(head, at))).replace(b"\n", b" ")
    closing = "".join(f"</{name}>" for _, name in reversed(shared)).encode()
    return opening, closing, records[0][len(shared)][1].encode()


CUTTERS: dict[str, Callable[[Input, int], Cuts]] = {
    "line": partial(cut_at, after_last_line),
    "blank line": partial(cut_at, _after_last_blank_line),
    "system number": partial(cut_at, _before_last_system_number),
    "terminator": partial(cut_at, lambda data: data.rfind(b"\x1d") + 1, counting=b"\x1d"),
    "initiator": partial(cut_at, lambda data: data.rfind(b"\n", 0, max(data.rfind(b"\x1d"), 0)) + 1),
    "json": _cut_json,
    "xml": cut_xml,
}
