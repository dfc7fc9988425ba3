"""What a worker does first: it turns pieces of input into descriptions."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from gndgraph.batches.directory import Scanned
from gndgraph.identifiers import iri_of
from gndgraph.mapping import links
from gndgraph.mapping.record import describe
from gndgraph.mapping.reverse import record_of
from gndgraph.rdf.description import Description
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.sources.pieces import Piece
from gndgraph.tally import Tally

T = TypeVar("T")
Pieces = dict[int, Piece]
"""Those of one batch, by their number in the whole input."""


@dataclass
class Batch:
    descriptions: list[Description] = field(default_factory=list)
    records: list[Record | None] = field(default_factory=list)
    """The record behind each description; None where the source was RDF."""
    places: list[links.Place] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)


@dataclass
class Done(Generic[T]):
    result: T
    tally: Tally


class Questions:
    """A batch cannot be mapped until the rest of the input has been scanned."""


@contextmanager
def _without_collector() -> Iterator[None]:
    """A batch makes millions of objects and no cycles; looking for cycles among them would cost a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collector()
def process(work: Callable[[Batch], T], pieces: Pieces, answers: links.Answers | None) -> Done[T] | Questions:
    tally = Tally()
    items = list(_read(pieces, tally))
    wanted = [(place, item) for place, item in items if _is_wanted(item, tally)]
    if answers is None and _questions(wanted):
        return Questions()
    batch = Batch(tally=tally)
    for place, item in wanted:
        record = item if isinstance(item, Record) else None
        description = _mapped(item, place, answers or {}, tally) if isinstance(item, Record) else item
        tally.mapped += 1
        tally.redirects += description.status == "redirect"
        tally.deletions += description.status == "deleted"
        tally.plain += not record and not description.has_catalogue_layer
        batch.descriptions.append(description)
        batch.records.append(record)
        batch.places.append(place)
    return Done(work(batch), tally)


def _questions(items: list[tuple[links.Place, Record | Description]]) -> set[str]:
    records = ((place, item) for place, item in items if isinstance(item, Record) and item.is_person_or_family)
    return {key for place, record in records for key in links.questions(record, place)}


def _read(pieces: Pieces, tally: Tally) -> Iterator[tuple[links.Place, Record | Description]]:
    for number, piece in pieces.items():
        for index, item in enumerate(piece.read(tally)):
            if isinstance(item, DamagedRecordError):
                tally.damage(piece.file, item.line, item.reason)
            else:
                yield links.Place(number, index), item


def _is_wanted(item: Record | Description, tally: Tally) -> bool:
    if isinstance(item, Record) and not item.is_person_or_family:
        tally.skipped_types[item.type] += 1
        for line, text in item.notices:
            tally.note(item.file, line, text)
        return False
    return True


def _mapped(record: Record, place: links.Place, answers: links.Answers, tally: Tally) -> Description:
    description = describe(record, links.own_iri(record, place, answers), answers)
    if record.unmapped:
        tally.unmapped.update(record.unmapped)
    for line, text in record.notices:
        tally.note(record.file, line, text)
    return description


@_without_collector()
def scan(pieces: Pieces) -> Scanned:
    items = list(_read(pieces, Tally()))
    scanned = Scanned(min(pieces), _questions(items), [])
    for place, item in items:
        record = item if isinstance(item, Record) else record_of(item)
        if isinstance(item, Description):
            scanned.targets.append((list(links.keys_of(record, None)), links.entry_of(record, item.iri), False))
        elif record.number or record.is_person_or_family:
            name = iri_of(record.number) if record.number else links.draft_name(record)
            keys = list(links.keys_of(record, place))
            scanned.targets.append((keys, links.entry_of(record, name), not record.number))
    return scanned
