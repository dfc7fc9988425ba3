"""This module turns a person or family into one row of a table."""

from dataclasses import dataclass

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import foaf, gg, gndo, owl, rdf
from gndgraph.identifiers import GND, number_of
from gndgraph.mapping import codes
from gndgraph.mapping.life import life_dates
from gndgraph.matching.code_labels import country_label
from gndgraph.matching.dates import when
from gndgraph.matching.facts import BIRTH_PLACES, DEATH_PLACES, OCCUPATIONS, PLACES, Entity, Statements
from gndgraph.store.index import Index

WEB_PAGES = (gndo.homepage, foaf.page)


@dataclass(frozen=True, slots=True)
class PersonRow:
    """A row describes a person or family. Dates are `1749-08-28`, `1749`, or words, which give no year.

    A place or occupation whose name the source does not have is given by its number. `occupation_ids` and `place_ids`
    run beside `occupations` and `places`, with an empty string for what is not linked. `requested` is the number by
    which a list of `ids` asked for the record, which may be a retired one. A record that was `split` stood for
    several persons, whose numbers are in `split_into` as far as it names them.
    """

    id: str | None
    iri: str
    heading: str | None
    entity_code: str | None
    name: str | None
    gender: str | None
    birth_year: int | None
    death_year: int | None
    birth_date: str | None
    death_date: str | None
    birth_place: str | None
    death_place: str | None
    occupations: tuple[str, ...]
    countries: tuple[str, ...]
    variants: tuple[str, ...]
    same_as: tuple[str, ...]
    kind: str
    surname: str | None
    forename: str | None
    approximate_dates: str | None
    active: str | None
    places: tuple[str, ...]
    birth_place_id: str | None
    death_place_id: str | None
    place_ids: tuple[str, ...]
    occupation_ids: tuple[str, ...]
    country_names: tuple[str, ...]
    languages: tuple[str, ...]
    biography: str | None
    web_pages: tuple[str, ...]
    requested: str | None = None
    viaf: str | None = None
    wikidata: str | None = None
    orcid: str | None = None
    isni: str | None = None
    split: bool = False
    split_into: tuple[str, ...] = ()


def row_at(index: Index, iri: str) -> PersonRow | None:
    """Return the row of a record, or None if the index has no live record with this IRI."""
    description, known = index.description(iri), index.known(iri)
    return row_of(description, known.heading) if description and known and known.status == "live" else None


def row_of(description: Description, heading: str | None) -> PersonRow:
    statements = Statements(description)
    born, died, approximate = life_dates(description.triples, description.subject)
    birth_place, death_place = ((*statements.entities(x), Entity("", ""))[0] for x in (BIRTH_PLACES, DEATH_PLACES))
    occupations, places = statements.entities(OCCUPATIONS), statements.entities(PLACES)
    countries = statements.codes(gndo.geographicAreaCode)
    node = statements.nodes.one(statements.subject, gndo.preferredNameEntityForThePerson) or ""
    others = dict(reversed(statements.identifiers))
    return PersonRow(
        id=number_of(description.iri),
        iri=description.iri,
        heading=heading,
        entity_code=_entity_code(statements, description),
        name=statements.text(gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily) or None,
        gender=statements.gender or None,
        birth_year=_year(born),
        death_year=_year(died),
        birth_date=born.strip("[]") or None,
        death_date=died.strip("[]") or None,
        birth_place=str(birth_place) or None,
        death_place=str(death_place) or None,
        occupations=tuple(map(str, occupations)),
        countries=tuple(countries),
        variants=tuple(sorted(set(statements.texts(gndo.variantNameForThePerson, gndo.variantNameForTheFamily)))),
        same_as=tuple(sorted({iri for iri in statements.texts(owl.sameAs) if not iri.startswith(GND)})),
        kind=statements.kind,
        surname=statements.nodes.text(node, gndo.surname) or None,
        forename=statements.nodes.text(node, gndo.forename) or None,
        approximate_dates=approximate or None,
        active="; ".join(statements.texts(gndo.periodOfActivity)) or None,
        places=tuple(map(str, places)),
        birth_place_id=birth_place.number or None,
        death_place_id=death_place.number or None,
        place_ids=tuple(each.number for each in places),
        occupation_ids=tuple(each.number for each in occupations),
        country_names=tuple(map(country_label, countries)),
        languages=tuple(statements.codes(gndo.languageCode)),
        biography="; ".join(statements.texts(gndo.biographicalOrHistoricalInformation)) or None,
        web_pages=tuple(sorted(set(statements.texts(*WEB_PAGES)))),
        viaf=others.get("viaf"),
        wikidata=others.get("wikidata"),
        orcid=others.get("orcid"),
        isni=others.get("isni"),
        split=description.is_split,
        split_into=tuple(number_of(each) or each for each in description.split_into),
    )


def _year(date: str) -> int | None:
    moment = when(date)
    return moment.year if moment and date.replace("-", "").isdigit() else None


def _entity_code(statements: Statements, description: Description) -> str | None:
    """Return the record's entity code, such as piz. For plain GND triples it is derived from their class."""
    if description.has_catalogue_layer or statements.kind == "undifferentiated":
        return statements.text(gg.entityCode) or None
    classes = statements.nodes.all(statements.subject, rdf.type)
    special = {codes.FAMILY_CODE: gndo.Family} | codes.SPECIAL_CLASSES
    return next((code for code, name in special.items() if name in classes), "piz")
