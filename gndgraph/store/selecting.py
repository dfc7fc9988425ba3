"""This module narrows a source to the records with some numbers, following retired numbers to their successors.

A store or an endpoint is asked for just these records. Files are read once to find them, and once more for each step
of a chain of redirects, and for the names of the persons to whom they link.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from gndgraph.errors import InputError
from gndgraph.formats.rdf.description import Description
from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.link_labels import unnamed_targets
from gndgraph.mapping.links import DirectoryEntry, entry_of, label_key
from gndgraph.mapping.reverse import record_as_target
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.tally import Tally
from gndgraph.sources.batch import Batch
from gndgraph.sources.pieces import Cutting, Origin, Piece
from gndgraph.sources.reading import Reading
from gndgraph.sources.resolver import Remote
from gndgraph.sources.selection import Selection
from gndgraph.store.access import index_of
from gndgraph.store.entries import redirects_of
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index


class _Found(NamedTuple):
    """A found record holds what the selection needs to know of it."""

    status: str
    redirects: list[tuple[str, str]]
    unnamed_targets: set[str]
    entry: DirectoryEntry


def _found(description: Description) -> _Found:
    entry = entry_of(record_as_target(description), description.iri)
    return _Found(description.status, redirects_of(description), unnamed_targets(description), entry)


@dataclass
class _Search:
    reading: Reading
    index: Index | None
    records: dict[str, _Found] = field(default_factory=dict)
    successors: dict[str, str] = field(default_factory=dict)
    sought: set[str] = field(default_factory=set)

    def look_up(self, iris: Iterable[str]) -> None:
        if not (new := frozenset(iris) - self.sought):
            return
        self.sought |= new
        if index := self.index:
            index.need(new)
            self.successors |= {iri: successor for iri in new if (successor := index.successor(iri))}
            self.records |= {each.iri: _found(each) for each in map(index.description, new) if each}
            return
        silent = replace(self.reading.resolver, notify=lambda _: None)  # the pass that counts will say the same
        search = self.reading.narrowed(Selection(new, {}, by_former_numbers=True))
        search.resolver = silent
        for found in search.run(_found_in, passes.SELECTING):
            for iri, record in found.items():
                # Of two versions, a redirect or deletion is the later one.
                if iri not in self.records or record.status != "live":
                    self.records[iri] = record
                self.successors |= record.redirects

    def current(self, iri: str) -> str:
        """Return the IRI at the end of the redirects that are known so far. A record that is no redirect has none."""
        seen = set()
        while iri not in seen and iri in self.successors:
            if iri in self.records and self.records[iri].status != "redirect":
                break
            seen.add(iri)
            iri = self.successors[iri]
        return iri

    def resolved(self, iris: Sequence[str]) -> list[str]:
        while not (self.sought | self.records.keys()).issuperset(current := list(map(self.current, iris))):
            self.look_up(current)
        return current

    def is_live(self, iri: str) -> bool:
        return iri in self.records and self.records[iri].status == "live"


def _found_in(batch: Batch) -> dict[str, _Found]:
    return {each.iri: _found(each) for each in batch.descriptions}


def selected(reading: Reading, numbers: Sequence[str]) -> Reading:
    """Return a reading of only the records with these numbers, or IRIs of drafts, and tell which are not there.

    Raises InputError if the source has none of them.
    """
    if not (reading.is_only(StoreFolder) or reading.is_only(Remote)):
        return reading.narrowed(_selection(_Search(reading, None), numbers)[0])
    with index_of(reading) as index:
        selection, in_order = _selection(_Search(reading, index), numbers)
    return reading.narrowed(selection, [_FromIndex(replace(reading), in_order)])


def _selection(search: _Search, numbers: Sequence[str]) -> tuple[Selection, list[str]]:
    asked = list(dict.fromkeys(each if "://" in each else iri_of(each) for each in numbers))
    current = search.resolved(asked)
    for iri, now in zip(asked, current, strict=True):
        number, successor = number_of(iri) or iri, number_of(now) or now
        if not search.is_live(now):
            id = "selection.deleted" if now in search.records else "selection.not-found"
            name = number if now == iri else Message("selection.with-successor", number=number, successor=successor)
            search.reading.notify(Notice(Message(id, number=name)))
        elif now != iri:
            search.reading.notify(Notice(Message("selection.retired", number=number, successor=successor), kind="info"))
    if not (live := list(dict.fromkeys(filter(search.is_live, current)))):
        raise InputError(Message("selection.none", count=len(asked)))
    targets = sorted({iri_of(number) for iri in live for number in search.records[iri].unnamed_targets} - set(live))
    names = {
        label_key(number_of(iri) or ""): [search.records[now].entry._replace(iri=iri)]
        for iri, now in zip(targets, search.resolved(targets), strict=True)
        if search.is_live(now) and search.records[now].entry.label
    }
    return Selection(frozenset(live), names), live


@dataclass
class _FromIndex(Origin):
    """This source gives some records of a store or an endpoint, without reading the others."""

    whole: Reading
    iris: list[str]

    @property
    def name(self) -> str:
        return self.whole.open()[0].name

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        waiting = iter(self.iris)
        with index_of(self.whole) as index:
            while some := list(islice(waiting, cutting.batch_records)):
                index.need(some)
                yield Piece(self.name, len(some), partial(_given, list(filter(None, map(index.description, some)))))


def _given(descriptions: list[Description], _tally: Tally) -> list[Description]:
    return descriptions
