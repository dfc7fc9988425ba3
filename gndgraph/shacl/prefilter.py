"""Which queries of single records are worth running, and which triples they need.

Loading a triple into Oxigraph costs more than all sets do with it. A query need not see the records that fail its
demands, and what it sees of them for the sake of other queries does no harm.
"""

from collections.abc import Iterable
from itertools import chain

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.shacl.patterns import matching
from gndgraph.shacl.required_patterns import Demand, Demands, Either


def meeting(demands: Demands, columns: Columns) -> set[int]:
    """The positions of the records that meet all demands."""
    found = set(range(len(columns.parts)))
    for demand in demands:
        if isinstance(demand, Either):
            found &= set().union(*[meeting(branch, columns) for branch in demand.branches])
        else:
            found &= _having(demand, columns)
        if not found:
            break
    return found


def _having(demand: Demand, columns: Columns) -> set[int]:
    if demand not in columns.known:
        found = columns.known[demand] = set()
        for predicate in demand.predicates:
            triples, owners = columns.triples(predicate), columns.owners(predicate)
            if not (demand.value or demand.pattern):
                found.update(owners)
            elif values := {demand.value} if demand.value else matching(columns, (predicate, 2), demand.pattern, ""):
                found.update([at for at, triple in zip(owners, triples, strict=True) if triple[2] in values])
    positions: set[int] = columns.known[demand]
    return positions


def needed_triples(
    columns: Columns, needs: Iterable[tuple[set[int], frozenset[str]]], always: frozenset[str]
) -> Triples:
    """Each need is for some predicates of the records at some positions. Those of `always` are needed of all."""
    wanted: dict[str, set[int]] = {}
    for positions, predicates in needs:
        for predicate in predicates - always:
            if columns.triples(predicate):
                wanted.setdefault(predicate, set()).update(positions)
    some = [columns.triples(predicate) for predicate in sorted(always)]
    for predicate, positions in sorted(wanted.items()):
        pairs = zip(columns.owners(predicate), columns.triples(predicate), strict=True)
        some.append([triple for at, triple in pairs if at in positions])
    return join(chain.from_iterable(some))
