"""This module runs each shape in the quickest way that covers it: with sets, as SPARQL, or through pySHACL."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain

from pyoxigraph import NamedNode, Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import as_term, in_memory, quads, select
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import is_typed_or_tagged, rdf, sh
from gndgraph.formats.rdf.triples import Triples, join, together
from gndgraph.shacl.compiler import Query, compile_shape
from gndgraph.shacl.conditions import SetCheck, conditions_in, set_check
from gndgraph.shacl.expressions import NotCoveredError
from gndgraph.shacl.prefilter import needed_triples, records_with, required_patterns
from gndgraph.shacl.results import Result
from gndgraph.shacl.shapes_graph import ShapesGraph


class Engine:
    """An engine checks the `wanted` shapes. `by_sets` is for trusted shapes on data that fits into memory.

    A subclass may add triples to the data before it is checked: see `derived_triples` and `prepare_graph`.
    """

    derived_predicates: frozenset[str] = frozenset()
    derived_from: tuple[str, ...] = ()
    """`derived_triples` reads these predicates, and returns triples with the `derived_predicates`."""

    def __init__(self, shapes: ShapesGraph, wanted: list[str], *, compiles: bool = True, by_sets: bool = False) -> None:
        self.shapes, self._compiles = shapes, compiles
        self._untrusted = [shape for shape in wanted if not shapes.is_trusted(shape)]
        self.set_checks: dict[str, SetCheck] = {}
        self.compiled: dict[str, list[Query]] = {}
        self.not_compiled: list[str] = []
        for shape in wanted:
            if by_sets and compiles and shapes.is_trusted(shape):
                with suppress(NotCoveredError):
                    self.set_checks[shape] = set_check(conditions_in(shapes), shape)
                    continue
            try:
                self.compiled[shape] = compile_shape(shapes, shape)
            except NotCoveredError:
                self.not_compiled.append(shape)
        self._terms = {
            shape: frozenset().union(*(terms_in(query.text) for query in queries))
            for shape, queries in self.compiled.items()
        }
        self._queries_derived = any(terms & self.derived_predicates for terms in self._terms.values())
        # The prefilter sees only the records' own triples.
        self._prefilters = by_sets and not self._untrusted and not self._queries_derived

    def derived_triples(self, columns: Columns) -> Triples:
        return Triples()

    def further_predicates(self, shape: str, columns: Columns) -> set[str] | None:
        """Return the only predicates for which a shape's query with a variable predicate can have results."""
        return None

    def prepare_graph(self, graph: Store, shape: str) -> None:
        """Add to the graph what helps the queries of this shape, which run next."""

    @property
    def predicates(self) -> frozenset[str] | None:
        """Return at least the predicates that the queries read, or None if they may read any."""
        if self._untrusted:
            return None
        return frozenset(self.derived_from if self._queries_derived else ()).union(*self._terms.values())

    def graph_for(self, columns: Columns, always: frozenset[str]) -> Store:
        """Return a graph with the predicates in `always`, and with what queries about single records need to see."""
        if self._untrusted:
            return in_memory(together(columns.parts))
        further = {each for shape in self.compiled for each in self.further_predicates(shape, columns) or ()}
        if not self._prefilters:
            return in_memory(columns.only(always.union(further, *self._terms.values())))
        needs = [
            (positions, self._terms[shape] | further)
            for shape, queries in self.compiled.items()
            for query in queries
            if (positions := self._candidates(shape, query, columns))
        ]
        return in_memory(needed_triples(columns, needs, always))

    def check(
        self, graph: Store, triples: Callable[[], Iterable[Triples]], columns: Columns | None = None
    ) -> Iterator[Result]:
        """Yield the validation results. `triples` gives the graph's data as it was before Oxigraph rewrote any literal.

        An engine `by_sets` needs the `columns`, and its graph only the triples that its queries read.
        """
        added = Triples()
        if columns and (self.set_checks or self._queries_derived):
            columns.add(added := self.derived_triples(columns))
            for check in self.set_checks.values():
                yield from check.results(columns)
        elif self._queries_derived:
            added = together(self.derived_triples(Columns([part.only(self.derived_from)])) for part in triples())
        if self._queries_derived:
            graph.extend(quads(added))
        for_pyshacl = [*self.not_compiled, *(self._affected_by_rewriting(triples) if self._compiles else self.compiled)]
        has = cache(partial(_has, graph))
        for shape, queries in self.compiled.items():
            if shape not in for_pyshacl:
                self.prepare_graph(graph, shape)
                for query in queries:
                    if columns and self._prefilters and not self._candidates(shape, query, columns):
                        continue
                    if not query.target_terms or any(map(has, query.target_terms)):
                        yield from self._results(graph, query)
        if for_pyshacl:
            from gndgraph.shacl import pyshacl_engine

            yield from pyshacl_engine.check(self.shapes, for_pyshacl, chain(triples(), [added]))

    def _candidates(self, shape: str, query: Query, columns: Columns) -> set[int]:
        if (further := self.further_predicates(shape, columns)) is None:
            return records_with(required_patterns(query.text), columns)
        return {position for predicate in further for position in columns.owners(predicate)}

    def _results(self, graph: Store, query: Query) -> Iterator[Result]:
        rows = select(graph, query.text)
        names = [variable.value for variable in rows.variables]
        for row in rows:
            bound = {name: str(term) for name, term in zip(names, row, strict=True) if term is not None}
            value = bound.get("value", bound["this"] if query.constraint else None)
            yield Result(query.shape, query.component, bound["this"], value, query.constraint, bound)

    def _affected_by_rewriting(self, triples: Callable[[], Iterable[Triples]]) -> list[str]:
        """Return the untrusted shapes whose queries would see `1` in Oxigraph where the data says `01`."""
        untrusted = [shape for shape in self._untrusted if shape in self.compiled]
        rewritten: set[str] = set()
        for part in triples() if untrusted else ():
            pairs = {(predicate, value) for _, predicate, value in part.statements() if is_typed_or_tagged(value)}
            stored = in_memory(join((rdf.nil, *pair) for pair in pairs))
            unchanged = {(str(quad.predicate), str(quad.object)) for quad in stored}
            rewritten.update(predicate for predicate, _ in pairs - unchanged)
        return [
            shape
            for shape in untrusted
            if rewritten & self._terms[shape] or any(map(is_typed_or_tagged, self.shapes.all(shape, sh.targetNode)))
        ]


def _has(graph: Store, text: str) -> bool:
    """Return whether a term is a predicate or an object in the graph."""
    term = as_term(text)
    as_predicate = graph.quads_for_pattern(None, term, None) if isinstance(term, NamedNode) else ()
    return any(chain(as_predicate, graph.quads_for_pattern(None, None, term)))
