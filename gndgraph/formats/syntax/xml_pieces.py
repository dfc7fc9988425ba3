"""This module cuts XML into documents of whole records."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple
from xml.parsers import expat

from gndgraph.errors import InputError
from gndgraph.formats.syntax.cutting import Cuts, cut_chunks
from gndgraph.formats.syntax.envelopes import ENVELOPES, page_of
from gndgraph.formats.syntax.format import Content
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

_PAYLOAD = re.compile(rb"<((?:\w++:)?(?:metadata|recordData))(?:\s[^<>]*+)?(?<!/)>")
_PACKED = re.compile(
    rb"(recordData(?:\s[^<>]{,999}+)?>)(\s*+(?:&(?:lt|#60|#x3[cC]);[^<]*+|(?:<!\[CDATA\[.*?(?:\]\]>|\Z))++))", re.DOTALL
)
_DECLARATION = re.compile(rb"\A(\s*+)<\?xml[^>]*+>")

_HEAD_BYTES = 1 << 18
_LONGEST_GAP = 4096
_BLANK = b" \t\r\n\f\xef\xbb\xbf"  # with the bytes of a byte-order mark
_START_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*+"|'[^']*+')*+>""")
_VERBATIM = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)


class _Frame(NamedTuple):
    """A frame is the tags round the repeated element of a document."""

    opening: bytes
    """The start tags are joined on one line."""
    closing: bytes
    unit: bytes
    """This is the name of the repeated element."""
    root: bytes


def refuse_entities(data: bytes, where: str) -> None:
    if b"<!ENTITY" in data:
        raise InputError(located(where, Message("syntax.xml-entities")))


def cut_xml(source: Content, size: int) -> Cuts:
    """Yield pieces that are documents of their own: the elements round the records are closed and reopened.

    The source's `pages` become those of its responses. Raises ServerError for one that reports an error.
    """
    source.pages = []
    documents = _Documents(source.name, source.chunks(size))
    while head := documents.next_head():
        refuse_entities(head, source.name)
        frame = _frame(head)
        cuts = _cut_document(documents.chunks(frame.root, size), frame, source.name, documents.line)
        yield from _read_response(cuts, frame, source) if frame.root.rpartition(b":")[2].decode() in ENVELOPES else cuts


class _Documents:
    """This reader separates the documents of a file, which has several if pages were joined."""

    def __init__(self, file: str, chunks: Iterator[bytes]) -> None:
        self._file, self._chunks, self._pending = file, chunks, b""
        self.line = 1

    def next_head(self) -> bytes:
        """Return the start of the next document, without the blanks that editors leave above the declaration."""
        skipped = 0
        while True:
            self._take(blank := len(self._pending) - len(self._pending.lstrip(_BLANK)))
            skipped += blank
            if skipped > limits.RECORD_BYTES:
                raise limits.too_long(f"{self._file}:{self.line}")
            if len(self._pending) >= _HEAD_BYTES or not self._read():
                return self._pending[:_HEAD_BYTES]

    def chunks(self, root: bytes, size: int) -> Iterator[bytes]:
        """Yield the current document, up to where the next one starts."""
        name = re.escape(root)
        document_end = re.compile(rb"</%s\s*+>(?=[%s]*+<(?:\?xml\s|%s[\s>]))" % (name, _BLANK, name))
        while True:
            while len(self._pending) < size + _LONGEST_GAP and self._read():
                pass
            at = self._pending.find(b"</" + root, 0, size + len(root) + 1)
            match = document_end.search(self._pending, at, size + _LONGEST_GAP) if at >= 0 else None
            if match and _without_verbatim(self._pending[: match.end()]).endswith(b">"):
                yield self._take(match.end())
                return
            if not self._pending:
                return
            yield self._take(size)

    def _read(self) -> bool:
        self._pending += (chunk := next(self._chunks, b""))
        return bool(chunk)

    def _take(self, length: int) -> bytes:
        taken, self._pending = self._pending[:length], self._pending[length:]
        self.line += taken.count(b"\n")
        return taken


