"""This module does a worker's first step: it turns a batch of pieces into descriptions."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeGuard, TypeVar

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.reading import SOMETHING_ELSE
from gndgraph.formats.rdf.target_labels import Label, OtherEntity
from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.identifiers import iri_of
from gndgraph.mapping import links
from gndgraph.mapping.drafts import draft_name
from gndgraph.mapping.link_labels import unnamed_targets, with_names
from gndgraph.mapping.record import describe
from gndgraph.mapping.reverse import record_as_target
from gndgraph.runtime.tally import Tally
from gndgraph.sources.name_directory import Scanned
from gndgraph.sources.pieces import Piece
from gndgraph.sources.selection import NOT_SELECTED, Selection

T = TypeVar("T")
Pieces = dict[int, Piece]
"""The pieces of one batch are keyed by their number in the whole input."""
Item = Record | Description | Label
_Target = tuple[list[str], links.DirectoryEntry]
Items = list[tuple[links.Place, Item]]


@dataclass
class Batch:
    descriptions: list[Description] = field(default_factory=list)
    records: list[Record | None] = field(default_factory=list)
    """Each description was made from the record at the same position, which is None if the source was RDF."""
    places: list[links.Place] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    """Work that drops something counts it here."""
    answers: links.Answers | None = None
    other_entities: list[OtherEntity] = field(default_factory=list)
    """The batch also had these places, subjects and the like, which are not mapped."""

    def record_numbered(self, number: str) -> links.DirectoryEntry | None:
        """Return the entry of the record with this number. If there is no directory yet, the batch is done again."""
        if self.answers is None:
            raise _NeedsDirectoryError
        return next(iter(self.answers.get(links.number_key(number), ())), None)


@dataclass
class BatchResult(Generic[T]):
    result: T
    tally: Tally
    lacks_names: bool = False
    """Some links have no name, so the batch is worth doing again if the input has names for them."""


class NeedsDirectory:
    """This outcome says that a batch cannot be mapped until the whole input has been scanned for names."""


class _NeedsDirectoryError(Exception):
    pass


@contextmanager
def without_collector() -> Iterator[None]:
    """Pause the garbage collector. A batch makes no cycles, and looking for them would cost a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_collector()
def process(
    work: Callable[[Batch], T], pieces: Pieces, answers: links.Answers | None
) -> BatchResult[T] | NeedsDirectory:
    tally = Tally()
    others: list[OtherEntity] = []
    items = read_items(pieces, tally, others.append)
    if answers is None and _required_lookups(items):
        return NeedsDirectory()
    if answers and (selection := next(iter(pieces.values())).selection):
        items = _without_other_drafts(items, answers, selection, tally)
    batch = mapped_batch(items, answers, tally)
    skipped = (item for _, item in items if isinstance(item, Record) and item.number and not item.is_person_or_family)
    batch.other_entities = others + [OtherEntity(iri_of(each.number), (each.type,)) for each in skipped]
    mapped = zip(batch.records, batch.descriptions, strict=True)
    lacks_names = answers is None and any(unnamed_targets(record or description) for record, description in mapped)
    try:
        return BatchResult(work(batch), tally, lacks_names)
    except _NeedsDirectoryError:
        return NeedsDirectory()


def _without_other_drafts(items: Items, answers: links.Answers, selection: Selection, tally: Tally) -> Items:
    """Return the items without the drafts that are not selected, now that the answers give their IRIs."""
    others = {place for place, _ in items if any(x.iri not in selection.iris for x in answers.get(place.key, ()))}
    tally.skipped_types.update([NOT_SELECTED] * len(others))
    return [(place, item) for place, item in items if place not in others]


def read_items(pieces: Pieces, tally: Tally, on_other_entity: Callable[[OtherEntity], None] = lambda _: None) -> Items:
    items: Items = []
    for number, piece in pieces.items():
        for index, item in enumerate(piece.read(tally)):
            if isinstance(item, DamagedRecordError):
                tally.damage(piece.file, item.line, item.reason)
            elif isinstance(item, OtherEntity):
                on_other_entity(item)
            elif not (piece.selection and _is_person_or_family(item)):
                items.append((links.Place(number, index), item))
            elif piece.selection.may_have(item):
                items.append((links.Place(number, index), piece.selection.named(item)))
            else:
                tally.skipped_types[NOT_SELECTED] += 1
    return items


