"""This module defines what all services that records are fetched from have in common."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from gndgraph.errors import UsageError
from gndgraph.messages import Message

NUMBERS_A_REQUEST = 50


class Hit(NamedTuple):
    """A hit is a record as the service gave it."""

    data: bytes
    number: str = ""
    former_numbers: tuple[str, ...] = ()
    successor: str = ""
    """A redirect leads to the record with this number."""
    is_deleted: bool = False


class Lookup(Protocol):
    format: str
    start: bytes
    end: bytes
    """A file of the service's records stands between `start` and `end`."""
    faults: int
    """The service has said this many times that it could not give a record."""
    total: int | None
    """The latest search has this many hits, if the service tells."""

    def by_number(self, numbers: Sequence[str]) -> Iterator[Hit]: ...

    def search(self, text: str) -> Iterator[Hit]:
        """Yield the persons and families that have all the words."""


def quoted_words(text: str, special: str) -> list[str]:
    """Return each word in quotation marks, with a backslash before the `special` characters of the query language."""
    words = [word.strip(",;:()") for word in unicodedata.normalize("NFC", text).split() if any(map(str.isalnum, word))]
    if not words:
        raise UsageError(Message("remote.search-without-words"))
    escapes = str.maketrans({char: "\\" + char for char in '\\"' + special})
    return ['"' + "".join(filter(str.isprintable, word)).translate(escapes) + '"' for word in words]
