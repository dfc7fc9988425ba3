"""This module compiles a shape to one query for each constraint, which finds the results of all focus nodes at once."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.terms import is_blank, rdfs, sh
from gndgraph.shacl.expressions import (
    PAIRS,
    Expressions,
    NotCoveredError,
    all_of,
    any_of,
    component_of,
    constraints_of,
    is_on_all_values,
    negated,
)
from gndgraph.shacl.shapes_graph import TARGETS, ShapesGraph


class Query(NamedTuple):
    """A query selects `?this`, and `?value` if the results of its constraint have one."""

    text: str
    shape: str
    component: str
    constraint: str | None = None
    target_terms: frozenset[str] = frozenset()
    """If there are any, the query has no results in a graph that lacks all of these classes and predicates."""


@lru_cache(maxsize=1024)  # engines for different choices of shapes share most of them
def compile_shape(shapes: ShapesGraph, shape: str) -> list[Query]:
    """Return a shape's queries even if it is deactivated. Raise NotCoveredError unless all of it can be compiled."""
    if not shapes.is_trusted(shape) and shapes.uses(sh.parameter):
        raise NotCoveredError("any property may be a parameter of the file's own components or functions")
    return list(_Compiler(shapes, shape).queries(shape))


class _Compiler(Expressions):
    def __init__(self, shapes: ShapesGraph, shape: str) -> None:
        super().__init__(shapes)
        self._is_trusted = shapes.is_trusted(shape)
        self._classes = shapes.all(shape, sh.targetClass) + [shape] * shapes.is_class(shape)
        self._nodes = shapes.all(shape, sh.targetNode)
        self._edges = [f"?this {predicate} ?any" for predicate in shapes.all(shape, sh.targetSubjectsOf)]
        self._edges += [f"?any {predicate} ?this" for predicate in shapes.all(shape, sh.targetObjectsOf)]
        terms = frozenset(self._classes).union(*(shapes.all(shape, target) for target in TARGETS))
        self._target_terms = frozenset() if self._nodes else terms
        if shapes.all(shape, sh.target) or any(map(is_blank, self._nodes + self._classes)):
            raise NotCoveredError("target")

    @property
    def _targets(self) -> str:
        patterns = [f"?kind {rdfs.subClassOf}* {name} LATERAL {{ ?this a ?kind }}" for name in self._classes]
        patterns += self._edges + [f"BIND ({node} AS ?this)" for node in self._nodes]
        union = " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)
        return f"{{ SELECT DISTINCT ?this WHERE {{ {union} }} }}"

    @property
    def _is_target(self) -> str:
        tests = [self.meets("", sh["class"], name, "?this") for name in self._classes]
        tests += [f"EXISTS {{ {edge} }}" for edge in self._edges]
        return any_of(tests + [f"sameTerm(?this, {node})" for node in self._nodes])

    def path(self, node: str) -> str:
        path = super().path(node)
        if self._nodes and path.endswith(("*)", "?)")):  # Oxigraph finds no empty path from a node that it lacks
            raise NotCoveredError("a target node with a path of no steps")
        return path

    def queries(self, shape: str) -> Iterator[Query]:
        path = self.shapes.one(shape, sh.path)
        with self.inside(shape):
            for parameter, argument in constraints_of(self.shapes, shape):
                if parameter == sh.property:
                    if path:
                        raise NotCoveredError("a property of a property")
                    if not self.shapes.says(argument, sh.deactivated):
                        yield from self.queries(argument)
                elif parameter == sh.sparql:
                    if not self.shapes.says(argument, sh.deactivated):
                        text = self._sparql(argument, path)
                        yield Query(text, shape, sh.SPARQLConstraintComponent, argument, self._target_terms)
                else:
                    text = self._core(shape, path, parameter, argument)
                    yield Query(text, shape, component_of(parameter), None, self._target_terms)

    def _core(self, shape: str, path: str | None, parameter: str, argument: str) -> str:
        if path and parameter in PAIRS:
            pairs = self.bad_pairs(path, parameter, argument, "?this", "?value")
            return f"SELECT ?this ?value WHERE {{ {self._targets} LATERAL {{ {pairs} }} }}"
        if is_on_all_values(parameter):
            fails = negated(self.all_values_meet(shape, parameter, argument, "?this"))
            return f"SELECT ?this WHERE {{ {self._targets} FILTER ({fails}) }}"
        if not path:
            fails = negated(self.meets(shape, parameter, argument, "?this"))
            return f"SELECT ?this (?this AS ?value) WHERE {{ {self._targets} FILTER ({fails}) }}"
        fails = negated(self.meets(shape, parameter, argument, "?value"))
        if self._classes or self._nodes or "*" in self.path(path) or "?" in self.path(path):
            values = f"{self._targets} LATERAL {{ {self.walk('?this', path, '?value')} }} FILTER ({fails})"
        else:  # the few values that fail are the ones to test for being a target's
            values = f"?this {self.path(path)} ?value FILTER ({all_of([fails, self._is_target])})"
        return f"SELECT DISTINCT ?this ?value WHERE {{ {values} }}"

    def _sparql(self, constraint: str, path: str | None) -> str:
        prologue, select = self.shapes.prologue(constraint), self.shapes.text(constraint, sh.select) or ""
        if self._is_trusted:  # these bind $this before they use it, so they can run once instead of for each target
            return f"{prologue}SELECT * WHERE {{ {{ {select} }} FILTER ({self._is_target}) }}"

        from gndgraph.shacl.prebinding import can_be_prebound  # it imports rdflib, which is slow

        if path or not can_be_prebound(prologue, select):
            raise NotCoveredError("a query that needs more than $this bound")
        return f"{prologue}SELECT * WHERE {{ {self._targets} LATERAL {{ {select}\n}} }}"