def _cut_document(chunks: Iterator[bytes], frame: _Frame, file: str, first_line: int) -> Cuts:
    name = re.escape(frame.unit)
    between = re.compile(rb"</%s\s*+>(?=\s*+<%s[\s>])" % (name, name))

    def boundary(data: bytes) -> int:
        data = _without_verbatim(data)
        end = len(data)
        while (end := data.rfind(b"</" + frame.unit, 0, end)) >= 0:
            if match := between.match(data, end):
                return match.end()
        return 0

    previous: tuple[int, bytes] | None = None
    for line, piece in cut_chunks(boundary, chunks, file, line=first_line):
        refuse_entities(piece, f"{file}:{line}")
        if previous:
            yield previous[0], previous[1] + frame.closing
        previous = line, frame.opening + piece if previous else piece
    if previous:
        yield previous


def _without_verbatim(data: bytes) -> bytes:
    """Return the data with blanks in place of comments and CDATA sections, in which a tag is only text."""
    return _VERBATIM.sub(lambda match: b" " * len(match[0]), data) if b"<!" in data else data


def _frame(head: bytes) -> _Frame:
    parser = expat.ParserCreate("utf-8")
    stack: list[tuple[int, str]] = []
    records: list[list[tuple[int, str]]] = []
    root, request = "", b""

    def start(name: str, _attributes: object) -> None:
        nonlocal root, request
        root = root or name
        stack.append((parser.CurrentByteIndex, name))
        if len(stack) > limits.NESTING or len(records) == 2:
            raise expat.ExpatError
        if [is_record(name) for _, name in stack].count(True) == 1 and is_record(name):
            records.append(stack.copy())
        elif len(stack) == 2 and name.rpartition(":")[2] == "request":
            request = tag_at(parser.CurrentByteIndex).rstrip(b"/>") + b"/>"

    def is_record(name: str) -> bool:
        return name.rpartition(":")[2] == "record"

    def tag_at(position: int) -> bytes:
        return match[0].replace(b"\n", b" ") if (match := _START_TAG.match(head, position)) else b""

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _name: stack.pop()
    with suppress(expat.ExpatError):  # enough was seen, or the worker will say what is wrong
        parser.Parse(head)
    if not records:
        return _Frame(b"", b"", b"record", root.encode())
    shared = [element for element in records[0][:-1] if element in records[-1]]
    tags = [tag_at(position) for position, _ in shared]
    tags.insert(1, request)  # it names the set, on which the meaning of a deleted header depends
    closing = "".join(f"</{name}>" for _, name in reversed(shared)).encode()
    return _Frame(b"".join(tags), closing, records[0][len(shared)][1].encode(), root.encode())


def _read_response(cuts: Cuts, frame: _Frame, source: Content) -> Cuts:
    """Yield a response's pieces, with the records unpacked that came as strings. Add its page to the source."""
    from gndgraph.formats.syntax.xml_tree import parse_xml

    record = re.compile(rb"<%s[\s>]" % re.escape(frame.unit))
    first = last = b""
    records = 0
    for line, piece in cuts:
        if b"recordData" in piece:
            piece = _PACKED.sub(partial(_unpacked, source.name, line), piece)
        if b"diagnostic" in piece:
            page_of(parse_xml(piece, source.name, line), source.name)
        envelope = _without_payloads(piece)
        first, last = (first, envelope) if first else (envelope, b"")
        records += len(record.findall(envelope))
        yield line, piece
    whole = first.removesuffix(frame.closing) + last.removeprefix(frame.opening) if last else first
    try:
        root = parse_xml(whole, source.name, 1)
    except InputError:
        return  # the worker says where the XML is ill-formed
    if page := page_of(root, source.name, records):
        source.pages.append(page)


def _unpacked(file: str, line: int, match: re.Match[bytes]) -> bytes:
    from gndgraph.formats.syntax.xml_tree import parse_xml

    try:
        text = parse_xml(b"<a>%s</a>" % match[2], file, line).text or ""
    except InputError:
        return match[0]
    return match[1] + _DECLARATION.sub(rb"\1", text.encode())


def _without_payloads(piece: bytes) -> bytes:
    parts, at = [], 0
    while (start := _PAYLOAD.search(piece, at)) and (end := piece.find(b"</" + start[1], start.end())) >= 0:
        parts.append(piece[at : start.end()])
        at = end
    return b"".join(parts) + piece[at:]
