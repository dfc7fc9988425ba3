"""Runs each shape in the quickest way that covers it: with sets, as SPARQL, or through pySHACL."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain

from pyoxigraph import NamedNode, Quad, Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import as_term, in_memory, quads, select
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import TRUE, gg, gndo, is_typed_or_tagged, sh, text_of
from gndgraph.formats.rdf.triples import Triples, join, together
from gndgraph.mapping.additions import addition_parts
from gndgraph.shacl.compiler import Query, compile_shape
from gndgraph.shacl.expressions import Expressions, NotCoveredError
from gndgraph.shacl.prefilter import meeting, needed_triples
from gndgraph.shacl.required_patterns import demands_of
from gndgraph.shacl.results import Result
from gndgraph.shacl.set_checks import SetCheck, conditions_in, set_check
from gndgraph.shacl.shapes_graph import ShapesGraph, builtin_files

_FEW_EDGES = 100
_PARTS = {gg.additionOrder, gg.territory, gg.title, gg.epithet, gg.otherAddition}
_FOR_PARTS = (gndo.nameAddition, gndo.preferredNameEntityForThePerson, gg.additionOrder)


class Engine:
    """`by_sets` is for data that fits into memory. Only our own shapes go that way: their patterns suit RE2."""

    def __init__(self, shapes: ShapesGraph, wanted: list[str], *, compiles: bool = True, by_sets: bool = False) -> None:
        self._shapes, self._compiles = shapes, compiles
        self._own = [shape for shape in wanted if shapes.file_of[shape] not in builtin_files()]
        self.set_checks: dict[str, SetCheck] = {}
        self.compiled: dict[str, list[Query]] = {}
        self.handed_over: list[str] = []
        for shape in wanted:
            if by_sets and compiles and shape not in self._own:
                with suppress(NotCoveredError):
                    self.set_checks[shape] = set_check(conditions_in(shapes), shape)
                    continue
            try:
                self.compiled[shape] = compile_shape(shapes, shape)
            except NotCoveredError:
                self.handed_over.append(shape)
        self._terms = {
            shape: frozenset().union(*(terms_in(query.text) for query in queries))
            for shape, queries in self.compiled.items()
        }
        self._queries_parts = any(terms & _PARTS for terms in self._terms.values())
        # The parts of additions are not in the records' own triples.
        self._is_gated = by_sets and not self._own and not self._queries_parts

    @property
    def predicates(self) -> frozenset[str] | None:
        """At least those that the queries read; None if that may be any."""
        if self._own:
            return None
        return frozenset(_FOR_PARTS if self._queries_parts else ()).union(*self._terms.values())

    def graph_for(self, columns: Columns, always: frozenset[str]) -> Store:
        """What the queries need of these records, if each looks at one record only, and the triples of `always`."""
        if self._own:
            return in_memory(together(columns.parts))
        if not self._is_gated:
            return in_memory(columns.only(always.union(*self._terms.values())))
        needs = [
            (positions, self._terms[shape])
            for shape, queries in self.compiled.items()
            for query in queries
            if (positions := _candidates(query, columns))
        ]
        return in_memory(needed_triples(columns, needs, always))

    def for_reference(self, triples: Callable[[], Iterable[Triples]]) -> list[str]:
        """The shapes that pySHACL has to check on this data."""
        return [*self.handed_over, *(self._misled(triples) if self._compiles else self.compiled)]

    def check(
        self, graph: Store, triples: Callable[[], Iterable[Triples]], columns: Columns | None = None
    ) -> Iterator[Result]:
        """`triples` gives the same data as text, as it was before the store rewrote any literal.

        An engine `by_sets` needs the `columns`, and its graph only the triples that its queries read.
        """
        added = Triples()
        if columns and (self.set_checks or self._queries_parts):
            columns.add(added := _parts_of_additions(columns))
            for check in self.set_checks.values():
                yield from check.results(columns)
        elif self._queries_parts:
            added = together(_parts_of_additions(Columns([part.only(_FOR_PARTS)])) for part in triples())
        if self._queries_parts:
            graph.extend(quads(added))
        for_reference = self.for_reference(triples)
        has = cache(partial(_has, graph))
        for shape, queries in self.compiled.items():
            if shape not in for_reference:
                if path := self._shapes.one(shape, gg.cyclesOf):
                    _mark_outside_cycles(graph, Expressions(self._shapes).path(path))
                for query in queries:
                    if columns and self._is_gated and not _candidates(query, columns):
                        continue
                    if all(any(map(has, terms)) for terms in query.needs):
                        yield from self._results(graph, query)
        if for_reference:
            from gndgraph.shacl import pyshacl_engine

            yield from pyshacl_engine.check(self._shapes, for_reference, chain(triples(), [added]))

    def _results(self, graph: Store, query: Query) -> Iterator[Result]:
        rows = select(graph, query.text)
        names = [variable.value for variable in rows.variables]
        for row in rows:
            bound = {name: str(term) for name, term in zip(names, row, strict=True) if term is not None}
            value = bound.get("value", bound["this"] if query.constraint else None)
            yield Result(query.shape, query.component, bound["this"], value, query.constraint, bound)

    def _misled(self, triples: Callable[[], Iterable[Triples]]) -> list[str]:
        """The library's shapes that would see `1` where the data says `01`. Ours are written not to care."""
        own = [shape for shape in self._own if shape in self.compiled]
        rewritten: set[str] = set()
        for part in triples() if own else ():
            pairs = {(predicate, value) for _, predicate, value in part.statements() if is_typed_or_tagged(value)}
            stored = in_memory(join(("<urn:s>", *pair) for pair in pairs))
            kept = {(str(quad.predicate), str(quad.object)) for quad in stored}
            rewritten.update(predicate for predicate, _ in pairs - kept)
        return [
            shape
            for shape in own
            if rewritten & self._terms[shape] or any(map(is_typed_or_tagged, self._shapes.all(shape, sh.targetNode)))
        ]


def _candidates(query: Query, columns: Columns) -> set[int]:
    return meeting(demands_of(query.text), columns)


def _has(graph: Store, text: str) -> bool:
    """Whether a term is a predicate or an object."""
    term = as_term(text)
    as_predicate = graph.quads_for_pattern(None, term, None) if isinstance(term, NamedNode) else ()
    return any(chain(as_predicate, graph.quads_for_pattern(None, None, term)))


def _parts_of_additions(columns: Columns) -> Triples:
    """Plain triples, and those of an older mapping, have a name's `$l` only as one string."""
    names = columns.objects(gndo.preferredNameEntityForThePerson).terms
    names = names - {name for name, _, _ in columns.triples(gg.additionOrder)}
    return join(
        (name, predicate, value)
        for name, _, addition in columns.triples(gndo.nameAddition)
        if name in names
        for predicate, _, value in (each.partition(" ") for each in addition_parts(" ".join(text_of(addition).split())))
    )


def _mark_outside_cycles(graph: Store, path: str) -> None:
    edges = [(row[0], row[1]) for row in select(graph, f"SELECT ?from ?to WHERE {{ ?from {path} ?to }}")]
    if len(edges) > _FEW_EDGES:  # else the walk takes less time than the import
        import networkx

        network: networkx.DiGraph[NamedNode] = networkx.DiGraph(edges)
        alone = (next(iter(part)) for part in networkx.strongly_connected_components(network) if len(part) == 1)
        mark, true = NamedNode(text_of(gg.outsideCycles)), as_term(TRUE)
        graph.extend(Quad(node, mark, true) for node in alone if not network.has_edge(node, node))
