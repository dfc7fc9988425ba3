"""An outline says whom a piece of a dump is about, which is enough to know whether the piece holds whole records."""

import re
from collections import Counter
from typing import NamedTuple

from gndgraph.formats.rdf.target_labels import may_hold_labels

TERM = rb"<[^>\n]*+>|_:[^\s<]++"
BLANK_OBJECTS = re.compile(rb"_:(?<!\n_:)([\w\x80-\xff-]++(?:\.++[\w\x80-\xff-]++)*+)[ \t]*+\.[ \t\r]*+(?=[#\n])")
MEMBERSHIPS = re.compile(rb"\n[ \t]*+(%s)[ \t]*+<[^>\n]*#memberOfTheFamily>[ \t]*+(<[^>\n]*+>)" % TERM)
_SUBJECTS = re.compile(rb"\n[ \t]*+(%s)(?![ \t]*+<[^>\n]*#memberOfTheFamily>)[^\n]*+" % TERM)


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
