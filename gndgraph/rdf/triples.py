"""Triples as text. Only this package knows how that text is laid out."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import cache

from gndgraph.rdf.terms import GG, gndo, text_of

Triple = tuple[str, str, str]


class Triples(str):
    """Canonical N-Triples, with terms as they are written there.

    Text is what keeps bulk work fast: an object for each term would cost more than all the mapping.
    """

    __slots__ = ()

    @property
    def size(self) -> int:
        return self.count("\n")

    def statements(self) -> list[Triple]:
        return [tuple(line[:-2].split(" ", 2)) for line in self.split("\n")[:-1]]  # type: ignore[misc]

    def has(self, predicate: str, value: str = "") -> bool:
        return f" {predicate} {value}" in self

    def may_have_any(self, predicates: frozenset[str]) -> bool:
        """False only if it has none of these predicates, whose IRIs have a `#`."""
        return bool(_local_names(predicates).search(self))

    def with_predicate(self, predicate: str) -> list[Triple]:
        """Far quicker than going through all statements."""
        found, at = [], 0
        while (at := self.find(f" {predicate} ", at)) >= 0:
            start, at = self.rfind("\n", 0, at) + 1, self.index("\n", at)
            subject, its, value = self[start : at - 2].split(" ", 2)
            if its == predicate:  # else a literal has quoted it
                found.append((subject, predicate, value))
        return found

    def values(self, predicate: str) -> list[str]:
        return [value for _, _, value in self.with_predicate(predicate)]

    def texts(self, predicate: str) -> list[str]:
        return [text_of(value) for value in self.values(predicate)]

    def subjects(self, predicate: str, *values: str) -> set[str]:
        if not any(self.has(predicate, value) for value in values):
            return set()
        return {subject for subject, _, value in self.with_predicate(predicate) if value in values}

    def iris(self) -> list[str]:
        """At least all that it names, without brackets."""
        return re.findall(r"<([^<>]*)>", self)

    def only(self, predicates: Container[str]) -> "Triples":
        """Loading a triple costs ten times as much as leaving it out here."""
        lines = self.split("\n")
        lines.pop()
        kept = [line for line in lines if line.split(" ", 2)[1] in predicates]
        kept.append("")
        return Triples("\n".join(kept))

    def keeping(self, keep: Callable[[Triple], bool]) -> "Triples":
        """The triples that pass, without those of blank nodes that nothing leads to any more."""
        kept = [triple for triple in self.statements() if keep(triple)]
        while True:
            reached = {value for _, _, value in kept}
            # A family's unlinked member is the one blank node that leads to its record, not the other way round.
            reached.update(subject for subject, predicate, _ in kept if predicate == gndo.memberOfTheFamily)
            remaining = [triple for triple in kept if triple[0][0] == "<" or triple[0] in reached]
            if len(remaining) == len(kept):
                return join(kept)
            kept = remaining

    def without(self, nodes: Container[str]) -> "Triples":
        """Without the triples that start or end at these blank nodes."""
        lines = self.split("\n")
        return Triples(
            "\n".join([x for x in lines if x.partition(" ")[0] not in nodes and x[:-2].rpartition(" ")[2] not in nodes])
        )

    def gnd_layer(self) -> "Triples":
        return self.keeping(lambda triple: not triple[1].startswith(f"<{GG}"))


@cache
def _local_names(predicates: frozenset[str]) -> re.Pattern[str]:
    return re.compile(f"#(?:{'|'.join(re.escape(term.partition('#')[2]) for term in sorted(predicates))}) ")


def join(triples: Iterable[Triple]) -> Triples:
    return Triples("".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples]))


def together(parts: Iterable[str]) -> Triples:
    return Triples("".join(parts))


class Nodes:
    """Triples by subject and predicate, for reading a single record."""

    def __init__(self, triples: Triples) -> None:
        self.properties: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
        for subject, predicate, value in triples.statements():
            self.properties[subject].setdefault(predicate, []).append(value)

    def all(self, subject: str, predicate: str) -> list[str]:
        return self.properties[subject].get(predicate, [])

    def one(self, subject: str, predicate: str) -> str | None:
        return next(iter(self.all(subject, predicate)), None)

    def texts(self, subject: str, predicate: str) -> tuple[str, ...]:
        return tuple(map(text_of, self.all(subject, predicate)))

    def text(self, subject: str, predicate: str) -> str:
        return next(iter(self.texts(subject, predicate)), "")
