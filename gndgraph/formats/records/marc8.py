"""This module decodes MARC-8, the character set of older MARC 21.

The tables are pymarc's. Its decoder is not used: that drops the marks round a prefix, and makes a blank of any byte
that it does not know.
"""

import re

from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END
from gndgraph.messages import Message

_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)-]?)!?([^\x1b]))")
_LATIN, _EXTENDED_LATIN, _EAST_ASIAN = ord("B"), ord("E"), ord("1")
_IN_EVERY_SET = {0x1F: "\x1f", 0x20: " ", 0x88: NON_SORT_BEGIN, 0x89: NON_SORT_END, 0x8D: "\u200d", 0x8E: "\u200c"}
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")


def is_used_in(record: bytes) -> bool:
    """Return whether a record is in MARC-8. Many records are in UTF-8 although their leader does not say so."""
    if record.isascii():
        return b"\x1b" in record or b"&#x" in record
    try:
        record.decode()
    except UnicodeDecodeError:
        return True
    return False


def decode(field: bytes, position: int) -> str:
    """Return the text of a field. Raise DamagedRecordError for a byte that stands for no character."""
    from pymarc.marc8_mapping import CODESETS

    sets, at = [_LATIN, _EXTENDED_LATIN], 0
    text: list[str] = []
    accents: list[str] = []  # they come before their letter
    while at < len(field):
        byte = field[at]
        if byte == 0x1B and (escape := _ESCAPE.match(field, at)):
            sets[escape[2] in (b")", b"-")] = _LATIN if escape[1] == b"s" else ord(escape[1] or escape[3])
            at = escape.end()
            continue
        chosen, width = sets[byte >> 7], 1
        if byte in _IN_EVERY_SET or field[at - 1 : at] == b"\x1f":
            char, is_accent = _IN_EVERY_SET.get(byte, chr(byte)), False
        else:
            width = 3 if chosen == _EAST_ASIAN else 1
            code, table = int.from_bytes(field[at : at + width]), CODESETS.get(chosen, {})
            if not (entry := table.get(code) or table.get(code ^ int.from_bytes(b"\x80" * width))):
                raise DamagedRecordError(position, Message("syntax.no-marc-8", byte=byte))
            char, is_accent = chr(entry[0]), bool(entry[1])
        if is_accent:
            accents.append(char)
        else:
            text += [*accents, char] if byte == 0x1F else [char, *accents]
            accents = []
        at += width
    # What MARC-8 cannot say is written as a reference to Unicode.
    return _REFERENCE.sub(lambda match: chr(int(match[1], 16)), "".join(text + accents))
