"""This module turns a network into a graph of networkx."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import Link
from gndgraph.networks.links import Person

if TYPE_CHECKING:
    import networkx


def to_networkx(network: Iterable[Link] | Iterable[Cluster]) -> "networkx.MultiDiGraph[str]":
    """Return the result of `network` as a graph. A node's id is its GND number, and it has a `heading` and an `iri`.

    A node also has `birth_year`, `death_year`, `gender` and `occupations`, as far as its record has them.
    A draft's id is its IRI. Somebody who is only named in a link has that name and the id of the other end, so that
    namesakes do not merge. An edge says that its target is the `relation` of its source; in a cluster, edges lead from
    the first member to each other. No attribute is None, so every writer of networkx takes the graph.
    """
    import networkx

    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()

    def stated(**attributes: object) -> dict[str, object]:
        return {key: value for key, value in attributes.items() if value is not None}

    def node(who: Person | Member, beside: Person | Member) -> str:
        name = who.id or who.iri or f"{who.heading or '?'} [{beside.id or beside.iri}]"
        graph.add_node(name, **stated(heading=who.heading, iri=who.iri, role=getattr(who, "role", None)), **who.facts)
        return name

    unnamed: dict[Person, Person] = {}
    for each in network:
        if isinstance(each, Link):
            # A walk may go on from somebody without a record, who then keeps the id by which it was reached.
            source = node(each.source, unnamed.get(each.source, each.target))
            if not each.target.iri:
                unnamed[each.target] = each.source
            details = stated(remark=each.remark, inverse_remark=each.inverse_remark, depth=each.depth)
            target = node(each.target, each.source)
            graph.add_edges_from([(source, target, {"relation": each.relation, "inverse": each.inverse, **details})])
        else:
            recorded = next((member for member in each.members if member.iri), each.members[0])
            first, *others = (node(member, recorded) for member in each.members)
            for other, member in zip(others, each.members[1:], strict=True):
                graph.add_edge(first, other, relation=member.role, inverse=each.members[0].role)
    return graph
