"""Where the boxes of a figure stand within their layers, and where lines meet them.

All is worded for a tree: x runs along a layer, and a width is measured that way. `routing` turns other figures.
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

PLAY = 6
"""How far routing may move a port to either side. It is also the least distance between two lines."""
_SWEEPS = 4


@dataclass(eq=False)
class Block:
    """What moves as one: a box, spouses side by side, or the place where a line passes through a layer."""

    layer: int
    boxes: list[int]
    width: int = 2 * PLAY
    x: float = 0
    ports: list["Port"] = field(default_factory=list)


@dataclass(eq=False)
class Port:
    block: Block
    stretch: "Stretch"
    leaves: bool
    end: End | None = None
    """None where a line passes through, or starts between spouses."""
    offset: int = PLAY

    @property
    def x(self) -> float:
        return self.block.x + self.offset


@dataclass(eq=False)
class Stretch:
    """The part of a line in the channel after a layer."""

    line: int
    channel: int
    ports: list[Port] = field(default_factory=list)

    def attach(self, block: Block, leaves: bool, end: End | None = None) -> Port:
        self.ports.append(port := Port(block, self, leaves, end))
        block.ports.append(port)
        return port


class FigureLayout:
    """`width` is the least that a box needs, and `room` what the word for a role needs along the layer."""

    def __init__(self, figure: Figure, width: Callable[[int], int], room: Callable[[str], int]) -> None:
        self._room, self._gap = room, 24 if figure.is_tree else 10
        self.lines = list(figure.lines)
        self.stretches: list[Stretch] = []
        self.couples: dict[tuple[int, int], Edge] = {}
        """Spouses who stand side by side, the left one first."""
        self.spans: dict[int, tuple[int, int]] = {}
        """The offset of each box in its block, and its width."""
        group = groups(edge[:2] for edge in figure.couples)
        blocks: dict[int, Block] = {}
        for box, layer in figure.layers.items():
            blocks.setdefault(group.get(box, box), Block(layer, [])).boxes.append(box)
        self.blocks = list(blocks.values())
        self.block_of = {box: block for block in self.blocks for box in block.boxes}
        for number, line in enumerate(self.lines):
            self._lay(number, line)
        place = self._order()
        self._seat(figure.couples, place)
        self._between = self._drops()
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

    def _lay(self, number: int, line: Line) -> None:
        channels = [self.block_of[end.box].layer - (not end.leaves) for end in line.ends]
        stretches = {channel: Stretch(number, channel) for channel in range(min(channels), max(channels) + 1)}
        for channel, end in zip(channels, line.ends, strict=True):
            stretches[channel].attach(self.block_of[end.box], end.leaves, end)
        for upper, lower in pairwise(stretches.values()):
            self.blocks.append(passage := Block(lower.channel, []))
            upper.attach(passage, leaves=False)
            lower.attach(passage, leaves=True)
        self.stretches += stretches.values()

    def _order(self) -> dict[Block | Stretch, float]:
        nodes: list[Block | Stretch] = [*self.blocks, *self.stretches]
        number = {node: at for at, node in enumerate(nodes)}
        edges = dict.fromkeys(
            (number[port.block], number[stretch]) if port.leaves else (number[stretch], number[port.block])
            for stretch in self.stretches
            for port in stretch.ports
        )
        found = positions(list(edges)) if edges else {0: 0}
        place = {node: found[at] for node, at in number.items()}
        for stretch in self.stretches:  # those who have no other line are interchangeable, and keep the given order
            ends = [port.block for port in stretch.ports if not port.leaves and len(port.block.ports) == 1]
            place.update(zip(ends, sorted(place[block] for block in ends), strict=True))
        return place

    def _seat(self, couples: list[Edge], place: dict[Block | Stretch, float]) -> None:
        """Puts each spouse on the side of their own parents and children. Only two can be next to one person."""
        graph = graph_of(edge[:2] for edge in couples)
        neighbours: set[tuple[int, int]] = set()
        for block in self.blocks:
            if len(block.boxes) > 1:
                block.boxes = _seated(block, graph, place)
                neighbours.update(pairwise(block.boxes))
        for edge in couples:
            edge = edge.reversed() if len(graph[edge.target]) > len(graph[edge.source]) else edge
            if pair := next((each for each in (edge[:2], edge.reversed()[:2]) if each in neighbours), None):
                self.couples[pair] = edge
            else:
                self.lines.append(single_line(edge))
                self._lay(len(self.lines) - 1, self.lines[-1])

    def _measure(self, block: Block, width: Callable[[int], int], place: dict[Block | Stretch, float]) -> None:
        """A box grows until each of its ports has room for its word."""
        seat = {box: at for at, box in enumerate(block.boxes)}
        sides: defaultdict[tuple[int, bool], list[Port]] = defaultdict(list)
        for port in block.ports:
            if port.end:
                sides[port.end.box, port.leaves].append(port)
        x = 0
        for box, following in zip(block.boxes, [*block.boxes[1:], -1], strict=True):
            both = [sides[box, leaves] for leaves in (False, True)]
            self.spans[box] = x, max(width(box), *(sum(map(self._slot, ports)) + 2 * PLAY for ports in both))
            for ports in both:
                at = x + (self.spans[box][1] - sum(map(self._slot, ports))) // 2
                for port in sorted(ports, key=lambda port: _direction(port, place, seat)):
                    port.offset, at = at + self._slot(port) // 2, at + self._slot(port)
            block.width = x = sum(self.spans[box])
            gap = self._room("spouse") + 2 * PLAY if (box, following) in self.couples else self._gap
            if drop := self._between.get((box, following)):
                drop.offset = x + gap // 2
            x += gap

    def _drops(self) -> dict[tuple[int, ...], Port]:
        """Lets the line to the children of two spouses start on the line between these, by one port in place of two."""
        drops: dict[tuple[int, ...], Port] = {}
        replaced = set()
        for stretch in self.stretches:
            parents = tuple(end.box for end in self.lines[stretch.line].ends if end.leaves)
            ports = [port for port in stretch.ports if port.leaves and port.end]
            pair = parents if parents in self.couples else parents[::-1]
            if len(ports) == 2 and pair in self.couples:
                drops[pair], ports[0].end = ports[0], None
                stretch.ports.remove(ports[1])
                replaced.add(ports[1])
        for block in self.blocks:
            block.ports = [port for port in block.ports if port not in replaced]
        return drops

    def _slot(self, port: Port) -> int:
        return 2 * PLAY + (self._room(port.end.role) if port.end and port.end.role else PLAY)

    def _spread(self, layers: list[list[Block]]) -> None:
        """Moves children below their parents and parents above their children, in turns, keeping the order."""
        widest = max(range(len(layers)), key=lambda at: layers[at][-1].x + layers[at][-1].width - layers[at][0].x)
        down, up = [(layer, False) for layer in layers], [(layer, True) for layer in layers]
        # The widest layer has the least room to move, so in the end the others follow it.
        for layer, upwards in (down + up[::-1]) * _SWEEPS + down + up[:widest][::-1]:
            self._pack(layer, _wishes(layer, upwards))
        left = min(block.x for block in self.blocks)
        for block in self.blocks:
            block.x = round(block.x - left)

    def _pack(self, layer: list[Block], wishes: list[float]) -> None:
        """The places nearest to the wishes at which no blocks overlap: those in each other's way move as one run."""
        starts, runs = [0], list[tuple[float, int]]()
        for block, wish in zip(layer, wishes, strict=True):
            total, count = wish - starts[-1], 1
            while runs and runs[-1][0] / runs[-1][1] > total / count:
                before = runs.pop()
                total, count = total + before[0], count + before[1]
            runs.append((total, count))
            starts.append(starts[-1] + block.width + self._gap)
        shifts = (total / count for total, count in runs for _ in range(count))
        for block, start, shift in zip(layer, starts, shifts, strict=False):
            block.x = start + shift


