"""This module gives the bytes of a user's file so that every one of them can be written back."""

import codecs
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import IO

from gndgraph.errors import InputError
from gndgraph.formats.inputs import Input, RawInput
from gndgraph.formats.tables.reading import TableFile
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice, Notify

_CHUNK_BYTES, _HEAD_BYTES = 1 << 20, 1 << 16
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class UserFile:
    """A user's file can be read any number of times. Offsets count its text in UTF-8, with any byte-order mark."""

    def __init__(self, source: Path | IO[bytes] | IO[str], encoding: str | None, notify: Notify) -> None:
        """Raises InputError if the file cannot be opened."""
        self.raw = RawInput(source)
        self.name, self.named_encoding, self.notify = self.raw.name, encoding, notify
        self.path = source if isinstance(source, Path) and source.is_file() else None
        self.damaged = 0
        self.frame: tuple[bytes, bytes] | None = None
        """The frame stands before and after a selection of the records. A document has none, and stays whole."""
        self.is_workbook = next(self.raw.decompressed(4), b"") in _WORKBOOK_STARTS
        self.sheet = ""
        """Changes to a workbook count the bytes of this member of its archive."""
        self.replaced_members: dict[str, bytes] = {}
        self.codec, self.notice = "utf-8", None
        if not self.is_workbook:
            content = Input(self.raw, encoding)
            self.codec, self.notice = content.exact_encoding, content.notice

    def as_table(self) -> TableFile:
        """Return the file in a form that the reader of tables takes."""
        if self.path:
            return self.path
        stream = self.raw.open()
        stream.raw.name = self.name  # type: ignore[attr-defined]
        return stream

    def chunks(self, size: int = _CHUNK_BYTES) -> Iterator[bytes]:
        return self._recoded(self.raw.decompressed(size), self.codec, "utf-8")

    def encoded(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield text that `chunks` gave, or a changed copy of it, in the file's own encoding."""
        return self._recoded(chunks, "utf-8", self.codec)

    def _recoded(self, chunks: Iterable[bytes], source: str, target: str) -> Iterator[bytes]:
        if source == target:
            yield from chunks
            return
        try:
            for text in codecs.iterdecode(chunks, source, "surrogateescape"):
                yield text.encode(target, "surrogateescape")
        except UnicodeError:
            raise InputError(located(self.name, Message("encodings.invalid", encoding=self.codec))) from None

    @cached_property
    def head(self) -> bytes:
        return next(self.chunks(_HEAD_BYTES), b"")

    def ended_by(self, terminator: bytes) -> Iterator[tuple[int, bytes]]:
        """Yield the offset and bytes of each record. The bytes end in the terminator, unless the file breaks off."""
        offset, rest = 0, b""
        for chunk in self.chunks():
            *whole, rest = (rest + chunk).split(terminator)
            for raw in whole:
                yield offset, raw + terminator
                offset += len(raw) + 1
            if len(rest) > limits.RECORD_BYTES:
                raise limits.too_long(self.name)
        if rest:
            yield offset, rest

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """Yield the offset and bytes of each line, with its end."""
        for offset, raw in self.ended_by(b"\r" if b"\r" in self.head and b"\n" not in self.head else b"\n"):
            for line in raw.splitlines(keepends=True):
                yield offset, line
                offset += len(line)

    def damage(self, line: int, reason: str) -> None:
        self.damaged += 1
        self.notify(Notice(reason, self.name, line, "damage"))
