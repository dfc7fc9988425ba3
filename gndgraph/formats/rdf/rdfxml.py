"""RDF/XML comes as a document of its own or inside an OAI-PMH or SRU response."""

import re
from collections.abc import Iterator
from html import escape
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import GndgraphError, InputError
from gndgraph.formats.rdf import graphs
from gndgraph.formats.rdf.format import Blocks, Syntax, parsed
from gndgraph.formats.rdf.terms import PREFIXES, RDF, rdf
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.formats.syntax.envelopes import deletion_in
from gndgraph.formats.syntax.format import SURE, Content, Head
from gndgraph.formats.syntax.xml_pieces import cut_xml, refuse_entities
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

_XML_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*>")
_XML_PREFIXES = {prefix: iri for prefix, iri in PREFIXES.items() if prefix not in ("gnd", "xsd")}
_XML_NAMESPACES = "".join(f'\n\txmlns:{prefix}="{iri}"' for prefix, iri in _XML_PREFIXES.items())
_XML_START = f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{_XML_NAMESPACES}>'
_LETTER = r"A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff"
_NAME_AT_END = re.compile(rf"[^{_LETTER}0-9.-][0-9.-]*+[{_LETTER}][{_LETTER}0-9.-]*+>\Z")
_PREDICATES = re.compile(r" (<[^>]*+>) [^\n]*+")
_SYNTAX_TERMS = re.compile(
    rf"<{RDF}(?:RDF|ID|about|parseType|resource|nodeID|datatype|Description|li|aboutEach|aboutEachPrefix|bagID)>"
    r"|<http://www\.w3\.org/2000/xmlns/"
)


def _fit(head: Head) -> float:
    return SURE * bool(re.search(r"<(\w+:)?RDF[\s>]", head.text))


def _read(source: Content, size: int) -> Blocks:
    if re.search(rb"<(\w+:)?(OAI-PMH|searchRetrieveResponse)\b", source.head):
        return _enveloped(source, size)
    return parsed(_guarded(source, size), RdfFormat.RDF_XML, source.name, size)


def _guarded(source: Content, size: int) -> Iterator[bytes]:
    """Oxigraph expands entities and takes a document that breaks off for a whole one, so expat looks first."""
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
    parser.EntityDeclHandler = lambda *_: refuse_entities(b"<!ENTITY", source.name)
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
        message = Message("syntax.ill-formed-xml", reason=expat.ErrorString(error.code))
        raise InputError(located(f"{source.name}:{error.lineno}", message)) from None


def _enveloped(source: Content, size: int) -> Blocks:
    """Read an OAI-PMH or SRU response, which has a document of RDF/XML for each record."""
    from lxml import etree

    from gndgraph.formats.syntax.xml_tree import parse_xml

    for line, piece in cut_xml(source, size):
        for element in parse_xml(piece, source.name, line).iter(f"{{{RDF}}}RDF", "{*}header"):
            at = line + (element.sourceline or 1) - 1
            if element.get("status") == "deleted":
                yield deletion_in(element, at)
            elif element.tag == f"{{{RDF}}}RDF":
                document = etree.tostring(element, with_tail=False)
                try:
                    quads = pyoxigraph.parse(document, RdfFormat.RDF_XML, lenient=True, rename_blank_nodes=True)
                    yield "".join(f"{quad.triple} .\n" for quad in quads).encode()
                except SyntaxError as error:
                    message = Message("rdf.ill-formed", syntax="RDF/XML", reason=error.msg)
                    raise InputError(located(f"{source.name}:{at}", message)) from None


def _is_element(iri: str) -> bool:
    """Return whether RDF/XML can write an IRI as an element's name, which must not start with a digit, say."""
    return bool(_NAME_AT_END.search(iri)) and not _SYNTAX_TERMS.match(iri)


def _part(text: str) -> bytes:
    if unwritable := sorted(each for each in set(_PREDICATES.findall(text)) if not _is_element(each)):
        subject = Triples(text).with_predicate(unwritable[0])[0][0]
        raise GndgraphError(Message("rdf.no-xml-name", property=unwritable[0], subject=subject))
    # Oxigraph makes an element of any class.
    types = Triples(text).with_predicate(rdf.type)
    if classes := dict.fromkeys(each for each in types if each[2][0] == "<" and not _is_element(each[2])):
        text = join(each for each in Triples(text).statements() if each not in classes)
    document = pyoxigraph.serialize(graphs.quads(text), format=RdfFormat.RDF_XML, prefixes=_XML_PREFIXES) or b""
    start = document.index(b">", document.index(b"<rdf:RDF")) + 1
    typed = ""
    for subject, _, name in classes:
        about = f'rdf:nodeID="{subject[2:]}"' if subject[0] == "_" else f'rdf:about="{escape(subject[1:-1])}"'
        typed += f'\n\t<rdf:Description {about}><rdf:type rdf:resource="{escape(name[1:-1])}"/></rdf:Description>'
    return document[start : document.rindex(b"</rdf:RDF>")].rstrip() + typed.encode()


FORMATS = [
    Syntax(
        name="rdfxml", kind="xml", fit=_fit, read=_read, part=_part, extensions=("rdf",),
        media_type="application/rdf+xml", start=_XML_START.encode(), end=b"\n</rdf:RDF>\n",
    )
]  # fmt: skip
