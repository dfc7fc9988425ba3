"""This module finds where a dump can be cut between two records, so that the workers can do the parsing.

The cuts are only good guesses. The survey in `grouping.py` outlines each piece and finds out whether they were right.
"""

import re
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gndgraph.formats.rdf.target_labels import may_hold_labels
from gndgraph.formats.syntax.patterns import compiled
from gndgraph.runtime import limits

TERM = rb"<[^>\n]*+>|_:[^\s<]++"
BLANK_OBJECTS = re.compile(rb"_:(?<!\n_:)([\w\x80-\xff-]++(?:\.++[\w\x80-\xff-]++)*+)[ \t]*+\.[ \t\r]*+(?=[#\n])")
MEMBERSHIPS = re.compile(rb"\n[ \t]*+(%s)[ \t]*+<[^>\n]*#memberOfTheFamily>[ \t]*+(<[^>\n]*+>)" % TERM)
_SUBJECTS = re.compile(rb"\n[ \t]*+(%s)(?![ \t]*+<[^>\n]*#memberOfTheFamily>)[^\n]*+" % TERM)

_NEEDING_A_PARSER = r"memberOfTheFamily|prefLabel|label|preferredName(?:[^EF]|ForThe(?:[^FP]|Pl))"
"""This matches a part of each term for a membership or a label, however the term is shortened."""
_FIRST_WINDOW = 1 << 15
_BLANK_NODE = re.compile(rb"_:[\w\x80-\xff-]++(?:\.++[\w\x80-\xff-]++)*+")
_ABOUT = re.compile(rb"\\?/about\Z")


class Outline(NamedTuple):
    """The terms of an outline are written as in N-Triples."""

    subjects: set[bytes]
    """A subject that is only said to be a family's member is left out."""
    with_one_triple: set[bytes]
    """This set has at least all IRIs that are the subject of only one triple."""
    reached: set[bytes]
    """The blank nodes with these labels are objects."""
    memberships: list[tuple[bytes, bytes]]
    may_hold_labels: bool
    size: int
    """The piece has roughly this many bytes as N-Triples."""

    def joined(self, other: "Outline") -> "Outline":
        return Outline(
            self.subjects | other.subjects,
            (self.with_one_triple - other.subjects) | (other.with_one_triple - self.subjects),
            self.reached | other.reached,
            self.memberships + other.memberships,
            self.may_hold_labels or other.may_hold_labels,
            self.size + other.size,
        )


def outline_of(triples: bytes) -> Outline:
    lines = b"\n" + triples
    counts = Counter(_SUBJECTS.findall(lines))
    return Outline(
        set(counts),
        {subject for subject, count in counts.items() if count == 1 and subject[:1] == b"<"},
        set(BLANK_OBJECTS.findall(lines)),
        MEMBERSHIPS.findall(lines) if b"#memberOfTheFamily>" in lines else [],
        may_hold_labels(lines),
        len(lines),
    )


class DumpLayout(ABC):
    """A dump's layout says how its statements follow each other. It must be picklable."""

    opening: bytes
    """This text stands before the first statement."""

    @abstractmethod
    def starts(self, data: bytes, offset: int) -> list[int]:
        """Return where statements start, from the offset on. The data must start with a statement."""

    @abstractmethod
    def subject(self, statement: bytes) -> bytes:
        """Return a statement's subject as it is written, or nothing if the subject has no name."""

    @abstractmethod
    def triples(self, data: bytes, *, is_last: bool) -> bytes:
        """Return statements as N-Triples. Raise SyntaxError if they cannot be read without the rest of the file."""

    def outline(self, data: bytes, *, is_last: bool) -> Outline:
        """Return the outline of some statements. Raise SyntaxError as `triples` does."""
        return outline_of(self.triples(data, is_last=is_last))


