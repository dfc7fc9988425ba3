"""This module has the types and properties of the GND ontology that a reconciliation can ask for."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gndo, local_name, owl
from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.life import LifeDates, life_dates
from gndgraph.matching import facts
from gndgraph.matching.code_labels import countries_named, country_label, gender_named, language_label
from gndgraph.matching.columns import role_of
from gndgraph.matching.dates import Life, when
from gndgraph.matching.facts import Entity, Statements
from gndgraph.matching.matcher import entity, sought_by
from gndgraph.matching.other_identifiers import SCHEMES, identifiers_in
from gndgraph.matching.rows import WEB_PAGES
from gndgraph.matching.scorer import Sought
from gndgraph.store.index import Index


class Property(NamedTuple):
    name: str
    predicates: tuple[str, ...]
    type: str = ""
    """The type is the class of the property's values, if they are records of the GND."""


_PLACE, _SUBJECT = "PlaceOrGeographicName", "SubjectHeading"
PROPERTIES = {
    "preferredName": Property("Preferred name", (gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily)),
    "dateOfBirth": Property("Date or year of birth", (gndo.dateOfBirth,)),
    "dateOfDeath": Property("Date or year of death", (gndo.dateOfDeath,)),
    "placeOfBirth": Property("Place of birth", facts.BIRTH_PLACES, _PLACE),
    "placeOfDeath": Property("Place of death", facts.DEATH_PLACES, _PLACE),
    "professionOrOccupation": Property("Profession or occupation", facts.OCCUPATIONS, _SUBJECT),
    "gender": Property("Gender", (gndo.gender,)),
    "geographicAreaCode": Property("Country", (gndo.geographicAreaCode,)),
    "variantName": Property("Variant name", (gndo.variantNameForThePerson, gndo.variantNameForTheFamily)),
    "sameAs": Property("Same as (VIAF, Wikidata and others)", (owl.sameAs,)),
    "gndIdentifier": Property("GND number", (gndo.gndIdentifier,)),
    "placeOfActivity": Property("Place of activity", (gndo.placeOfActivity, gndo.characteristicPlace), _PLACE),
    "periodOfActivity": Property("Period of activity", (gndo.periodOfActivity,)),
    "languageCode": Property("Language", (gndo.languageCode,)),
    "affiliation": Property("Affiliation", (gndo.affiliation, gndo.affiliationAsLiteral), "CorporateBody"),
    "biographicalOrHistoricalInformation": Property("Biography", (gndo.biographicalOrHistoricalInformation,)),
    "familialRelationship": Property("Relative", (gndo.familialRelationship,), "Person"),
    "pseudonym": Property("Pseudonym", (gndo.pseudonym,), "Person"),
    "realIdentity": Property("Real identity", (gndo.realIdentity,), "Person"),
    "homepage": Property("Web page", WEB_PAGES),
}
_OF_PERSONS_ONLY = re.compile("Birth|Death|Occupation|gender|pseudonym|realIdentity")

_PERSONS = {"person", "pseudonym", "collective-pseudonym"}
_KINDS = {
    "AuthorityResource": {*_PERSONS, "undifferentiated", "family"},
    **dict.fromkeys(("Person", "Q5"), _PERSONS | {"undifferentiated"}),
    **dict.fromkeys(
        ("DifferentiatedPerson", "RoyalOrMemberOfARoyalHouse", "Gods", "Spirits", "LiteraryOrLegendaryCharacter"),
        _PERSONS,
    ),
    **{local_name(term): {kind} for term, kind in facts.KINDS.items()},
}
_SCHEMES = {"p213": "isni", "p214": "viaf", "p496": "orcid"} | {name: name for name in SCHEMES}
_ROLES = (
    ("place", re.compile(r"place|ort$|^P(19|20|937)$", re.IGNORECASE)),
    ("born", re.compile(r"birth|born|geb|^P569$", re.IGNORECASE)),
    ("died", re.compile(r"death|died|sterbe|tod|^P570$", re.IGNORECASE)),
    ("active", re.compile(r"periodOfActivity|^P1317$")),
    ("occupation", re.compile(r"occupation|profession|^P106$", re.IGNORECASE)),
    ("gender", re.compile(r"gender|geschlecht|^P21$", re.IGNORECASE)),
    ("country", re.compile(r"geographicArea|country|^land|^P27$", re.IGNORECASE)),
    ("number", re.compile(r"gndIdentifier|^P227$")),
    ("identifier", re.compile(r"sameAs|^P(213|214|496)$")),
    ("name", re.compile(r"variantName|preferredName")),
)


