"""This module lists the syntaxes of RDF."""

from gndgraph.formats.rdf import jsonld, lobid, rdfxml, turtle
from gndgraph.formats.rdf.format import Syntax

RDF_FORMATS: dict[str, Syntax] = {
    each.name: each for module in (turtle, jsonld, rdfxml, lobid) for each in module.FORMATS
}
SYNTAXES = {name: each for name, each in RDF_FORMATS.items() if each.extensions}
"""These syntaxes can be written as well as read."""
