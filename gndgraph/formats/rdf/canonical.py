"""This module brings N-Triples, however they are written, into the one form that `Triples` has."""

import re
from contextlib import suppress

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import excerpt
from gndgraph.formats.rdf.terms import literal, text_of
from gndgraph.formats.syntax.patterns import compiled
from gndgraph.messages import Message
from gndgraph.runtime.tally import Tally

# These patterns for RE2 match only well-formed terms, as the DNB writes them. Any other is left to the parser.
_CHARACTER = r"[ !#-\[\]-~\x{80}-\x{d7ff}\x{e000}-\x{fffd}\x{10000}-\x{10ffff}]"
_CANONICAL_STRING = rf'"(?:{_CHARACTER}|\\["\\])*"'
STRING = rf'"(?:{_CHARACTER}|\\["\\nrt]|\\u(?:[0-9A-CEFa-cef][0-9A-Fa-f]|[Dd][0-7])[0-9A-Fa-f]{{2}})*"'
IRI = r"https?://[!#-;=?-\[\]_a-z~\x{a0}-\x{d7ff}]*"
LABEL = r"_:[A-Za-z0-9]+"
LANGUAGE = r"[a-z]{2,3}(?:-[A-Za-z]{4})?"

DAMAGE = "<urn:gndgraph:damage>"
"""A triple with this predicate stands in for a bad line. `line_and_reason` reads its object."""

# Lines of this form are valid and canonical as they stand. Only the others need the parser, which is slower.
_IRI = r"<https?://[a-z0-9.-]+/(?:[A-Za-z0-9/._~:(),-]|%[0-9A-F]{2})*(?:#[A-Za-z0-9._~-]*)?>"
_NODE = rf"(?:{_IRI}|{LABEL})"
_DATATYPE = r"<http://www\.w3\.org/2001/XMLSchema#(?:gYear|gYearMonth|date|dateTime|integer|boolean)>"
_CANONICAL_LINES = rf"(?:{_NODE} {_IRI} (?:{_NODE}|{_CANONICAL_STRING}(?:@{LANGUAGE}|\^\^{_DATATYPE})?) \.\n|\n)*"

_SUBJECT = re.compile(rf"\s*({_NODE})\s")
_BAD_LAST_IRI = re.compile(r"(\s*\S+\s+<[^<>]*>\s+)<(.*)>\s*\.\s*")
_LOWER_CASE_CHECK = re.compile(r'(?:/gnd/|#gndIdentifier> ")[0-9-]++x(?=[>/"])')
_UNDEFINED_KEY = re.compile(r"\S++ <([^:>]*+)> ")
"""JSON-LD passes over a key that its context does not define. The lenient parser makes a relative IRI of it."""
_GND_IRI = re.compile(r"<https?://d-nb\.info/[^<>]*+>")
_FORMAT_MARKS = re.compile(r"[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


def canonical(data: bytes, file: str, line: int | None, tally: Tally) -> str:
    """Return the same lines in canonical form, with the DNB's IRIs in https. A bad line becomes a `DAMAGE` triple."""
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    parts: list[str] = []
    match, start, at = compiled(_CANONICAL_LINES).match, 0, line or 0
    while start < len(data):
        other = match(data, start).end()
        end = data.find(b"\n", other) + 1 or len(data)
        parts.append(data[start:other].decode())
        if line:
            at += data.count(b"\n", max(start - 1, 0), other)
        if statement := data[other:end].removesuffix(b"\n").decode(errors="surrogateescape"):
            parts.append(_line(statement, file, at, tally) + "\n")
        start = end
    text = "".join(parts)
    if "<http://d-nb.info/" in text:
        text = re.sub(r'("(?:[^"\\\n]|\\.)*")|<http://(?=d-nb\.info/)', lambda m: m[1] or "<https://", text)
    if re.search('x(?<=[0-9-]x)[>/"]', text):
        text = _LOWER_CASE_CHECK.sub(lambda match: match[0][:-1] + "X", text)
    return text


def _line(statement: str, file: str, at: int, tally: Tally) -> str:
    """Return one statement in canonical form. `at` is its line number, or 0 if the lines are not the file's own."""
    if not statement.isascii():
        statement = _GND_IRI.sub(lambda iri: _FORMAT_MARKS.sub("", iri[0]), statement)
    with suppress(SyntaxError, ValueError, MemoryError):
        return _parse(statement)
    if not at and (key := _UNDEFINED_KEY.match(statement)):
        tally.unmapped[Message("rdf.undefined-key", key=excerpt(key[1]))] += 1
        return ""
    if bad := _BAD_LAST_IRI.fullmatch(statement):
        with suppress(SyntaxError, ValueError):
            as_text = _parse(f"{bad[1]}{literal(bad[2])} .")
            tally.note(file, at, Message("rdf.invalid-iri", text=excerpt(bad[2])))
            return as_text
    fault = "encoding" if re.search("[\udc80-\udcff]", statement) else "syntax"
    damage = literal(f"{at} {fault} {excerpt(statement.split('> ')[-1])}")
    if subject := _SUBJECT.match(statement):
        return f"{subject[1]} {DAMAGE} {damage} ."
    tally.damage(file, *line_and_reason(damage))
    return ""


def line_and_reason(damage: str) -> tuple[int, Message]:
    """Return what the object of a `DAMAGE` triple stands for. The line is 0 if it is not known."""
    line, fault, text = text_of(damage).split(" ", 2)
    return int(line), Message("rdf.not-utf-8" if fault == "encoding" else "rdf.invalid-statement", text=text)


def _parse(statement: str) -> str:
    """Return one line in canonical form, without its graph name. Raise SyntaxError or ValueError if it is bad."""
    quads = list(pyoxigraph.parse(statement.encode(), RdfFormat.N_QUADS))
    if not quads:
        return ""
    if len(quads) > 1 or isinstance(quads[0].object, pyoxigraph.Triple):
        raise ValueError(statement)
    # The direction of a text is RDF 1.2, which few parsers take.
    return re.sub(r"--(?:ltr|rtl)\Z", "", str(quads[0].triple)) + " ."
