"""This module writes what has changed in a store, and what differs between two sources."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path

from gndgraph.comparing.differences import Difference
from gndgraph.messages import Message, joined, translated, wording
from gndgraph.reports import tables
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.terminal import printable
from gndgraph.sources.remote.replies import format_moment
from gndgraph.store.changes import Change, Loaded

_CHANGE_KEYS, _KEYS = tables.keys_of(Change), tables.keys_of(Difference)


def written_changes(changes: Iterable[Change], format: str, language: str) -> Iterator[bytes]:
    if format == "text":
        return tables.as_columns(_cells(each, language, each.iri) for each in changes)
    return written_rows(tables.as_rows(changes, _CHANGE_KEYS), _CHANGE_KEYS, format, language)


def written_rows(rows: tables.Rows, keys: Sequence[str], format: str, language: str) -> Iterator[bytes]:
    return as_xlsx(rows, keys, language=language) if format == "xlsx" else tables.written(rows, keys, format)


def _cells(each: Change | Difference, language: str, draft: str) -> tuple[str, str, str]:
    """Return the kind of a change, the number, and the heading with what a catalogue has to replace."""
    was = each.old_heading not in (None, each.heading) and Message("store.old-heading", heading=each.old_heading)
    notes = translated(joined([was, each.successor and Message("store.successor", successor=each.successor)]), language)
    heading = " ".join(filter(None, (each.heading, notes and f"({notes})")))
    return wording(f"store.change-{each.change}", language), each.id or draft, heading


def load_summary(store: Path, done: Loaded) -> Message:
    first = Message("cli.loaded", store=store, added=done.added, replaced=done.replaced, unchanged=done.unchanged)
    further = {"older": done.older, "removed": done.removed, "relinked": done.relinked, "unknown": done.unknown}
    counts = (Message(f"cli.loaded-{key}", count=count) for key, count in further.items() if count)
    return joined([first, *counts], ", ")


def harvest_summary(store: Path, changes: Counter[str], since: datetime, until: datetime) -> Message:
    counts = change_counts(changes) or Message("cli.no-changes")
    return Message("cli.harvested", store=store, changes=counts, since=format_moment(since), until=format_moment(until))


def change_counts(changes: Counter[str]) -> str:
    kinds = ((Message(f"store.change-{kind}"), count) for kind, count in sorted(changes.items()))
    return joined((Message("store.change-count", kind=kind, count=count) for kind, count in kinds), ", ")


def written_differences(found: Iterable[Difference], format: str, language: str) -> Iterator[bytes]:
    if format == "text":
        return (_paragraph(each, language) for each in found)
    rows = tables.as_rows(found, _KEYS)
    if format != "jsonl":
        rows = (row | {key: "\n".join(row[key]) for key in ("added", "removed")} for row in rows)
    return written_rows(rows, _KEYS, format, language)


def _paragraph(each: Difference, language: str) -> bytes:
    """Return one record's changes. The fields of a new or removed record would hide the others, so are left out."""
    marked = [("-", text) for text in each.removed] + [("+", text) for text in each.added]
    if each.change not in ("changed", "split"):
        marked = [("+", text) for text in each.added if text.startswith(("682 ", "689 ", "canonicalUri "))]
    lines = ["  ".join(_cells(each, language, wording("cli.draft", language))).rstrip()]
    lines += [f"  {mark} {text}" for mark, text in sorted(marked, key=lambda line: line[1].partition(" ")[0])]
    return "".join(f"{printable(line)}\n" for line in lines).encode()
