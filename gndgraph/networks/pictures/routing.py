"""This module routes the lines of a figure at right angles, in the channels between the layers, where no box is.

Each line has a track of its own in a channel, so two lines may cross but never run together.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from gndgraph.networks.pictures.diagram import Edge
from gndgraph.networks.pictures.layout import CLEARANCE, FigureLayout, LineSection, Port
from gndgraph.networks.pictures.lettering import LINE_HEIGHT
from gndgraph.networks.pictures.panels import Figure

Point = tuple[int, int]
_TRACK, _STUB = 10, 12


class Rectangle(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass
class Course:
    edges: list[Edge]
    segments: list[tuple[Point, Point]] = field(default_factory=list)
    arrows: list[tuple[Point, Point]] = field(default_factory=list)
    """Each arrowhead is given by the middle of its base, and its tip."""
    forks: list[Point] = field(default_factory=list)
    words: list[tuple[str, Point]] = field(default_factory=list)
    """Each role is given with the middle of its word."""


class Geometry:
    """This class computes a figure's coordinates, given each box's least `size` and each role's `word_width`."""

    def __init__(self, figure: Figure, size: Callable[[int], Point], word_width: Callable[[str], int]) -> None:
        self._is_tree, self._word_width = figure.is_tree, word_width
        sizes = {box: self._turned(*size(box)) for box in figure.layers}
        self._layout = layout = FigureLayout(figure, lambda box: sizes[box][0], lambda role: self._word_size(role)[0])
        self.courses = [Course(line.edges) for line in layout.lines]
        depths = [LINE_HEIGHT] * (max(figure.layers.values()) + 1)
        for box, layer in figure.layers.items():
            depths[layer] = max(depths[layer], sizes[box][1])
        channels = defaultdict(list)
        for section in layout.sections:
            channels[section.channel].append(section)
        self._layers: list[tuple[int, int]] = []
        y = self._route(channels[-1], 0)
        for layer, depth in enumerate(depths):
            self._layers.append((y, depth))
            y = self._route(channels[layer], y + depth)
        self.width, self.height = self._turned(max(int(block.x) + block.width for block in layout.blocks), y)
        self.rows = [Rectangle(0, top, self.width, depth) for top, depth in self._layers if figure.is_tree]
        self.boxes = {}
        for box, layer in figure.layers.items():
            (offset, width), (top, depth) = layout.spans[box], self._layers[layer]
            corner = self._turned(int(layout.block_of[box].x) + offset, top)
            self.boxes[box] = Rectangle(*corner, *self._turned(width, depth))
        # First, so that the lines that start on them lie on top.
        self.courses[:0] = [self._marriage(pair, edge) for pair, edge in layout.couples.items()]

    def _turned(self, along: int, across: int) -> Point:
        return (along, across) if self._is_tree else (across, along)

    def _word_size(self, role: str) -> Point:
        return self._turned(self._word_width(role), LINE_HEIGHT)

    def _marriage(self, pair: tuple[int, int], edge: Edge) -> Course:
        left, right = self.boxes[pair[0]], self.boxes[pair[1]]
        start, y = left.x + left.width, left.y + left.height // 2
        word = edge.relation, ((start + right.x) // 2, y - LINE_HEIGHT // 2 - 2)
        return Course([edge], [((start, y), (right.x, y))], words=[word])

    def _route(self, sections: list[LineSection], top: int) -> int:
        """Route the lines of a channel, and return its lower y. Words stand at its edges, and tracks between them."""
        if not sections:
            return top
        _align_ports(sections)
        tracks = _tracks(sections)
        room = {True: _STUB if self._is_tree else 2 * _STUB, False: _STUB}
        for port in (port for section in sections for port in section.ports):
            if port.end and port.end.role:
                room[port.leaves] = max(room[port.leaves], self._word_size(port.end.role)[1] + _STUB + _TRACK)
        first = top + room[True] + CLEARANCE
        bottom = first + max(tracks.values()) * _TRACK + room[False]
        for section, track in tracks.items():
            course, y = self.courses[section.line], first + track * _TRACK
            xs = [int(port.x) for port in section.ports]
            left, right = min(xs), max(xs)
            if left < right:
                course.segments.append((self._turned(left, y), self._turned(right, y)))
                forks = {x for x in xs if left < x < right or xs.count(x) > 1}
                course.forks += [self._turned(x, y) for x in sorted(forks)]
            for port in section.ports:
                self._connect(course, port, y, top if port.leaves else bottom)
        return bottom

    def _connect(self, course: Course, port: Port, track: int, edge: int) -> None:
        x, outwards = int(port.x), 1 if port.leaves else -1
        if port.leaves and not port.end:
            top, depth = self._layers[port.block.layer]
            edge = top + depth // 2 if port.block.boxes else top
            course.forks += [self._turned(x, edge)] * bool(port.block.boxes)
        course.segments.append((self._turned(x, track), self._turned(x, edge)))
        if port.end and port.end.role:
            distance = _STUB + self._word_size(port.end.role)[1] // 2
            course.words.append((port.end.role, self._turned(x, edge + outwards * distance)))
            if port.end.has_arrow:
                course.arrows.append((self._turned(x, edge + outwards * 7), self._turned(x, edge)))


def _align_ports(sections: list[LineSection]) -> None:
    """Move each lower port into line with an upper one of its own line, and out of line with another line's."""
    upper = {int(port.x): section for section in sections for port in section.ports if port.leaves}
    for port in (port for section in sections for port in section.ports if not port.leaves):
        x = int(port.x)
        for near in (near for near in range(x - CLEARANCE + 1, x + CLEARANCE) if near in upper):
            shift = near - x + (0 if upper[near] is port.section else CLEARANCE if near < x else -CLEARANCE)
            for each in [port] if port.block.boxes else port.block.ports:
                each.offset += shift


def _tracks(sections: list[LineSection]) -> dict[LineSection, int]:
    """Return the track of each section: the first from the top that is below all earlier sections that it overlaps."""
    tracks, xs, free = {}, [float("-inf")], [0]  # from xs[n] on, the first free track is free[n]
    for section in sorted(sections, key=_precedence):
        ends = [port.x for port in section.ports]
        left, right = min(ends) - CLEARANCE, max(ends) + CLEARANCE
        first, last = bisect_right(xs, left), bisect_left(xs, right)
        tracks[section] = max(free[first - 1 : last])
        xs[first:last], free[first:last] = [left, right], [tracks[section] + 1, free[last - 1]]
    return tracks


def _precedence(section: LineSection) -> tuple[int, float]:
    """Return a sort key by which lines that run the same way do not cross, and arcs nest."""
    upper, lower = ([port.x for port in section.ports if port.leaves == side] for side in (True, False))
    if not lower:
        return 0, max(upper) - min(upper)
    if not upper:
        return 3, min(lower) - max(lower)
    return (1, -upper[0]) if min(lower) + max(lower) > min(upper) + max(upper) else (2, upper[0])
