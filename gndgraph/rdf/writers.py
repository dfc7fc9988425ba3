"""RDF syntaxes, written in parts: a start, one part for each batch, and an end."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.rdf.terms import PREFIXES

_XML_PREFIXES = {prefix: iri for prefix, iri in PREFIXES.items() if prefix not in ("gnd", "xsd")}
_TURTLE_PROLOGUE = re.compile(rb"(@prefix [^\n]*\n)*")


@dataclass(frozen=True)
class Syntax:
    extension: str
    media_type: str
    part: Callable[[str], bytes]
    """Turns N-Triples into one part."""
    start: bytes = b""
    between: bytes = b""
    end: bytes = b""

    def document(self, triples: str) -> bytes:
        return self.start + self.part(triples) + self.end


def _serialize(triples: str, syntax: RdfFormat, prefixes: dict[str, str] | None = None) -> bytes:
    quads = pyoxigraph.parse(triples, RdfFormat.N_TRIPLES, lenient=True)
    return pyoxigraph.serialize(quads, format=syntax, prefixes=prefixes) or b""


def _turtle(triples: str) -> bytes:
    return _TURTLE_PROLOGUE.sub(b"", _serialize(triples, RdfFormat.TURTLE, PREFIXES), count=1)


def _json_ld(triples: str) -> bytes:
    # Inside a string the quote would be escaped, so this finds only the starts of nodes.
    return _serialize(triples, RdfFormat.JSON_LD)[1:-1].replace(b']},{"@id":', b']},\n{"@id":')


def _rdf_xml(triples: str) -> bytes:
    document = _serialize(triples, RdfFormat.RDF_XML, _XML_PREFIXES)
    start = document.index(b">", document.index(b"<rdf:RDF")) + 1
    return document[start : document.rindex(b"</rdf:RDF>")].rstrip()


_TURTLE_START = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()) + "\n"
_XML_NAMESPACES = "".join(f'\n\txmlns:{prefix}="{iri}"' for prefix, iri in _XML_PREFIXES.items())
_XML_START = f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{_XML_NAMESPACES}>'

SYNTAXES = {
    "nt": Syntax("nt", "application/n-triples", str.encode),
    "ttl": Syntax("ttl", "text/turtle", _turtle, start=_TURTLE_START.encode()),
    "jsonld": Syntax("jsonld", "application/ld+json", _json_ld, start=b"[\n", between=b",\n", end=b"\n]\n"),
    "rdfxml": Syntax("rdf", "application/rdf+xml", _rdf_xml, start=_XML_START.encode(), end=b"\n</rdf:RDF>\n"),
}
