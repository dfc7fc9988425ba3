"""Triples are held as text. Only this package knows how that text is laid out."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import cache

from gndgraph.formats.rdf.lines import Triple as Triple
from gndgraph.formats.rdf.lines import as_text, by_predicate, by_subject
from gndgraph.formats.rdf.terms import GG, gndo, text_of


class Triples(str):
    """This string is canonical N-Triples, and its terms are strings as N-Triples write them.

    Text is what keeps bulk work fast: an object for each term would cost more than all the mapping.
    """

    _by_predicate: dict[str, list[Triple]] | None = None

    def __reduce__(self) -> tuple[type["Triples"], tuple[str]]:
        return Triples, (str(self),)

    def by_predicate(self) -> dict[str, list[Triple]]:
        """Return the triples by predicate. This costs twenty searches, but is cached; do not change the result."""
        if self._by_predicate is None:
            self._by_predicate = by_predicate(self)
        return self._by_predicate

    @property
    def size(self) -> int:
        return self.count("\n")

    def statements(self) -> list[Triple]:
        return [tuple(line.split(" ", 2)) for line in self.split(" .\n")[:-1]]  # type: ignore[misc]

    def has(self, predicate: str, value: str = "") -> bool:
        if self._by_predicate is not None:
            if not (triples := self._by_predicate.get(predicate)):
                return False
            return not value or any(each[2].startswith(value) for each in triples)
        return f" {predicate} {value}" in self

    def may_have_any(self, predicates: frozenset[str]) -> bool:
        """Return False only if no triple has one of these predicates, whose IRIs must have a `#`."""
        if self._by_predicate is not None:
            return not self._by_predicate.keys().isdisjoint(predicates)
        return bool(_local_names(predicates).search(self))

    def with_predicate(self, predicate: str) -> list[Triple]:
        """Return the triples with this predicate, far more quickly than a loop over `statements`."""
        if self._by_predicate is not None:
            return self._by_predicate.get(predicate, [])
        # A literal may have quoted it.
        return [triple for triple in self._lines_with(f" {predicate} ") if triple[1] == predicate]

    def with_predicates(self, predicates: Container[str]) -> list[Triple]:
        """Return the triples with any of these predicates, in the order in which the predicates first come."""
        return [triple for key, some in self.by_predicate().items() if key in predicates for triple in some]

    def _lines_with(self, text: str) -> list[Triple]:
        found: list[Triple] = []
        at = 0
        while (at := self.find(text, at)) >= 0:
            start, at = self.rfind("\n", 0, at) + 1, self.index("\n", at)
            subject, predicate, value = self[start : at - 2].split(" ", 2)
            found.append((subject, predicate, value))
        return found

    def values(self, predicate: str) -> list[str]:
        return [value for _, _, value in self.with_predicate(predicate)]

    def texts(self, predicate: str) -> list[str]:
        return [text_of(value) for value in self.values(predicate)]

    def subjects(self, predicate: str, *values: str) -> set[str]:
        if self._by_predicate is None and not any(self.has(predicate, value) for value in values):
            return set()
        return {subject for subject, _, value in self.with_predicate(predicate) if value in values}

    def links_into(self, namespace: str) -> list[tuple[str, str]]:
        """Return the predicate and object of each triple that leads to an IRI of this namespace."""
        start = f"<{namespace}"
        return [(predicate, value) for _, predicate, value in self._lines_with(f"> {start}") if value.startswith(start)]

    def iris(self) -> list[str]:
        """Return all IRIs without their brackets, and perhaps some text in brackets from literals."""
        return re.findall(r"<([^<>]*)>", self)

    def only(self, predicates: Container[str]) -> "Triples":
        """Return only the triples with these predicates. Loading a triple costs ten times as much as dropping it."""
        if self._by_predicate is not None:
            return join(self.with_predicates(predicates))
        return Triples("\n".join([*[x for x in self.split("\n")[:-1] if x.split(" ", 2)[1] in predicates], ""]))

    def keeping(self, keep: Callable[[Triple], bool]) -> "Triples":
        """Return the triples that pass the test, without those of blank nodes that nothing leads to any more."""
        selected = [triple for triple in self.statements() if keep(triple)]
        objects = defaultdict(list)
        for subject, _, value in selected:
            if value[0] == "_":
                objects[subject].append(value)
        # A family's unlinked member is the one blank node that leads to its record, not the other way round.
        reached = {
            subject for subject, predicate, _ in selected if subject[0] == "<" or predicate == gndo.memberOfTheFamily
        }
        waiting = list(reached)
        while waiting:
            new = set(objects.pop(waiting.pop(), ())) - reached
            reached |= new
            waiting += new
        return join([triple for triple in selected if triple[0] in reached])

    def without(self, nodes: Container[str]) -> "Triples":
        """Return the triples that neither start nor end at one of these blank nodes."""
        return join([each for each in self.statements() if each[0] not in nodes and each[2] not in nodes])

    def gnd_layer(self) -> "Triples":
        return self.keeping(lambda triple: not triple[1].startswith(f"<{GG}"))


@cache
def _local_names(predicates: frozenset[str]) -> re.Pattern[str]:
    return re.compile(f"#(?:{'|'.join(re.escape(term.partition('#')[2]) for term in sorted(predicates))}) ")


def join(triples: Iterable[Triple]) -> Triples:
    return Triples(as_text(triples))


def together(parts: Iterable[str]) -> Triples:
    return Triples("".join(parts))


class Nodes:
    """This index of triples by subject and predicate serves to read a single record."""

    def __init__(self, triples: Triples) -> None:
        self.properties = defaultdict[str, dict[str, list[str]]](dict, by_subject(triples))

    def all(self, subject: str, predicate: str) -> list[str]:
        return self.properties[subject].get(predicate, [])

    def one(self, subject: str, predicate: str) -> str | None:
        values = self.properties[subject].get(predicate)
        return values[0] if values else None

    def texts(self, subject: str, predicate: str) -> tuple[str, ...]:
        values = self.properties[subject].get(predicate)
        return tuple(map(text_of, values)) if values else ()

    def text(self, subject: str, predicate: str) -> str:
        values = self.properties[subject].get(predicate)
        return text_of(values[0]) if values else ""