def _seated(block: Block, couples: "networkx.Graph[int]", place: dict[Block | Stretch, float]) -> list[int]:
    pulls = defaultdict(list)
    for port in block.ports:
        if port.end:
            pulls[port.end.box].append(place[port.stretch])
    pull = {box: (fmean(pulls[box] or [place[block]]), box) for box in block.boxes}
    first = min(block.boxes, key=lambda box: (len(couples[box]), pull[box]))
    # A spouse who married again comes before one who did not, who would end the chain.
    seated, waiting = dict[int, None](), [first]
    while waiting:
        if (box := waiting.pop()) not in seated:
            seated[box] = None
            waiting += sorted(couples[box], key=lambda each: (len(couples[each]) == 1, pull[each]), reverse=True)
    return list(seated)


def _follow_parents(layer: list[Block]) -> None:
    """The library took spouses for one node, so it did not know on which side the children of each belong."""
    above = {
        block: [other.x for port in block.ports if not port.leaves for other in port.stretch.ports if other.leaves]
        for block in layer
    }
    children = iter(sorted((block for block in layer if above[block]), key=lambda block: fmean(above[block])))
    layer[:] = [next(children) if above[block] else block for block in layer]


def _direction(port: Port, place: dict[Block | Stretch, float], seat: dict[int, int]) -> tuple[int, float]:
    """Orders the ports of one side of a box so that their lines do not cross: arcs outside, and nested."""
    ports = port.stretch.ports
    if len(ports) != 2 or ports[0].leaves != ports[1].leaves:
        return 0, place.get(port.stretch, 0)
    other = ports[ports[0] is port]
    if other.block is port.block and other.end and port.end:
        distance: float = seat[other.end.box] - seat[port.end.box]
    else:
        distance = place[other.block] - place[port.block]
    return 1 if distance > 0 else -1, -distance


def _wishes(layer: list[Block], upwards: bool) -> list[float]:
    """Where each block would be in line with the layer before it in the sweep, or else with its own layer."""
    middles: dict[Stretch, float] = {}
    for stretch in {port.stretch for block in layer for port in block.ports if port.leaves == upwards}:
        across = [port.x for port in stretch.ports if port.leaves != upwards]
        if across:
            middle = (min(across) + max(across)) / 2
            # A line that would only just miss the middle child runs straight to it.
            middles[stretch] = next((x for x in across if abs(x - middle) < 4 * PLAY), middle)
    wishes = []
    for block in layer:
        aims = [aim - port.offset for port in block.ports if (aim := middles.get(port.stretch)) is not None]
        wishes.append(median(aims) if aims else None)
    # A block without a wish follows its neighbour, so that it does not stay behind.
    first = next((wish for wish in wishes if wish is not None), None)
    if first is None:
        return [block.x for block in layer]
    filled = [first]
    for wish in wishes:
        filled.append(filled[-1] if wish is None else wish)
    return filled[1:]
