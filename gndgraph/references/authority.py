"""This module asks a source what has become of a GND number, and who else has a name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import Literal

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.target_labels import label_in
from gndgraph.formats.rdf.terms import gg, gndo, iri_term
from gndgraph.formats.rdf.triples import Nodes, Triples
from gndgraph.formats.records.model import Name
from gndgraph.identifiers import GND, iri_of, number_of
from gndgraph.mapping.name_labels import name_from_label
from gndgraph.mapping.nodes import name_at
from gndgraph.mapping.search_words import words
from gndgraph.matching.facts import Facts, facts_of
from gndgraph.matching.matcher import Scored, best_for, decided
from gndgraph.matching.register import Register, RegisterEntry
from gndgraph.matching.scorer import Sought, compare
from gndgraph.matching.spelling import key_of, pieces
from gndgraph.matching.store_tables import PersonTables
from gndgraph.matching.terms import KEY
from gndgraph.references.headings import is_same_heading
from gndgraph.references.model import AuthorizedHeading
from gndgraph.sources.reading import Reading
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.sources.remote.sparql_records import both_spellings, fetch
from gndgraph.sources.resolver import Remote
from gndgraph.store.access import index_of, store_of
from gndgraph.store.index import Index, Known
from gndgraph.store.remote_index import RemoteIndex

Fate = Literal["live", "deleted", "split", "undifferentiated", "not-a-person", "unknown"]

USUAL_RARITY = 11
"""Whether two names contradict each other must not depend on how many persons a source has."""
_NAMESAKES = 12


class Target:
    """A target is the record that a number leads to today."""

    def __init__(self, index: Index, number: str, fate: Fate, heading: str | None, known: Known | None = None) -> None:
        self._index, self.number, self.fate, self.heading = index, number, fate, heading
        self.kind, self.is_basic_heading = (known.kind, known.is_basic_heading) if known else ("", False)

    @property
    def description(self) -> Description:
        """The description is not cached, since those of famous persons are large."""
        description = self._index.description(iri_of(self.number))
        assert description
        return description

    @cached_property
    def facts(self) -> Facts:
        # A store has them ready, and an endpoint's index has only the triples.
        stored = [] if isinstance(self._index, RemoteIndex) else Register(self._index).entries_at([iri_of(self.number)])
        facts = stored[0].facts if stored else facts_of(self.description)
        assert facts
        return facts

    @cached_property
    def authorized(self) -> AuthorizedHeading | None:
        """The heading in the subfields of MARC 21, or None if the record's parts do not add up to its heading."""
        description, is_family = self.description, self.kind == "family"
        nodes, subject = Nodes(description.triples), description.subject
        node = nodes.one(subject, gg.preferredName if is_family else gndo.preferredNameEntityForThePerson)
        label = nodes.text(subject, gndo.preferredNameForTheFamily if is_family else gndo.preferredNameForThePerson)
        for name in (name_at(nodes, node) if node else Name(), name_from_label(label, is_family=is_family)):
            years = "" if is_family else (self.heading or "").removeprefix(label).removeprefix(", ")
            if name.label and is_same_heading(f"{name.label}, {years}", self.heading or ""):
                main = Name(surname=name.surname, forename=name.forename, personal_name=name.personal_name).label
                indicator = "3" if is_family else "0" if name.personal_name else "1"
                return AuthorizedHeading(indicator, main, name.prefix, name.numbering, name.addition, years)
        return None

    @property
    def successors(self) -> list[str]:
        """These are the numbers of the records among which a split record was divided."""
        return list(filter(None, map(number_of, self._index.split_into(iri_of(self.number)))))

    @cached_property
    def identities(self) -> list[tuple[str | None, str]]:
        """These are the number and name of each pseudonym or real name that has a record of its own."""
        iri = iri_of(self.number)
        links = [link for _, link in self._index.links(iri) if link.property in (gndo.pseudonym, gndo.realIdentity)]
        others = ((link.object if link.subject == iri else link.subject, link) for link in links)
        named = [(number_of(other), link.label if link.subject == iri else "") for other, link in others]
        return list(dict.fromkeys(named))


