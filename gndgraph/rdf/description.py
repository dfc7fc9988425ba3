"""The triples that one record states, with the place they came from. Every source is read into these."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Literal

from gndgraph.rdf.terms import GG, gg, gndo

BLANK = "_:\0"
"""Starts the label of a blank node until `with_labels` gives it the record's own prefix."""

_PREFIX_LENGTH = 20

Triple = tuple[str, str, str]
Status = Literal["live", "redirect", "deleted"]


@dataclass(slots=True)
class Description:
    iri: str
    triples: str
    """Canonical N-Triples."""
    status: Status = "live"
    modified: str = ""
    file: str | None = None
    line: int | None = None
    lines: dict[str, int] = field(default_factory=dict)
    """The line of each blank node, by `#` and its number, and of other fields, by their PICA3 number."""

    @property
    def has_catalogue_layer(self) -> bool:
        return gg.recordType in self.triples

    @property
    def label_prefix(self) -> str | None:
        """What the labels of this record's blank nodes start with, and those of no other."""
        start = self.triples.find("> _:") + 1 or self.triples.find("\n_:")
        return self.triples[start + 3 : start + 3 + _PREFIX_LENGTH] if start >= 0 else None

    def line_of_node(self, label: str) -> int | None:
        return self.lines.get("#" + label[_PREFIX_LENGTH:])


def with_labels(triples: str) -> str:
    """Labels blank nodes by a hash of the whole record: the same in every run, and unique in any merged dump."""
    # The first letter makes the label an XML name too; being hexadecimal lets Oxigraph keep it as a number.
    return triples.replace("\0", "b" + blake2b(triples.encode(), digest_size=10).hexdigest()[1:])


def prefix_of_label(label: str) -> str:
    return label[:_PREFIX_LENGTH]


def split(triples: str) -> list[Triple]:
    return [tuple(line[:-2].split(" ", 2)) for line in triples.split("\n")[:-1]]  # type: ignore[misc]


def join(triples: Iterable[Triple]) -> str:
    return "".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples])


class Nodes:
    """Triples by subject and predicate, for reading a single record."""

    def __init__(self, triples: str) -> None:
        self.properties: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
        for subject, predicate, value in split(triples):
            self.properties[subject].setdefault(predicate, []).append(value)

    def all(self, subject: str, predicate: str) -> list[str]:
        return self.properties[subject].get(predicate, [])

    def one(self, subject: str, predicate: str) -> str | None:
        return next(iter(self.all(subject, predicate)), None)


def keeping(triples: str, keep: Callable[[Triple], bool]) -> str:
    """The triples that pass, without those of blank nodes that nothing leads to any more."""
    kept = [triple for triple in split(triples) if keep(triple)]
    while True:
        reached = {value for _, _, value in kept}
        # A family's unlinked member is the one blank node that leads to its record, not the other way round.
        reached.update(subject for subject, predicate, _ in kept if predicate == gndo.memberOfTheFamily)
        remaining = [triple for triple in kept if triple[0][0] == "<" or triple[0] in reached]
        if len(remaining) == len(kept):
            return join(kept)
        kept = remaining


def gnd_layer(triples: str) -> str:
    return keeping(triples, lambda triple: not triple[1].startswith(f"<{GG}"))
