"""RDF files of any syntax, as blocks of N-Triples."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph import limits
from gndgraph.errors import InputError
from gndgraph.identifiers import iri_of
from gndgraph.mapping.record import describe
from gndgraph.rdf.terms import RDF
from gndgraph.sources import cutting
from gndgraph.sources.inputs import Input
from gndgraph.sources.lobid import lobid_blocks

_SYNTAXES = {"ttl": RdfFormat.TRIG, "rdfxml": RdfFormat.RDF_XML, "jsonld": RdfFormat.JSON_LD, "nq": RdfFormat.N_QUADS}
_XML_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*>")
_JSON_OUTSIDE_STRING = re.compile(rb'(?:[^"]++|"[^"\\]*+(?:\\.[^"\\]*+)*+")*+', re.DOTALL)


def blocks(source: Input, syntax: str, size: int) -> Iterator[bytes]:
    """Whole lines. Those of an N-Triples file are its own, unchecked. Raises InputError for other ill-formed RDF."""
    if syntax == "nt":
        done = 1
        for line, block in cutting.cut_at(cutting.after_last_line, source, size):
            yield b"\n" * (line - done) + block
            done = line + block.count(b"\n")
    elif syntax == "lobid":
        yield from lobid_blocks(source, size)
    elif syntax == "rdfxml" and re.search(rb"<(\w+:)?(OAI-PMH|searchRetrieveResponse)\b", source.head):
        yield from _enveloped(source, size)
    else:
        guard = {"rdfxml": _guarded_xml, "jsonld": _guarded_json}.get(syntax, _guarded_text)
        yield from _parsed(lambda: guard(source, size), _SYNTAXES[syntax], source.name, size)


class _Chunks(io.RawIOBase):
    """The file object that the parser wants. It keeps an error, which would reach us only as the parser's text."""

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


def _parsed(chunks: Callable[[], Iterator[bytes]], syntax: RdfFormat, name: str, size: int) -> Iterator[bytes]:
    stream = _Chunks(chunks())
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
        if "remote context" in reason or "LoadDocumentCallback" in reason:
            reason = "it needs a remote context, and none is fetched; put the context into the file"
        line = getattr(error, "lineno", None)
        where = f"{name}:{line}" if line else f"{name}: before byte {stream.given:,}"
        raise InputError(
            f"{where}: ill-formed {'Turtle' if syntax == RdfFormat.TRIG else syntax.name}: {reason}"
        ) from None


def _guarded_text(source: Input, size: int) -> Iterator[bytes]:
    """The parser has a limit for a token, but none for the blanks between two."""
    blanks = 0
    for chunk in source.chunks(size):
        blanks = blanks + len(chunk) if chunk.isspace() else 0
        if blanks > limits.RECORD_BYTES:
            raise limits.too_long(source.name)
        yield chunk


def _guarded_xml(source: Input, size: int) -> Iterator[bytes]:
    """Oxigraph expands entities and takes a document that breaks off for a whole one, so expat looks first."""
    from xml.parsers import expat

    parser, depth, last_tag = expat.ParserCreate("utf-8"), 0, 0

    def start(*_: object) -> None:
        nonlocal depth, last_tag
        depth, last_tag = depth + 1, parser.CurrentByteIndex
        if depth > limits.NESTING:
            raise limits.too_deep(f"{source.name}:{parser.CurrentLineNumber}")

    def end(_name: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = lambda *_: cutting.refuse_entities(b"<!ENTITY", source.name)
    given = 0
    try:
        for chunk in source.chunks(size):
            if not given:  # the text is UTF-8 by now, whatever it declares
                chunk = _XML_DECLARATION.sub(lambda match: b"\n" * match[0].count(b"\n"), chunk)
            parser.Parse(chunk)
            given += len(chunk)
            if given - last_tag > limits.RECORD_BYTES:
                raise limits.too_long(f"{source.name}:{parser.CurrentLineNumber}")
            yield chunk
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(f"{source.name}:{error.lineno}: ill-formed XML: {expat.ErrorString(error.code)}") from None


def _guarded_json(source: Input, size: int) -> Iterator[bytes]:
    depth, line, pending = 0, 1, b""
    for chunk in source.chunks(size):
        pending += chunk
        end = _JSON_OUTSIDE_STRING.match(pending).end()  # type: ignore[union-attr]
        depth = cutting.check_json_depth(pending[:end], f"{source.name}:{line}", depth)
        line, pending = line + pending.count(b"\n", 0, end), pending[end:]
        if len(pending) > limits.RECORD_BYTES:
            raise limits.too_long(f"{source.name}:{line}")
        yield chunk


def _enveloped(source: Input, size: int) -> Iterator[bytes]:
    """RDF/XML inside an OAI-PMH or SRU response, which has a document for each record."""
    from lxml import etree

    from gndgraph.records.xml import parse_xml, read_deletion

    for line, piece in cutting.cut_xml(source, size):
        for element in parse_xml(piece, source.name, line).iter(f"{{{RDF}}}RDF", "{*}header"):
            at = line + (element.sourceline or 1) - 1
            if element.get("status") == "deleted":
                if (stub := read_deletion(element, source.name, at)).number:
                    yield describe(stub, iri_of(stub.number), {}).triples.encode()
            elif element.tag == f"{{{RDF}}}RDF":
                document = etree.tostring(element, with_tail=False)
                try:
                    quads = pyoxigraph.parse(document, RdfFormat.RDF_XML, lenient=True, rename_blank_nodes=True)
                    yield "".join(f"{quad.triple} .\n" for quad in quads).encode()
                except SyntaxError as error:
                    raise InputError(f"{source.name}:{at}: ill-formed RDF/XML: {error.msg}") from None
