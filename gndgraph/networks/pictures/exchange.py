"""This module writes a diagram for other programs to draw: as DOT for Graphviz, and as GraphML."""

import io
from collections import defaultdict

import networkx

from gndgraph.networks.pictures.diagram import Diagram
from gndgraph.networks.pictures.generations import Generations, downwards, groups
from gndgraph.runtime.terminal import printable


def _places(diagram: Diagram, generations: Generations) -> dict[int, tuple[int, int]]:
    """Map each box of a family tree to the tree's first box, and to its generation counted from there."""
    trees, rows = groups(edge[:2] for edge in diagram.edges if generations.fits(edge)), generations.rows
    return {box: (first, rows[box] - rows[first]) for box, first in trees.items()}


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def as_dot(diagram: Diagram) -> str:
    """Return a diagram as DOT, with a rank for each generation. Frames around trees would make Graphviz lose edges."""
    generations = Generations(diagram.edges)
    places = _places(diagram, generations)
    lines = [f"n{number} [label={_quoted(box.label)}];" for number, box in enumerate(diagram.boxes)]
    ranks = defaultdict(list)
    for box, place in places.items():
        ranks[place].append(f"n{box};")
    lines += [f"{{ rank=same; {' '.join(boxes)} }}" for boxes in ranks.values() if len(boxes) > 1]
    last = dict(sorted(ranks.keys()))
    for edge in map(downwards, diagram.edges):  # Graphviz puts the tail above the head
        edge = edge.reversed() if edge.target in places and edge.source not in places else edge
        style = [f"label={_quoted(edge.relation)}", *["dir=none"] * (edge.relation == edge.inverse)]
        style += ["style=dashed"] * (not generations.fits(edge))
        if edge.target in places and not generations.fits(edge):
            style.append("constraint=false")
        elif edge.source in places:
            tree, generation = places[edge.source]
            distance = (places[edge.target][1] if edge.target in places else last[tree] + 1) - generation
            style += [f"minlen={distance}"] * (distance > 1)
        lines.append(f"n{edge.source} -> n{edge.target} [{', '.join(style)}];")
    start = ["digraph network {", "splines=polyline;", "node [shape=box, style=rounded];"]
    return "\n  ".join([*start, *lines]) + "\n}\n"


def as_graphml(diagram: Diagram) -> str:
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    places = _places(diagram, Generations(diagram.edges))
    for number, box in enumerate(diagram.boxes):
        tree, generation = places.get(number, (number, 0))
        known = {"label": box.label, "gnd": box.person.id, "iri": box.person.iri}
        texts = {key: printable(text) for key, text in known.items() if text}
        graph.add_node(f"n{number}", generation=generation, **texts, tree=f"n{tree}", **box.person.facts)
    for number, edge in enumerate(diagram.edges):
        ends = f"n{edge.source}", f"n{edge.target}"
        graph.add_edge(*ends, f"e{number}", relation=edge.relation, inverse=edge.inverse, kind=edge.kind)
    document = io.BytesIO()
    networkx.write_graphml(graph, document, named_key_ids=True)
    return document.getvalue().decode()
