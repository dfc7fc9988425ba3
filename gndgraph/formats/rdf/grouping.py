"""This module finds out whether RDF is grouped by record and can be read as it comes, and sorts it if not."""

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from gndgraph.formats.rdf.boundaries import BLANK_OBJECTS, MEMBERSHIPS, TERM, DumpLayout
from gndgraph.runtime import limits

Spread = Callable[[Iterable[tuple[None, Callable[[], Any]]]], Iterator[tuple[None, Any]]]
"""Such a function runs tasks, perhaps in other processes, and yields their results in order."""

_SUBJECT = re.compile(rb"[ \t]*+(%s)" % TERM)
_GENERATED_LABEL = re.compile(rb"[0-9a-f]{21,}")
"""We, or the parser for `[]`, made such a label. A node with any other may be described in another piece."""


class Survey(NamedTuple):
    """A survey describes a file whose pieces hold whole records."""

    lengths: list[int]
    """Each piece has this many bytes in the file."""
    sizes: list[int]
    """Each piece has roughly this many bytes as N-Triples."""
    may_hold_labels: bool


class _PieceSurvey(NamedTuple):
    records: set[bytes]
    size: int
    may_hold_labels: bool


def survey_of(
    pieces: Iterator[tuple[bytes, bool]], layout: DumpLayout, spread: Spread, progress: Callable[[int], None]
) -> Survey | None:
    """Return a file's survey, or None if a record lies in several pieces or a piece cannot be read alone."""
    lengths, sizes, has_labels = [], [], False

    def tasks() -> Iterator[tuple[None, Callable[[], _PieceSurvey | None]]]:
        for data, is_last in pieces:
            lengths.append(len(data))
            yield None, partial(_survey_piece, layout, data, is_last=is_last, is_alone=is_last and len(lengths) == 1)

    with closing(sqlite3.connect("")) as seen:
        seen.execute("CREATE TABLE records (iri PRIMARY KEY) WITHOUT ROWID")
        for _, found in spread(tasks()):
            if found is None:
                return None
            try:
                seen.executemany("INSERT INTO records VALUES (?)", [(record,) for record in found.records])
            except sqlite3.IntegrityError:
                return None
            sizes.append(found.size)
            has_labels |= found.may_hold_labels
            if len(lengths) > 1:
                progress(seen.total_changes)
    return Survey(lengths, sizes, has_labels)


def _record_of(subject: bytes) -> bytes:
    return subject.replace(b"/about>", b">").replace(b"<http://d-nb.info/", b"<https://d-nb.info/")


def _survey_piece(layout: DumpLayout, data: bytes, *, is_last: bool, is_alone: bool) -> _PieceSurvey | None:
    """Return what a piece holds, or None if it has statements that belong to a record elsewhere."""
    try:
        outline = layout.outline(data, is_last=is_last)
    except SyntaxError:
        return None
    records = {_record_of(subject) for subject in outline.subjects if subject[:1] == b"<"}
    blank = {subject[2:] for subject in outline.subjects if subject[:1] == b"_"}
    memberships, reached = outline.memberships, outline.reached
    described = blank.union(member[2:] for member, _ in memberships)
    # The DNB's node for a relation is a member too, but its record leads to it.
    memberships = [(member, family) for member, family in memberships if member[2:] not in reached]
    blank_members = {member[2:] for member, _ in memberships if member[:1] == b"_"}
    has_foreign_statements = (
        not blank <= reached | blank_members
        or not all(map(_GENERATED_LABEL.fullmatch, reached - described))
        or any(records.isdisjoint(map(_record_of, ends)) for ends in memberships)
    )
    if len(data) > limits.RECORD_BYTES or (has_foreign_statements and not is_alone):
        return None
    has_bare_name = not all(each.endswith(b"/about>") for each in outline.with_one_triple)
    return _PieceSurvey(records, outline.size, has_bare_name or outline.may_hold_labels)


def regrouped(blocks: Iterator[bytes], size: int, name: str) -> Iterator[bytes]:
    """Sort N-Triples into pieces of whole records, by way of a temporary file."""
    with closing(sqlite3.connect("")) as store:
        store.execute("CREATE TABLE statements (owner, line)")
        for block in blocks:
            store.executemany("INSERT INTO statements VALUES (?, ?)", _owned_lines(block))
        store.execute("CREATE INDEX by_owner ON statements (owner)")
        store.execute("CREATE TABLE reached (owner PRIMARY KEY) WITHOUT ROWID")
        piece = bytearray()
        # Blank nodes come last; by then only those that no record leads to are left, for the worker to count.
        owners = "SELECT owner FROM statements GROUP BY owner ORDER BY substr(owner, 1, 1) = x'5f', min(rowid)"
        for (owner,) in store.execute(owners):
            if not store.execute("SELECT 1 FROM reached WHERE owner = ?", (owner,)).fetchone():
                piece += _statements_of(owner, store, name)
            if len(piece) > size:
                yield bytes(piece)
                piece.clear()
        if piece:
            yield bytes(piece)


def _owned_lines(block: bytes) -> Iterator[tuple[bytes, bytes]]:
    for line in block.split(b"\n"):
        if line.strip():
            subject = _SUBJECT.match(line)
            yield _record_of(subject[1]) if subject else b"", line + b"\n"
            if b"#memberOfTheFamily>" in line and (membership := MEMBERSHIPS.match(b"\n" + line)):
                yield _record_of(membership[2]), line + b"\n"


def _statements_of(owner: bytes, store: sqlite3.Connection, name: str) -> bytearray:
    text, waiting, seen = bytearray(), [owner], {owner}
    while waiting:
        start = len(text)
        for (line,) in store.execute("SELECT line FROM statements WHERE owner = ?", (waiting.pop(),)):
            text += line
            if len(text) > limits.RECORD_BYTES:
                raise limits.too_long(name)
        added = b"\n" + text[start:]
        nodes = [b"_:" + label for label in BLANK_OBJECTS.findall(added)]
        nodes += [member for member, _ in MEMBERSHIPS.findall(added) if member[:1] == b"_"]
        waiting += [node for node in dict.fromkeys(nodes) if node not in seen]
        seen.update(nodes)
    store.executemany("INSERT OR IGNORE INTO reached VALUES (?)", [(node,) for node in seen if node[:1] == b"_"])
    return text
