"""A module for each syntax of RDF."""

from gndgraph.formats.rdf import jsonld, lobid, rdfxml, turtle
from gndgraph.formats.rdf.format import Syntax

RDF_FORMATS: dict[str, Syntax] = {
    each.name: each for module in (turtle, jsonld, rdfxml, lobid) for each in module.FORMATS
}
SYNTAXES = {name: each for name, each in RDF_FORMATS.items() if each.extensions}
"""Those that are written too."""