def _is_person_or_family(item: Item) -> TypeGuard[Record | Description]:
    return isinstance(item, Description) or (isinstance(item, Record) and item.is_person_or_family)


def mapped_batch(items: Items, answers: links.Answers | None, tally: Tally) -> Batch:
    """Return a batch with a description of each person and family among the items, and count the other items."""
    batch, known = Batch(tally=tally, answers=answers), answers or {}
    for place, read in items:
        if not (item := _wanted(read, known, tally)):
            continue
        record = item if isinstance(item, Record) else None
        description = describe_item(item, links.own_iri(item, place, known) if isinstance(item, Record) else "", known)
        if record:
            _pass_on_notices(record, tally)
            tally.unmapped.update(record.unmapped)
        tally.mapped += 1
        tally.redirects += description.status == "redirect"
        tally.deletions += description.status == "deleted"
        tally.recent += description.modified >= "2017"
        tally.plain += not record and not description.has_catalogue_layer
        batch.descriptions.append(description)
        batch.records.append(record)
        batch.places.append(place)
    return batch


def describe_item(item: Record | Description, iri: str, answers: links.Answers) -> Description:
    """Return the description of an item. `iri` is used only for a record, since a description has its own."""
    if isinstance(item, Record):
        return describe(item, iri, answers)
    return with_names(item, answers) if answers else item


def _wanted(item: Item, answers: links.Answers, tally: Tally) -> Record | Description | None:
    if isinstance(item, Label):
        if not item.is_bare or links.linked_key(item.number) in answers:
            return None
        if not item.otherwise:
            tally.unmapped[SOMETHING_ELSE] += 1
        return item.otherwise
    if isinstance(item, Record) and not item.is_person_or_family:
        tally.skipped_types[item.type] += 1
        _pass_on_notices(item, tally)
        return None
    return item


def _pass_on_notices(record: Record, tally: Tally) -> None:
    for line, text in record.notices:
        tally.note(record.file, line, text)


def _required_lookups(items: Items) -> set[str]:
    """Return the keys that must be looked up in the directory before these items can be mapped."""
    keys = set[str]()
    for place, item in items:
        if isinstance(item, Record) and item.is_person_or_family:
            keys.update(links.questions(item, place))
        elif isinstance(item, Label) and item.is_bare:
            keys.add(links.linked_key(item.number))
    return keys


def lookup_keys_of(item: Item) -> set[str]:
    """Return the keys to look up for the links of a person or family: their targets, and the targets' names."""
    if not _is_person_or_family(item):
        return set()
    keys = set(map(links.label_key, unnamed_targets(item)))
    return keys.union(links.link_questions(item)) if isinstance(item, Record) else keys


def targets_of(item: Item, iri: str = "", place: links.Place | None = None) -> list[_Target]:
    """Return the directory entries of an item, each with its keys. `iri` is used for a draft, which has no number."""
    if isinstance(item, Label):
        own = [links.label_key(item.number)], links.DirectoryEntry(item.iri, False, "", item.text, item.field)
        return [own, *(targets_of(item.otherwise) if item.otherwise else ())]
    if isinstance(item, Description):
        record = record_as_target(item)
        return [(list(links.keys_of(record, None)), links.entry_of(record, item.iri))]
    iri = iri_of(item.number) if item.number else iri
    return [(list(links.keys_of(item, place)), links.entry_of(item, iri))] if iri else []


@without_collector()
def scan(pieces: Pieces) -> Scanned:
    items = read_items(pieces, Tally())
    scanned = Scanned(min(pieces), _required_lookups(items), [])
    for place, item in items:
        draft = draft_name(item) if isinstance(item, Record) and item.is_person_or_family and not item.number else ""
        scanned.targets.extend((keys, entry, bool(draft)) for keys, entry in targets_of(item, draft, place))
        if _is_person_or_family(item):
            for number in unnamed_targets(item):
                scanned.questions.update((links.label_key(number), links.number_key(number)))
    return scanned
