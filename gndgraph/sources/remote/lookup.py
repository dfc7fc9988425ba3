"""What the services that records are fetched from have in common."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from gndgraph.errors import UsageError
from gndgraph.messages import Message

NUMBERS_A_REQUEST = 50


class Hit(NamedTuple):
    """A record as the service gave it."""

    data: bytes
    number: str = ""
    former_numbers: tuple[str, ...] = ()
    successor: str = ""
    """Of a redirect."""
    is_deleted: bool = False


class Lookup(Protocol):
    format: str
    start: bytes
    end: bytes
    """Of a file of its records."""
    faults: int
    """How often the service has said that it could not give a record."""
    total: int | None
    """The hits of the latest search, if the service tells."""

    def by_number(self, numbers: Sequence[str]) -> Iterator[Hit]: ...

    def search(self, text: str) -> Iterator[Hit]:
        """The persons and families that have all the words."""


def quoted_words(text: str, special: str) -> list[str]:
    """Each word in quotation marks, with a backslash before the characters that the query language would obey."""
    words = [word.strip(",;:()") for word in unicodedata.normalize("NFC", text).split() if any(map(str.isalnum, word))]
    if not words:
        raise UsageError(Message("remote.search-without-words"))
    escapes = str.maketrans({char: "\\" + char for char in '\\"' + special})
    return ['"' + "".join(filter(str.isprintable, word)).translate(escapes) + '"' for word in words]
