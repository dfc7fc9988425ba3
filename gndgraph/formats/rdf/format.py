"""This module describes a syntax of RDF, and wraps Oxigraph's parser and serializer for the syntaxes that use them."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import InputError
from gndgraph.formats.rdf.boundaries import DumpLayout
from gndgraph.formats.syntax.envelopes import Deletion
from gndgraph.formats.syntax.format import Content, Format
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

Blocks = Iterator[bytes | Deletion]
"""A reader yields whole lines of N-Triples, and the deletions of an OAI-PMH response."""


@dataclass(frozen=True, kw_only=True)
class Syntax(Format):
    read: Callable[[Content, int], Blocks]
    """Read a source in blocks of a given size. Raise InputError for ill-formed RDF."""
    part: Callable[[str], bytes] = str.encode
    """Write N-Triples as one part of a document."""
    media_type: str = ""
    layout: Callable[[bytes], DumpLayout | None] = lambda _head: None
    """Return the layout by which a file with this start can be cut as text, or None."""
    keeps_lines: bool = False
    """If this is true, `read` yields the file's own lines, so findings can name them."""

    def part_from(self, texts: Iterable[str]) -> bytes:
        """Write the N-Triples of several records as one part."""
        # One letter beyond Latin-1 would double the size of the joined text.
        return b"".join(map(str.encode, texts)) if self.part is str.encode else self.part("".join(texts))

    def document(self, triples: str) -> bytes:
        return self.start + self.part(triples) + self.end


def as_lines(quads: Iterable[pyoxigraph.Quad]) -> bytes:
    """Return quads as N-Triples, without making a Python object of each. Raise SyntaxError if that fails."""
    try:
        return pyoxigraph.serialize(quads, format=RdfFormat.N_TRIPLES) or b""
    except (OSError, MemoryError, ValueError) as error:  # such as a named graph, or a token that is too long
        raise SyntaxError(str(error)) from None


class _Chunks(io.RawIOBase):
    """This file object feeds the parser. It keeps any error, which the parser would pass on only as text."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current = chunks, io.BytesIO()
        self.error: BaseException | None = None
        self.given = 0

    def read(self, size: int = -1) -> bytes:
        try:
            while not (data := self._current.read(size)) and (chunk := next(self._chunks, None)) is not None:
                self._current = io.BytesIO(chunk)
        except BaseException as error:
            self.error = error
            raise
        self.given += len(data)
        return data


def parsed(chunks: Iterator[bytes], syntax: RdfFormat, name: str, size: int, lines_before: int = 0) -> Iterator[bytes]:
    stream = _Chunks(chunks)
    # Lenient, because a bad IRI spoils only its own statement, which the worker reports.
    quads = pyoxigraph.parse(stream, syntax, lenient=True)  # type: ignore[arg-type]
    try:
        while block := "".join([f"{quad.triple} .\n" for quad in islice(quads, size // 128 + 1)]):
            yield block.encode()
    except (SyntaxError, OSError, MemoryError, ValueError) as error:
        if stream.error:
            raise stream.error from None
        if isinstance(error, MemoryError):
            raise limits.too_long(name) from None
        reason = re.sub(r"^Parser error .*?: ", "", str(getattr(error, "msg", error)))
        title = "Turtle" if syntax == RdfFormat.TRIG else syntax.name
        message = Message("rdf.ill-formed", syntax=title, reason=reason)
        if "remote context" in reason or "LoadDocumentCallback" in reason:
            message = Message("rdf.remote-context", syntax=title)
        if line := getattr(error, "lineno", None):
            raise InputError(located(f"{name}:{line + lines_before}", message)) from None
        raise InputError(located(name, Message("rdf.before-byte", byte=stream.given, message=message))) from None
