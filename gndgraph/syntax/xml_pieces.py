"""Cuts XML into documents of whole records."""

import re
from contextlib import suppress
from xml.parsers import expat

from gndgraph import limits
from gndgraph.errors import InputError
from gndgraph.syntax.cutting import Cuts, cut_at
from gndgraph.syntax.format import Content


def refuse_entities(data: bytes, where: str) -> None:
    if b"<!ENTITY" in data:
        raise InputError(f"{where}: the XML declares entities, which are refused because they can expand without limit")


def cut_xml(source: Content, size: int) -> Cuts:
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
