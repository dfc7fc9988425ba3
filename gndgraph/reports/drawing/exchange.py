"""A diagram for other programs to draw: DOT for Graphviz, and GraphML."""

import io
from collections import defaultdict

import networkx

from gndgraph.reports.drawing.diagram import Diagram
from gndgraph.reports.drawing.generations import Generations, downwards, groups
from gndgraph.reports.tables import printable


def _places(diagram: Diagram, generations: Generations) -> list[tuple[int, int]]:
    """The family tree of each box, and its generation there, counted from the tree's first box."""
    trees, rows = groups(edge[:2] for edge in diagram.edges if generations.fits(edge)), generations.rows
    return [
        (trees[box], rows[box] - rows[trees[box]]) if box in trees else (box, 0) for box in range(len(diagram.boxes))
    ]


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def as_dot(diagram: Diagram) -> str:
    """Each family tree has a frame, and a rank for each generation. Links that say nothing of these are dashed."""
    generations = Generations(diagram.edges)
    places = _places(diagram, generations)
    lines = [f"n{number} [label={_quoted(box.label)}];" for number, box in enumerate(diagram.boxes)]
    trees: defaultdict[int, defaultdict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for number, (tree, generation) in enumerate(places):
        trees[tree][generation].append(f"n{number};")
    for tree, rows in trees.items():
        if sum(map(len, rows.values())) > 1:
            ranks = (f"  {{ rank=same; {' '.join(rows[row])} }}" for row in sorted(rows))
            lines += [f"subgraph cluster_{tree} {{", *ranks, "}"]
    for edge in map(downwards, diagram.edges):  # Graphviz puts the tail above the head
        style = [f"label={_quoted(edge.relation)}", *["dir=none"] * (edge.relation == edge.inverse)]
        if not generations.fits(edge):
            style += ["style=dashed", "constraint=false"] * (edge.kind != "identity")
        elif (distance := places[edge.target][1] - places[edge.source][1]) > 1:
            style.append(f"minlen={distance}")
        lines.append(f"n{edge.source} -> n{edge.target} [{', '.join(style)}];")
    return "\n  ".join(["digraph network {", "newrank=true;", "node [shape=box, style=rounded];", *lines]) + "\n}\n"


def as_graphml(diagram: Diagram) -> str:
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    for number, (tree, generation) in enumerate(_places(diagram, Generations(diagram.edges))):
        box = diagram.boxes[number]
        known = {"label": box.label, "gnd": box.person.id, "iri": box.person.iri}
        texts = {key: printable(text) for key, text in known.items() if text}
        graph.add_node(f"n{number}", generation=generation, **texts, tree=f"n{tree}")
    for number, edge in enumerate(diagram.edges):
        ends = f"n{edge.source}", f"n{edge.target}"
        graph.add_edge(*ends, f"e{number}", relation=edge.relation, inverse=edge.inverse, kind=edge.kind)
    document = io.BytesIO()
    networkx.write_graphml(graph, document, named_key_ids=True)
    return document.getvalue().decode()
