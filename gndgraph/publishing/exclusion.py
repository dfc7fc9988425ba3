"""This module keeps records out of a publication, and their names and numbers out of all other records."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from urllib.parse import unquote

from gndgraph.errors import UsageError
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, is_blank, is_iri, is_literal, text_of
from gndgraph.formats.rdf.triples import Nodes, Triples
from gndgraph.formats.records.text import composed
from gndgraph.identifiers import has_valid_check_digit, iri_of, number_of, parse_number
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.reverse import name_at
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import Reading

_PREFERRED = (gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily)
_OWN_NAMES = (*_PREFERRED, gndo.preferredNameEntityForThePerson, gg.preferredName)
_NUMBER = re.compile(r"[0-9]++(?:[-–][0-9X](?![0-9])|X)?")
_WORD = re.compile(r"[^\W_]++")


def _numbers_in(text: str) -> list[str]:
    """Return the numbers in a text. A URL is unquoted first, since an escape such as %20 would run into them."""
    return [number.replace("–", "-") for number in _NUMBER.findall(unquote(text).upper())]


def _words(text: str) -> list[str]:
    return _WORD.findall(composed(unquote(text)).casefold())


class _Names:
    """This class finds any number of names in a text, also in capitals, in a URL or with the s of a genitive."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_word = defaultdict[str, list[tuple[str, str]]](list)
        for name in names:
            words = _words(name)
            for spelling in (words, [*words[:-1], words[-1] + "s"]) if words else ():
                # In small letters, a name of one word may be any other word.
                self._by_word[max(spelling, key=len)].append((f" {' '.join(spelling)} ", name * (len(words) == 1)))

    def occur_in(self, text: str) -> bool:
        words = _words(text)
        candidates = [each for word in self._by_word.keys() & words for each in self._by_word[word]]
        sentence = f" {' '.join(words)} " if candidates else ""
        return any(phrase in sentence and exact in text for phrase, exact in candidates)


@dataclass(frozen=True)
class Exclusion:
    iris: frozenset[str]
    """The excluded records have these IRIs, or had them before."""
    names: frozenset[str]
    numbers: frozenset[str]
    """The excluded records are or were known by these GND numbers, IDNs and numbers from before the GND."""
    variants: frozenset[str]
    """Other persons often bear these variant names too, so a record that has one is only listed."""

    @cached_property
    def _names(self) -> _Names:
        return _Names(self.names)

    @cached_property
    def _all_names(self) -> _Names:
        return _Names(self.names | self.variants)

    def is_named_in(self, triples: str) -> bool:
        return self._all_names.occur_in(triples)

    def is_numbered_in(self, text: str) -> bool:
        return not self.numbers.isdisjoint(_numbers_in(text))

    def is_numbered_beside_links(self, triples: Triples) -> bool:
        if not self.is_numbered_in(triples):
            return False
        terms = (term for _, _, term in triples.statements() if not is_blank(term))
        return any(self.is_numbered_in(text) for text in map(text_of, terms) if text not in self.iris)

    def applied(self, description: Description) -> Triples | None:
        """Return the triples to publish, or None for an excluded record. A record that links to an excluded one, or
        quotes its number, loses any field with that name or number.

        Other records stay as they are, and so does a record's own name: a namesake is somebody else.
        """
        triples, record = description.triples, description.subject
        if description.iri in self.iris:
            return None
        links_by_number = not self.iris.isdisjoint(triples.iris()) or self.is_numbered_beside_links(triples)
        if not links_by_number and not self.is_named_in(triples) and description.has_catalogue_layer:
            return triples
        nodes = Nodes(triples)
        by_name = self._links_by_name(nodes, record)
        if not links_by_number and not by_name:
            return triples
        exempt = {term for predicate in _OWN_NAMES for term in nodes.all(record, predicate)}
        exempt |= {node for node in nodes.all(record, gg.relation) if self._links_elsewhere(nodes, node)} - by_name

        def has_number(term: str) -> bool:
            return not is_blank(term) and self.is_numbered_in(text_of(term))

        def reveals_excluded(term: str) -> bool:
            if term in exempt:
                return False
            if is_iri(term):
                return text_of(term) in self.iris or has_number(term)
            if is_literal(term):
                return has_number(term) or self._names.occur_in(text_of(term))
            objects = (value for values in nodes.properties[term].values() for value in values)
            return any(map(reveals_excluded, objects)) or self._names.occur_in(name_at(nodes, term).label)

        def must_go(subject: str, value: str) -> bool:
            return has_number(value) if subject in exempt else reveals_excluded(subject) or reveals_excluded(value)

        return triples.keeping(lambda triple: not must_go(triple[0], triple[2]))

    def _links_elsewhere(self, nodes: Nodes, relation: str) -> bool:
        target = nodes.one(relation, gg.target)
        return bool(target and is_iri(target) and text_of(target) not in self.iris)

    def _links_by_name(self, nodes: Nodes, record: str) -> set[str]:
        """Return the links without a number that have an excluded name, and links to works that start with one."""
        relations = nodes.all(record, gg.relation)
        unnumbered = [
            node for node in relations if not self._links_elsewhere(nodes, node) or nodes.text(node, gg.field) == "530"
        ]
        unnumbered += [node for predicate in PERSON_LINKS for node in nodes.all(record, predicate) if is_blank(node)]
        labels = (
            (node, nodes.text(node, gg.label) or nodes.text(node, gndo.preferredName) or name_at(nodes, node).label)
            for node in unnumbered
        )
        return {node for node, label in labels if label in self.names or label.partition(": ")[0] in self.names}


