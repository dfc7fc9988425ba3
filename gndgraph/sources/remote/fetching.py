"""This module gets records from a service by number or by search, each once, and accounts for every number."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from gndgraph.errors import InputError, UsageError
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice, Notify

NUMBERS_A_REQUEST = 50


class Hit(NamedTuple):
    """A hit is a record as the service gave it."""

    data: bytes
    number: str = ""
    former_numbers: tuple[str, ...] = ()
    successors: tuple[str, ...] = ()
    """The record is redirected to this number, or split into these."""
    is_deleted: bool = False
    is_split: bool = False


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


@dataclass
class Fetched:
    """This class tells what `fetch` got. `faults` counts how often the service said it could not give a record."""

    records: int = 0
    missing: list[str] = field(default_factory=list)
    redirected: dict[str, str] = field(default_factory=dict)
    """Each retired number maps to the number of the record that was fetched in its place."""
    deleted: list[str] = field(default_factory=list)
    faults: int = 0
    split: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Each split number maps to the numbers that its record names. Those records are fetched too."""


class Fetching:
    def __init__(self, lookup: Lookup, notify: Notify, progress: Callable[[int, float | None], None]) -> None:
        self.fetched = Fetched()
        self._lookup, self._notify, self._progress = lookup, notify, progress
        self._written: set[str] = set()

    def file(self, numbers: Iterable[str], search: str | None) -> Iterator[bytes]:
        yield self._lookup.start
        searched = () if search is None else self._lookup.search(search)
        yield from self._by_number(list(dict.fromkeys(numbers)))
        for count, hit in enumerate(searched, 1):
            yield self._once(hit)
            self._progress(self.fetched.records, min(count / self._lookup.total, 0.99) if self._lookup.total else None)
        self._progress(self.fetched.records, 1)
        self.fetched.faults = self._lookup.faults
        if self.fetched.faults and not self.fetched.records:
            raise InputError(Message("remote.nothing-given"))
        yield self._lookup.end

    def _by_number(self, numbers: list[str]) -> Iterator[bytes]:
        """Yield the records with these numbers. The numbers that redirects lead to are appended to the list."""
        known, done = set(numbers), 0
        while some := numbers[done : done + NUMBERS_A_REQUEST]:
            faults, hits = self._lookup.faults, list(self._lookup.by_number(some))
            yield from (self._once(hit) for hit in hits if not hit.number)
            for number in some:
                own = (hit for hit in hits if hit.number == number)
                hit = next(own, None) or next((hit for hit in hits if number in hit.former_numbers), None)
                self._account_for(number, hit, may_exist=self._lookup.faults > faults)
                if hit:
                    yield self._once(hit)
                    numbers += [each for each in dict.fromkeys(hit.successors) if each not in known]
                    known.update(hit.successors)
            done += len(some)
            self._progress(self.fetched.records, min(done / len(numbers), 0.99))

    def _account_for(self, number: str, hit: Hit | None, *, may_exist: bool) -> None:
        if not hit:
            self.fetched.missing.append(number)
            self._notify(Notice(Message("remote.not-given" if may_exist else "remote.not-found", number=number)))
        elif hit.is_split:
            self.fetched.split[number] = hit.successors
            id = "remote.split-into" if hit.successors else "remote.split"
            self._notify(Notice(Message(id, number=number, successors=hit.successors)))
        elif hit.is_deleted:
            self.fetched.deleted.append(number)
            self._notify(Notice(Message("remote.deleted", number=number)))
        elif (current := next(iter(hit.successors), hit.number)) != number:
            self.fetched.redirected[number] = current
            self._notify(Notice(Message("remote.retired", number=number, successor=current)))

    def _once(self, hit: Hit) -> bytes:
        if hit.number and hit.number in self._written:
            return b""
        self._written.add(hit.number)
        self.fetched.records += 1
        return hit.data
