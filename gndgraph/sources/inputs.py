"""Files and streams, opened as UTF-8 whatever their compression and encoding."""

import codecs
import io
import re
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from isal import igzip, isal_zlib

from gndgraph.errors import InputError, UsageError
from gndgraph.formats.syntax.envelopes import Page

_HEAD_BYTES = 1 << 18
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_OTHER_ARCHIVES = {b"PK\x03\x04": "ZIP or Office", b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_DECLARED_ENCODING = re.compile(rb"""\s*+<\?xml[^>]{,200}?encoding=["']([\w.-]+)""")
# No editor saves the formats with control characters, so a stray byte in them is damage and no sign of a code page.
_ALWAYS_UTF8 = re.compile(rb"\x1f")
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d\xfe\xff]")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_END_OF_FILE = re.compile(rb"(?<=[\n\r\x1d])\x1a")
"""Ctrl-Z, which the `copy` of Windows puts after the files that it joins."""

_DOUBLY_ENCODED = re.compile("Ã(?:¤|¶|¼|©|Ÿ|„|–|œ|\x9f|\x84|\x96|\x9c)|[aouAOU]Ì(?:ˆ|\x88)".encode())
"""How umlauts look when UTF-8 was read as a Western code page and saved again."""


def doubly_encoded_umlaut(data: bytes) -> re.Match[bytes] | None:
    # Looking for two fixed bytes is a hundred times as fast as the pattern.
    return _DOUBLY_ENCODED.search(data) if "Ã".encode() in data or "Ì".encode() in data else None


class _Spool:
    """Keeps what was read from a stream, since some work needs a second pass."""

    def __init__(self, stream: IO[bytes] | IO[str]) -> None:
        # `read` would go on waiting for a silent pipe although Ctrl-C came between two of its parts.
        self._read = stream.read1 if type(stream) is io.BufferedReader else stream.read
        self._copy = tempfile.TemporaryFile()  # noqa: SIM115 - closed with this object
        weakref.finalize(self, self._copy.close)

    def read_at(self, position: int, size: int) -> bytes:
        if position >= self._copy.seek(0, io.SEEK_END):
            data = self._read(size)
            self._copy.write(data.encode(errors="surrogateescape") if isinstance(data, str) else data)
        self._copy.seek(position)
        return self._copy.read(size)


