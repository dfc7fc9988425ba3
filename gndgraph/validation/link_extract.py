"""This module extracts from a batch what the rules that span records will need."""

import pickle
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from functools import cache

from isal import isal_zlib

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, iri_term, is_in_namespace, is_iri, literal, owl, rdf, text_of
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.formats.vocabularies import words
from gndgraph.identifiers import iri_of
from gndgraph.mapping.builder import digest
from gndgraph.mapping.codes import PERSON_LINKS, RELATION_PROPERTIES

_TWINS = (gg.identityDigest, gndo.preferredNameForTheFamily)
_ATTRIBUTES = frozenset([
    gndo.dateOfBirth, gndo.dateOfDeath, gndo.dateOfBirthAndDeath, gndo.periodOfActivity, gndo.associatedDate,
    gndo.professionOrOccupation, gndo.professionOrOccupationAsLiteral, gndo.functionOrRole, gndo.academicDegree,
    gndo.fieldOfStudy, gndo.fieldOfActivity, gndo.topic, gndo.playedInstrument, gndo.titleOfNobility,
    gndo.broaderTermInstantial, gndo.affiliation, gndo.affiliationAsLiteral, gndo.placeOfBirth, gndo.placeOfDeath,
    gndo.placeOfBirthAsLiteral, gndo.placeOfDeathAsLiteral, gndo.placeOfActivity, gndo.geographicAreaCode,
    gndo.languageCode, gndo.gender, gndo.biographicalOrHistoricalInformation, gndo.publication,
    gndo.familialRelationship, gndo.acquaintanceshipOrFriendship, gndo.professionalRelationship, gndo.relatedPerson,
    gndo.pseudonym, gndo.realIdentity, gndo.memberOfTheFamily,
])  # fmt: skip
"""The rule person-unique compares these properties in plain triples."""
_LINKS = PERSON_LINKS | {dnbt.canonicalUri}
_LINK_FIELDS = [literal(tag) for tag in ("500", "682", "689")]
_REGISTRIES = [f"{s}://{host}/" for s in ("http", "https") for host in ("isni.org", "orcid.org", "www.wikidata.org")]
"""The rule external-identifier-shared compares the IRIs of these registries."""
NO_PERSON = 599
"""This number stands for the field of a link that may lead to several kinds of record, but not to a person."""
_FIELDS = {
    each.linked: NO_PERSON
    for (tag, _), each in RELATION_PROPERTIES.items()
    if each.linked and tag != "500" and each.linked not in PERSON_LINKS
} | {
    each.linked: int(tag)
    for (tag, code), each in RELATION_PROPERTIES.items()
    if each.linked
    if (tag in ("550", "551") and code not in ("affi", "akad", "them", "vbal")) or code in ("bezf", "beza", "bezb")
}
"""In plain triples, each of these properties shows that its object would stand in this field."""
_NUMBERS = {literal(tag): int(tag) for tag, _ in RELATION_PROPERTIES}
_FIELDS_OF_TYPES = {"Tb": 510, "Tf": 511, "Tu": 530, "Ts": 550, "Tg": 551}
FEW_USES = 20
"""A number that so many records link in one field is taken to be right there."""


@dataclass
class LinkExtract:
    """An extract names each record by its position, counted from the start of the batch."""

    records: list[tuple[int, str, str]]
    """Each record has its position, its IRI and its date of change."""
    links: list[tuple[int, str]]
    """A record links to these persons and families."""
    retired: list[tuple[int, str]]
    """A record has taken over these IRIs."""
    twins: list[tuple[int, str]]
    """Records that share one of these values cannot be told apart, or have the same number in another system."""
    uses: list[tuple[int, str, int]]
    """A record links to these IRIs in these fields."""
    packed: bytes
    kinds: list[tuple[str, int]] = field(default_factory=list)
    """These IRIs are those of other entities in the input, each with the field in which a record would link to it."""


