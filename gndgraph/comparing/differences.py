"""This module finds what differs between the records of two sources."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from gndgraph.comparing.fields import Line, fields_of, without_same_links
from gndgraph.comparing.statements import comparable_statements, statements_of, statements_without_links
from gndgraph.comparing.versions import Pair, Versions, redirect_of, unpacked, version_rows
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt
from gndgraph.identifiers import number_of
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.progress import counted, planning
from gndgraph.sources.reading import Reading
from gndgraph.store.changes import Kind, as_successor
from gndgraph.views.access_points import authorized, names_of

_Lines = tuple[str, ...]
_PAIRS_A_TASK = 500


@dataclass(frozen=True, slots=True)
class Difference:
    """A difference says how one record has changed. `added` and `removed` are PICA3 fields or plain statements.

    `heading` is the new one, or the old one of a record that is gone. `id` is None for a draft. `successor` is the
    number at the end of the record's redirects, or the numbers that it was split into, with spaces between them.
    """

    id: str | None
    iri: str
    heading: str | None
    change: Kind
    added: _Lines
    removed: _Lines
    old_heading: str | None = None
    successor: str | None = None


def differences(old: Reading, new: Reading) -> Generator[Difference]:
    with (
        planning(new.progress, passes.READING_NEW, passes.COMPARING),
        closing(Versions()) as versions,
        new.workers() as workers,
    ):
        for some in old.run(version_rows, passes.READING_OLD, workers=workers, needs_gnd_records=True):
            versions.add("old", some)
        for some in new.run(version_rows, passes.READING_NEW, workers=workers, needs_gnd_records=True):
            versions.add("new", some)
        pairs, mixed = counted(new.progress, passes.COMPARING, versions.pairs(), versions.count_pairs), 0
        portions = in_portions(pairs, _PAIRS_A_TASK)
        for _, (found, more) in workers.map((None, partial(_compared, portion)) for portion in portions):
            mixed += more
            for each in found:
                is_redirected = each.successor and each.change != "split"
                yield replace(each, successor=as_successor([versions.end_of(each.iri)])) if is_redirected else each
    if mixed:
        new.notify(Notice(Message("comparing.plain-triples", count=mixed)))


def _compared(pairs: list[Pair]) -> tuple[list[Difference], int]:
    """Return the differences of the pairs, and how many pairs have the catalogue layer on one side only."""
    found, mixed = [], 0
    for pair in pairs:
        old, new = unpacked(pair.old), unpacked(pair.new)
        mixed += bool(old and new and old.has_catalogue_layer != new.has_catalogue_layer)
        if outcome := _outcome(old, new, pair.successor):
            latest, named = new or old, old if old and not (new and new.status == "live") else new
            assert latest and named
            successors = [redirect_of(new) if new else pair.successor]
            if new and new.is_split:
                outcome, successors = ("split", *outcome[1:]), list(new.split_into)
            found.append((latest.iri, named, old, outcome, as_successor(successors)))
    records = {id(each): each for _, named, old, _, _ in found for each in (named, old) if each}
    headings = dict(zip(records, map(authorized, names_of(list(records.values()), variants=False)), strict=True))
    return [
        Difference(number_of(iri), iri, headings[id(named)], *outcome, headings.get(id(old)), successor)
        for iri, named, old, outcome, successor in found
    ], mixed


def _outcome(
    old: Description | None, new: Description | None, successor: str | None
) -> tuple[Kind, _Lines, _Lines] | None:
    """Return the kind of change and its lines, if any. A full dump shows a redirect only in the `successor`."""
    if old and new and old.status == new.status == "live":
        added, removed = _changes(old, new)
        return ("changed", added, removed) if added or removed else None
    before, after = (_state(each, successor) for each in (old, new))
    if before == after:
        return None
    kinds: dict[str, Kind] = {"live": "added", "absent": "removed", "redirect": "redirected", "deleted": "deleted"}
    if old and new and old.has_catalogue_layer == new.has_catalogue_layer:
        return kinds[after[0]], *_changes(old, new)
    if old and successor and not new:
        target = f"682 !{number_of(successor)}!" if old.has_catalogue_layer else f"canonicalUri {successor}"
        return "redirected", (target,), _all_lines(old)
    return kinds[after[0]], _all_lines(new), _all_lines(old)


def _state(record: Description | None, successor: str | None) -> tuple[str, list[str]]:
    if record:
        return record.status, sorted(record.triples.texts(dnbt.canonicalUri))
    return ("redirect", [successor]) if successor else ("absent", [])


def _all_lines(record: Description | None) -> _Lines:
    return _texts((fields_of if record.has_catalogue_layer else statements_of)(record)) if record else ()


def _changes(old: Description, new: Description) -> tuple[_Lines, _Lines]:
    if old.has_catalogue_layer != new.has_catalogue_layer:
        return _added_and_removed(*comparable_statements(old, new))
    if not old.has_catalogue_layer:
        return _added_and_removed(statements_of(old), statements_of(new))
    as_text = old.notation != new.notation and not {old.notation, new.notation}.isdisjoint(("marc", "aleph"))
    changes = _added_and_removed(fields_of(old, dates_as_text=as_text), fields_of(new, dates_as_text=as_text))
    if any(changes) or as_text or (old.notation and new.notation):
        return changes
    # RDF may have been edited in a statement that the fields are not made from.
    return _added_and_removed(statements_without_links(old), statements_without_links(new))


def _added_and_removed(old: list[Line], new: list[Line]) -> tuple[_Lines, _Lines]:
    added, removed = list(_missing_from(new, old)), list(_missing_from(old, new))
    return _texts(without_same_links(added, removed)), _texts(without_same_links(removed, added))


def _missing_from(lines: list[Line], others: list[Line]) -> Iterator[Line]:
    left = Counter(line.key for line in others)
    for line in lines:
        left[line.key] -= 1
        if left[line.key] < 0:
            yield line


def _texts(lines: list[Line]) -> _Lines:
    return tuple(sorted(line.text for line in lines))
