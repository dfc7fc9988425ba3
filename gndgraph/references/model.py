"""This module has what the readers hand to the judge, and what the judge hands back to them for a repair."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from gndgraph.matching.dates import Life, When
from gndgraph.matching.facts import Name

Setting = Literal["heading", "list", "text"]
"""A name is a catalogue's copy of the heading, an entry in a list or register, or words in running text."""


class Letter(NamedTuple):
    """A letter was written between these dates, of which one may be missing."""

    earliest: When | None
    latest: When | None
    is_writer: bool


class Mention(NamedTuple):
    """A mention is what one place says of a person. Equal mentions are judged only once."""

    name: str
    written: str = ""
    """The number as it is written, with its prefix. It is empty if the name is not linked."""
    number: str = ""
    is_misspelt: bool = False
    setting: Setting = "list"
    forms: tuple[str | Name, ...] = ()
    """The names to compare with the record's. If there is none, any name fits."""
    life: Life | str = ""
    other_numbers: tuple[str, ...] = ()
    """The further GND numbers of the same field."""
    letter: Letter | None = None
    is_subject: bool = False


class Occurrence(NamedTuple):
    """An occurrence is a mention at its place in a file."""

    mention: Mention
    line: int
    field: str
    record: str | None = None
    address: Any = None
    """The reader's own note of where the number stands."""


class AuthorizedHeading(NamedTuple):
    """An authorized heading has the parts of a name that MARC 21 tells apart."""

    indicator: str
    """The first indicator is 0 for a personal name, 1 for a surname and 3 for a family."""
    name: str
    prefix: str
    numbering: str
    addition: str
    years: str


class Repair(NamedTuple):
    """A repair gives a place this number, and a title this heading too, if there is one."""

    number: str
    heading: AuthorizedHeading | None = None


class Change(NamedTuple):
    """A change puts new bytes in the place of those between two offsets of a file."""

    start: int
    end: int
    new: bytes


def with_changes(raw: bytes, changes: Iterable[Change]) -> bytes:
    """Return the bytes with the changes, which do not overlap."""
    pieces, done = [], 0
    for start, end, new in sorted(changes):
        pieces += [raw[done:start], new]
        done = end
    return b"".join(pieces) + raw[done:]


class CannotRepairError(Exception):
    """A place has to stay as it is. The message says why."""


class Part:
    """A part is a title record, an element or a row. The parts of a file come in order, and do not overlap."""

    occurrences: Sequence[Occurrence]
    raw: bytes
    offset: int
    """The part's bytes start at this offset of the file."""

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        """Note a repair, and return the text of the place before and after it. Raises CannotRepairError."""
        raise NotImplementedError

    def rewritten(self) -> bytes:
        """Return the part's bytes with all repairs that were noted."""
        raise NotImplementedError
