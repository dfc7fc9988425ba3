"""This module reads and repairs BEACON files.

After a header of lines with `#`, each line is a link: `number|annotation|target`. Only the number is required. The
annotation is usually a count of hits, a person's name or the title of a page.
"""

import re
from collections.abc import Iterator

from gndgraph.errors import InputError
from gndgraph.formats.records.text import clean
from gndgraph.messages import Message
from gndgraph.references.model import Mention, Occurrence, Part, Repair
from gndgraph.references.spellings import Spelling, linked, respelt, spelling_of
from gndgraph.references.user_file import UserFile

_HEADER = re.compile(rb"(?mi)^(?:\xef\xbb\xbf)?\s*#\s*(?:FORMAT:?\s*(?:[GP]ND-)?BEACON|(?:PREFIX|TARGET):)")
_PREFIX = re.compile(rb"(?mi)^\s*#\s*PREFIX:?\s*(\S+)")
_COUNT_OR_URL = re.compile(r"\d|https?:")
_FIELD = "source"
"""The BEACON specification calls the number at the start of a line the source of its link."""


def is_beacon(head: bytes) -> bool:
    return bool(_HEADER.search(head.replace(b"\r", b"\n")))


class _Link(Part):
    """A link is one line of a BEACON file, of which only the number is ever repaired."""

    def __init__(self, raw: bytes, offset: int, line: int) -> None:
        self.raw, self._new, self.offset = raw, raw, offset
        number, annotation, *_ = (each.strip() for each in f"{_text(raw)}|".split("|"))
        # Text that is no number in any spelling is kept as it is, and will be reported as invalid.
        self._spelling = spelling_of(number, may_be_bare=True) or Spelling(written=number, number=number)
        name = "" if _COUNT_OR_URL.match(annotation) else clean(annotation)
        # The annotation need not be a name, so it is judged as leniently as the running text of an edition.
        mention = Mention(name, setting="text", forms=(name,) if name else ())
        self.occurrences = [Occurrence(each, line, _FIELD) for each in linked(mention, [self._spelling])]

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        number, bar, rest = self.raw.partition(b"|")
        self._new = respelt(number, [self._spelling], self._spelling.number, repair.number) + bar + rest
        return _text(self.raw), _text(self._new)

    def rewritten(self) -> bytes:
        return self._new


def _text(line: bytes) -> str:
    """Return a line without its end, a byte-order mark, and the character with which DOS ends a file."""
    return line.decode(errors="replace").strip("\ufeff\x1a \t\r\n")


def read(file: UserFile) -> Iterator[Part]:
    """Yield the links. Raises InputError if the header says that the numbers are another authority file's."""
    prefix = _PREFIX.search(file.head.replace(b"\r", b"\n"))
    if prefix and not re.search(rb"(?i)d-nb\.|[gp]nd", prefix[1]):
        raise InputError(Message("references.other-beacon", file=file.name, prefix=prefix[1].decode(errors="replace")))
    header = b""
    for line, (offset, raw) in enumerate(file.lines(), 1):
        if _text(raw)[:1] not in ("", "#"):
            file.frame = file.frame or (header, b"")
            yield _Link(raw, offset, line)
        elif not file.frame:
            header += raw
