"""This module reads a SPARQL constraint with rdflib's parser, to see whether Oxigraph can run it as SHACL asks."""

from collections.abc import Iterator

from pyoxigraph import Store
from pyparsing import ParseResults
from rdflib import Variable
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue

_BEYOND_PREBINDING = {"SubSelect", "MinusGraphPattern", "InlineData", "ValuesClause", "GraphGraphPattern"}
_SPECIAL_VARIABLES = {Variable(name) for name in ("shapesGraph", "currentShape", "PATH", "path", "failure")}


def can_be_prebound(prologue: str, select: str) -> bool:
    """Return whether running the query inside LATERAL is the same as binding $this everywhere in it."""
    _, query = parseQuery(prologue + select)
    projected = [each.var for each in query.projection or ()]
    for part in syntax_nodes(query):
        if isinstance(part, CompValue) and (part.name in _BEYOND_PREBINDING or part.evar == Variable("this")):
            return False
        if isinstance(part, CompValue) and part.name == "Bind" and part.var == Variable("this"):
            return False
        if isinstance(part, Variable) and part in _SPECIAL_VARIABLES:
            return False
    try:
        Store().query(f"{prologue}ASK {{ LATERAL {{ {select}\n}} }}")
    except (SyntaxError, RuntimeError):  # it declares prefixes itself, or calls a function that Oxigraph lacks
        return False
    return Variable("this") in projected


def syntax_nodes(tree: object) -> Iterator[object]:
    yield tree
    if isinstance(tree, CompValue | list | ParseResults):
        for child in dict.values(tree) if isinstance(tree, CompValue) else tree:
            yield from syntax_nodes(child)
