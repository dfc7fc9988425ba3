"""This module runs pySHACL, which is the reference engine and checks the shapes that are not compiled."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import pyshacl
import rdflib
from pyoxigraph import Literal
from pyshacl.errors import ReportableRuntimeError
from rdflib.namespace import SH
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.evaluate import evalQuery
from rdflib.plugins.sparql.processor import SPARQLResult
from rdflib.plugins.stores.memory import Memory

from gndgraph.errors import InputError
from gndgraph.formats.rdf.graphs import from_rdflib, quiet_rdflib, to_rdflib
from gndgraph.formats.rdf.terms import TRUE, is_in_namespace, sh, text_of
from gndgraph.formats.rdf.triples import Triple, join
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.shacl.results import Result
from gndgraph.shacl.shapes_graph import CLASS_TYPES, TARGETS, ShapesGraph
from gndgraph.shacl.xpath_patterns import in_python

_DATA = "urn:gndgraph:data"


class _QueryCachingStore(Memory):
    """This store parses each query once. Parsing it for every focus node would take nine tenths of pySHACL's time."""

    def query(self, query: Any, _namespaces: Any, bindings: Any, _graph: Any, **_: Any) -> rdflib.query.Result:  # type: ignore[override]
        return SPARQLResult(evalQuery(rdflib.Graph(self, _DATA), _prepared(query), bindings))


_prepared = lru_cache(maxsize=256)(prepareQuery)


def data_graph(triples: Iterable[str]) -> rdflib.Graph:
    return to_rdflib(triples, rdflib.Graph(_QueryCachingStore(), _DATA))


def check(shapes: ShapesGraph, wanted: list[str], triples: Iterable[str]) -> list[Result]:
    """Return pySHACL's results for the wanted shapes, or raise InputError if it cannot run them."""
    data = data_graph(triples)
    shapes_graph = to_rdflib([join(_only(shapes, wanted))])
    is_advanced = any(map(shapes.uses, (sh.target, sh.expression, sh.returnType)))
    with quiet_rdflib():
        try:
            _, report, _ = pyshacl.validate(
                data, shacl_graph=shapes_graph, advanced=is_advanced, inplace=True, max_validation_depth=limits.NESTING
            )
        except (ReportableRuntimeError, RecursionError) as error:
            report = error
        if not isinstance(report, rdflib.Graph):  # some failures are returned, not raised
            names = ", ".join(dict.fromkeys(shapes.file_of[shape].name for shape in wanted))
            reason = str(getattr(report, "message", report)).partition("\n")[0]
            raise InputError(located(names, Message("shapes.pyshacl-failed", reason=reason)))
        return [_result(shapes, data, report, node) for node in report.objects(None, SH.result)]


def _only(shapes: ShapesGraph, wanted: list[str]) -> Iterator[Triple]:
    """Yield the triples of a shapes graph in which only the wanted shapes have targets."""
    needed = _reached(shapes, wanted)
    for subject, predicate, value in (triple for triple in shapes.triples() if triple[0] in needed):
        if subject in wanted:
            if predicate == sh.deactivated:
                continue
        elif predicate in TARGETS or (value in CLASS_TYPES and shapes.is_class(subject)):
            continue
        if predicate == sh.uniqueLang and value != TRUE:  # pySHACL would take "1"^^xsd:boolean for true
            continue
        if predicate in (sh.pattern, sh.flags) and not shapes.is_trusted(subject):
            pattern = text_of(value) if predicate == sh.pattern else shapes.text(subject, sh.pattern) or ""
            if (translated := in_python(pattern, shapes.text(subject, sh.flags) or "")) is not None:
                yield from [(subject, predicate, str(Literal(translated)))] * (predicate == sh.pattern)
                continue
        # pySHACL fails on filling a message with a value that has a backslash, and sh:rule would change the data.
        if predicate != sh.rule and (predicate != sh.message or _is_validator(shapes, subject)):
            yield subject, predicate, value


def _reached(shapes: ShapesGraph, wanted: list[str]) -> set[str]:
    """Return the nodes that the wanted shapes lead to, and all of untrusted files, which may define components."""
    reached = {*wanted, *(node for node, file in shapes.file_of.items() if not file.is_trusted)}
    waiting = list(reached)
    while waiting:
        values = {value for some in shapes.properties.get(waiting.pop(), {}).values() for value in some} - reached
        reached |= values
        waiting += values
    return reached


def _is_validator(shapes: ShapesGraph, node: str) -> bool:
    kinds = (sh.validator, sh.nodeValidator, sh.propertyValidator)
    return any(node in properties.get(kind, ()) for properties in shapes.properties.values() for kind in kinds)


def _result(shapes: ShapesGraph, data: rdflib.Graph, report: rdflib.Graph, node: rdflib.term.Node) -> Result:
    def term(predicate: rdflib.URIRef) -> str | None:
        return None if (value := report.value(node, predicate)) is None else from_rdflib(value)

    shape, component, focus = term(SH.sourceShape), term(SH.sourceConstraintComponent), term(SH.focusNode)
    assert shape and component and focus
    result = Result(shape, component, focus, term(SH.value), term(SH.sourceConstraint))
    if not is_in_namespace(component, str(SH)):
        return result._replace(message=str(report.value(node, SH.resultMessage) or "") or None)
    if result.constraint and (select := shapes.text(result.constraint, sh.select)) and "$PATH" not in select:
        # The report lacks the other variables of the query, so it is asked again.
        this = {"this": report.value(node, SH.focusNode)}
        rows = data.query(shapes.prologue(result.constraint) + select, initBindings=this).bindings  # type: ignore[arg-type]
        found = [{str(name): from_rdflib(value) for name, value in row.items() if value is not None} for row in rows]
        fitting = [row for row in found if row.get("value", result.value) == result.value]
        return result._replace(bindings=min(fitting, key=lambda row: sorted(row.items()), default={}))
    return result
