"""Every format says how it is named, how it is recognised, and how its output is framed."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

from gndgraph.formats.syntax.envelopes import Page
from gndgraph.formats.syntax.lines import plain_lines

SURE = 10_000.0
"""A file fits a format this well if it has that format's own signs. Otherwise the fitting lines are counted."""

_XML_START = re.compile(r"<\?xml|<!--|<!DOCTYPE|<[\w.-]+(:[\w.-]+)?(\s|/?>(?!\s*<[a-z]+:/))", re.IGNORECASE)
_BLANK = re.compile(r"[\t\xa0\u2000-\u200a\u202f]")
_INVISIBLE = re.compile(r"[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]|\x1b\[[0-9;]*+m")
_PACKED_RECORD = re.compile(r"recordData>\s*+&")


class Content(Protocol):
    """The content of a file or stream is in UTF-8, and can be read any number of times."""

    name: str
    pages: list[Page]
    """The latest pass has found these responses of OAI-PMH or SRU in the content."""

    @property
    def head(self) -> bytes: ...

    def chunks(self, size: int) -> Iterator[bytes]: ...


class Head:
    """A head is the start of a file, in the forms that the formats need to recognise it."""

    def __init__(self, data: bytes) -> None:
        self.data, self.text = data, data.decode(errors="replace").lstrip()
        if _PACKED_RECORD.search(self.text):  # a format is known by the tags inside the string
            self.text = re.sub("&(?:lt|#60|#x3[cC]);", "<", self.text).replace("&gt;", ">")

    @cached_property
    def kind(self) -> str:
        if b"\x1e" in self.data or b"\x1f" in self.data:
            return "delimited"
        if re.match(r"\[\s*+[\[{]|\{", self.text):
            return "json"
        if _XML_START.match(self.text):
            return "html" if re.match(r"(?is)(<\?xml[^>]*>\s*)?<(!DOCTYPE )?html", self.text) else "xml"
        return "lines"

    @cached_property
    def lines(self) -> list[str]:
        """Return the first lines, without blank lines and comments."""
        text = _INVISIBLE.sub("", plain_lines(self.text.encode()).decode().replace("\f", "\n"))
        lines = (line.strip().lstrip("> ") for line in _BLANK.sub(" ", text).split("\n")[:2000])
        return [line for line in lines if line and not line.startswith("#")]


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    kind: Literal["delimited", "json", "xml", "lines"]
    fit: Callable[[Head], float]
    """Return how well the start of a file fits, or 0 for not at all. The format that fits best is taken."""
    extensions: tuple[str, ...] = ()
    """Files in this format are written with these extensions. The first is the usual one."""
    start: bytes = b""
    between: bytes = b""
    end: bytes = b""
    """`start`, `between` and `end` are written before, between and after the outputs of the batches."""
