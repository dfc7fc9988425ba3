"""This module tells whether a change to a record can matter to the records that link to it."""

import sqlite3

from gndgraph.formats.rdf.terms import gg, gndo, is_blank, owl
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.store.index import Index
from gndgraph.store.packing import key_of
from gndgraph.validation.checker import checker, every_profile
from gndgraph.validation.link_extract import unpack
from gndgraph.validation.link_groups import IDENTITY_LINKS

_NOT_READ_THROUGH_LINKS = PERSON_LINKS.difference(IDENTITY_LINKS) | {
    gg.relation, gg.identityDigest, gg.attributeDigest, gg.otherIdentifier, owl.sameAs, gndo.academicDegree,
    gndo.professionOrOccupation, gndo.professionOrOccupationAsLiteral, gndo.affiliation, gndo.affiliationAsLiteral,
    gndo.placeOfBirth, gndo.placeOfDeath, gndo.placeOfActivity, gndo.geographicAreaCode, gndo.languageCode,
    gndo.biographicalOrHistoricalInformation, gndo.publication, gndo.fieldOfActivity, gndo.fieldOfStudy,
}  # fmt: skip
"""Rules read these only of a record itself, of its twins, or of the records that it links to in turn.

All of those are checked again after any change. Whatever is not listed here counts as visible, which only costs time.
"""


def digest_as_target(db: sqlite3.Connection, record: int) -> int | None:
    """Return a digest of what a rule may see of a stored record through a link to it, or None if the record is gone."""
    found = list(Index(db).descriptions([record]))
    if not (extract := found and checker(every_profile()).link_extract([found[0][0]], [found[0][1]])):
        return None
    ((description, heading),) = unpack(extract.packed)
    properties = Nodes(description.triples).properties

    def stated(node: str, above: tuple[str, ...]) -> list[str]:
        return sorted(
            f"{predicate} {stated(value, (*above, node)) if is_blank(value) else value}"
            for predicate, values in properties[node].items()
            for value in values
            if predicate not in _NOT_READ_THROUGH_LINKS and value not in above
        )

    return key_of(repr((description.iri, description.status, heading, stated(description.subject, ()))))