def link_extract_of(
    descriptions: list[Description], headings: Iterable[str | None], predicates: Container[str] | None
) -> LinkExtract:
    extract = LinkExtract([], [], [], [], [], b"")
    reduced = []
    for position, (each, heading) in enumerate(zip(descriptions, headings, strict=True)):
        triples, digests = each.triples, attribute_digests(each)
        if predicates is not None:
            marks = [(each.subject, gg.attributeDigest, value) for value in digests]
            triples = join(triples.with_predicates(predicates) + marks)
        extract.records.append((position, each.iri, each.modified))
        links, retired, twins = connections(each, digests)
        extract.links += [(position, target) for target in links]
        extract.retired += [(position, iri) for iri in retired]
        extract.twins += [(position, twin) for twin in twins]
        extract.uses += [(position, *use) for use in uses_of(each)]
        reduced.append((replace(each, triples=triples), heading))
    extract.packed = isal_zlib.compress(pickle.dumps(reduced), 1)
    return extract


def unpack(packed: bytes) -> list[tuple[Description, str | None]]:
    records: list[tuple[Description, str | None]] = pickle.loads(isal_zlib.decompress(packed))
    return records


def attribute_digests(description: Description) -> list[str]:
    """Return a digest of a plain person's attributes for each name, so that namesakes need no comparison in pairs."""
    triples, record = description.triples, description.subject
    classes = {value for subject, _, value in triples.with_predicate(rdf.type) if subject == record}
    if description.has_catalogue_layer or classes <= {gndo.UndifferentiatedPerson}:
        return []
    facts = [
        f"{predicate} {value}"
        for subject, predicate, value in triples.with_predicates(_ATTRIBUTES)
        if subject == record
    ]
    return [digest([name, *facts]) for name in triples.values(gndo.preferredNameForThePerson)]


def connections(description: Description, digests: list[str]) -> tuple[set[str], list[str], list[str]]:
    """Return the links, retired IRIs and shared values that connect a record with others, under any rules."""
    triples, has_catalogue_layer = description.triples, description.has_catalogue_layer
    twins = [twin for predicate in _TWINS for twin in triples.values(predicate)]
    twins += [iri for iri in triples.values(owl.sameAs) if is_in_namespace(iri, *_REGISTRIES)]
    twins += digests
    if identifiers := set(triples.values(gg.otherIdentifier)):
        twins += [number for node, _, number in triples.with_predicate(gg.number) if node in identifiers]
    return _links(triples, has_catalogue_layer), triples.texts(dnbt.deprecatedUri), list(dict.fromkeys(twins))


def _links(triples: Triples, has_catalogue_layer: bool) -> set[str]:
    fields = triples.subjects(gg.field, *_LINK_FIELDS)
    if not fields and has_catalogue_layer:
        return set()
    links = [value for _, _, value in triples.with_predicates(_LINKS)]
    links += [value for node, _, value in triples.with_predicate(gg.target) if node in fields]
    return {text_of(value) for value in links}


def uses_of(description: Description) -> set[tuple[str, int]]:
    """Return the target and the field of each link. An IDN whose GND number is unknown stands for that number."""
    triples = description.triples
    if not description.has_catalogue_layer:
        links = [(value, _FIELDS[key]) for _, key, value in triples.with_predicates(_FIELDS)]
    elif nodes := set(triples.values(gg.relation)):
        stated = triples.with_predicate(gg.field)
        fields = {node: _NUMBERS[tag] for node, _, tag in stated if node in nodes and tag in _NUMBERS}
        targets = [(node, iri_term(iri_of(text_of(idn)))) for node, _, idn in triples.with_predicate(gg.idn)]
        targets += [(node, value) for node, _, value in triples.with_predicate(gg.target)]
        links = [(value, fields[node]) for node, value in targets if node in fields]
    else:
        return set()
    return {(text_of(value), tag) for value, tag in links if is_iri(value)}


def kinds_of(entities: Iterable[tuple[str, tuple[str, ...]]]) -> list[tuple[str, int]]:
    """Return the IRI and the field of each entity whose classes, or whose record type, agree on one field."""
    known = _fields_of_kinds()
    fields = ((iri, {known[kind] for kind in kinds if kind in known}) for iri, kinds in entities)
    return [(iri, some.pop()) for iri, some in fields if len(some) == 1]


@cache
def _fields_of_kinds() -> dict[str, int]:
    classes = {gndo[word.text.removeprefix("gndo:")]: int(word.means) for word in words("OntologyClass") if word.means}
    return classes | _FIELDS_OF_TYPES
