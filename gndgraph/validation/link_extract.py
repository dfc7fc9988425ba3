"""What is kept of a batch for the rules that span records."""

import pickle
import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from isal import isal_zlib

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, owl, rdf
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.mapping.builder import digest
from gndgraph.mapping.codes import PERSON_LINKS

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
"""Those that the rule person-unique compares in plain triples."""
_LINKS = PERSON_LINKS | {dnbt.canonicalUri}
_REGISTRIES = re.compile(r"<https?://(isni\.org|orcid\.org|www\.wikidata\.org)/")
"""Those whose IRIs the rule external-identifier-shared compares."""


class Ties(NamedTuple):
    links: set[str]
    retired: list[str]
    twins: list[str]


@dataclass
class LinkExtract:
    """Positions count from the start of the batch."""

    records: list[tuple[int, str, str]]
    """Position, IRI and last change."""
    links: list[tuple[int, str]]
    """The persons and families that a record links to."""
    retired: list[tuple[int, str]]
    """The IRIs that a record has taken over."""
    twins: list[tuple[int, str]]
    """What a record shares with those that it cannot be told from, and its numbers in other systems."""
    packed: bytes


def link_extract_of(
    descriptions: list[Description], headings: Iterable[str | None], predicates: Container[str] | None
) -> LinkExtract:
    remainder = LinkExtract([], [], [], [], b"")
    reduced = []
    for position, (each, heading) in enumerate(zip(descriptions, headings, strict=True)):
        triples, digests = each.triples, _attribute_digests(each)
        if predicates is not None:
            marks = [(f"<{each.iri}>", gg.attributeDigest, value) for value in digests]
            triples = join(triples.with_predicates(predicates) + marks)
        remainder.records.append((position, each.iri, each.modified))
        links, retired, twins = _ties(each, digests)
        remainder.links += [(position, target) for target in links]
        remainder.retired += [(position, iri) for iri in retired]
        remainder.twins += [(position, twin) for twin in twins]
        reduced.append((replace(each, triples=triples), heading))
    remainder.packed = isal_zlib.compress(pickle.dumps(reduced), 1)
    return remainder


def unpack(packed: bytes) -> list[tuple[Description, str | None]]:
    records: list[tuple[Description, str | None]] = pickle.loads(isal_zlib.decompress(packed))
    return records


def ties_of(description: Description) -> Ties:
    """What brings a record together with others, whichever rules are chosen."""
    return _ties(description, _attribute_digests(description))


def _attribute_digests(description: Description) -> list[str]:
    """One for each name of a person in plain triples. Comparing namesakes pair by pair would take quadratic time."""
    triples, record = description.triples, f"<{description.iri}>"
    classes = {value for subject, _, value in triples.with_predicate(rdf.type) if subject == record}
    if description.has_catalogue_layer or classes <= {gndo.UndifferentiatedPerson}:
        return []
    facts = [
        f"{predicate} {value}"
        for subject, predicate, value in triples.with_predicates(_ATTRIBUTES)
        if subject == record
    ]
    return [digest([name, *facts]) for name in triples.values(gndo.preferredNameForThePerson)]


def _ties(description: Description, digests: list[str]) -> Ties:
    triples, has_catalogue_layer = description.triples, description.has_catalogue_layer
    twins = [twin for predicate in _TWINS for twin in triples.values(predicate)]
    twins += [iri for iri in triples.values(owl.sameAs) if _REGISTRIES.match(iri)]
    twins += digests
    if identifiers := set(triples.values(gg.otherIdentifier)):
        twins += [number for node, _, number in triples.with_predicate(gg.number) if node in identifiers]
    return Ties(_links(triples, has_catalogue_layer), triples.texts(dnbt.deprecatedUri), list(dict.fromkeys(twins)))


def _links(triples: Triples, has_catalogue_layer: bool) -> set[str]:
    fields = triples.subjects(gg.field, '"500"', '"682"', '"689"')
    if not fields and has_catalogue_layer:
        return set()
    links = [value for _, _, value in triples.with_predicates(_LINKS)]
    links += [value for node, _, value in triples.with_predicate(gg.target) if node in fields]
    return {value[1:-1] for value in links}
