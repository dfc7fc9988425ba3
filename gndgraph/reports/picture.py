"""A network as an SVG picture, with a row for each generation."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from textwrap import wrap
from typing import NamedTuple

from gndgraph.networks.clusters import Cluster
from gndgraph.networks.kin import Link
from gndgraph.networks.ties import Person
from gndgraph.rdf.ontology import generations
from gndgraph.reports.tables import printable

_WIDTH, _HEIGHT, _GAP, _ROW_GAP, _MARGIN = 176, 72, 20, 56, 16
_LINE_CHARACTERS = 24
_INK, _MUTED, _ACCENT, _LINE = "#1d2733", "#556270", "#1f5c8b", "#8b99a8"


@dataclass
class Box:
    person: Person
    row: int
    caption: str
    """What this one is to the one it was reached from. Empty where a walk began."""
    part: int
    """Which of the unconnected parts of the network it is in."""

    @property
    def label(self) -> str:
        return printable(self.person.heading or self.person.id or self.person.iri or "?")


class Edge(NamedTuple):
    source: int
    target: int
    relation: str
    inverse: str
    is_first: bool
    """Whether the target was reached by it."""


@dataclass
class Diagram:
    boxes: list[Box] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)


def diagram_of_links(links: Iterable[Link]) -> Diagram:
    # Those who are only named are never the same person, so each has a key of its own.
    keyed = [(link.source.iri, link.target.iri or str(number), link) for number, link in enumerate(links)]
    around: defaultdict[str | None, list[tuple[str | None, Person, str]]] = defaultdict(list)
    for source, target, link in keyed:
        around[source].append((target, link.target, link.relation))
        around[target].append((source, link.source, link.inverse))
    diagram, numbers, first = Diagram(), dict[str | None, int](), set()
    for start, _, link in keyed:
        if start in numbers:
            continue
        numbers[start], waiting = len(numbers), [start]
        diagram.boxes.append(Box(link.source, 0, "", numbers[start]))
        for key in waiting:
            for other, person, role in around[key]:
                if other not in numbers:
                    row = diagram.boxes[numbers[key]].row + generations().get(role, 0)
                    numbers[other] = len(numbers)
                    diagram.boxes.append(Box(person, row, role, numbers[start]))
                    first.add(frozenset((key, other)))
                    waiting.append(other)
    diagram.edges = [
        Edge(numbers[source], numbers[target], link.relation, link.inverse, frozenset((source, target)) in first)
        for source, target, link in keyed
    ]
    return diagram


def diagram_of_clusters(clusters: Iterable[Cluster]) -> Diagram:
    """The Basic Heading, or else the real name, with the other identities below it."""
    diagram = Diagram()
    for cluster in clusters:
        top, *others = sorted(cluster.members, key=lambda each: not each.iri or each.iri != cluster.basic_heading)
        part = len(diagram.boxes)
        for member in (top, *others):
            caption = "Basic Heading" if member is top and cluster.basic_heading else member.role
            if member is not top:
                diagram.edges.append(Edge(part, len(diagram.boxes), member.role, top.role, is_first=True))
            diagram.boxes.append(
                Box(Person(member.id, member.iri, member.heading), int(member is not top), caption, part)
            )
    return diagram


def as_svg(
    diagram: Diagram,
    *,
    address: Callable[[Person], str | None] = lambda person: person.iri if person.id else None,
    word: Callable[[str], str] = str,
    current: str | None = None,
    per_line: int = 7,
) -> str:
    """`address` is where a box leads, `word` translates a role, and the box of the IRI `current` stands out."""
    lines = _lines(diagram, per_line)
    width = max(map(len, (line for _, line in lines)), default=1) * (_WIDTH + _GAP) - _GAP + 2 * _MARGIN
    places: dict[int, tuple[float, float]] = {}
    bands, y = [], 0
    for shade, (_, group) in enumerate(groupby(lines, lambda pair: pair[0])):
        top = y
        for _, line in group:
            left = (width - len(line) * (_WIDTH + _GAP) + _GAP) / 2
            places |= {box: (left + column * (_WIDTH + _GAP), y + _ROW_GAP / 2) for column, box in enumerate(line)}
            y += _HEIGHT + _ROW_GAP
        bands.append(
            f'<rect y="{top}" width="{width}" height="{y - top}" fill="{"#eef2f6" if shade % 2 else "#f8fafc"}"/>'
        )
    edges = [_edge(edge, diagram, places, word) for edge in diagram.edges]
    boxes = [
        _box(box, places[number], word(box.caption), address(box.person), is_marked=_is_marked(box, current))
        for number, box in enumerate(diagram.boxes)
    ]
    size = f'width="{width}" height="{max(y, 1)}" viewBox="0 0 {width} {max(y, 1)}"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="system-ui, sans-serif" text-anchor="middle">'
    return "\n".join([start, *bands, *edges, *boxes, "</svg>\n"])


def _is_marked(box: Box, current: str | None) -> bool:
    return box.person.iri == current if current else not box.caption


def _lines(diagram: Diagram, per_line: int) -> list[tuple[tuple[int, int], list[int]]]:
    """The boxes of each line, after its part and row. A box moves towards those it is linked with."""
    rows: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for number, box in enumerate(diagram.boxes):
        rows[box.part, box.row].append(number)
    linked: defaultdict[int, list[int]] = defaultdict(list)
    for edge in diagram.edges:
        linked[edge.source].append(edge.target)
        linked[edge.target].append(edge.source)
    for row in rows.values():  # the first in the middle, with spouses on its right and the others on its left
        spouses = [number for number in row[1:] if diagram.boxes[number].caption == "spouse"]
        if not diagram.boxes[row[0]].caption:
            row[:] = [*sorted(set(row[1:]) - set(spouses), reverse=True), row[0], *spouses]
    x = {number: column - len(row) / 2 for row in rows.values() for column, number in enumerate(row)}
    for key in sorted(rows, key=lambda key: abs(key[1])):
        if key[1]:
            rows[key].sort(key=lambda number: sum(x[other] for other in linked[number]) / len(linked[number]))
            x |= {number: column - len(rows[key]) / 2 for column, number in enumerate(rows[key])}
    return [(key, rows[key][at : at + per_line]) for key in sorted(rows) for at in range(0, len(rows[key]), per_line)]


def _edge(edge: Edge, diagram: Diagram, places: dict[int, tuple[float, float]], word: Callable[[str], str]) -> str:
    (x1, y1), (x2, y2) = sorted((places[edge.source], places[edge.target]), key=lambda place: place[::-1])
    x1, x2 = x1 + _WIDTH / 2, x2 + _WIDTH / 2
    if y1 != y2:
        y1 += _HEIGHT
        course = f"M{x1} {y1}C{x1} {y1 + _ROW_GAP / 2} {x2} {y2 - _ROW_GAP / 2} {x2} {y2}"
    elif x2 - x1 <= _WIDTH + _GAP:
        course = f"M{x1} {y1 + _HEIGHT / 2}H{x2}"
    else:
        course = f"M{x1 + 30} {y1}C{x1 + 30} {y1 - 30} {x2 - 30} {y1 - 30} {x2 - 30} {y1}"
    title = f"{diagram.boxes[edge.source].label} – {word(edge.relation)}: {diagram.boxes[edge.target].label}"
    dashes = "" if edge.is_first else ' stroke-dasharray="4 4"'
    style = f'fill="none" stroke="{_LINE}" stroke-width="1.5"{dashes}'
    return f'<path d="{course}" {style}><title>{escape(title)}</title></path>'


def _box(box: Box, place: tuple[float, float], caption: str, address: str | None, *, is_marked: bool) -> str:
    (x, y), lines = place, wrap(box.label, _LINE_CHARACTERS, max_lines=3, placeholder="…", break_on_hyphens=False)
    fill, ink, muted = (_ACCENT, "#fff", "#dce9f3") if is_marked else ("#fff", _ACCENT if address else _INK, _MUTED)
    top, middle = y + (_HEIGHT - 15 * (len(lines) + bool(caption))) / 2 + 11, x + _WIDTH / 2
    texts = [f'<text x="{middle}" y="{top - 1}" font-size="11" fill="{muted}">{escape(caption)}</text>'] * bool(caption)
    for line in lines:
        texts.append(
            f'<text x="{middle}" y="{top + 15 * len(texts)}" font-size="12.5" fill="{ink}">{escape(line)}</text>'
        )
    frame = f'<rect x="{x}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="8" fill="{fill}" stroke="{_LINE}"/>'
    content = f"<title>{escape(box.label)}</title>{frame}{''.join(texts)}"
    return f'<a href="{escape(address)}">{content}</a>' if address else f"<g>{content}</g>"