def proposed(type: str) -> list[str]:
    return [key for key in PROPERTIES if not (local_name(type) == "Family" and _OF_PERSONS_ONLY.search(key))]


def kinds_of(types: Iterable[str], *, needs_all: bool) -> set[str] | None:
    """Return the kinds of record that have these types, or None for any. CorporateBody, for one, gives no kind."""
    known = {name.lower(): kinds for name, kinds in _KINDS.items()}
    sets = [known.get(local_name(each).rpartition(":")[2].lower(), set()) for each in types]
    return (set.intersection(*sets) if needs_all else set.union(*sets)) if sets else None


def by_role(properties: Iterable[tuple[str, Entity]]) -> dict[str, list[Entity]]:
    """Group values by the role of their property, which is named as in the GND ontology, Wikidata or a caption."""
    roles: dict[str, list[Entity]] = {}
    for pid, value in properties:
        name = local_name(pid)
        if scheme := _SCHEMES.get(name.lower()):
            value = Entity("", " ".join(map(str, identifiers_in(value.number or value.label, scheme))))
        if role := role_of(name) or next((role for role, pattern in _ROLES if pattern.search(name)), None):
            roles.setdefault(role, []).append(value)
    return roles


def sought_with(name: str, roles: dict[str, list[Entity]]) -> Sought:
    def texts(role: str) -> list[str]:
        return [text for each in roles.get(role, ()) for text in (each.label, local_name(each.number)) if text]

    if (forenames := texts("forename")) and "," not in name and forenames[0] not in name:
        name = f"{name}, {forenames[0]}"
    life = Life(*(next(filter(None, map(when, texts(role))), None) for role in ("born", "died", "active")))
    sought = sought_by(name, life)
    sought.names = [*sought.names, *(each for text in texts("name")[:5] for each in sought_by(text, life).names)]
    sought.places, sought.occupations = (
        [Entity(entity(each.number).number, each.label) if each.number else entity(each.label) for each in values]
        for values in (roles.get("place", ()), roles.get("occupation", ()))
    )
    given = (identifiers_in(each.number or each.label) for each in roles.get("identifier", ()))
    sought.identifiers = [*sought.identifiers, *(found[0] for found in given if len(found) == 1)]
    sought.countries = [code for text in texts("country") for code in countries_named(text)]
    sought.gender = next(filter(None, map(gender_named, texts("gender"))), "")
    return sought


def values_of(index: Index, iri: str, keys: Iterable[str]) -> dict[str, list[Entity]]:
    """Return a record's values for each property, text as an entity without a number. Unknown ones have none."""
    description = index.description(index.resolve(iri) or iri)
    if not description:
        return {key: [] for key in keys}
    statements, life = Statements(description), life_dates(description.triples, description.subject)
    return {key: _values(index, statements, life, local_name(key)) for key in keys}


def _values(index: Index, statements: Statements, life: LifeDates, key: str) -> list[Entity]:
    if not (wanted := PROPERTIES.get(key)):
        return []
    if wanted.type:
        named = ((each, index.known(iri_of(each.number))) for each in statements.entities(wanted.predicates))
        return [Entity(each.number, (known and known.heading) or each.label) for each, known in named]
    if key in ("geographicAreaCode", "languageCode"):
        label = country_label if key == "geographicAreaCode" else language_label
        return [Entity(code, label(code)) for code in statements.codes(*wanted.predicates)]
    if key.startswith("dateOf"):
        texts = [(life.born if key == "dateOfBirth" else life.died).strip("[]")]
    else:
        texts = [statements.gender] if key == "gender" else statements.texts(*wanted.predicates)
    return [Entity("", text) for text in dict.fromkeys(texts) if text and not number_of(text)]
