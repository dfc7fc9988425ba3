"""This module opens files and streams as UTF-8, whatever their compression and encoding."""

import errno
import io
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from isal import igzip, isal_zlib

from gndgraph.errors import InputError
from gndgraph.formats.encodings import as_utf8, decoded_head
from gndgraph.formats.syntax.envelopes import Page
from gndgraph.messages import Message, located

_HEAD_BYTES = 1 << 18
_OTHER_ARCHIVES = {b"PK\x03\x04": "", b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")


class _Spool:
    """A spool copies what it reads from a stream to a temporary file, since some work needs a second pass."""

    def __init__(self, stream: IO[bytes] | IO[str]) -> None:
        # `read` would go on waiting for a silent pipe although Ctrl-C came between two of its parts.
        self._read = stream.read1 if type(stream) is io.BufferedReader else stream.read
        self._copy = tempfile.TemporaryFile()  # noqa: SIM115 - closed with this object
        weakref.finalize(self, self._copy.close)

    def read_at(self, position: int, size: int) -> bytes:
        # The first read must give the two bytes by which gzip is known, even if a pipe has only one so far.
        while self._copy.seek(0, io.SEEK_END) < max(position + 1, 2) and (data := self._read(size)):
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


class RawInput:
    """A raw input gives the bytes of a file or stream any number of times. Raises InputError if the file is missing."""

    def __init__(self, source: Path | IO[bytes] | IO[str], unnamed: str = "<stream>") -> None:
        self._source = source if isinstance(source, Path) else _Spool(source)
        name = str(source) if isinstance(source, Path) else str(getattr(source, "name", unnamed))
        # A path that the locale could not decode is still UTF-8, as a rule.
        self.name = _CONTROLS.sub("\ufffd", name.encode(errors="surrogateescape").decode(errors="replace"))
        self.position = 0
        """The latest pass has read up to this position, in the bytes that `size` counts."""
        try:
            self.size = source.stat().st_size if isinstance(source, Path) else None
            if isinstance(source, Path) and not source.is_file():  # a pipe
                self._source, self.size = _Spool(source.open("rb")), None
        except OSError as error:
            raise unreadable(self.name, error) from None

    def copy_to(self, copy: Path) -> None:
        """Read from a copy of the file from now on, under the same name. A stream has its spool already."""
        if isinstance(self._source, Path):
            self._source = shutil.copyfile(self._source, copy)

    def open(self) -> io.BufferedReader:
        if isinstance(self._source, Path):
            return self._source.open("rb")
        return io.BufferedReader(_SpoolReader(self._source))

    def decompressed(self, size: int) -> Iterator[bytes]:
        """Yield the bytes in chunks of this size, and unpack gzip on the way."""
        done = 0
        try:
            with self.open() as raw:
                stream = igzip.IGzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
                while chunk := stream.read(size):
                    done += len(chunk)
                    self.position = raw.tell()
                    yield chunk
        except EOFError:
            byte = self.size or self.position
            raise InputError(located(self.name, Message("encodings.gzip-cut-short", byte=byte))) from None
        except (igzip.BadGzipFile, isal_zlib.error) as error:  # type: ignore[misc]
            raise InputError(located(self.name, Message("encodings.gzip-corrupt", size=done, reason=error))) from None
        except OSError as error:
            raise unreadable(self.name, error) from None


class Input:
    """An input gives the text of a file or stream in UTF-8, any number of times."""

    def __init__(self, source: RawInput | Path | IO[bytes] | IO[str], encoding: str | None = None) -> None:
        """Read the head. Raises InputError if that fails, or shows an archive or doubly encoded text."""
        self.raw = source if isinstance(source, RawInput) else RawInput(source)
        self.name = self.raw.name
        self.pages: list[Page] = []
        raw_head = next(self.raw.decompressed(_HEAD_BYTES), b"")
        for magic, kind in _OTHER_ARCHIVES.items():
            if raw_head.startswith(magic):
                kind = kind or Message("encodings.zip-or-office")
                raise InputError(located(self.name, Message("encodings.archive", kind=kind)))
        head, self.encoding, self.notice = decoded_head(raw_head, _HEAD_BYTES, encoding, self.name)
        self.exact_encoding = self.encoding.removesuffix("-sig")
        """This codec keeps a byte-order mark as a character, so that text can be written back as it came."""
        if self.exact_encoding in ("utf-16", "utf-32"):
            self.exact_encoding += "-be" if raw_head.startswith((b"\xfe\xff", b"\0")) else "-le"
        self._ends_lines_with_cr = b"\r" in head and b"\n" not in head
        self._head: bytes | None = head.replace(b"\r", b"\n") if self._ends_lines_with_cr else head

    @property
    def head(self) -> bytes:
        """The head is the start of the text, by which the format is recognised."""
        return next(self.chunks(_HEAD_BYTES), b"") if self._head is None else self._head

    def forget_head(self) -> None:
        """Free the memory that the head takes. It is then read again whenever it is needed."""
        self._head = None

    def unchanged(self, size: int) -> Iterator[bytes]:
        """Yield the content in its own encoding, but without compression."""
        return self.raw.decompressed(size)

    def chunks(self, size: int) -> Iterator[bytes]:
        """Yield the text in UTF-8, without a byte-order mark."""
        for chunk in as_utf8(self.raw.decompressed(size), size, self.encoding, self.name):
            yield chunk.replace(b"\r", b"\n") if self._ends_lines_with_cr else chunk


def unreadable(name: str, error: OSError) -> InputError:
    """Return the error for a file that cannot be read, with the usual reasons in the user's language."""
    is_usual = error.errno in (errno.ENOENT, errno.EACCES, errno.EISDIR, errno.ENOTDIR)
    reason = Message(f"tables.file-{errno.errorcode[error.errno or 0].lower()}") if is_usual else error.strerror
    return InputError(located(name, reason or error))
