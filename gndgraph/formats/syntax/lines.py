"""This module finds the line ends in text that has been through a word processor, a PDF or a mail."""

import re
from collections.abc import Iterator

from gndgraph.runtime import limits

LINE_START = r"(?:[0-9][0-9A-Za-z]|[A-Za-z][0-9]{2}|[=#>]|LDR|LEADER|FMT|SET:|Eingabe:|Warnung:)"
"""A line of a record may start like this."""

_OTHER_ENDS = (b"\x0b", b"\xe2\x80\xa8", b"\xe2\x80\xa9", b"\xc2\x85")
_OTHER_END = b"|".join((*_OTHER_ENDS, b"\r"))
LINE_END = re.compile(
    rb"(?:%s)?\r?\n|(?:%s)(?=[ \t\f\xef\xbb\xbf]*+(?:%s|%s|\n|\Z))"
    % (_OTHER_END, _OTHER_END, LINE_START.encode(), _OTHER_END)
)
"""This matches a line end in UTF-8. A break of Word or Unicode counts only before the start of a line."""


def plain_lines(data: bytes) -> bytes:
    """Return the data with a newline at the end of each line. A carriage return before it may stay."""
    if any(end in data for end in _OTHER_ENDS) or data.count(b"\r") != data.count(b"\r\n"):
        return LINE_END.sub(b"\n", data)
    return data


def in_plain_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    held = b""
    for chunk in chunks:
        held += chunk
        # Nothing after either of these changes what the bytes before them are.
        end = len(held) if len(held) > limits.RECORD_BYTES else max(held.rfind(b"\n"), held.rfind(b"$")) + 1
        yield plain_lines(held[:end])
        held = held[end:]
    yield plain_lines(held)
