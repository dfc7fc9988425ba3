"""This module loads the files of `ontology/`, and looks up what they say about links."""

from functools import cache
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store

from gndgraph.formats.rdf.graphs import select
from gndgraph.formats.rdf.terms import GG, OWL
from gndgraph.runtime.resources import ONTOLOGY


class Role(NamedTuple):
    """A role says what the object of a property is to its subject, and the other way round."""

    name: str
    inverse: str
    generations: int


@cache
def ontology() -> Store:
    store = Store()
    for path in sorted(ONTOLOGY.glob("*.ttl")):
        store.load(path.read_bytes(), RdfFormat.TURTLE)
    return store


@cache
def roles(language: str = "en") -> dict[str, Role]:
    """Return the role of each property, by the property's term."""
    query = f"""
        PREFIX gg: <{GG}> PREFIX owl: <{OWL}>
        SELECT ?property ?role (COALESCE(?other, ?role) AS ?inverse) (COALESCE(?rows, 0) AS ?generations) WHERE {{
            ?property gg:role ?role FILTER (LANG(?role) = "{language}")
            OPTIONAL {{ ?property gg:inverseRole|owl:inverseOf/gg:role ?other FILTER (LANG(?other) = "{language}") }}
            OPTIONAL {{ ?property gg:generations ?rows }}
        }}"""
    return {str(row[0]): Role(row[1].value, row[2].value, int(row[3].value)) for row in select(ontology(), query)}


@cache
def translations(language: str) -> dict[str, str]:
    """Map the English name of each role to its name in another language."""
    pairs = ((english, roles(language)[term]) for term, english in roles().items())
    return {key: word for one, other in pairs for key, word in ((one.name, other.name), (one.inverse, other.inverse))}


@cache
def generations() -> dict[str, int]:
    """Return how many generations later somebody in each role is."""
    pairs = (((name, rows), (inverse, -rows)) for name, inverse, rows in roles().values())
    return {name: rows for pair in pairs for name, rows in pair}
