"""Turtle, and its simple forms N-Triples and N-Quads."""

import re
from collections.abc import Iterator
from functools import partial

from pyoxigraph import RdfFormat

from gndgraph import limits
from gndgraph.rdf.format import Blocks, Syntax, parsed, serialized
from gndgraph.rdf.terms import PREFIXES
from gndgraph.syntax.cutting import after_last_line, cut_at
from gndgraph.syntax.format import SURE, Content, Head

_IRI = r"<[^<>\n]*>"
_NT_START = re.compile(rf"(?:<[a-z]+:[^<>\n]*>|_:\S+)[ \t]*{_IRI}")
_NT_STATEMENT = rf'(?:{_IRI}|_:\S+)\s*{_IRI}\s*(?:{_IRI}|_:[^\s]+|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^{_IRI})?)'
_NT_LINE = re.compile(rf"{_NT_STATEMENT}\s*(?P<graph>{_IRI}|_:\S+)?\s*\.\s*(?:#.*)?")
_TURTLE_PROLOGUE = re.compile(rb"(@prefix [^\n]*\n)*")
_TURTLE_START = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()) + "\n"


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


def _own_lines(source: Content, size: int) -> Blocks:
    """They are not checked here, so that a bad one spoils only its record."""
    done = 1
    for line, block in cut_at(after_last_line, source, size):
        yield b"\n" * (line - done) + block
        done = line + block.count(b"\n")


def _read(syntax: RdfFormat, source: Content, size: int) -> Blocks:
    return parsed(_guarded(source, size), syntax, source.name, size)


def _guarded(source: Content, size: int) -> Iterator[bytes]:
    """The parser has a limit for a token, but none for the blanks between two."""
    blanks = 0
    for chunk in source.chunks(size):
        blanks = blanks + len(chunk) if chunk.isspace() else 0
        if blanks > limits.RECORD_BYTES:
            raise limits.too_long(source.name)
        yield chunk


def _part(triples: str) -> bytes:
    return _TURTLE_PROLOGUE.sub(b"", serialized(triples, RdfFormat.TURTLE, PREFIXES), count=1)


FORMATS = [
    Syntax(
        name="nt", kind="lines", fit=partial(_fit, "nt"), read=_own_lines, keeps_lines=True,
        extensions=("nt",), media_type="application/n-triples",
    ),
    Syntax(name="nq", kind="lines", fit=partial(_fit, "nq"), read=partial(_read, RdfFormat.N_QUADS)),
    Syntax(
        name="ttl", kind="lines", fit=partial(_fit, "ttl"), read=partial(_read, RdfFormat.TRIG), part=_part,
        extensions=("ttl",), media_type="text/turtle", start=_TURTLE_START.encode(),
    ),
]  # fmt: skip
