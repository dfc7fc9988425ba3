"""This module reads and writes Turtle, and its simple forms N-Triples and N-Quads."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.formats.rdf.boundaries import DumpLayout, Outline, PlainLayout
from gndgraph.formats.rdf.canonical import IRI, LABEL, LANGUAGE, STRING
from gndgraph.formats.rdf.format import Blocks, Syntax, as_lines, parsed
from gndgraph.formats.rdf.sparql import in_full
from gndgraph.formats.rdf.terms import PREFIXES, TRUE, rdf, xsd
from gndgraph.formats.rdf.tree import Memo, Properties, prefixed, subjects
from gndgraph.formats.syntax.cutting import after_last_line, cut_at
from gndgraph.formats.syntax.format import SURE, Content, Head
from gndgraph.formats.syntax.patterns import compiled, listed
from gndgraph.runtime import limits

_IRI = r"<[^<>\n]*+>"
_NODE = rf"(?:{_IRI}|_:[^\s<.]++(?:\.++[^\s<.]++)*+)"
_NT_START = re.compile(rf"(?=<[a-z]++:|_:){_NODE}[ \t]*+{_IRI}")
_NT_STATEMENT = rf'{_NODE}\s*+{_IRI}\s*+(?:{_NODE}|"(?:[^"\\]|\\.)*+"(?:@[\w-]++|\^\^{_IRI})?)'
_NT_LINE = re.compile(rf"{_NT_STATEMENT}\s*+(?P<graph>{_NODE})?\s*+\.\s*+(?:#.*)?")
_GAP = rb"(?:\s++|#[^\n]*+\n)*+"
_PROLOGUE = re.compile(rb"(?:%s@?(?i:prefix\s++[^\s<]++|base)\s*+<[^<>]*+>(?:\s*+\.)?)*+%s" % (_GAP, _GAP))
_STATEMENT_END = re.compile(rb"\.[ \t\r]*+\n%s" % _GAP)
_SUBJECT = re.compile(rb"<[^>]*+>|[^\s\[(<]*+")
_NEXT_STATEMENT = re.compile(rb"\n(?=\S)")
_BLANK_OBJECT = re.compile(rb"_:(?<!\n_:)([A-Za-z0-9]++)")
_INTEGER = re.compile(rf'"(-?[0-9]++)"\^\^{re.escape(xsd.integer)}')
_TURTLE_START = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def _fit(name: str, head: Head) -> float:
    first = next(iter(head.lines), "")
    if re.match(r"@prefix|@base|(?i:prefix\s+\S*:|base\s+<)|<[^<>\s]*>\s+(a\s|\[)", first):
        return SURE * (name == "ttl")
    if not _NT_START.match(first):
        return 0
    statements = [_NT_LINE.fullmatch(line) for line in head.lines]
    broken = (line for line, whole in zip(head.lines[:-1], statements, strict=False) if not whole)
    if any(line.endswith((";", ",", "[")) for line in broken):
        return SURE * (name == "ttl")
    return SURE * (name == ("nq" if any(whole and whole["graph"] for whole in statements) else "nt"))


def _without_file_marks(text: bytes) -> bytes:
    """Remove the byte-order marks and page breaks that joined files have."""
    return text.replace(codecs.BOM_UTF8, b"").replace(b"\f", b" ")


def _own_lines(source: Content, size: int) -> Blocks:
    """Yield the file's lines unchecked, so that a bad line spoils only its own record."""
    done = 1
    for line, block in cut_at(after_last_line, source, size):
        yield b"\n" * (line - done) + _without_file_marks(block)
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
        text = _without_file_marks(held + chunk)
        yield text[:-2]
        held = text[-2:]
    yield held


@dataclass
class _Statements(PlainLayout):
    """This layout is for Turtle whose prefixes all stand at its start."""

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

    def plain_starts(self, data: bytes) -> list[int] | None:
        if not compiled(_plain_statements(self.opening)).fullmatch(data):
            return None
        return [0, *[match.end() for match in _NEXT_STATEMENT.finditer(data)]]

    def plain_outline(self, statements: list[bytes]) -> Outline:
        subjects = [each[: each.index(b" ")] for each in statements]
        counts, prefixes = Counter(subjects), _prefixes(self.opening)
        alone = {
            subject
            for subject, text in zip(subjects, statements, strict=True)
            if not subject.startswith(b"_") and counts[subject] == 1 and b";\n" not in text
        }

        def expanded(terms: Iterable[bytes]) -> set[bytes]:
            return {
                each if each.startswith((b"<", b"_")) else in_full(each.decode(), prefixes).encode() for each in terms
            }

        text = b"\n" + b"".join(statements)
        return Outline(expanded(counts), expanded(alone), set(_BLANK_OBJECT.findall(text)), [], False, 2 * len(text))


@lru_cache(maxsize=4)
def _prefixes(opening: bytes) -> dict[str, str]:
    parser = pyoxigraph.parse(opening, RdfFormat.TURTLE, lenient=True)
    as_lines(parser)
    return {name: iri for name, iri in parser.prefixes.items() if re.fullmatch("[a-zA-Z][a-zA-Z_]*", name)}


@lru_cache(maxsize=4)
def _plain_statements(opening: bytes) -> str:
    """Return the pattern of statements that start a line, indent further lines, and nest one level at most."""
    name = f"(?:<{IRI}>" + "".join(f"|{prefix}:[0-9A-Za-z_][0-9A-Za-z_-]*" for prefix in _prefixes(opening)) + ")"
    term = rf"(?:{name}|{LABEL}|{STRING}(?:@{LANGUAGE}|\^\^{name})?)"

    def predicates(value: str) -> str:
        return listed(f"(?:a|{name}) " + listed(value, r" ?,(?: |\n[ \t]+)"), r" ?;(?: |\n[ \t]+)")

    nested = rf"(?:{term}|\[ {predicates(term)} \])"
    return rf"(?:(?:{name}|{LABEL}) {predicates(nested)} \.\n+)*"


def _layout(head: bytes) -> DumpLayout:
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

    def nested(properties: Properties) -> str:
        return f"[ {' ; '.join([verbs[predicate] + ' , '.join(values) for predicate, values in properties.items()])} ]"

    blocks = []
    for subject, properties in subjects(triples, _term, nested):
        lines = [verbs[predicate] + " ,\n\t\t".join(values) for predicate, values in properties.items()]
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
