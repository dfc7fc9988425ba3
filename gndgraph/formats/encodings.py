"""This module detects the encoding of a file of records, or of a table."""

import codecs
import re
from collections.abc import Sequence

from gndgraph.errors import UsageError
from gndgraph.messages import Message, located

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_DECLARED_ENCODING = re.compile(rb"""\s*+<\?xml[^>]{,200}?encoding=["']([\w.-]+)""")
# No editor saves the formats with control characters, so a stray byte in them is damage and no sign of a code page.
_ALWAYS_UTF8 = re.compile(rb"\x1f")
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d\xfe\xff]")
_LIKELY_LETTER = re.compile("(?<=[A-Za-z])[äöüßéèáàçñóíúøåšž]|[ÄÖÜÉŠŽ](?<![A-Za-z].)(?=[a-z])")
_DOUBLY_ENCODED = re.compile("Ã(?:¤|¶|¼|©|Ÿ|„|–|œ|\x9f|\x84|\x96|\x9c)|[aouAOU]Ì(?:ˆ|\x88)".encode())
"""Umlauts look like this when UTF-8 was read as a Western code page and saved again."""


def doubly_encoded_umlaut(data: bytes) -> re.Match[bytes] | None:
    # Looking for two fixed bytes is a hundred times as fast as the pattern.
    return _DOUBLY_ENCODED.search(data) if "Ã".encode() in data or "Ì".encode() in data else None


def is_doubly_encoded(head: bytes) -> bool:
    """Return whether all text beyond ASCII is doubly encoded. Single such values occur in real data."""
    if not re.search(b"\xc3[\x82-\x90][\xc2\xc5\xc6\xcb\xe2]", head):
        return False
    try:
        text = head.decode(errors="ignore")[:-3]
        b"".join(char.encode("latin-1" if char < "\u0100" else "cp1252") for char in text).decode()
    except UnicodeError:
        return False
    return True


def declared_encoding(head: bytes, file: str) -> str | None:
    """Return the encoding that a byte-order mark, the zero bytes of UTF-16 or an XML declaration shows, if any does."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1:20:2], head[:20:2]), ("utf-16-be", head[:20:2], head[1:20:2])):
        if high and not any(high) and all(low):
            return encoding
    if (declared := _DECLARED_ENCODING.match(head)) and not declared[1].lower().startswith(b"utf"):
        return known_encoding(declared[1].decode(), file)
    return None


def is_utf8(data: bytes) -> bool:
    return data.isascii() or data.decode(errors="ignore").encode() == data


def likeliest_code_page(data: bytes, code_pages: Sequence[str], *, chance_utf8: float = 0) -> str | None:
    """Return the code page that gives the most plausible letters, or None for UTF-8, even with a stray byte.

    `chance_utf8` is the share of the bytes that may form characters of UTF-8 by chance.
    """
    if is_utf8(data):
        return None
    if not data.decode(errors="ignore").isascii() and len(data.decode(errors="replace")) < (1 - chance_utf8) * len(
        data
    ):
        return None
    return max(code_pages, key=lambda each: len(_LIKELY_LETTER.findall(data.decode(each, errors="replace"))))


def is_windows_text(head: bytes) -> bool:
    """Return whether a file starts like Western text that an editor on Windows has saved."""
    return bool(likeliest_code_page(head, ["cp1252"])) and not (
        _ALWAYS_UTF8.search(head) or _NOT_WESTERN.search(head[:-1])
    )


def known_encoding(name: str, file: str = "") -> str:
    """Return Python's name for an encoding. Raises UsageError if it has none."""
    if name.lower() in ("marc-8", "marc8"):
        raise UsageError(located(file, Message("encodings.marc-8")))
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, UnicodeError):
        raise UsageError(located(file, Message("encodings.unknown", name=name))) from None
    return codecs.lookup(name).name
