"""This module finds the names that RDF gives to link targets which are no records of persons or families."""

import re
from typing import NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import SKOS, gndo, rdfs, text_of
from gndgraph.formats.rdf.triples import Triple
from gndgraph.identifiers import GND, number_of

_FIELDS = {
    gndo.preferredNameForThePerson: "500",
    gndo.preferredNameForTheFamily: "500",
    gndo.preferredNameForTheCorporateBody: "510",
    gndo.preferredNameForTheConferenceOrEvent: "511",
    gndo.preferredNameForTheWork: "530",
    gndo.preferredNameForTheSubjectHeading: "550",
    gndo.preferredNameForThePlaceOrGeographicName: "551",
    gndo.preferredName: "",
    f"<{SKOS}prefLabel>": "",
    rdfs.label: "",
}
"""These properties give a name, best first. Each has the field by which a record links to such an entity."""

_OTHER_NAME = re.compile(rb"#(?:preferredName(?:>|ForThe(?!Person|Family))|prefLabel>|(?<=schema#)label>)")


class Label(NamedTuple):
    iri: str
    text: str
    field: str
    is_bare: bool
    """A label is bare if nothing but the name is stated."""
    otherwise: Description | None = None
    """A person's bare name is a record after all if no link leads to it."""
    modified: str = ""

    @property
    def number(self) -> str:
        return number_of(self.iri) or ""


class OtherEntity(NamedTuple):
    """Something that is no person or family has this IRI, and these classes or this record type."""

    iri: str
    kinds: tuple[str, ...]


def label_in(iri: str, triples: list[Triple]) -> Label | None:
    """Return the best name among the triples that have this IRI as their subject, or None."""
    if not iri.startswith(GND):
        return None
    stated = [triple for triple in triples if triple[1] in _FIELDS]
    for predicate, field in _FIELDS.items():
        if names := [value for _, its, value in stated if its == predicate and value[0] == '"' and text_of(value)]:
            best = min(names, key=lambda name: (not name.endswith(('"', "@de")), name))
            return Label(iri, text_of(best), field, stated == triples)
    return None


def may_hold_labels(triples: bytes) -> bool:
    """Return whether N-Triples give an IRI a name that is not that of a person or family."""
    start = 0
    while match := _OTHER_NAME.search(triples, start):
        if not triples.startswith(b"_", triples.rfind(b"\n", 0, match.start()) + 1):
            return True
        start = triples.find(b"\n", match.end()) + 1 or len(triples)
    return False
