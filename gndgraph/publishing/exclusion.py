"""Keeps records out of a publication, and their names and numbers out of all others."""

import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from urllib.parse import unquote

from gndgraph.batches.batch import Batch
from gndgraph.batches.reading import Reading
from gndgraph.batches.workers import Workers
from gndgraph.errors import UsageError
from gndgraph.identifiers import iri_of, number_of, parse_number
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.reverse import name_at
from gndgraph.notices import Notice, Notify
from gndgraph.rdf.description import Description
from gndgraph.rdf.terms import dnbt, gg, gndo, text_of
from gndgraph.rdf.triples import Nodes, Triples
from gndgraph.sources.names import Opener
from gndgraph.validation.rulebook import choose
from gndgraph.validation.run import findings

_PREFERRED = (gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily)
_OWN_NAMES = (*_PREFERRED, gndo.preferredNameEntityForThePerson, gg.preferredName)


_NUMBER = re.compile(r"[0-9]++(?:[-–][0-9X](?![0-9])|X)?")


def _numbers_in(text: str) -> list[str]:
    """Also those in a URL, where an escape such as %20 would run into them."""
    return [number.replace("–", "-") for number in _NUMBER.findall(unquote(text).upper())]


@dataclass(frozen=True)
class Exclusion:
    iris: frozenset[str]
    """Of the records, and those they had before."""
    names: frozenset[str]
    numbers: frozenset[str]
    """All by which the records are or were known: GND numbers, IDNs, and those of the files before the GND."""

    @cached_property
    def _mention(self) -> re.Pattern[str]:
        names = "|".join(map(re.escape, sorted(self.names, key=len, reverse=True))) or "(?!)"
        return re.compile(rf"(?<!\w)(?:{names})(?!\w)")

    def is_named_in(self, triples: str) -> bool:
        return bool(self._mention.search(triples))

    def is_numbered_in(self, text: str) -> bool:
        return not self.numbers.isdisjoint(_numbers_in(text))

    def is_numbered_beside_links(self, triples: Triples) -> bool:
        terms = (
            (value for _, _, value in triples.statements() if value[0] != "_") if self.is_numbered_in(triples) else ()
        )
        return any(self.is_numbered_in(text) for term in terms if (text := text_of(term)) not in self.iris)

    def applied(self, description: Description) -> Triples | None:
        """A record that links to an excluded one, or quotes its number, loses any field with that name or number.

        Other records stay as they are, and so does a record's own name: a namesake is somebody else.
        """
        triples, record = description.triples, f"<{description.iri}>"
        if description.iri in self.iris:
            return None
        links_by_number = not self.iris.isdisjoint(triples.iris()) or self.is_numbered_beside_links(triples)
        if not links_by_number and not self.is_named_in(triples) and description.has_catalogue_layer:
            return triples
        nodes = Nodes(triples)
        by_name = self._links_by_name(nodes, record)
        if not links_by_number and not by_name:
            return triples
        kept = {term for predicate in _OWN_NAMES for term in nodes.all(record, predicate)}
        kept |= {node for node in nodes.all(record, gg.relation) if self._links_elsewhere(nodes, node)} - by_name

        def has_number(term: str) -> bool:
            return term[0] != "_" and self.is_numbered_in(text_of(term))

        def gives_away(term: str) -> bool:
            if term in kept:
                return False
            if term[0] == "<":
                return term[1:-1] in self.iris or has_number(term)
            if term[0] == '"':
                return has_number(term) or self.is_named_in(text_of(term))
            parts = (value for values in nodes.properties[term].values() for value in values)
            return any(map(gives_away, parts)) or self.is_named_in(name_at(nodes, term).label)

        return triples.keeping(
            lambda each: not (has_number(each[2]) if each[0] in kept else gives_away(each[0]) or gives_away(each[2]))
        )

    def _links_elsewhere(self, nodes: Nodes, relation: str) -> bool:
        target = nodes.one(relation, gg.target) or "_"
        return target[0] == "<" and target[1:-1] not in self.iris

    def _links_by_name(self, nodes: Nodes, record: str) -> set[str]:
        """The links without a number that have an excluded name, and those to a work that start with one."""
        relations = nodes.all(record, gg.relation)
        unnumbered = [
            node for node in relations if not self._links_elsewhere(nodes, node) or nodes.text(node, gg.field) == "530"
        ]
        unnumbered += [node for predicate in PERSON_LINKS for node in nodes.all(record, predicate) if node[0] == "_"]
        labels = (
            (node, nodes.text(node, gg.label) or nodes.text(node, gndo.preferredName) or name_at(nodes, node).label)
            for node in unnumbered
        )
        return {node for node, label in labels if label in self.names or label.partition(": ")[0] in self.names}


def exclusion_of(numbers: Iterable[str], reading: Reading, workers: Workers) -> Exclusion:
    """Reads the sources for the names that belong to the numbers; again, if redirects lead to further records."""
    asked = frozenset(map(iri_of, numbers))
    iris, names, present = frozenset[str](), set[str](), set[str]()
    wider, known_as = asked, set[str]()
    while wider != iris:
        iris = wider
        for found in reading.run(partial(_about, iris), workers=workers, needs_gnd_records=True):
            wider |= found.iris
            names |= found.names
            present |= found.iris
            known_as |= found.numbers
    _check_absent([number_of(iri) or iri for iri in sorted(asked - present)], reading.notify)
    return Exclusion(iris, frozenset(names), frozenset(known_as.union(filter(None, map(number_of, iris)))))


def _check_absent(numbers: list[str], notify: Notify) -> None:
    """A mistyped number would let its person be published. The rule for identifiers tells one by its check digit."""
    drafts = io.StringIO("".join(f"035 gnd/{number}\n100 X\n\n" for number in numbers))
    found = findings(Reading([drafts], Opener(notify)), choose(select="identifier")) if numbers else ()
    if wrong := [each.value or "" for each in found]:
        raise UsageError(f"the list of records to exclude has a wrong check digit in {', '.join(wrong)}")
    for number in numbers:
        notify(Notice(f"{number} is to be excluded, but no record has that number; links to it are left out"))


def _about(iris: frozenset[str], batch: Batch) -> Exclusion:
    same, names, numbers = set[str](), set[str](), set[str]()
    for each in batch.descriptions:
        aliases = {each.iri, *each.triples.texts(dnbt.canonicalUri), *each.triples.texts(dnbt.deprecatedUri)}
        if not iris.isdisjoint(aliases):
            same |= aliases
            nodes, record = Nodes(each.triples), f"<{each.iri}>"
            others = (*nodes.texts(record, gg.idn), *nodes.texts(record, gndo.oldAuthorityNumber))
            numbers.update(filter(None, (parse_number(other.rpartition(")")[2]) for other in others)))
            names.update(text for predicate in _PREFERRED for text in nodes.texts(record, predicate))
            for name in (name_at(nodes, node) for node in nodes.all(record, gndo.preferredNameEntityForThePerson)):
                if name.forename:
                    names.add(" ".join(filter(None, (name.forename, name.prefix, name.surname))))
        elif not iris.isdisjoint(each.triples.iris()):
            nodes = Nodes(each.triples)
            for node in nodes.all(f"<{each.iri}>", gg.relation):
                if nodes.text(node, gg.target) in iris:
                    names.update(nodes.texts(node, gg.label))
    return Exclusion(frozenset(same), frozenset(filter(None, names)), frozenset(numbers))
