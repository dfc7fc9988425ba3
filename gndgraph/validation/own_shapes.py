"""This module reads a library's own shapes, and checks them before they check anything."""

import os
import re
from pathlib import Path

from pyparsing import ParseBaseException
from rdflib.namespace import SH as KNOWN_TERMS
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue

from gndgraph.errors import InputError, did_you_mean
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.graphs import from_rdflib, quiet_rdflib, to_rdflib
from gndgraph.formats.rdf.terms import SH, is_in_namespace, is_iri, local_name, sh, text_of
from gndgraph.formats.rdf.triples import join
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.shacl.prebinding import syntax_nodes
from gndgraph.shacl.shapes_graph import ShapesFile, ShapesGraph
from gndgraph.shacl.xpath_patterns import in_python
from gndgraph.validation.rulebook import ShapesWithWords, builtin_files


def read_shapes(path: str | os.PathLike[str], notify: Notify) -> ShapesFile:
    """Read a file of shapes. Raise InputError if it is ill-formed, has no target, or needs the network."""
    source = Input(Path(path))
    data = next(source.chunks(limits.RECORD_BYTES + 1), b"")
    if len(data) > limits.RECORD_BYTES:
        raise InputError(located(source.name, Message("shapes.too-long", megabytes=limits.RECORD_BYTES // 10**6)))
    refuse_entities(data, source.name)
    file = ShapesFile(source.name, data, "urn:gndgraph:shapes/")
    own = ShapesWithWords((file,))
    if not own.targeted_shapes():
        raise InputError(located(file.name, Message("shapes.no-target")))
    _check_terms(own, file.name)
    _check_with_meta_shapes(own, file.name)
    with_ours = ShapesWithWords((*builtin_files(), file))
    for subject, predicate, value in (each for each in with_ours.triples() if with_ours.file_of[each[0]] == file):
        if predicate in (sh.select, sh.ask, sh.construct):
            _check_query(with_ours.prologue(subject) + text_of(value), file.name)
        elif predicate == sh.pattern and in_python(text_of(value), with_ours.text(subject, sh.flags) or "") is None:
            _check_as_python(value, file.name, notify)
    return file


def _check_as_python(pattern: str, name: str, notify: Notify) -> None:
    """Let a pattern pass that is Python's but not XPath's, since earlier releases read all patterns so."""
    try:
        re.compile(text_of(pattern))
    except re.error as error:
        raise InputError(located(name, Message("shapes.bad-pattern", pattern=pattern, reason=error))) from None
    notify(Notice(located(name, Message("shapes.python-pattern", pattern=pattern))))


def _check_terms(shapes: ShapesGraph, name: str) -> None:
    known = {local_name(str(term)) for term in dir(KNOWN_TERMS)} | {"and", "class", "in", "not", "or"}
    for term in (term for triple in shapes.triples() for term in triple[1:] if is_in_namespace(term, SH)):
        word = text_of(term).removeprefix(SH)
        if word in ("js", "entailment"):
            raise InputError(located(name, Message("shapes.unsupported", term=word)))
        if word and word not in known:
            hint = did_you_mean(word, sorted(known))
            raise InputError(located(name, Message("shapes.unknown-term", term=word, hint=hint)))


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
        shape = focus if is_iri(focus) else Message("shapes.unnamed")
        if path.startswith(SH):
            shape = Message("shapes.parameter-of", parameter=local_name(path), shape=shape)
        raise InputError(located(name, Message("shapes.ill-formed", shape=shape)))


def _check_query(query: str, name: str) -> None:
    try:
        parts = {part.name for part in syntax_nodes(parseQuery(query)) if isinstance(part, CompValue)}
        prepareQuery(query)
    except ParseBaseException as error:
        raise InputError(located(name, Message("shapes.bad-query-near", text=error.line.strip()[:60]))) from None
    except Exception as error:  # rdflib has no class for an unknown prefix
        raise InputError(located(name, Message("shapes.bad-query", reason=error))) from None
    if parts & {"ServiceGraphPattern", "DatasetClause"}:
        raise InputError(located(name, Message("shapes.beyond-the-data")))
