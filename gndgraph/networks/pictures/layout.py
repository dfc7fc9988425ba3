"""This module places the boxes of a figure within their layers, and the ports where lines meet them.

The names are those of a tree: x and widths run along a layer. `routing` turns other figures by a right angle.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean, median

import networkx

from gndgraph.networks.pictures.diagram import Edge
from gndgraph.networks.pictures.generations import graph_of, groups
from gndgraph.networks.pictures.ordering import positions
from gndgraph.networks.pictures.panels import End, Figure, Line, single_line

CLEARANCE = 6
"""Two lines are at least this far from each other, and routing may move a port this far to either side."""
_SWEEPS = 4


@dataclass(eq=False)
class Block:
    """A block moves as one: a box, spouses side by side, or the place where a line passes through a layer."""

    layer: int
    boxes: list[int]
    width: int = 2 * CLEARANCE
    x: float = 0
    ports: list["Port"] = field(default_factory=list)


@dataclass(eq=False)
class Port:
    block: Block
    section: "LineSection"
    leaves: bool
    end: End | None = None
    """A port has no end where a line passes through a layer, or starts between spouses."""
    offset: int = CLEARANCE

    @property
    def x(self) -> float:
        return self.block.x + self.offset


@dataclass(eq=False)
class LineSection:
    """A section is the part of a line that lies in the channel after one layer."""

    line: int
    channel: int
    ports: list[Port] = field(default_factory=list)

    def attach(self, block: Block, leaves: bool, end: End | None = None) -> Port:
        self.ports.append(port := Port(block, self, leaves, end))
        block.ports.append(port)
        return port


class FigureLayout:
    """This class lays out one figure, given the least `width` of each box and the `room` for each role's word."""

    def __init__(self, figure: Figure, width: Callable[[int], int], room: Callable[[str], int]) -> None:
        self._room, self._gap = room, 24 if figure.is_tree else 10
        self.lines = list(figure.lines)
        self.sections: list[LineSection] = []
        self.couples: dict[tuple[int, int], Edge] = {}
        """These spouses stand side by side. The left one comes first in the key."""
        self.spans: dict[int, tuple[int, int]] = {}
        """Each box has an offset in its block, and a width."""
        group = groups(edge[:2] for edge in figure.couples)
        blocks: dict[int, Block] = {}
        for box, layer in figure.layers.items():
            blocks.setdefault(group.get(box, box), Block(layer, [])).boxes.append(box)
        self.blocks = list(blocks.values())
        self.block_of = {box: block for block in self.blocks for box in block.boxes}
        for number, line in enumerate(self.lines):
            self._add_line(number, line)
        place = self._order()
        self._order_spouses(figure.couples, place)
        self._between = self._ports_between_spouses()
        for block in self.blocks:
            if block.boxes:
                self._measure(block, width, place)
        layers = defaultdict(list)
        for block in sorted(self.blocks, key=place.__getitem__):
            layers[block.layer].append(block)
        for layer in sorted(layers):
            if figure.is_tree:
                _follow_parents(layers[layer])
            self._pack(layers[layer], [0] * len(layers[layer]))
        self._spread([layers[layer] for layer in sorted(layers)])

    def _add_line(self, number: int, line: Line) -> None:
        channels = [self.block_of[end.box].layer - (not end.leaves) for end in line.ends]
        sections = {channel: LineSection(number, channel) for channel in range(min(channels), max(channels) + 1)}
        for channel, end in zip(channels, line.ends, strict=True):
            sections[channel].attach(self.block_of[end.box], end.leaves, end)
        for upper, lower in pairwise(sections.values()):
            self.blocks.append(passage := Block(lower.channel, []))
            upper.attach(passage, leaves=False)
            lower.attach(passage, leaves=True)
        self.sections += sections.values()

    def _order(self) -> dict[Block | LineSection, float]:
        nodes: list[Block | LineSection] = [*self.blocks, *self.sections]
        number = {node: at for at, node in enumerate(nodes)}
        edges = dict.fromkeys(
            (number[port.block], number[section]) if port.leaves else (number[section], number[port.block])
            for section in self.sections
            for port in section.ports
        )
        found = positions(list(edges)) if edges else {0: 0}
        place = {node: found[at] for node, at in number.items()}
        for section in self.sections:  # those who have no other line are interchangeable, and keep the given order
            ends = [port.block for port in section.ports if not port.leaves and len(port.block.ports) == 1]
            place.update(zip(ends, sorted(place[block] for block in ends), strict=True))
        return place

    def _order_spouses(self, couples: list[Edge], place: dict[Block | LineSection, float]) -> None:
        """Put each spouse on the side of their own kin. A spouse who finds no place beside the other gets a line."""
        graph = graph_of(edge[:2] for edge in couples)
        neighbours: set[tuple[int, int]] = set()
        for block in self.blocks:
            if len(block.boxes) > 1:
                block.boxes = _spouse_order(block, graph, place)
                neighbours.update(pairwise(block.boxes))
        for edge in couples:
            edge = edge.reversed() if len(graph[edge.target]) > len(graph[edge.source]) else edge
            if pair := next((each for each in (edge[:2], edge.reversed()[:2]) if each in neighbours), None):
                self.couples[pair] = edge
            else:
                self.lines.append(single_line(edge))
                self._add_line(len(self.lines) - 1, self.lines[-1])

    def _measure(self, block: Block, width: Callable[[int], int], place: dict[Block | LineSection, float]) -> None:
        """Set the widths and port offsets of a block. A box grows until each port has room for its word."""
        position = {box: at for at, box in enumerate(block.boxes)}
        sides: defaultdict[tuple[int, bool], list[Port]] = defaultdict(list)
        for port in block.ports:
            if port.end:
                sides[port.end.box, port.leaves].append(port)
        x = 0
        for box, following in zip(block.boxes, [*block.boxes[1:], -1], strict=True):
            both = [sides[box, leaves] for leaves in (False, True)]
            self.spans[box] = x, max(width(box), *(sum(map(self._slot, ports)) + 2 * CLEARANCE for ports in both))
            for ports in both:
                at = x + (self.spans[box][1] - sum(map(self._slot, ports))) // 2
                for port in sorted(ports, key=lambda port: _direction(port, place, position)):
                    port.offset, at = at + self._slot(port) // 2, at + self._slot(port)
            block.width = x = sum(self.spans[box])
            gap = self._room("spouse") + 2 * CLEARANCE if (box, following) in self.couples else self._gap
            if drop := self._between.get((box, following)):
                drop.offset = x + gap // 2
            x += gap

    def _ports_between_spouses(self) -> dict[tuple[int, ...], Port]:
        """Start the line to a couple's children between the spouses, and return these ports by couple."""
        drops: dict[tuple[int, ...], Port] = {}
        replaced = set()
        for section in self.sections:
            parents = tuple(end.box for end in self.lines[section.line].ends if end.leaves)
            ports = [port for port in section.ports if port.leaves and port.end]
            pair = parents if parents in self.couples else parents[::-1]
            if len(ports) == 2 and pair in self.couples:
                drops[pair], ports[0].end = ports[0], None
                section.ports.remove(ports[1])
                replaced.add(ports[1])
        for block in self.blocks:
            block.ports = [port for port in block.ports if port not in replaced]
        return drops

    def _slot(self, port: Port) -> int:
        return 2 * CLEARANCE + (self._room(port.end.role) if port.end and port.end.role else CLEARANCE)

    def _spread(self, layers: list[list[Block]]) -> None:
        """Move children below their parents and parents above their children, in turns, keeping the order."""
        widest = max(range(len(layers)), key=lambda at: layers[at][-1].x + layers[at][-1].width - layers[at][0].x)
        down, up = [(layer, False) for layer in layers], [(layer, True) for layer in layers]
        # The widest layer has the least room to move, so in the end the others follow it.
        for layer, upwards in (down + up[::-1]) * _SWEEPS + down + up[:widest][::-1]:
            self._pack(layer, _preferred_positions(layer, upwards))
        left = min(block.x for block in self.blocks)
        for block in self.blocks:
            block.x = round(block.x - left)

    def _pack(self, layer: list[Block], targets: list[float]) -> None:
        """Move the blocks of a layer as near to their targets as they get without overlapping."""
        starts, runs = [0], list[tuple[float, int]]()
        for block, target in zip(layer, targets, strict=True):
            total, count = target - starts[-1], 1
            while runs and runs[-1][0] / runs[-1][1] > total / count:
                before = runs.pop()
                total, count = total + before[0], count + before[1]
            runs.append((total, count))
            starts.append(starts[-1] + block.width + self._gap)
        shifts = (total / count for total, count in runs for _ in range(count))
        for block, start, shift in zip(layer, starts, shifts, strict=False):
            block.x = start + shift


