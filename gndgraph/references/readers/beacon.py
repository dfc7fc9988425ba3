"""This module reads and repairs BEACON files, which have a number at the start of each line."""

import re
from collections.abc import Iterator

from gndgraph.errors import InputError
from gndgraph.formats.records.text import clean
from gndgraph.messages import Message
from gndgraph.references.model import Change, Mention, Occurrence, Part, Repair
from gndgraph.references.spellings import Spelling, linked, respelt, spelling_of
from gndgraph.references.user_file import UserFile

_HEADER = re.compile(rb"(?mi)^(?:\xef\xbb\xbf)?\s*#\s*(?:FORMAT:?\s*(?:[GP]ND-)?BEACON|(?:PREFIX|TARGET):)")
_PREFIX = re.compile(rb"(?mi)^\s*#\s*PREFIX:?\s*(\S+)")
_NO_NAME = re.compile(r"\d|https?:")


def is_beacon(head: bytes) -> bool:
    return bool(_HEADER.search(head.replace(b"\r", b"\n")))


class _Link(Part):
    def __init__(self, raw: bytes, offset: int, line: int, spelling: Spelling, name: str) -> None:
        self._raw, self._new, self._offset, self._spelling = raw, raw, offset, spelling
        # The second token may as well be the title of a page, so it is read like running text.
        mentions = linked(Mention(name, setting="text", forms=(name,) if name else ()), [spelling])
        self.occurrences = [Occurrence(each, line, "source") for each in mentions]

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        source, bar, rest = self._raw.partition(b"|")
        self._new = respelt(source, [self._spelling], self._spelling.number, repair.number) + bar + rest
        return self._raw.decode(errors="replace").strip(), self._new.decode(errors="replace").strip()

    def change(self) -> Change:
        return Change(self._offset, self._offset + len(self._raw), self._new)


def read(file: UserFile) -> Iterator[Part]:
    prefix = _PREFIX.search(file.head.replace(b"\r", b"\n"))
    if prefix and not re.search(rb"(?i)d-nb\.|[gp]nd", prefix[1]):
        raise InputError(Message("references.other-beacon", file=file.name, prefix=prefix[1].decode(errors="replace")))
    header = b""
    for line, (offset, raw) in enumerate(file.lines(), 1):
        source, *others = (each.strip() for each in raw.decode(errors="replace").lstrip("\ufeff").split("|"))
        if source.startswith("#") or not source.strip("\x1a"):
            header += b"" if file.frame else raw
            continue
        file.frame = file.frame or (header, b"")
        name = clean(others[0]) if others and not _NO_NAME.match(others[0]) else ""
        yield _Link(raw, offset, line, spelling_of(source, may_be_bare=True) or Spelling(source, source), name)
