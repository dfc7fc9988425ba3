"""Cuts N-Triples into pieces of whole records: as they come if the file is grouped by record, else by sorting."""

import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from gndgraph import limits
from gndgraph.rdf.labels import may_hold_labels

Spread = Callable[[Iterable[tuple[None, Callable[[], Any]]]], Iterator[tuple[None, Any]]]
"""Runs tasks, perhaps in other processes, and gives their results in order."""

_TERM = rb"<[^>\n]*+>|_:[^\s<]++"
_SUBJECT = re.compile(rb"[ \t]*+(%s)" % _TERM)
_SUBJECTS = re.compile(rb"\n[ \t]*+(%s)(?![ \t]*+<[^>]*#memberOfTheFamily>)" % _TERM)
_BLANK_OBJECTS = re.compile(rb"_:(?<!\n_:)([\w.\x80-\xff-]+?)[ \t]*\.[ \t\r]*(?:#.*)?(?=\n)")
_MEMBERSHIPS = re.compile(rb"\n[ \t]*+(%s)[ \t]*+<[^>]*#memberOfTheFamily>[ \t]*+(<[^>]*>)" % _TERM)


class Survey(NamedTuple):
    is_grouped: bool
    may_hold_labels: bool = True


def whole_records(
    blocks: Callable[[], Iterator[bytes]], size: int, name: str, spread: Spread, progress: Callable[[int], None]
) -> Iterator[tuple[int | None, bytes]]:
    return pieces_of(blocks(), size, name, survey_of(blocks(), size, spread, progress))


def pieces_of(blocks: Iterator[bytes], size: int, name: str, survey: Survey) -> Iterator[tuple[int | None, bytes]]:
    """Pieces, each after its first line; that is None if the statements had to be put in another order."""
    return _cut(blocks, size) if survey.is_grouped else ((None, piece) for piece in _regrouped(blocks, size, name))


def _record_of(subject: bytes) -> bytes:
    return subject.replace(b"/about>", b">")


def _cut(blocks: Iterator[bytes], size: int) -> Iterator[tuple[int, bytes]]:
    line, parts, length, enough = 1, [], 0, size
    for block in blocks:
        parts.append(block)
        length += len(block)
        if length > enough:
            data = b"".join(parts)
            # Without any boundary the file is not grouped, which the check of this piece will show.
            end = _boundary(data) or (len(data) if length > limits.RECORD_BYTES + size else 0)
            if end:
                yield line, data[:end]
                line += data.count(b"\n", 0, end)
            parts, length = [data[end:]], len(data) - end
            enough = max(size, 2 * length)
    if length:
        yield line, b"".join(parts) + b"\n"


def _boundary(data: bytes) -> int:
    """Where the last record starts, with the blank nodes that come before it and that nothing earlier leads to."""
    end, last, cut = len(data), b"", 0
    while end:
        start = data.rfind(b"\n", 0, end - 1) + 1
        subject = _SUBJECT.match(data, start, end)
        if subject and data.find(b"#memberOfTheFamily>", start, end) < 0:
            if subject[1][:1] == b"<":
                if last and _record_of(subject[1]) != last:
                    return cut
                last, cut = _record_of(subject[1]), start
            elif last and data.find(subject[1] + b" .", cut, cut + 100_000) >= 0:
                cut = start
        end = start
    return 0


def survey_of(blocks: Iterator[bytes], size: int, spread: Spread, progress: Callable[[int], None]) -> Survey:
    pieces = _cut(blocks, size)
    first = list(islice(pieces, 2))
    if len(first) < 2:
        data = first[0][1] if first else b""
        return Survey(len(data) <= limits.RECORD_BYTES, (_whole_in(data) or (None, True))[1])
    has_labels = False
    with closing(sqlite3.connect("")) as seen:
        seen.execute("CREATE TABLE records (iri PRIMARY KEY) WITHOUT ROWID")
        for _, found in spread((None, partial(_whole_in, piece)) for _, piece in chain(first, pieces)):
            if found is None:
                return Survey(False)
            try:
                seen.executemany("INSERT INTO records VALUES (?)", [(record,) for record in found[0]])
            except sqlite3.IntegrityError:
                return Survey(False)
            has_labels |= found[1]
            progress(seen.total_changes)
    return Survey(True, has_labels)


def _whole_in(piece: bytes) -> tuple[set[bytes], bool] | None:
    """The records of a piece, and whether it may hold labels; None if it has statements of a record elsewhere."""
    piece = b"\n" + piece
    subjects = Counter(_SUBJECTS.findall(piece))
    records = {_record_of(subject) for subject in subjects if subject[:1] == b"<"}
    memberships = _MEMBERSHIPS.findall(piece) if b"#memberOfTheFamily>" in piece else []
    reached = {*_BLANK_OBJECTS.findall(piece), *(member[2:] for member, _ in memberships)}
    if any(subject[2:] not in reached for subject in subjects if subject[:1] == b"_"):
        return None
    if any(records.isdisjoint(ends) for ends in memberships):
        return None
    return records, may_hold_labels(piece) or any(subjects[record] == 1 for record in records)


def _regrouped(blocks: Iterator[bytes], size: int, name: str) -> Iterator[bytes]:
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
            if b"#memberOfTheFamily>" in line and (membership := _MEMBERSHIPS.match(b"\n" + line)):
                yield membership[2], line + b"\n"


def _statements_of(owner: bytes, store: sqlite3.Connection, name: str) -> bytearray:
    text, waiting, seen = bytearray(), [owner], {owner}
    while waiting:
        start = len(text)
        for (line,) in store.execute("SELECT line FROM statements WHERE owner = ?", (waiting.pop(),)):
            text += line
            if len(text) > limits.RECORD_BYTES:
                raise limits.too_long(name)
        added = b"\n" + text[start:]
        nodes = [b"_:" + label for label in _BLANK_OBJECTS.findall(added)]
        nodes += [member for member, _ in _MEMBERSHIPS.findall(added) if member[:1] == b"_"]
        waiting += [node for node in dict.fromkeys(nodes) if node not in seen]
        seen.update(nodes)
    store.executemany("INSERT OR IGNORE INTO reached VALUES (?)", [(node,) for node in seen if node[:1] == b"_"])
    return text
