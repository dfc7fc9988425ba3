"""This module orders the nodes within each layer so that few lines cross."""

import networkx
from fast_sugiyama import from_edges

from gndgraph.networks.pictures.generations import graph_of

_MOST_EDGES = 2500
"""The library's time grows faster than the graph. Beyond this size a picture has too many lines to follow anyway."""


def positions(edges: list[tuple[int, int]]) -> dict[int, float]:
    """Return an x for each node of a connected graph whose edges all lead to the next layer.

    A large graph is put in the order of a depth-first walk, in which a plain tree has no crossings either.
    """
    if len(edges) > _MOST_EDGES:
        walk = networkx.dfs_preorder_nodes(graph_of(edges), edges[0][0])
        return {node: place for place, node in enumerate(walk)}
    # The shortest edges are those of the given layers, so the library's ranking finds these again.
    ((places, *_),) = from_edges(edges, ranking_type="minimize", crossing_minimization="barycenter", transpose=True)
    return {int(node): x for node, (x, _) in places}
