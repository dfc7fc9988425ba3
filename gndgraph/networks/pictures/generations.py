"""This module gives each person in a family tree a row."""

from collections.abc import Iterable

import networkx

from gndgraph.formats.rdf.ontology import generations
from gndgraph.networks.pictures.diagram import Edge

_VAGUE = {"relative", "ancestor", "descendant", "family", "member", "related family", "godparent", "godchild"}
_FIRMEST = {"spouse": 0, "child": 1, "sibling": 2}
_LONGEST_LINE = 5
"""A line spans at most this many rows. Longer lines could make the picture's size quadratic."""


def step(edge: Edge) -> int | None:
    """Return how many generations later an edge's target is, or None if the relation does not say."""
    return generations()[edge.relation] if edge.kind == "kin" and edge.relation not in _VAGUE else None


def downwards(edge: Edge) -> Edge:
    return edge.reversed() if (step(edge) or 0) < 0 else edge


def graph_of(pairs: Iterable[tuple[int, int]]) -> "networkx.Graph[int]":
    return networkx.Graph(list(pairs))


def groups(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Map each box to the lowest box of its connected component."""
    components = map(sorted, networkx.connected_components(graph_of(pairs)))
    return {each: component[0] for component in components for each in component}


class Generations:
    """Spouses share a row, and a child is below its parents. Other relations count where they agree with that."""

    def __init__(self, edges: Iterable[Edge]) -> None:
        stated = [downwards(edge) for edge in edges if step(edge) is not None]
        descents = [edge[:2] for edge in stated if edge.relation == "child"]
        # If somebody is their own ancestor, nothing tells which of the links is the wrong one.
        cycle = _cycle_numbers(descents)
        self._circular = {(a, b) for a, b in descents if cycle[a] == cycle[b]}
        stated = [edge for edge in stated if edge[:2] not in self._circular]
        self.rows = _generation_numbers(stated)
        couples = groups(edge[:2] for edge in stated if edge.relation == "spouse")
        self._lower_children([pair for pair in descents if pair not in self._circular], couples)

    def fits(self, edge: Edge) -> bool:
        """Return whether the rows of an edge's two boxes agree with its relation."""
        edge = downwards(edge)
        if step(edge) is None or edge[:2] in self._circular:
            return False
        distance = self.rows[edge.target] - self.rows[edge.source]
        return 0 < distance <= _LONGEST_LINE if step(edge) else distance == 0

    def _lower_children(self, descents: list[tuple[int, int]], couples: dict[int, int]) -> None:
        """Move each child below its parents. Spouses move together, unless that would make a cycle."""
        if all(self.rows[parent] < self.rows[child] for parent, child in descents):
            return
        between = [(couples.get(a, a), couples.get(b, b)) for a, b in descents]
        cycle = _cycle_numbers(between)
        separated = {a for a, b in between if cycle[a] == cycle[b]}
        unit = {each: each if couples.get(each) in separated else couples.get(each, each) for each in self.rows}
        graph: networkx.DiGraph[int] = networkx.DiGraph([(unit[a], unit[b]) for a, b in descents])
        for parent in networkx.topological_sort(graph):
            for child in graph[parent]:
                self.rows[child] = max(self.rows[child], self.rows[parent] + 1)
        self.rows = {each: self.rows[unit[each]] for each in self.rows}


def _cycle_numbers(pairs: list[tuple[int, int]]) -> dict[int, int]:
    """Number the boxes so that those in one cycle of parent links get the same number."""
    graph: networkx.DiGraph[int] = networkx.DiGraph(pairs)
    components = networkx.strongly_connected_components(graph)
    return {each: number for number, component in enumerate(components) for each in component}


def _generation_numbers(edges: list[Edge]) -> dict[int, int]:
    """Return the row of each box, counted along a spanning forest of the most reliable relations."""
    joined: networkx.utils.UnionFind[int] = networkx.utils.UnionFind()
    forest = graph_of(())
    steps: dict[tuple[int, int], int] = {}
    for edge in sorted(edges, key=lambda edge: _FIRMEST.get(edge.relation, len(_FIRMEST))):
        a, b = edge[:2]
        if joined[a] != joined[b]:
            joined.union(a, b)
            forest.add_edge(a, b)
            steps[a, b] = step(edge) or 0
            steps[b, a] = -steps[a, b]
    rows: dict[int, int] = {}
    for first in sorted(forest):
        if first not in rows:
            rows[first] = 0
            for a, b in networkx.bfs_edges(forest, first):
                rows[b] = rows[a] + steps[a, b]
    return rows
