"""This module reads the envelope of a saved OAI-PMH or SRU response while the file is cut."""

import re
from functools import partial
from typing import NamedTuple

from gndgraph.errors import InputError
from gndgraph.formats.syntax.cutting import Cuts
from gndgraph.formats.syntax.envelopes import page_of
from gndgraph.formats.syntax.format import Content

_PAYLOAD = re.compile(rb"<((?:\w++:)?(?:metadata|recordData))(?:\s[^<>]*+)?(?<!/)>")
_PACKED = re.compile(
    rb"(recordData(?:\s[^<>]{,999}+)?>)(\s*+(?:&(?:lt|#60|#x3[cC]);[^<]*+|(?:<!\[CDATA\[.*?(?:\]\]>|\Z))++))", re.DOTALL
)
_DECLARATION = re.compile(rb"\A(\s*+)<\?xml[^>]*+>")


class Frame(NamedTuple):
    """A frame is the tags round the repeated element of a document."""

    opening: bytes
    """The start tags are joined on one line."""
    closing: bytes
    unit: bytes
    """This is the name of the repeated element."""
    root: bytes


def read_response(cuts: Cuts, frame: Frame, source: Content) -> Cuts:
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
