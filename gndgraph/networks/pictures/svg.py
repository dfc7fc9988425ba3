"""This module writes a diagram as SVG without script, style sheet or id, so a strict page can hold several."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from html import escape

from gndgraph.messages import Message, translated, wording
from gndgraph.networks.links import Person
from gndgraph.networks.pictures.diagram import Diagram, Edge, role_word
from gndgraph.networks.pictures.lettering import FONTS, LINE_HEIGHT, NAME_SIZE, WORD_SIZE, width_of, wrapped
from gndgraph.networks.pictures.panels import NAMES, Figure, panels
from gndgraph.networks.pictures.routing import Course, Geometry, Point, Rectangle

_INK, _MUTED, _ACCENT, _FRAME, _WASH = "#1d2733", "#556270", "#1f5c8b", "#c5ced8", "#f1f4f8"
_STROKES = {"spouse": "#9c2f5a", "kin": "#44505e", "identity": "#5b3f99", "contact": "#1c6b5a"}
_MARGIN, _PADDING, _TITLE_SIZE = 16, 8, 15
_NAME_WIDTH, _WIDE_NAME_WIDTH, _LEAST_WIDTH = 148, 270, 1000


def in_the_gnd(person: Person) -> str | None:
    return person.iri if person.id else None


def as_svg(
    diagram: Diagram,
    *,
    language: str = "en",
    address: Callable[[Person], str | None] = in_the_gnd,
    width: int = 0,
    caption: str = "",
) -> str:
    """Return a diagram as SVG. A box links to its `address`, and figures stand side by side up to `width`.

    The default width is that of a screen, or more. A title that repeats the page's `caption` is left out.
    """
    return "\n".join(_Writer(diagram, language, address).document(width, caption)) + "\n"


class _Writer:
    def __init__(self, diagram: Diagram, language: str, address: Callable[[Person], str | None]) -> None:
        self._diagram, self._language, self._address = diagram, language, address
        self._word = partial(role_word, language=language)
        identities = (edge for edge in diagram.edges if edge.kind == "identity")
        self._roles = {each.target: each.relation for edge in identities for each in (edge, edge.reversed())}

    def _word_width(self, role: str) -> int:
        return width_of(self._word(role), WORD_SIZE) + 4

    def document(self, width: int, caption: str) -> Iterator[str]:
        language, diagram = self._language, self._diagram
        drawn = {title: [self._figure(each, title) for each in figures] for title, figures in panels(diagram).items()}
        sizes = [size for figures in drawn.values() for size, _ in figures]
        width = width or max(_LEAST_WIDTH, math.isqrt(2 * sum(x * y for x, y in sizes)))
        width = max([width, *(x for x, _ in sizes)])
        body, right, y = [], 0, _MARGIN
        for title, figures in drawn.items() or [(Message("networks.no-links"), [])]:
            if (heading := translated(title, language)) != translated(caption, language):
                body.append(_text(heading, (_MARGIN, y + _TITLE_SIZE), _TITLE_SIZE, _INK, ' text-anchor="start"'))
                right, y = max(right, width_of(heading, _TITLE_SIZE) + _MARGIN), y + _TITLE_SIZE + 10
            x = height = 0
            for size, content in figures:
                if x + size[0] > width:
                    x, y, height = 0, y + height + _MARGIN, 0
                body += [f'<g class="figure" transform="translate({x + _MARGIN} {y})">', *content, "</g>"]
                x, height = x + size[0] + _MARGIN, max(height, size[1])
                right = max(right, x)
            y += height + _MARGIN
        right += _MARGIN
        name = wording("networks.network", language)
        name += "" if diagram.start is None else f": {diagram.boxes[diagram.start].label}"
        summary = wording("networks.description", language, boxes=len(diagram.boxes), links=len(diagram.edges))
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{y}" viewBox="0 0 {right} {y}" '
            f'role="group" lang="{self._language}" font-family="{FONTS}" text-anchor="middle">'
        )
        yield f"<title>{escape(name)}</title>"
        yield f"<desc>{escape(summary)}</desc>"
        yield f'<rect width="{right}" height="{y}" fill="#fff"/>'
        yield from body
        yield "</svg>"

    def _lines_of(self, number: int, width: int, has_role: bool) -> list[tuple[str, int]]:
        """Return the lines of text in a box, each with its font size."""
        box = self._diagram.boxes[number]
        notes = [self._word(self._roles[number])] if has_role and number in self._roles else []
        notes += [wording("networks.basic-heading", self._language)] * box.is_basic_heading
        lines = [(line, NAME_SIZE) for line in wrapped(box.label, width)]
        return lines + [(" · ".join(notes), WORD_SIZE)] * bool(notes)

    def _figure(self, figure: Figure, title: str) -> tuple[Point, list[str]]:
        """Return the size and the elements of a figure. It has a frame, since its rows say nothing about the next."""
        texts = {
            box: self._lines_of(box, _NAME_WIDTH if figure.is_tree or not layer else _WIDE_NAME_WIDTH, title == NAMES)
            for box, layer in figure.layers.items()
        }

        def size(box: int) -> Point:
            width = max(96, *(width_of(*line) for line in texts[box]))
            return width + 2 * _PADDING, max(len(texts[box]), 1 + figure.is_tree) * LINE_HEIGHT + 2 * _PADDING

        geometry = Geometry(figure, size, self._word_width)
        frame = Rectangle(0, 0, geometry.width + 2 * _MARGIN, geometry.height + 2 * _MARGIN)
        bands = (Rectangle(1 - _MARGIN, row.y - 6, frame.width - 2, row.height + 12) for row in geometry.rows)
        boxes = sorted(geometry.boxes.items(), key=lambda item: (figure.layers[item[0]], item[1]))
        return frame[2:], [
            _rectangle(frame, f'rx="8" fill="none" stroke="{_FRAME}"'),
            f'<g class="{"rows" if figure.is_tree else "columns"}" transform="translate({_MARGIN} {_MARGIN})">',
            *(_rectangle(band, f'fill="{_WASH}"') for band in bands),
            *(self._line(course, figure.is_tree) for course in geometry.courses),
            *(self._box(box, place, texts[box]) for box, place in boxes),
            "</g>",
        ]

    def _statement(self, edge: Edge) -> str:
        boxes = self._diagram.boxes
        return f"{boxes[edge.source].label} – {self._word(edge.relation)}: {boxes[edge.target].label}"

    def _line(self, course: Course, is_tree: bool) -> str:
        edge = course.edges[0]
        # In a tree, a line to an aunt or a son-in-law must not pass for one of descent.
        is_loose = edge.relation not in ("child", "spouse", "sibling") if is_tree else edge.kind == "contact"
        colour = _STROKES.get(edge.relation) or _STROKES[edge.kind]
        path = "".join(f"M{a[0]} {a[1]}L{b[0]} {b[1]}" for a, b in course.segments)
        dashes = ' stroke-dasharray="5 3"' * is_loose
        statements = escape("\n".join(map(self._statement, course.edges)))
        parts = [
            f'<g class="line" role="img"><title>{statements}</title>',
            # The light edge breaks the lines that this one crosses, so that a crossing does not look like a fork.
            f'<path d="{path}" stroke="#fff" stroke-width="7"/>',
            f'<path class="course" d="{path}" stroke="{colour}" stroke-width="1.5"{dashes}/>',
            *(f'<circle cx="{x}" cy="{y}" r="2.5" fill="{colour}"/>' for x, y in course.forks),
        ]
        for (x, y), tip in course.arrows:
            dx, dy = (4, 0) if x == tip[0] else (0, 4)
            parts.append(f'<polygon points="{x - dx},{y - dy} {x + dx},{y + dy} {tip[0]},{tip[1]}" fill="{colour}"/>')
        for role, (x, y) in course.words:
            width = self._word_width(role)
            place = Rectangle(x - width // 2, y - LINE_HEIGHT // 2, width, LINE_HEIGHT)
            parts.append(_rectangle(place, 'class="word" rx="4" fill="#fff"'))
            parts.append(_text(self._word(role), (x, y + 4), WORD_SIZE, colour))
        return "".join([*parts, "</g>"])

    def _box(self, number: int, place: Rectangle, lines: list[tuple[str, int]]) -> str:
        box, is_start = self._diagram.boxes[number], number == self._diagram.start
        address = self._address(box.person)
        inks = {NAME_SIZE: _ACCENT if address else _INK, WORD_SIZE: _MUTED}
        x, top = place.x + place.width // 2, place.y + (place.height - LINE_HEIGHT * len(lines)) // 2 + 12
        content = f"<title>{escape(box.label)}</title>"
        content += _rectangle(place, f'rx="6" fill="{_ACCENT if is_start else "#fff"}" stroke="{_MUTED}"')
        for at, (line, size) in enumerate(lines):
            content += _text(line, (x, top + at * LINE_HEIGHT), size, "#fff" if is_start else inks[size])
        classes = f'class="box{" start" * is_start}"'
        return f'<a {classes} href="{escape(address)}">{content}</a>' if address else f"<g {classes}>{content}</g>"


def _rectangle(place: Rectangle, attributes: str) -> str:
    return f'<rect x="{place.x}" y="{place.y}" width="{place.width}" height="{place.height}" {attributes}/>'


def _text(text: str, at: Point, size: int, colour: str, attributes: str = "") -> str:
    return f'<text x="{at[0]}" y="{at[1]}" font-size="{size}" fill="{colour}"{attributes}>{escape(text)}</text>'
