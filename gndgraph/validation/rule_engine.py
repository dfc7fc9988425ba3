"""This module adds to the SHACL engine what the built-in rules expect to find in the data."""

from pyoxigraph import NamedNode, Quad, Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import as_term, select
from gndgraph.formats.rdf.terms import TRUE, gg, gndo, text_of
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.mapping.additions import addition_parts
from gndgraph.shacl.engine import Engine
from gndgraph.shacl.expressions import Expressions

_FEW_EDGES = 100


class RuleEngine(Engine):
    derived_predicates = frozenset([gg.additionOrder, gg.territory, gg.title, gg.epithet, gg.otherAddition])
    derived_from = (gndo.nameAddition, gndo.preferredNameEntityForThePerson, gg.additionOrder)

    def derived_triples(self, columns: Columns) -> Triples:
        """Return the parts of each name's `$l`, which plain triples and an older mapping have only as one string."""
        names = columns.objects(gndo.preferredNameEntityForThePerson).terms
        names = names - {name for name, _, _ in columns.triples(gg.additionOrder)}
        return join(
            (name, predicate, value)
            for name, _, addition in columns.triples(gndo.nameAddition)
            if name in names
            for part in addition_parts(" ".join(text_of(addition).split()))
            for predicate, _, value in [part.partition(" ")]
        )

    def prepare_graph(self, graph: Store, shape: str) -> None:
        """Mark the nodes on no cycle of the shape's `gg:cyclesOf`, so that its query need not walk from them."""
        if not (path := self.shapes.one(shape, gg.cyclesOf)):
            return
        query = f"SELECT ?from ?to WHERE {{ ?from {Expressions(self.shapes).path(path)} ?to }}"
        edges = [(row[0], row[1]) for row in select(graph, query)]
        if len(edges) > _FEW_EDGES:  # else the walk takes less time than the import
            import networkx

            network: networkx.DiGraph[NamedNode] = networkx.DiGraph(edges)
            alone = (next(iter(part)) for part in networkx.strongly_connected_components(network) if len(part) == 1)
            mark, true = NamedNode(text_of(gg.outsideCycles)), as_term(TRUE)
            graph.extend(Quad(node, mark, true) for node in alone if not network.has_edge(node, node))