class Authority:
    """An authority answers from a store's tables, or else fetches from an endpoint just what it is asked about."""

    def __init__(self, index: Index, endpoint: Endpoint | None = None) -> None:
        self._index, self._endpoint, self._register = index, endpoint, Register(index)
        self.target = lru_cache(maxsize=1 << 14)(self._target)

    def prefetch(self, numbers: Iterable[str]) -> None:
        if self._endpoint:
            self._index.need(map(iri_of, numbers))

    def _target(self, number: str) -> Target:
        index, iri = self._index, GND + number
        index.need([iri])
        if not (known := index.known(iri)) or known.status == "redirect":
            current = index.resolve(iri) or iri
            known, number = index.known(current) if current != iri else known, number_of(current) or number
        if not known:
            label = self._other_type(iri_of(number))
            return Target(index, number, "unknown" if label is None else "not-a-person", label)
        fate = "split" if known.is_split else "undifferentiated" if known.is_undifferentiated else known.status
        # A redirect that leads nowhere, or in a circle, tells nothing.
        return Target(index, number, "unknown" if fate == "redirect" else fate, known.heading, known)

    def _other_type(self, iri: str) -> str | None:
        """Return the name of the place, body, work or subject that has this IRI, if the source knows one."""
        if not self._endpoint:
            return entry.label if (entry := self._index.other_type(iri)) else None
        texts = fetch(self._endpoint, both_spellings([iri_term(iri)]).split())
        triples = Triples(b"".join(texts).decode().replace("http://d-nb.info/", "https://d-nb.info/"))
        label = label_in(iri, [each for each in triples.statements() if each[0] == iri_term(iri)])
        return label.text if label and label.field not in ("", "500") else None

    def may_have(self, surname: str) -> bool:
        """Return False if nobody has one of these words, which is far quicker to tell than who has the whole name."""
        keys = (KEY + key_of(word) for _, word in pieces(surname) if len(word) > 3 and word.isalpha())
        return bool(self._endpoint) or all(map(self._register.count, keys))

    def candidates(self, sought: Sought, name: str, *, is_heading: bool) -> list[Scored]:
        """Return the persons whom a name may mean. A heading is spelt with care, so all its words have to be there."""
        if not sought.names[0].words:
            return []
        if self._endpoint:
            entries = self._at_endpoint(sought, name)
        elif not is_heading:
            return best_for(self._register, sought).candidates
        else:
            terms = [KEY + word.key for word in sought.names[0].words if word.is_core and len(word.text) > 1]
            may_exist = terms and all(map(self._register.count, terms))
            records = list(self._register.records([[term] for term in terms], _NAMESAKES)) if may_exist else []
            if len(records) == _NAMESAKES and any(sought.life):  # only years can tell so many apart
                return best_for(self._register, sought).candidates
            entries = self._register.entries(records) if records else []
        rarity = (lambda _: USUAL_RARITY) if self._endpoint else self._register.rarity
        # Where the preferred name is the very one, no variant can fit better.
        facts = (
            x.facts._replace(names=x.facts.names[:1]) if name in map(str, x.facts.names[:1]) else x.facts
            for x in entries
        )
        verdicts = (compare(sought, each, rarity) for each in facts)
        scored = [Scored(entry, verdict) for entry, verdict in zip(entries, verdicts, strict=True) if verdict]
        return decided(scored).candidates

    def _at_endpoint(self, sought: Sought, name: str) -> list[RegisterEntry]:
        """Return those whose preferred name this is. A looser search would make the server read all its names."""
        surname, forename = (
            " ".join(word.written for word in sought.names[0].words if word.role in roles)
            for roles in (("surname",), ("forename", "particle"))
        )
        inverted = ", ".join(filter(None, (surname, forename)))
        for text in dict.fromkeys((name, inverted)):
            self._index.need_named(text, exactly=True)
        matches = self._index.matches(words(inverted), is_unfinished=False) if words(inverted) else ()
        numbers = dict.fromkeys(number_of(iri) for iri, kind, _, _ in matches if kind == "authorized")
        targets = [each for each in map(self.target, filter(None, numbers)) if each.fate == "live"]
        return [RegisterEntry(0, iri_of(each.number), each.heading, each.facts) for each in targets]


@contextmanager
def authority_of(reading: Reading) -> Iterator[Authority]:
    if remote := reading.sole(Remote):
        with index_of(reading) as index:
            yield Authority(index, remote.endpoint)
    else:
        with store_of(reading, PersonTables, answers_links=True) as store, store.reading() as db:
            yield Authority(Index(db))
