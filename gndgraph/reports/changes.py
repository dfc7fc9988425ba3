"""This module writes what has changed in a store, and what differs between two sources."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path

from gndgraph.comparing.differences import Difference
from gndgraph.messages import Message, joined
from gndgraph.reports import tables
from gndgraph.runtime.terminal import printable
from gndgraph.sources.remote.replies import format_moment
from gndgraph.store.changes import Change, Loaded

_CHANGE_KEYS, _KEYS = tables.keys_of(Change), tables.keys_of(Difference)


def written_changes(changes: Iterable[Change], format: str) -> Iterator[bytes]:
    if format == "text":
        return tables.as_columns((each.change, each.id or each.iri, each.heading) for each in changes)
    return tables.written(tables.as_rows(changes, _CHANGE_KEYS), _CHANGE_KEYS, format)


def load_summary(store: Path, done: Loaded) -> Message:
    first = Message("cli.loaded", store=store, added=done.added, replaced=done.replaced, unchanged=done.unchanged)
    further = {"older": done.older, "removed": done.removed, "relinked": done.relinked, "unknown": done.unknown}
    return joined(
        [first, *(Message(f"cli.loaded-{key}", count=count) for key, count in further.items() if count)], ", "
    )


def harvest_summary(store: Path, changes: Counter[str], since: datetime, until: datetime) -> Message:
    counts = change_counts(changes) or Message("cli.no-changes")
    return Message("cli.harvested", store=store, changes=counts, since=format_moment(since), until=format_moment(until))


def change_counts(changes: Counter[str]) -> str:
    return ", ".join(f"{count} {change}" for change, count in sorted(changes.items()))


def written_differences(found: Iterable[Difference], format: str) -> Iterator[bytes]:
    if format == "text":
        return map(_paragraph, found)
    rows = tables.as_rows(found, _KEYS)
    if format == "jsonl":
        return tables.as_jsonl(rows)
    return tables.as_csv((row | {key: "\n".join(row[key]) for key in ("added", "removed")} for row in rows), _KEYS)


def _paragraph(each: Difference) -> bytes:
    """Return one record's changes. The fields of a new or removed record would hide the others, so are left out."""
    marked = [("-", text) for text in each.removed] + [("+", text) for text in each.added]
    if each.change != "changed":
        marked = [("+", text) for text in each.added if text.startswith(("682 ", "689 ", "canonicalUri "))]
    lines = [f"{each.change}  {each.id or Message('cli.draft')}  {each.heading or ''}".rstrip()]
    lines += [f"  {mark} {text}" for mark, text in sorted(marked, key=lambda line: line[1].partition(" ")[0])]
    return "".join(f"{printable(line)}\n" for line in lines).encode()