def _spouse_order(block: Block, couples: "networkx.Graph[int]", place: dict[Block | LineSection, float]) -> list[int]:
    pulls = defaultdict(list)
    for port in block.ports:
        if port.end:
            pulls[port.end.box].append(place[port.section])
    pull = {box: (fmean(pulls[box] or [place[block]]), box) for box in block.boxes}
    first = min(block.boxes, key=lambda box: (len(couples[box]), pull[box]))
    # A spouse who married again comes before one who did not, who would end the chain.
    ordered, waiting = dict[int, None](), [first]
    while waiting:
        if (box := waiting.pop()) not in ordered:
            ordered[box] = None
            waiting += sorted(couples[box], key=lambda each: (len(couples[each]) == 1, pull[each]), reverse=True)
    return list(ordered)


def _follow_parents(layer: list[Block]) -> None:
    """Sort a layer's children by where their parents stand, since the ordering took spouses for one node."""
    above = {
        block: [other.x for port in block.ports if not port.leaves for other in port.section.ports if other.leaves]
        for block in layer
    }
    children = iter(sorted((block for block in layer if above[block]), key=lambda block: fmean(above[block])))
    layer[:] = [next(children) if above[block] else block for block in layer]


def _direction(port: Port, place: dict[Block | LineSection, float], position: dict[int, int]) -> tuple[int, float]:
    """Return a sort key for the ports on one side of a box, by which arcs lie outside and lines do not cross."""
    ports = port.section.ports
    if len(ports) != 2 or ports[0].leaves != ports[1].leaves:
        return 0, place.get(port.section, 0)
    other = ports[ports[0] is port]
    if other.block is port.block and other.end and port.end:
        distance: float = position[other.end.box] - position[port.end.box]
    else:
        distance = place[other.block] - place[port.block]
    return 1 if distance > 0 else -1, -distance


def _preferred_positions(layer: list[Block], upwards: bool) -> list[float]:
    """Return the x at which each block would be in line with the layer before it in the sweep."""
    middles: dict[LineSection, float] = {}
    for section in {port.section for block in layer for port in block.ports if port.leaves == upwards}:
        across = [port.x for port in section.ports if port.leaves != upwards]
        if across:
            middle = (min(across) + max(across)) / 2
            # A line that would only just miss the middle child runs straight to it.
            middles[section] = next((x for x in across if abs(x - middle) < 4 * CLEARANCE), middle)
    targets = []
    for block in layer:
        aims = [aim - port.offset for port in block.ports if (aim := middles.get(port.section)) is not None]
        targets.append(median(aims) if aims else None)
    # A block without a target follows its neighbour, so that it does not stay behind.
    first = next((target for target in targets if target is not None), None)
    if first is None:
        return [block.x for block in layer]
    filled = [first]
    for target in targets:
        filled.append(filled[-1] if target is None else target)
    return filled[1:]
