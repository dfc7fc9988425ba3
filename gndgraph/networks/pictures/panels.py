"""This module decides which links are drawn in one figure, and which of them may share a line.

Only kin of a known generation make a family tree. All other links are drawn separately and from left to right, where
a position says nothing about descent.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx

from gndgraph.messages import Message
from gndgraph.networks.pictures.diagram import Diagram, Edge
from gndgraph.networks.pictures.generations import Generations, downwards, graph_of, groups, step

TREE, OTHER_KIN, MISFITS = Message("networks.family-tree"), Message("networks.other-kin"), Message("networks.misfits")
NAMES, CONTACTS, PATH = Message("networks.pseudonym-cluster"), Message("networks.contacts"), Message("networks.path")


class End(NamedTuple):
    """A line's end meets a box on the side of the next layer if it `leaves`, or else on that of the layer before."""

    box: int
    leaves: bool
    role: str = ""
    """The role says what this box is to the boxes at the line's ends that have no role."""
    has_arrow: bool = False


class Line(NamedTuple):
    """A line stands for one edge, or branches to stand for several."""

    ends: list[End]
    edges: list[Edge]


class Figure(NamedTuple):
    """A figure is a set of connected boxes. Its layers are rows if it is a tree, and else columns."""

    layers: dict[int, int]
    lines: list[Line]
    couples: list[Edge]
    is_tree: bool


def panels(diagram: Diagram) -> dict[str, list[Figure]]:
    """Split a diagram into figures, and return them by the title under which they stand."""
    generations = Generations(diagram.edges)
    edges: dict[str, list[Edge]] = {title: [] for title in (TREE, MISFITS, OTHER_KIN, NAMES, CONTACTS)}
    for edge in diagram.edges:
        kin = TREE if generations.fits(edge) else OTHER_KIN if step(edge) is None else MISFITS
        edges[{"kin": kin, "identity": NAMES, "contact": CONTACTS}[edge.kind]].append(edge)
    if diagram.is_path and edges[TREE] != diagram.edges:
        return {PATH: [_columns(diagram.edges, start=0)]}
    found: dict[str, list[Figure]] = {}
    for title, these in edges.items():
        for component in _connected(these):
            figure = _tree(component, generations.rows) if title == TREE else _columns(component, diagram.start)
            found.setdefault(title, []).append(figure)
    linked = {box for edge in diagram.edges for box in edge[:2]}
    for box in range(len(diagram.boxes)):
        if box not in linked:  # a cluster of one
            found.setdefault(NAMES, []).append(Figure({box: 0}, [], [], is_tree=False))
    # Somebody else's family is not the first thing to see.
    return dict(sorted(found.items(), key=lambda item: diagram.start not in item[1][0].layers))


def _connected(edges: list[Edge]) -> list[list[Edge]]:
    group, components = groups(edge[:2] for edge in edges), defaultdict(list)
    for edge in edges:
        components[group[edge.source]].append(edge)
    return [components[first] for first in sorted(components)]


def _named_end(edge: Edge, *, leaves: bool = False) -> End:
    return End(edge.target, leaves, edge.relation, edge.relation != edge.inverse)


def _columns(edges: list[Edge], start: int | None) -> Figure:
    """Return a figure with a column for each step from the real names, the start, or the box with most links."""
    graph = graph_of(edge[:2] for edge in edges)
    real_names = {each.target for edge in edges for each in (edge, edge.reversed()) if each.relation == "real-name"}
    first = sorted(real_names) if all(edge.kind == "identity" for edge in edges) else []
    first = first or [start if start is not None and start in graph else max(graph, key=lambda box: len(graph[box]))]
    layers = {box: layer for layer, boxes in enumerate(networkx.bfs_layers(graph, first)) for box in boxes}
    lines, onwards = [], defaultdict(list)
    for edge in sorted(edges, key=lambda edge: edge.relation):
        edge = edge.reversed() if layers[edge.source] > layers[edge.target] else edge
        if layers[edge.source] == layers[edge.target]:
            lines.append(Line([End(edge.source, leaves=True), _named_end(edge, leaves=True)], [edge]))
        else:
            onwards[edge.source].append(edge)
    lines += [Line([End(box, leaves=True), *map(_named_end, these)], these) for box, these in onwards.items()]
    return Figure(dict(sorted(layers.items())), lines, [], is_tree=False)


def _tree(edges: list[Edge], rows: dict[int, int]) -> Figure:
    """Return a family tree. Children share a line only if the records give them exactly the same parents."""
    edges = list(map(downwards, edges))
    parents: defaultdict[int, set[int]] = defaultdict(set)
    for edge in edges:
        if edge.relation == "child":
            parents[edge.target].add(edge.source)
    edges_by_parents: dict[frozenset[int], list[Edge]] = {}
    parent_edges = {child: edges_by_parents.setdefault(frozenset(these), []) for child, these in parents.items()}
    couples, others, implied = [], [], []
    for edge in edges:
        if edge.relation == "child":
            parent_edges[edge.target].append(edge)
        elif edge.relation == "spouse":
            couples.append(edge)
        elif _is_implied(edge, parents):
            implied.append(edge)
        else:
            others.append(edge)
    lines = list(_other_lines(others, Counter(box for edge in edges for box in edge[:2])))
    for elders, these in edges_by_parents.items():
        children = dict.fromkeys(map(_named_end, these))
        lines.append(Line([*(End(box, leaves=True) for box in sorted(elders)), *children], these))
    for edge in implied:  # the line that shows the relation names it too
        parent_edges[edge.target].append(edge)
    boxes = sorted({box for edge in edges for box in edge[:2]})
    top = min(rows[box] for box in boxes)
    return Figure({box: rows[box] - top for box in boxes}, lines, couples, is_tree=True)


def single_line(edge: Edge) -> Line:
    """Return the line for one edge of a tree. Between two boxes of one row, it runs above them."""
    down = step(edge) or 0
    return Line([End(edge.source, leaves=down > 0), _named_end(edge, leaves=down < 0)], [edge])


def _is_implied(edge: Edge, parents: defaultdict[int, set[int]]) -> bool:
    """Return whether the lines from parents to children already show this sibling or grandchild."""
    if edge.relation == "grandchild":
        return any(edge.source in parents[parent] for parent in parents[edge.target])
    return edge.relation == "sibling" and not parents[edge.source].isdisjoint(parents[edge.target])


def _other_lines(edges: list[Edge], links: Counter[int]) -> Iterator[Line]:
    """Yield a tree's other lines. Siblings share one only if each is stated to be the sibling of all others."""
    single = [edge for edge in edges if edge.relation != "sibling"]
    for component in _connected([edge for edge in edges if edge.relation == "sibling"]):
        siblings = graph_of(edge[:2] for edge in component)
        if len(siblings) > 2 and networkx.density(siblings) == 1:
            yield Line([End(box, leaves=False, role="sibling") for box in siblings], component)
        else:
            single += component
    for edge in single:  # the word stands at the end that has more room
        yield single_line(edge.reversed() if links[edge.target] > links[edge.source] else edge)