class PlainLayout(DumpLayout):
    """In a plain layout, the usual statements are so regular that their outline needs no parser."""

    @abstractmethod
    def plain_starts(self, data: bytes) -> list[int] | None:
        """Return where each statement starts, or None unless all are well-formed and of the usual kind."""

    @abstractmethod
    def plain_outline(self, statements: list[bytes]) -> Outline:
        """Return the outline of usual statements, none of which has a membership or a label."""

    def together(self, statements: list[bytes]) -> bytes:
        return b"".join(statements)

    def outline(self, data: bytes, *, is_last: bool) -> Outline:
        if is_last or not (starts := self.plain_starts(data)):
            return super().outline(data, is_last=is_last)
        statements = [data[start:end] for start, end in pairwise([*starts, len(data)])]
        special = {bisect_right(starts, match.start()) - 1 for match in compiled(_NEEDING_A_PARSER).finditer(data)}
        parsed = [statements.pop(at) for at in sorted(special, reverse=True)]
        outline = self.plain_outline(statements)
        return outline.joined(super().outline(self.together(parsed), is_last=False)) if parsed else outline


class Lines(DumpLayout):
    """N-Triples have one statement a line."""

    opening = b""

    def starts(self, data: bytes, offset: int) -> list[int]:
        return [0] * (not offset) + [match.end() for match in re.compile(rb"\n").finditer(data, offset)]

    def subject(self, statement: bytes) -> bytes:
        match = re.match(rb"[ \t]*+(<[^>]*+>|_:[^\s<]++)", statement)
        return match[1] if match else b""

    def triples(self, data: bytes, *, is_last: bool) -> bytes:
        return data + b"\n" * is_last


def cut(chunks: Iterator[bytes], layout: DumpLayout, size: int) -> Iterator[tuple[bytes, bool]]:
    """Yield pieces of about this size, each with whether it is the last."""
    parts, length, enough = [], 0, size
    for chunk in chunks:
        parts.append(chunk)
        length += len(chunk)
        if length >= enough:
            data = b"".join(parts)
            # Without any boundary the file is not grouped, which the check of this piece will show.
            end = _boundary(data, layout) or (len(data) if length > limits.RECORD_BYTES + size else 0)
            if end:
                yield data[:end], False
            parts, length = [data[end:]], len(data) - end
            enough = max(size, 2 * length)
    yield b"".join(parts), True


def _boundary(data: bytes, layout: DumpLayout) -> int:
    """Return the start of one of the last records in the data, or 0 if none is found."""
    window = _FIRST_WINDOW
    while True:
        offset = max(len(data) - window, 0)
        groups = list(_groups(data, layout.starts(data, offset), layout))
        for (_, follows_record, _), (start, is_record, is_closed) in reversed(list(pairwise(groups))):
            # Blank nodes that nothing leads to yet belong to what is still to come.
            if follows_record and is_record and (is_closed or not offset):
                return start
        if not offset:
            return 0
        window *= 8


def _groups(data: bytes, starts: list[int], layout: DumpLayout) -> Iterator[tuple[int, bool, bool]]:
    """Yield the runs of statements that share no record and no blank node with the others.

    Each run has its start, whether it is about an IRI, and whether it describes all blank nodes that it mentions.
    """
    statements = [data[start:end] for start, end in pairwise(starts)]  # the last may be incomplete
    subjects = [_name(layout.subject(each)) for each in statements]
    blank_nodes = [_BLANK_NODE.findall(each) for each in statements]
    last = {name: at for at, subject in enumerate(subjects) for name in (subject, *blank_nodes[at]) if name}
    described = set(subjects)
    first, reach, is_record, is_closed = 0, 0, False, True
    for at, subject in enumerate(subjects):
        reach = max(reach, at, *(last.get(name, at) for name in (subject, *blank_nodes[at])))
        is_record |= bool(subject) and not subject.startswith(b"_:")
        is_closed &= described.issuperset(blank_nodes[at])
        # A family states memberships too, with the member as their subject.
        if at + 1 == len(subjects) or (reach == at and not any(map(_is_membership, statements[at : at + 2]))):
            yield starts[first], is_record, is_closed
            first, is_record, is_closed = at + 1, False, True


def _name(subject: bytes) -> bytes:
    """Return a key that is the same for a record and its `/about`, with a prefix or without."""
    if subject.startswith(b"_:"):
        return subject
    return _ABOUT.sub(b"", subject.strip(b"<>")).replace(b":", b"/").rstrip(b"/").rpartition(b"/")[2]


def _is_membership(statement: bytes) -> bool:
    return b"memberOfTheFamily" in statement and b"preferredName" not in statement
