"""What every format says about itself."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

from gndgraph.formats.syntax.envelopes import Page
from gndgraph.formats.syntax.lines import plain_lines

SURE = 10_000.0
"""How well a file fits a format whose own signs it has. Where only single lines tell, their number is the measure."""

_XML_START = re.compile(r"<\?xml|<!--|<!DOCTYPE|<[\w.-]+(:[\w.-]+)?(\s|/?>(?!\s*<[a-z]+:/))", re.IGNORECASE)
_BLANK = re.compile(r"[\t\xa0\u2000-\u200a\u202f]")
_INVISIBLE = re.compile(r"[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]|\x1b\[[0-9;]*+m")
_PACKED_RECORD = re.compile(r"recordData>\s*+&")


class Content(Protocol):
    """A file or stream in UTF-8, which can be read any number of times."""

    name: str
    pages: list[Page]
    """The responses of OAI-PMH or SRU that the latest pass has found in it."""

    @property
    def head(self) -> bytes: ...

    def chunks(self, size: int) -> Iterator[bytes]: ...


class Head:
    """The start of a file, in the forms in which formats look at it."""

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
        """Without blank lines and comments."""
        text = _INVISIBLE.sub("", plain_lines(self.text.encode()).decode().replace("\f", "\n"))
        lines = (line.strip().lstrip("> ") for line in _BLANK.sub(" ", text).split("\n")[:2000])
        return [line for line in lines if line and not line.startswith("#")]


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    kind: Literal["delimited", "json", "xml", "lines"]
    fit: Callable[[Head], float]
    """How well the start of a file of that kind fits; 0 for not at all. The format that fits best is taken."""
    extensions: tuple[str, ...] = ()
    """Of the files that it is written to. The first is the usual one."""
    start: bytes = b""
    between: bytes = b""
    end: bytes = b""
    """What is written before, between and after the parts that the batches give."""