def exclusion_of(numbers: Iterable[str], reading: Reading, workers: Workers) -> Exclusion:
    """Read the sources for the names that belong to the numbers, and again if redirects lead to further records."""
    asked = frozenset(map(iri_of, numbers))
    iris, names, present = frozenset[str](), set[str](), set[str]()
    with_redirects, known_as, variants = asked, set[str](), set[str]()
    while with_redirects != iris:
        iris = with_redirects
        work = partial(_exclusion_in, iris)
        for found in reading.run(work, passes.EXCLUDING, workers=workers, needs_gnd_records=True):
            with_redirects |= found.iris
            names |= found.names
            present |= found.iris
            known_as |= found.numbers
            variants |= found.variants
    _check_absent([number_of(iri) or iri for iri in sorted(asked - present)], reading.notify)
    known_as.update(filter(None, map(number_of, iris)))
    return Exclusion(iris, frozenset(names), frozenset(known_as), frozenset(variants))


def _check_absent(numbers: list[str], notify: Notify) -> None:
    """Report numbers that no record has. Raises UsageError for a wrong check digit, which would publish a person."""
    if wrong := [number for number in numbers if not has_valid_check_digit(number)]:
        raise UsageError(Message("publishing.wrong-check-digit", numbers=", ".join(wrong)))
    for number in numbers:
        notify(Notice(Message("publishing.excluded-is-absent", number=number)))


def _exclusion_in(iris: frozenset[str], batch: Batch) -> Exclusion:
    same, names, numbers, variants = set[str](), set[str](), set[str](), set[str]()
    for each in batch.descriptions:
        aliases = {each.iri, *each.triples.texts(dnbt.canonicalUri), *each.triples.texts(dnbt.deprecatedUri)}
        # A person's IDN is, as a rule, the GND number too, and a record may give only the first.
        if not iris.isdisjoint(map(iri_of, each.triples.texts(gg.idn))):
            aliases |= iris.intersection(map(iri_of, Nodes(each.triples).texts(each.subject, gg.idn)))
        if not iris.isdisjoint(aliases):
            same |= aliases
            nodes, record = Nodes(each.triples), each.subject
            others = (*nodes.texts(record, gg.idn), *nodes.texts(record, gndo.oldAuthorityNumber))
            numbers.update(filter(None, (parse_number(other.rpartition(")")[2]) for other in others)))
            names.update(text for predicate in _PREFERRED for text in nodes.texts(record, predicate))
            names.update(map(_forename_first, nodes.texts(record, gndo.preferredNameForThePerson)))
            for variant in nodes.texts(record, gndo.variantNameForThePerson):
                variants.update((variant, _forename_first(variant)) if ", " in variant else ())
            for name in (name_at(nodes, node) for node in nodes.all(record, gndo.preferredNameEntityForThePerson)):
                if name.forename:
                    names.add(" ".join(filter(None, (name.forename, name.prefix, name.surname))))
        elif not iris.isdisjoint(each.triples.iris()):
            nodes = Nodes(each.triples)
            for node in nodes.all(each.subject, gg.relation):
                if nodes.text(node, gg.target) in iris:
                    names.update(labels := nodes.texts(node, gg.label), map(_forename_first, labels))
    return Exclusion(frozenset(same), frozenset(filter(None, names)), frozenset(numbers), frozenset(variants))


def _forename_first(name: str) -> str:
    return " ".join(reversed(name.split(", "))) if name.count(", ") == 1 else name
