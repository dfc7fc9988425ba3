"""Turtle, and its simple forms N-Triples and N-Quads."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph import limits
from gndgraph.rdf.boundaries import Layout
from gndgraph.rdf.format import Blocks, Syntax, as_lines, parsed
from gndgraph.rdf.terms import PREFIXES, TRUE, rdf, xsd
from gndgraph.rdf.tree import Memo, Properties, prefixed, subjects
from gndgraph.syntax.cutting import after_last_line, cut_at
from gndgraph.syntax.format import SURE, Content, Head

_IRI = r"<[^<>\n]*+>"
_NODE = rf"(?:{_IRI}|_:[^\s<.]++(?:\.++[^\s<.]++)*+)"
_NT_START = re.compile(rf"(?=<[a-z]++:|_:){_NODE}[ \t]*+{_IRI}")
_NT_STATEMENT = rf'{_NODE}\s*+{_IRI}\s*+(?:{_NODE}|"(?:[^"\\]|\\.)*+"(?:@[\w-]++|\^\^{_IRI})?)'
_NT_LINE = re.compile(rf"{_NT_STATEMENT}\s*+(?P<graph>{_NODE})?\s*+\.\s*+(?:#.*)?")
_GAP = rb"(?:\s++|#[^\n]*+\n)*+"
_PROLOGUE = re.compile(rb"(?:%s@?(?i:prefix\s++[^\s<]++|base)\s*+<[^<>]*+>(?:\s*+\.)?)*+%s" % (_GAP, _GAP))
_STATEMENT_END = re.compile(rb"\.[ \t\r]*+\n%s" % _GAP)
_SUBJECT = re.compile(rb"<[^>]*+>|[^\s\[(<]*+")
_INTEGER = re.compile(rf'"(-?[0-9]++)"\^\^{re.escape(xsd.integer)}')
_TURTLE_START = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def _fit(name: str, head: Head) -> float:
    first = next(iter(head.lines), "")
    if re.match(r"@prefix|@base|(?i:prefix\s+\S*:|base\s+<)|<[^<>\s]*>\s+(a\s|\[)", first):
        return SURE * (name == "ttl")
    if not _NT_START.match(first):
        return 0
    statements = [_NT_LINE.fullmatch(line) for line in head.lines]
    if any(
        line.endswith((";", ",", "[")) for line, whole in zip(head.lines[:-1], statements, strict=False) if not whole
    ):
        return SURE * (name == "ttl")
    return SURE * (name == ("nq" if any(whole and whole["graph"] for whole in statements) else "nt"))


def _without_joints(text: bytes) -> bytes:
    """Joined files have byte-order marks and page breaks."""
    return text.replace(codecs.BOM_UTF8, b"").replace(b"\f", b" ")


def _own_lines(source: Content, size: int) -> Blocks:
    """They are not checked here, so that a bad one spoils only its record."""
    done = 1
    for line, block in cut_at(after_last_line, source, size):
        yield b"\n" * (line - done) + _without_joints(block)
        done = line + block.count(b"\n")


def _read(syntax: RdfFormat, source: Content, size: int) -> Blocks:
    return parsed(_guarded(source, size), syntax, source.name, size)


def _guarded(source: Content, size: int) -> Iterator[bytes]:
    """The parser has a limit for a token, but none for the blanks between two."""
    blanks, held = 0, b""
    for chunk in source.chunks(size):
        blanks = blanks + len(chunk) if chunk.isspace() else 0
        if blanks > limits.RECORD_BYTES:
            raise limits.too_long(source.name)
        text = _without_joints(held + chunk)
        yield text[:-2]
        held = text[-2:]
    yield held


@dataclass
class _Statements(Layout):
    """Turtle whose prefixes all stand at its start."""

    opening: bytes

    def starts(self, data: bytes, offset: int) -> list[int]:
        return [0] * (not offset) + [match.end() for match in _STATEMENT_END.finditer(data, offset)]

    def subject(self, statement: bytes) -> bytes:
        return match[0] if (match := _SUBJECT.match(statement)) else b""

    def triples(self, data: bytes, *, is_last: bool) -> bytes:
        start, whole = (pyoxigraph.parse(self.opening + each, RdfFormat.TURTLE, lenient=True) for each in (b"", data))
        lines = as_lines(start) + as_lines(whole)
        if not is_last and (start.prefixes, start.base_iri) != (whole.prefixes, whole.base_iri):
            raise SyntaxError("the statements after these have other prefixes")
        return lines


def _layout(head: bytes) -> Layout:
    return _Statements(match[0] if (match := _PROLOGUE.match(head)) else b"")


def _term(term: str) -> str:
    if term[0] == "<":
        return prefixed(term) or term
    if term[-1] != ">":
        return term
    if number := _INTEGER.fullmatch(term):
        return number[1]
    text, _, datatype = term.rpartition("^^")
    return "true" if term == TRUE else f"{text}^^{prefixed(datatype) or datatype}"


def _part(triples: str) -> bytes:
    verbs = Memo(lambda predicate: "a " if predicate == rdf.type else _term(predicate) + " ")

    def nested(said: Properties) -> str:
        return f"[ {' ; '.join([verbs[predicate] + ' , '.join(values) for predicate, values in said.items()])} ]"

    blocks = []
    for subject, said in subjects(triples, _term, nested):
        lines = [verbs[predicate] + " ,\n\t\t".join(values) for predicate, values in said.items()]
        gap = "" if subject[0] == "_" or subject.endswith("/about>") else "\n"
        blocks.append(f"{gap}{_term(subject)} " + " ;\n\t".join(lines) + " .\n")
    return "".join(blocks).encode()


FORMATS = [
    Syntax(
        name="nt", kind="lines", fit=partial(_fit, "nt"), read=_own_lines, keeps_lines=True,
        extensions=("nt",), media_type="application/n-triples",
    ),
    Syntax(name="nq", kind="lines", fit=partial(_fit, "nq"), read=partial(_read, RdfFormat.N_QUADS)),
    Syntax(
        name="ttl", kind="lines", fit=partial(_fit, "ttl"), read=partial(_read, RdfFormat.TRIG), part=_part,
        extensions=("ttl",), media_type="text/turtle", start=_TURTLE_START.encode(), layout=_layout,
    ),
]  # fmt: skip
