"""This module detects the encoding of a file of records or of a table, and decodes the file."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence

from gndgraph.errors import InputError, UsageError
from gndgraph.messages import Message, located

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_DECLARED_ENCODING = re.compile(rb"""\s*+<\?xml[^>]{,200}?encoding=["']([\w.-]+)""")
# No editor saves the formats with control characters, so a stray byte in them is damage and no sign of a code page.
_ALWAYS_UTF8 = re.compile(rb"\x1f")
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d\xfe\xff]")
_END_OF_FILE = re.compile(rb"(?<=[\n\r\x1d])\x1a")
"""The `copy` command of Windows puts Ctrl-Z after the files that it joins."""
_LIKELY_LETTER = re.compile("(?<=[A-Za-z])[äöüßéèáàçñóíúøåšž]|[ÄÖÜÉŠŽ](?<![A-Za-z].)(?=[a-z])")


def decoded_head(raw_head: bytes, size: int, given: str | None, file: str) -> tuple[bytes, str, str | None]:
    """Return the first `size` bytes of a file in UTF-8, the file's encoding, and a notice if that is a guess.

    Raises InputError for doubly encoded text, unless an encoding is given.
    """
    encoding, notice = _known_encoding(given) if given else _declared_encoding(raw_head, file), None
    if not encoding and _is_windows_text(raw_head):
        encoding, notice = "cp1252", Message("encodings.windows-1252")
    head = next(as_utf8([raw_head], size, encoding := encoding or "utf-8", file))
    if not given and _is_doubly_encoded(head):
        raise InputError(located(file, Message("encodings.doubly-encoded")))
    return head, encoding, notice


def as_utf8(raw_chunks: Iterable[bytes], size: int, encoding: str, file: str) -> Iterator[bytes]:
    """Yield the chunks in UTF-8, without a byte-order mark. Only the last chunk is shorter than `size`."""
    decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)()
    line, last = 1, b" "
    for index, chunk in enumerate(raw_chunks):
        is_last = len(chunk) < size
        if decoder:
            try:
                chunk = decoder.decode(chunk, final=is_last).encode()
            except UnicodeError as error:
                before = chunk[: getattr(error, "start", 0)]
                raise InputError(
                    located(
                        f"{file}:{line + before.count(10)}",
                        Message("encodings.invalid", encoding=encoding),
                    )
                ) from None
            line += chunk.count(b"\n")
        if not index:
            chunk = chunk.removeprefix(codecs.BOM_UTF8)
        if b"\x1a" in chunk:
            chunk = _END_OF_FILE.sub(b"", last + chunk)[1:].removesuffix(b"\x1a" * is_last)
        last = chunk[-1:] or last
        yield chunk


def _is_doubly_encoded(head: bytes) -> bool:
    """Return whether all text beyond ASCII is doubly encoded. Single such values occur in real data."""
    if not re.search(b"\xc3[\x82-\x90][\xc2\xc5\xc6\xcb\xe2]", head):
        return False
    try:
        text = head.decode(errors="ignore")[:-3]
        b"".join(char.encode("latin-1" if char < "\u0100" else "cp1252") for char in text).decode()
    except UnicodeError:
        return False
    return True


def _declared_encoding(head: bytes, file: str) -> str | None:
    """Return the encoding that a byte-order mark, the zero bytes of UTF-16 or an XML declaration shows, if any does."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1:20:2], head[:20:2]), ("utf-16-be", head[:20:2], head[1:20:2])):
        if high and not any(high) and all(low):
            return encoding
    if (declared := _DECLARED_ENCODING.match(head)) and not declared[1].lower().startswith(b"utf"):
        return _known_encoding(declared[1].decode(), file)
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


def _is_windows_text(head: bytes) -> bool:
    """Return whether a file starts like Western text that an editor on Windows has saved."""
    return bool(likeliest_code_page(head, ["cp1252"])) and not (
        _ALWAYS_UTF8.search(head) or _NOT_WESTERN.search(head[:-1])
    )


def _known_encoding(name: str, file: str = "") -> str:
    """Return Python's name for an encoding. Raises UsageError if it has none."""
    if name.lower() in ("marc-8", "marc8"):
        raise UsageError(located(file, Message("encodings.marc-8")))
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, UnicodeError):
        raise UsageError(located(file, Message("encodings.unknown", name=name))) from None
    return codecs.lookup(name).name
