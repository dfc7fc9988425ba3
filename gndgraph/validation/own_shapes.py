"""A library's own shapes: they are checked before they check anything."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from pyoxigraph import Store
from pyparsing import ParseBaseException, ParseResults
from rdflib import Variable
from rdflib.namespace import SH as KNOWN_TERMS
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue

from gndgraph.errors import InputError, did_you_mean
from gndgraph.formats.rdf.graphs import from_rdflib, quiet_rdflib, to_rdflib
from gndgraph.formats.rdf.terms import SH, local_name, sh, text_of
from gndgraph.formats.rdf.triples import join
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.runtime import limits
from gndgraph.shacl.shapes_graph import ShapesFile, ShapesGraph, builtin_files
from gndgraph.sources.inputs import Input

_BEYOND_PREBINDING = {"SubSelect", "MinusGraphPattern", "InlineData", "ValuesClause", "GraphGraphPattern"}
_SPECIAL_VARIABLES = {Variable(name) for name in ("shapesGraph", "currentShape", "PATH", "path", "failure")}


def read_shapes(path: str | os.PathLike[str]) -> ShapesFile:
    """Raises InputError if the file is no well-formed SHACL, could never report anything, or needs the network."""
    source = Input(Path(path))
    data = next(source.chunks(limits.RECORD_BYTES + 1), b"")
    if len(data) > limits.RECORD_BYTES:
        raise InputError(f"{source.name}: the shapes are longer than the limit of {limits.RECORD_BYTES // 10**6} MB")
    refuse_entities(data, source.name)
    file = ShapesFile(source.name, data, "urn:gndgraph:shapes/")
    own = ShapesGraph((file,))
    if not own.targeted_shapes():
        raise InputError(f"{file.name}: no shape has a target such as sh:targetClass, so none would check anything")
    _check_terms(own, file.name)
    _check_with_meta_shapes(own, file.name)
    with_ours = ShapesGraph((*builtin_files(), file))
    for subject, predicate, value in with_ours.triples():
        if with_ours.file_of[subject] == file and predicate in (sh.select, sh.ask, sh.construct):
            _check_query(with_ours.prologue(subject) + text_of(value), file.name)
        elif with_ours.file_of[subject] == file and predicate == sh.pattern:
            try:
                re.compile(text_of(value))
            except re.error as error:
                raise InputError(f"{file.name}: the sh:pattern {value} is no regular expression: {error}") from None
    return file


def _check_terms(shapes: ShapesGraph, name: str) -> None:
    known = {local_name(str(term)) for term in dir(KNOWN_TERMS)} | {"and", "class", "in", "not", "or"}
    for term in (term for triple in shapes.triples() for term in triple[1:] if term.startswith(f"<{SH}")):
        word = term[len(SH) + 1 : -1]
        if word in ("js", "entailment"):
            raise InputError(f"{name}: sh:{word} is not supported")
        if word and word not in known:
            raise InputError(f"{name}: SHACL has no term sh:{word}.{did_you_mean(word, sorted(known))}")


def _check_with_meta_shapes(shapes: ShapesGraph, name: str) -> None:
    from pyshacl.entrypoints import meta_validate

    with quiet_rdflib():
        conforms, report, _ = meta_validate(
            to_rdflib([join(shapes.triples())]), inference="none", max_validation_depth=limits.NESTING
        )
    if not conforms:
        faults = sorted(
            (str(report.value(result, KNOWN_TERMS.resultPath) or ""), from_rdflib(focus))
            for result, focus in report.subject_objects(KNOWN_TERMS.focusNode)
        )
        path, focus = next((fault for fault in faults if fault[0].startswith(SH)), faults[0])
        what = f"sh:{local_name(path)} of " if path.startswith(SH) else ""
        shape = focus if focus[0] == "<" else "an unnamed shape"
        raise InputError(f"{name}: the shapes are not well-formed SHACL: check {what}{shape}")


def _check_query(query: str, name: str) -> None:
    try:
        parts = {part.name for part in _parts(parseQuery(query)) if isinstance(part, CompValue)}
        prepareQuery(query)
    except ParseBaseException as error:
        raise InputError(f"{name}: a query is no valid SPARQL near {error.line.strip()[:60]!r}") from None
    except Exception as error:  # rdflib has no class for an unknown prefix
        raise InputError(f"{name}: a query is no valid SPARQL: {error}") from None
    if parts & {"ServiceGraphPattern", "DatasetClause"}:
        raise InputError(f"{name}: SERVICE and FROM are refused in shapes, since they would reach beyond the data")


def can_be_prebound(prologue: str, select: str) -> bool:
    """Whether running the query inside LATERAL is the same as binding $this everywhere in it."""
    _, query = parseQuery(prologue + select)
    projected = [each.var for each in query.projection or ()]
    for part in _parts(query):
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


def _parts(tree: object) -> Iterator[object]:
    yield tree
    if isinstance(tree, CompValue | list | ParseResults):
        for child in dict.values(tree) if isinstance(tree, CompValue) else tree:
            yield from _parts(child)
