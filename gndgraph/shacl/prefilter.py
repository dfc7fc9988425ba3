"""This module finds which queries about single records are worth running, and which triples they need.

Loading a triple into Oxigraph costs more than all sets do with it. A query need not see the records that lack its
required patterns, and what it sees of them for the sake of other queries does no harm.
"""

from collections.abc import Iterable
from itertools import chain

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.shacl.patterns import matching
from gndgraph.shacl.required_patterns import RequiredPatterns, RequiredTriple, RequiredUnion


def records_with(requirements: RequiredPatterns, columns: Columns) -> set[int]:
    """Return the positions of the records that have all the required patterns."""
    found = set(range(len(columns.parts)))
    for required in requirements:
        if isinstance(required, RequiredUnion):
            found &= set().union(*[records_with(branch, columns) for branch in required.branches])
        else:
            found &= _having(required, columns)
        if not found:
            break
    return found


def _having(required: RequiredTriple, columns: Columns) -> set[int]:
    if required not in columns.known:
        found = columns.known[required] = set()
        for predicate in required.predicates:
            triples, owners = columns.triples(predicate), columns.owners(predicate)
            if not (required.value or required.pattern):
                found.update(owners)
            elif (
                values := {required.value}
                if required.value
                else matching(columns, (predicate, 2), required.pattern, "")
            ):
                found.update([at for at, triple in zip(owners, triples, strict=True) if triple[2] in values])
    positions: set[int] = columns.known[required]
    return positions


def needed_triples(
    columns: Columns, needs: Iterable[tuple[set[int], frozenset[str]]], always: frozenset[str]
) -> Triples:
    """Return the triples to load. A need names some records and predicates; `always` applies to all records."""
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
