"""Runs shapes on a graph: compiled where they can be, else through pySHACL."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import chain

from pyoxigraph import NamedNode, Quad, Store

from gndgraph.mapping.additions import addition_parts
from gndgraph.rdf.graphs import as_term, in_memory, quads, select
from gndgraph.rdf.terms import TRUE, gg, gndo, is_typed_or_tagged, sh, text_of
from gndgraph.rdf.triples import Triples, join
from gndgraph.validation.compiler import Query, compile_shape
from gndgraph.validation.expressions import Expressions, NotCoveredError
from gndgraph.validation.pruning import Pruner, has_word_lists
from gndgraph.validation.results import Result
from gndgraph.validation.shapes_graph import ShapesGraph, builtin_files
from gndgraph.views.sparql import terms_in

_FEW_EDGES = 100
_PARTS = {gg.additionOrder, gg.territory, gg.title, gg.epithet, gg.otherAddition}
_FOR_PARTS = (gndo.nameAddition, gndo.preferredNameEntityForThePerson, gg.additionOrder)


class Engine:
    def __init__(self, shapes: ShapesGraph, wanted: list[str], *, compiles: bool = True) -> None:
        self._shapes, self._compiles = shapes, compiles
        self.compiled: dict[str, list[Query]] = {}
        self.handed_over: list[str] = []
        for shape in wanted:
            try:
                self.compiled[shape] = compile_shape(shapes, shape)
            except NotCoveredError:
                self.handed_over.append(shape)
        self._terms = {
            shape: frozenset().union(*(terms_in(query.text) for query in queries))
            for shape, queries in self.compiled.items()
        }
        self._reads_parts = any(terms & _PARTS for terms in self._terms.values())
        listing = (shape for shape, some in self.compiled.items() if any(has_word_lists(each.text) for each in some))
        self._read_for_words = frozenset().union(*(self._terms[shape] for shape in listing))
        self._own = [shape for shape in wanted if shapes.file_of[shape] not in builtin_files()]

    @property
    def predicates(self) -> frozenset[str] | None:
        """At least those that the shapes read; None if that may be any."""
        return None if self._own else frozenset(_FOR_PARTS if self._reads_parts else ()).union(*self._terms.values())

    def for_reference(self, triples: Callable[[], Iterable[Triples]]) -> list[str]:
        """The shapes that pySHACL has to check on this data."""
        return [*self.handed_over, *(self._misled(triples) if self._compiles else self.compiled)]

    def check(self, graph: Store, triples: Callable[[], Iterable[Triples]]) -> Iterator[Result]:
        """`triples` gives the same data as text, as it was before the store rewrote any literal."""
        added = _add_parts_of_additions(graph) if self._reads_parts else Triples()
        for_reference = self.for_reference(triples)
        has = cache(partial(_has, graph))
        texts = chain([added], (part.only(self._read_for_words) for part in triples()))
        pruner = Pruner(texts) if self._read_for_words else None
        for shape, queries in self.compiled.items():
            if shape not in for_reference:
                if path := self._shapes.one(shape, gg.cyclesOf):
                    _mark_outside_cycles(graph, Expressions(self._shapes).path(path))
                for query in (query for query in queries if all(any(map(has, terms)) for terms in query.needs)):
                    text = pruner.query(query.text) if pruner and shape not in self._own else query.text
                    yield from self._results(graph, query._replace(text=text))
        if for_reference:
            from gndgraph.validation import reference

            yield from reference.check(self._shapes, for_reference, chain(triples(), [added]))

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


def _has(graph: Store, text: str) -> bool:
    """Whether a term is a predicate or an object."""
    term = as_term(text)
    as_predicate = graph.quads_for_pattern(None, term, None) if isinstance(term, NamedNode) else ()
    return any(chain(as_predicate, graph.quads_for_pattern(None, None, term)))


def _add_parts_of_additions(graph: Store) -> Triples:
    """Plain triples, and those of an older mapping, have a name's `$l` only as one string."""
    is_preferred = f"EXISTS {{ [] {gndo.preferredNameEntityForThePerson} ?name }}"
    lacks_parts = f"IF(EXISTS {{ ?name {gg.additionOrder} ?order }}, false, {is_preferred})"
    query = f"SELECT ?name ?addition WHERE {{ ?name {gndo.nameAddition} ?addition FILTER ({lacks_parts}) }}"
    added = join(
        (str(name), predicate, value)
        for name, addition in select(graph, query)
        for predicate, _, value in (each.partition(" ") for each in addition_parts(" ".join(addition.value.split())))
    )
    graph.extend(quads(added))
    return added


def _mark_outside_cycles(graph: Store, path: str) -> None:
    edges = [(row[0], row[1]) for row in select(graph, f"SELECT ?from ?to WHERE {{ ?from {path} ?to }}")]
    if len(edges) > _FEW_EDGES:  # else the walk takes less time than the import
        import networkx

        network: networkx.DiGraph[NamedNode] = networkx.DiGraph(edges)
        alone = (next(iter(part)) for part in networkx.strongly_connected_components(network) if len(part) == 1)
        mark, true = NamedNode(text_of(gg.outsideCycles)), as_term(TRUE)
        graph.extend(Quad(node, mark, true) for node in alone if not network.has_edge(node, node))
