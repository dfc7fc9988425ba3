"""This module describes a person in the terms of schema.org, which search engines read in a page."""

import re
from collections.abc import Iterable
from typing import Any

from gndgraph.identifiers import iri_of
from gndgraph.matching.rows import PersonRow
from gndgraph.networks.kin import Link

_RELATIVES = {
    "parent": "parent",
    "child": "children",
    "spouse": "spouse",
    "sibling": "sibling",
    "colleague": "colleague",
}
_DATE = re.compile(r"\d{4}(-\d\d){0,2}")


def schema_org(row: PersonRow, links: Iterable[Link], url: str | None) -> dict[str, Any]:
    """Return JSON-LD for a page. schema.org has no class for a family, so that is a plain Thing."""
    thing: dict[str, Any] = {
        "@context": "https://schema.org",
        "@type": "Thing" if row.kind == "family" else "Person",
        "@id": row.iri,
        "name": row.name or row.heading,
        "alternateName": row.variants,
        "description": row.biography,
        "identifier": row.id,
        "url": url,
        "sameAs": [*[row.iri] * bool(row.id), *row.same_as],
    }
    if row.kind != "family":
        occupations = zip(row.occupations, row.occupation_ids, strict=True)
        thing |= {
            "familyName": row.surname,
            "givenName": row.forename,
            "gender": row.gender and f"https://schema.org/{row.gender.capitalize()}",
            "birthDate": _DATE.fullmatch(row.birth_date or "") and row.birth_date,
            "deathDate": _DATE.fullmatch(row.death_date or "") and row.death_date,
            "birthPlace": _entity("Place", row.birth_place, row.birth_place_id and iri_of(row.birth_place_id)),
            "deathPlace": _entity("Place", row.death_place, row.death_place_id and iri_of(row.death_place_id)),
            "hasOccupation": [_entity("Occupation", name, number and iri_of(number)) for name, number in occupations],
        }
        for link in links:
            if key := _RELATIVES.get(link.relation):
                thing.setdefault(key, []).append(_entity("Person", link.target.heading, link.target.iri))
    return {key: value for key, value in thing.items() if value}


def _entity(kind: str, name: str | None, iri: str | None) -> dict[str, str]:
    stated = {key: value for key, value in (("@id", iri), ("name", name)) if value}
    return stated and {"@type": kind, **stated}
