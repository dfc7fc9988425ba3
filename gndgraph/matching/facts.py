"""This module reads the facts of a record that help to distinguish its person from others."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg, gndo, is_literal, local_name, owl, rdf, text_of
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.identifiers import number_of
from gndgraph.mapping.codes import GENDERS, RELATION_PROPERTIES
from gndgraph.mapping.life import life_dates
from gndgraph.mapping.name_labels import name_from_label
from gndgraph.matching.dates import Life, life_in, when
from gndgraph.matching.other_identifiers import Identifier, named_identifiers

OCCUPATIONS = (gndo.professionOrOccupation, gndo.professionOrOccupationAsLiteral)
BIRTH_PLACES = (gndo.placeOfBirth, gndo.placeOfBirthAsLiteral)
DEATH_PLACES = (gndo.placeOfDeath, gndo.placeOfDeathAsLiteral)
PLACES = (
    *BIRTH_PLACES, *DEATH_PLACES, gndo.placeOfActivity, gndo.placeOfExile, gndo.characteristicPlace,
    gndo.relatedPlaceOrGeographicName,
)  # fmt: skip
KINDS = {
    gndo.Family: "family", gndo.CollectivePseudonym: "collective-pseudonym", gndo.Pseudonym: "pseudonym",
    gndo.UndifferentiatedPerson: "undifferentiated",
}  # fmt: skip
PREFERRED, VARIANT, OTHER_IDENTITY = range(3)
_SUMMARY_VALUES = 3


class Name(NamedTuple):
    """A name is held in its parts. A personal name, such as Euripides, is a forename without a surname."""

    rank: int
    surname: str
    forename: str = ""
    addition: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self[1:]))


class Entity(NamedTuple):
    """An entity is a place or occupation. Its number or its label may be empty."""

    number: str
    label: str

    def __str__(self) -> str:
        return self.label or self.number


class Facts(NamedTuple):
    kind: str
    names: list[Name]
    born: str
    died: str
    vague_life: str
    active: str
    gender: str
    countries: list[str]
    occupations: list[Entity]
    places: list[Entity]
    identifiers: Sequence[Identifier] = ()
    is_split: bool = False

    @property
    def life(self) -> Life:
        vague = life_in(self.vague_life) if self.vague_life else Life()
        return Life(when(self.born) or vague.born, when(self.died) or vague.died, when(self.active) or vague.active)

    @property
    def summary(self) -> str:
        """The summary tells namesakes apart by their dates, and by those occupations and places that have a label."""
        born, died = self.born.strip("[]"), self.died.strip("[]")
        life = ", ".join(f"{sign} {date}" for sign, date in (("*", born), ("†", died)) if date)
        labels = ([each.label for each in entities if each.label] for entities in (self.occupations, self.places))
        time = life or self.vague_life or (self.active and f"fl. {self.active}")
        return " | ".join(filter(None, (time, *(", ".join(each[:_SUMMARY_VALUES]) for each in labels))))

    def packed(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def unpacked(cls, text: str) -> "Facts":
        kind, names, *plain, occupations, places, identifiers, is_split = json.loads(text)
        entities = [Entity(*each) for each in occupations], [Entity(*each) for each in places]
        others = [Identifier(*each) for each in identifiers]
        return cls._make((kind, [Name(*each) for each in names], *plain, *entities, others, is_split))


class Statements:
    """This class reads the values of a record from its triples, with or without the catalogue layer."""

    def __init__(self, description: Description) -> None:
        self.nodes, self.subject = Nodes(description.triples), description.subject

    def texts(self, *predicates: str) -> list[str]:
        return [text_of(value) for predicate in predicates for value in self.nodes.all(self.subject, predicate)]

    def text(self, *predicates: str) -> str:
        return min(self.texts(*predicates), default="")

    def codes(self, predicate: str) -> list[str]:
        return [unquote(local_name(iri)) for iri in self.texts(predicate)]

    @property
    def kind(self) -> str:
        classes = self.nodes.all(self.subject, rdf.type)
        return next((kind for name, kind in KINDS.items() if name in classes), "person")

    @property
    def gender(self) -> str:
        return min((each for each in self.codes(gndo.gender) if each in GENDERS.values()), default="")

    @property
    def identifiers(self) -> list[Identifier]:
        return sorted({each for iri in self.texts(owl.sameAs) for each in named_identifiers(unquote(iri))})

    @cached_property
    def _labels(self) -> dict[str | None, str]:
        links = self.nodes.all(self.subject, gg.relation)
        return {self.nodes.one(link, gg.target): self.nodes.text(link, gg.label) for link in links}

    @cached_property
    def _catalogue_only_places(self) -> list[tuple[str, Entity]]:
        """Return the places that have no link or no known code, each with its nearest property."""
        found = []
        for link in self.nodes.all(self.subject, gg.relation):
            if self.nodes.text(link, gg.field) == "551":
                target = self.nodes.one(link, gg.target)
                known = RELATION_PROPERTIES.get(("551", self.nodes.text(link, gg.code)))
                if not (target and known):
                    place = self._entity(target) if target else Entity("", self.nodes.text(link, gg.label))
                    found.append(((known and known.linked) or gndo.relatedPlaceOrGeographicName, place))
        return found

    def entities(self, predicates: Sequence[str]) -> list[Entity]:
        found = [self._entity(value) for each in predicates for value in self.nodes.all(self.subject, each)]
        found += [place for predicate, place in self._catalogue_only_places if predicate in predicates]
        return list(dict.fromkeys(filter(any, found)))

    def _entity(self, term: str) -> Entity:
        if is_literal(term):
            return Entity("", text_of(term))
        label = self._labels.get(term) or self.nodes.text(term, gndo.preferredName)
        return Entity(number_of(text_of(term)) or "", label)

    def names(self) -> list[Name]:
        if texts := self.texts(gndo.preferredNameForTheFamily):
            ranked = [(PREFERRED, texts[0]), *((VARIANT, each) for each in self.texts(gndo.variantNameForTheFamily))]
            parts = ((rank, *text.replace(" (", ", ", 1).rstrip(")").partition(", ")) for rank, text in ranked)
            return [Name(rank, name, "", qualifier) for rank, name, _, qualifier in parts]
        names = [
            *self._names(PREFERRED, gndo.preferredNameEntityForThePerson, gndo.preferredNameForThePerson),
            *self._names(VARIANT, gndo.variantNameEntityForThePerson, gndo.variantNameForThePerson),
        ]
        foreign = (self.nodes.text(node, gg.label) for node in self.nodes.all(self.subject, gg.otherName))
        names += [_from_label(VARIANT, text) for text in (*foreign, *self.texts(gndo.originalScriptNameOfThePerson))]
        others = self.texts(gndo.pseudonymNameOfThePerson, gndo.realNameOfThePerson)
        distinct = {name[1:]: name for name in reversed(names) if any(name[1:])}
        return sorted(
            name._replace(rank=OTHER_IDENTITY) if others and name.rank and str(name) in others else name
            for name in distinct.values()
        )

    def _names(self, rank: int, as_node: str, as_text: str) -> list[Name]:
        names = []
        for node in self.nodes.all(self.subject, as_node):
            values = self.nodes.properties[node]
            surname, addition = (text_of(values[key][0]) if key in values else "" for key in _SURNAME_AND_ADDITION)
            forename = " ".join([text_of(values[key][0]) for key in _FORENAME_PROPERTIES if key in values])
            names.append(Name(rank, surname, forename, addition))
        if len(texts := self.texts(as_text)) > len(names):
            known = set(map(str, names))
            names += [_from_label(rank, text) for text in texts if text not in known]
        return names


_SURNAME_AND_ADDITION = (gndo.surname, gndo.nameAddition)
_FORENAME_PROPERTIES = (gndo.personalName, gndo.forename, gndo.prefix, gndo.counting)


def _from_label(rank: int, label: str) -> Name:
    """Split a name that is only one string into its parts, going by its commas."""
    name = name_from_label(label)
    if name.forename[:1].islower():  # In "Otto, von Freising", an epithet follows the comma.
        return Name(rank, "", name.surname, label.partition(", ")[2])
    forename = (name.personal_name, name.forename, name.prefix, name.numbering)
    return Name(rank, name.surname, " ".join(filter(None, forename)), name.addition)


def facts_of(description: Description) -> Facts | None:
    """Return the facts of a record, or None if the record is redirected or deleted."""
    if description.status != "live":
        return None
    statements = Statements(description)
    return Facts(
        statements.kind,
        statements.names(),
        *life_dates(description.triples, description.subject),
        " ".join(sorted(statements.texts(gndo.periodOfActivity))),
        statements.gender,
        statements.codes(gndo.geographicAreaCode),
        statements.entities(OCCUPATIONS),
        statements.entities(PLACES),
        statements.identifiers,
        description.is_split,
    )