class _SpoolReader(io.RawIOBase):
    def __init__(self, spool: _Spool) -> None:
        self._spool, self._position = spool, 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._spool.read_at(self._position, len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


class Input:
    """A file or stream that can be read any number of times."""

    def __init__(self, source: Path | IO[bytes] | IO[str], encoding: str | None = None) -> None:
        """Raises InputError if it cannot be opened, is empty, or has an encoding that cannot be trusted."""
        self._source = source if isinstance(source, Path) else _Spool(source)
        name = str(source) if isinstance(source, Path) else str(getattr(source, "name", "<stream>"))
        # A path that the locale could not decode is still UTF-8, as a rule.
        self.name = _CONTROLS.sub("\ufffd", name.encode(errors="surrogateescape").decode(errors="replace"))
        self.notice: str | None = None
        self.pages: list[Page] = []
        self.position = 0
        """How far the latest pass has got, in the bytes that `size` counts."""
        self._encoding, self._line_end = "utf-8", b"\n"
        try:
            self.size = source.stat().st_size if isinstance(source, Path) else None
            if isinstance(source, Path) and not source.is_file():  # a pipe
                self._source, self.size = _Spool(source.open("rb")), None
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from None

        raw_head = next(self._decompressed(_HEAD_BYTES), b"")
        for magic, kind in _OTHER_ARCHIVES.items():
            if raw_head.startswith(magic):
                raise InputError(f"{self.name}: this is a {kind} file; unpack it or save it as text (gzip is read)")
        self._encoding = _known_encoding(encoding) if encoding else self._detect_encoding(raw_head)
        head = self.head
        if b"\r" in head and b"\n" not in head:
            self._line_end = b"\r"
        if not encoding and _is_doubly_encoded(head):
            raise InputError(
                f"{self.name}: the text is doubly encoded UTF-8 (Ã¼ for ü); export or convert it again, "
                "or read it as it is with --encoding utf-8"
            )

    @property
    def head(self) -> bytes:
        """The start of the content. It is not kept, since a folder may hold thousands of files."""
        return next(self.chunks(_HEAD_BYTES), b"")

    def chunks(self, size: int) -> Iterator[bytes]:
        """The content in UTF-8, without a byte-order mark."""
        decoder = None if self._encoding == "utf-8" else codecs.getincrementaldecoder(self._encoding)()
        line, last = 1, b" "
        for index, chunk in enumerate(self._decompressed(size)):
            is_last = len(chunk) < size
            if decoder:
                try:
                    chunk = decoder.decode(chunk, final=is_last).encode()
                except UnicodeError as error:
                    before = chunk[: getattr(error, "start", 0)]
                    raise InputError(
                        f"{self.name}:{line + before.count(10)}: the text is not valid {self._encoding}; "
                        "name its encoding with --encoding"
                    ) from None
                line += chunk.count(b"\n")
            if not index:
                chunk = chunk.removeprefix(codecs.BOM_UTF8)
            if b"\x1a" in chunk:
                chunk = _END_OF_FILE.sub(b"", last + chunk)[1:].removesuffix(b"\x1a" * is_last)
            last = chunk[-1:] or last
            yield chunk if self._line_end == b"\n" else chunk.replace(b"\r", b"\n")

    @property
    def encoding(self) -> str:
        return self._encoding

    def unchanged(self, size: int) -> Iterator[bytes]:
        """The content as it is, but without compression."""
        return self._decompressed(size)

    def _decompressed(self, size: int) -> Iterator[bytes]:
        done = 0
        try:
            with self._open() as probe:
                is_gzip = probe.read(2) == b"\x1f\x8b"
            with self._open() as raw:
                stream = igzip.IGzipFile(fileobj=raw) if is_gzip else raw
                while chunk := stream.read(size):
                    done += len(chunk)
                    self.position = raw.tell()
                    yield chunk
        except EOFError:
            raise InputError(
                f"{self.name}: the gzip file is cut short at byte {self.size or self.position:,}"
            ) from None
        except (igzip.BadGzipFile, isal_zlib.error) as error:  # type: ignore[misc]
            raise InputError(f"{self.name}: the gzip file is corrupt after {done:,} unpacked bytes: {error}") from None
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror or error}") from None

    def _open(self) -> IO[bytes]:
        return (
            self._source.open("rb") if isinstance(self._source, Path) else io.BufferedReader(_SpoolReader(self._source))
        )

    def _detect_encoding(self, head: bytes) -> str:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if head.startswith(mark):
                return encoding
        for encoding, high, low in (("utf-16-le", head[1:20:2], head[:20:2]), ("utf-16-be", head[:20:2], head[1:20:2])):
            if high and not any(high) and all(low):
                return encoding
        if (declared := _DECLARED_ENCODING.match(head)) and not declared[1].lower().startswith(b"utf"):
            return _known_encoding(declared[1].decode(), f"{self.name}: ")
        # No valid UTF-8 beyond ASCII, and nothing that Western text would not have: what Windows editors save.
        is_no_utf8 = not head.isascii() and head.decode(errors="ignore").isascii()
        if is_no_utf8 and not _ALWAYS_UTF8.search(head) and not _NOT_WESTERN.search(head[:-1]):
            self.notice = "the text is not UTF-8 and is read as Windows-1252; if that is wrong, use --encoding"
            return "cp1252"
        return "utf-8"


def _known_encoding(name: str, where: str = "") -> str:
    if name.lower() in ("marc-8", "marc8"):
        raise UsageError(f"{where}MARC-8 is read in binary MARC 21 wherever the leader names it, without --encoding")
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, UnicodeError):
        raise UsageError(f"{where}there is no encoding {name!r}; examples are utf-8, cp1252 and utf-16") from None
    return codecs.lookup(name).name


def _is_doubly_encoded(head: bytes) -> bool:
    """True if all text beyond ASCII is; single values like that occur in real data, and only get a notice."""
    if not re.search(b"\xc3[\x82-\x90][\xc2\xc5\xc6\xcb\xe2]", head):
        return False
    try:
        text = head.decode(errors="ignore")[:-3]
        b"".join(char.encode("latin-1" if char < "\u0100" else "cp1252") for char in text).decode()
    except UnicodeError:
        return False
    return True
