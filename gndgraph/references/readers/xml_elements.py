"""This module streams an XML document, and gives the elements that are asked for with their exact offsets."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html.entities import html5
from xml.parsers import expat

from gndgraph.errors import InputError
from gndgraph.messages import Message, located
from gndgraph.references.user_file import UserFile
from gndgraph.runtime import limits

START_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*+"|'[^']*+')*+>""")
ATTRIBUTE = re.compile(rb"""\s(?P<name>[^\s=]+)\s*=\s*(?P<quote>["'])(?P<value>.*?)(?P=quote)""", re.DOTALL)
_BLANK = b" \t\r\n\xef\xbb\xbf"
_LONGEST_ENTITY = 1000


@dataclass(eq=False, slots=True)
class Element:
    name: str
    """The name has no prefix."""
    attributes: dict[str, str]
    line: int
    nearest_id: str | None
    start: int
    end: int = 0
    """The offset of the end tag."""
    content: list["Element | str"] = field(default_factory=list)

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def children(self, *names: str) -> list["Element"]:
        return [each for each in self.content if isinstance(each, Element) and (not names or each.name in names)]


class _Collector:
    def __init__(self, file: UserFile, is_wanted: Callable[[str], bool], skipped: bytes) -> None:
        self._file, self._is_wanted = file, is_wanted
        self._offset, self._lines = len(skipped), skipped.count(b"\n")
        self._ids: list[str | None] = [None]
        self._open: list[Element] = []
        self._latest = 0
        self.finished: list[Element] = []
        # Without a handler for external entities, expat fetches nothing.
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text, self._declare
        parser.SkippedEntityHandler = lambda name, _: self._text(html5.get(f"{name};", ""))

    @property
    def line(self) -> int:
        return self._lines + self.parser.CurrentLineNumber

    @property
    def needed_from(self) -> int:
        """No element that is still to be finished starts before this offset."""
        return self._open[0].start if self._open else self._latest

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._ids.append(attributes.get("xml:id") or attributes.get("id") or self._ids[-1])
        if len(self._ids) > limits.NESTING + 1:
            raise limits.too_deep(f"{self._file.name}:{self.line}")
        self._latest, name = self._offset + self.parser.CurrentByteIndex, name.rpartition(":")[2]
        if self._open or self._is_wanted(name):
            element = Element(name, attributes, self.line, self._ids[-1], self._latest)
            if self._open:
                self._open[-1].content.append(element)
            self._open.append(element)

    def _end(self, _name: str) -> None:
        self._ids.pop()
        if self._open:
            element = self._open.pop()
            element.end = self._offset + self.parser.CurrentByteIndex
            if not self._open:
                self.finished.append(element)

    def _text(self, text: str) -> None:
        if self._open:
            self._open[-1].content.append(text)

    def _declare(self, name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        """Editions declare entities for abbreviations. Only one that holds others could expand without limit."""
        if value and (len(value) > _LONGEST_ENTITY or re.search(r"&(?!(?:amp|lt|gt|quot|apos);|#)", value)):
            raise InputError(Message("references.nested-entity", file=self._file.name, line=self.line, name=name))


def elements(file: UserFile, is_wanted: Callable[[str], bool]) -> Iterator[tuple[Element, bytes]]:
    """Yield each outermost element with a wanted name, and its bytes up to its end tag.

    Raises InputError where the document is not well-formed, since nothing after that place can be trusted.
    """
    skipped = file.head[: len(file.head) - len(file.head.lstrip(_BLANK))]
    collector, data, offset = _Collector(file, is_wanted, skipped), b"", 0
    chunks, fault = file.chunks(), None
    while True:
        chunk = next(chunks, b"")
        try:
            collector.parser.Parse(chunk if data else chunk[len(skipped) :], not chunk)
        except expat.ExpatError as error:
            cause = Message("syntax.ill-formed-xml", reason=expat.ErrorString(error.code))
            fault = InputError(located(f"{file.name}:{collector.line}", cause))
        data += chunk
        for element in collector.finished:
            tag = START_TAG.match(data, element.start - offset)
            yield element, data[element.start - offset : max(element.end - offset, tag.end() if tag else 0)]
        if fault:
            raise fault
        if not chunk:
            return
        collector.finished.clear()
        data, offset = data[collector.needed_from - offset :], collector.needed_from
        if len(data) > limits.RECORD_BYTES:
            raise limits.too_long(f"{file.name}:{collector.line}")
