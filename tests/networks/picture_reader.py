"""Reads a written picture as a person would: by where its boxes, lines and words are."""

import re
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import lxml.etree
import networkx


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def meets(self, other, margin=0):
        """With a margin of -1, touching is not enough."""
        across = self.left <= other.right + margin and other.left <= self.right + margin
        return across and self.top <= other.bottom + margin and other.top <= self.bottom + margin

    def distance(self, other):
        across = max(0, self.left - other.right, other.left - self.right)
        return across + max(0, self.top - other.bottom, other.top - self.bottom)


class Line(NamedTuple):
    segments: list[Area]
    words: list[tuple[str, Area]]


def area_of(rect):
    x, y, width, height = (int(rect.get(name, 0)) for name in ("x", "y", "width", "height"))
    for group in rect.iterancestors("{*}g"):
        dx, dy = map(int, re.findall(r"-?\d+", group.get("transform", "0 0")))
        x, y = x + dx, y + dy
    return Area(x, y, x + width, y + height)


def of_class(element, name):
    return [each for each in element.iter() if name in each.get("class", "").split()]


class Figure:
    def __init__(self, element):
        self.title = next(element.itersiblings("{*}text", preceding=True)).text
        self.frame = area_of(element[0])
        self.boxes = [(box[0].text, area_of(box[1])) for box in of_class(element, "box")]
        self.lines = []
        for line in of_class(element, "line"):
            (course,) = of_class(line, "course")
            x, y, _, _ = area_of(course)
            segments = []
            for segment in course.get("d").split("M")[1:]:
                x1, y1, x2, y2 = map(int, re.findall(r"-?\d+", segment))
                assert x1 == x2 or y1 == y2
                segments.append(Area(x + min(x1, x2), y + min(y1, y2), x + max(x1, x2), y + max(y1, y2)))
            self.lines.append(Line(segments, [(each.getnext().text, area_of(each)) for each in of_class(line, "word")]))

    def ends(self, line):
        return [box for box in self.boxes if any(box[1].meets(segment) for segment in line.segments)]

    def marriage_under(self, line):
        """The line between two spouses on which this one starts."""
        level = (each for each in self.lines if len(each.segments) == 1 and each is not line)
        return next((each for each in level if any(each.segments[0].meets(own) for own in line.segments)), None)

    def statements(self):
        """(A, word, B) wherever a line with that word beside B leads to A."""
        for line in self.lines:
            ends, marriage = self.ends(line), self.marriage_under(line)
            named = [(word, min(ends, key=lambda box: box[1].distance(area))) for word, area in line.words]
            others = [box for box in ends if box not in [box for _, box in named]]
            others += self.ends(marriage) if marriage else []
            yield from ((a[0], word, b[0]) for word, b in named for a in others or ends if a != b)

    def check(self):
        areas = [area for _, area in self.boxes] + [area for line in self.lines for _, area in line.words]
        assert not [pair for pair in _near(areas) if areas[pair[0]].meets(areas[pair[1]], -1)], "overlap"
        assert all(_is_within(area, self.frame) for area in areas)
        segments = [(line, segment) for line in self.lines for segment in line.segments]
        for line in self.lines:
            own = [area for _, area in line.words]
            hit = [area for area in areas if area not in own and any(area.meets(each, -1) for each in line.segments)]
            assert not hit, "a line runs through a box or word"
            whole = networkx.empty_graph(line.segments)
            whole.add_edges_from(pair for pair in combinations(line.segments, 2) if pair[0].meets(pair[1]))
            assert networkx.is_connected(whole)
            assert all(any(area.meets(each, 2) for each in line.segments) for area in own), "a word is off its line"
        for a, b in _near([segment for _, segment in segments]):
            (one, first), (other, second) = segments[a], segments[b]
            if one is not other and first.meets(second, 3) and not (_crosses(first, second) or _crosses(second, first)):
                assert self.marriage_under(one) is other or self.marriage_under(other) is one, "two lines merge"


def _crosses(level, upright):
    return level.left < upright.left == upright.right < level.right and (
        upright.top < level.top == level.bottom < upright.bottom
    )


def _is_within(inner, outer):
    return (
        outer.left <= inner.left
        and inner.right <= outer.right
        and outer.top <= inner.top <= inner.bottom <= outer.bottom
    )


def _near(areas, size=100):
    """The pairs, by position, that share a square of a grid."""
    squares = defaultdict(list)
    for number, area in enumerate(areas):
        for x in range((area.left - 3) // size, area.right // size + 1):
            for y in range((area.top - 3) // size, area.bottom // size + 1):
                squares[x, y].append(number)
    return {pair for numbers in squares.values() for pair in combinations(numbers, 2)}


def figures_of(svg):
    """Fails if anything overlaps, sticks out or merges."""
    root = lxml.etree.fromstring(svg)
    figures = [Figure(each) for each in of_class(root, "figure")]
    assert all(_is_within(figure.frame, area_of(root)) for figure in figures)
    assert not any(a.frame.meets(b.frame) for a, b in combinations(figures, 2))
    for figure in figures:
        figure.check()
    return figures
