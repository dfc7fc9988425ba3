"""This module reads and writes JSON-LD that needs no context from the web."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph.errors import GndgraphError, excerpt
from gndgraph.formats.rdf.boundaries import DumpLayout, Outline, PlainLayout
from gndgraph.formats.rdf.canonical import IRI, LABEL, LANGUAGE, STRING
from gndgraph.formats.rdf.format import Blocks, Syntax, as_lines, parsed
from gndgraph.formats.rdf.terms import PREFIXES, rdf
from gndgraph.formats.rdf.tree import Memo, Properties, prefixed, subjects
from gndgraph.formats.syntax.format import Content, Head
from gndgraph.formats.syntax.json_values import check_json_depth
from gndgraph.formats.syntax.patterns import compiled, listed
from gndgraph.messages import Message
from gndgraph.runtime import limits

_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
_JSON_OUTSIDE_STRING = re.compile(rb'(?:[^"]++|%s)*+' % _STRING, re.DOTALL)
_ARRAYS = re.compile(rb"(?:\s*+\[)++\s*+")
_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_NODE_START = re.compile(rb'\{\s*+"@id"\s*+:\s*+"([^"]*+)"\s*+,')
_BLANK_OBJECT = re.compile(rb'_:([A-Za-z0-9]++)"\s*+\}')
_CONTEXT = {prefix: namespace for prefix, namespace in PREFIXES.items() if prefix != "gnd"}
_START = '{\n"@context": ' + json.dumps(_CONTEXT, indent=2) + ',\n"@graph": [\n'


def _flat_node() -> str:
    """Return the pattern of a node in the DNB's dump. Each blank in the code stands for any white space."""
    identifier, kind = f'"@id" : "(?:<IRI>|{LABEL})"', f'(?:"@type" : "<IRI>"|"@language" : "{LANGUAGE}")'
    value = rf'\{{ (?:{identifier}|{kind} , "@value" : <STRING>|"@value" : <STRING>(?: , {kind})?) \}}'
    classes = listed('"<IRI>"', " , ")
    member = rf'(?:"@type" : \[ {classes} \]|"<IRI>" : \[ {listed(value, " , ")} \])'
    node = rf"\{{ {identifier}(?: , {member})+ \}}"
    return node.replace(" ", r"[ \t\r\n]*").replace("<IRI>", IRI).replace("<STRING>", STRING)


_FLAT_NODE = _flat_node()


@cache
def _pattern(around: bytes) -> re.Pattern[bytes]:
    """Compile a pattern in which `%s` stands for an object or array within the limit of nesting."""
    value = rb"(?!)"
    for _ in range(limits.NESTING):
        value = rb'[\[{](?:[^"\[\]{}]++|%s|%s)*+[\]}]' % (_STRING, value)
    return re.compile(around % value, re.DOTALL)


def _fit(head: Head) -> float:
    return '"@' in head.text


@dataclass
class _Nodes(DumpLayout):
    """The nodes stand in an array, in arrays of arrays as the DNB has them, or in the `@graph` after a context."""

    opening: bytes
    closing: bytes

    def starts(self, data: bytes, offset: int) -> list[int]:
        found, node, at = [0], _pattern(rb"%s[\s,\[\]]*+(?=\{)"), 0
        while match := node.match(data, at):
            found.append(at := match.end())
        return [start for start in found if start >= offset]

    def subject(self, statement: bytes) -> bytes:
        try:
            node, _ = json.JSONDecoder().raw_decode(statement.decode())
            return str(node.get("@id", node.get("id", ""))).encode()
        except (ValueError, AttributeError):
            return b""

    def document(self, data: bytes, *, is_last: bool) -> bytes:
        return self.opening + (data if is_last else data.rstrip().removesuffix(b",") + self.closing)

    def _is_plain(self, data: bytes) -> bool:
        return False

    def triples(self, data: bytes, *, is_last: bool) -> bytes:
        document = self.document(data, is_last=is_last)
        if not (self._is_plain(data) or _is_shallow(document)):
            raise SyntaxError("it is nested too deeply, or not closed")
        return as_lines(pyoxigraph.parse(document, RdfFormat.JSON_LD, lenient=True))


class _FlatNodes(_Nodes, PlainLayout):
    """In the expanded JSON-LD of the DNB's dump, no node is nested, and each starts with its `@id`."""

    def starts(self, data: bytes, offset: int) -> list[int]:
        return [0] * (not offset) + [match.start() for match in _NODE_START.finditer(data, offset or 1)]

    def subject(self, statement: bytes) -> bytes:
        return match[1] if (match := _NODE_START.match(statement)) else super().subject(statement)

    def _is_plain(self, data: bytes) -> bool:
        between = r"\s*(?:,|\]\s*,\s*\[)\s*" if self.closing == b"]]" else r"\s*,\s*"
        return bool(compiled(f"(?:{_FLAT_NODE}{between})*".replace(r"\s", r"[ \t\r\n]")).fullmatch(data))

    def plain_starts(self, data: bytes) -> list[int] | None:
        return self.starts(data, 0) if self._is_plain(data) else None

    def together(self, statements: list[bytes]) -> bytes:
        return b",".join([each[: each.rindex(b"}") + 1] for each in statements])

    def plain_outline(self, statements: list[bytes]) -> Outline:
        names = [each.split(b'"', 4)[3] for each in statements]
        subjects = [name if name.startswith(b"_") else b"<%s>" % name for name in names]
        counts, text = Counter(subjects), b"".join(statements)
        alone = {
            subject
            for subject, node in zip(subjects, statements, strict=True)
            if subject.startswith(b"<") and counts[subject] == 1 and node.count(b"{") <= 2
        }
        return Outline(set(counts), alone, set(_BLANK_OBJECT.findall(text)), [], False, len(text))


def _is_shallow(document: bytes) -> bool:
    """Return whether all brackets close within the limit of nesting. For speed, no Python loop reads the bytes."""
    if b"\\" in document:
        document = document.replace(b"\\\\", b"").replace(b'\\"', b"")
    skeleton = document.translate(bytes.maketrans(b"{}", b"[]"), _NO_STRUCTURE).replace(b'""', b"")
    brackets = b"".join(skeleton.split(b'"')[::2])
    for _ in range(limits.NESTING):
        brackets = brackets.replace(b"[]", b"")
    return not brackets


def _layout(head: bytes) -> _Nodes | None:
    if arrays := _ARRAYS.match(head):
        is_flat = compiled(_FLAT_NODE).match(head, arrays.end())
        return (_FlatNodes if is_flat else _Nodes)(arrays[0], b"]" * arrays[0].count(b"["))
    graph = _pattern(rb'\s*+\{\s*+(?:"@context"\s*+:\s*+%s\s*+,\s*+)"@graph"\s*+:\s*+\[\s*+').match(head)
    return _Nodes(graph[0], b"]}") if graph else None


def _read(source: Content, size: int) -> Blocks:
    layout, chunks = _layout(source.head), _guarded(source, size)
    if not layout or not layout.closing.endswith(b"}"):
        yield from parsed(chunks, RdfFormat.JSON_LD, source.name, size)
        return
    # The parser streams an array, but would hold a whole `@graph`.
    pending, skipped, lines, enough = b"", 0, 0, size
    for chunk in chunks:
        pending += chunk[max(len(layout.opening) - skipped, 0) :]
        skipped += len(chunk)
        if len(pending) > enough:
            if end := layout.starts(pending, 0)[-1]:
                document = layout.document(pending[:end], is_last=False)
                yield from parsed(iter([document]), RdfFormat.JSON_LD, source.name, size, lines)
            pending, lines = pending[end:], lines + pending.count(b"\n", 0, end)
            enough = max(size, 2 * len(pending))
    yield from parsed(iter([layout.document(pending, is_last=True)]), RdfFormat.JSON_LD, source.name, size, lines)


def _guarded(source: Content, size: int) -> Iterator[bytes]:
    depth, line, pending = 0, 1, b""
    for chunk in source.chunks(size):
        pending += chunk
        end = _JSON_OUTSIDE_STRING.match(pending).end()  # type: ignore[union-attr]
        depth = check_json_depth(pending[:end], f"{source.name}:{line}", depth)
        line, pending = line + pending.count(b"\n", 0, end), pending[end:]
        if len(pending) > limits.RECORD_BYTES:
            raise limits.too_long(f"{source.name}:{line}")
        yield chunk


def _identifier(term: str) -> str:
    if term[0] == "_":
        return f'"{term}"'
    if term[1 : term.find(":")] in _CONTEXT:
        raise GndgraphError(Message("rdf.iri-like-short-name", iri=excerpt(term[1:-1])))
    return f'"{term[1:-1]}"'


def _name(iri: str) -> str:
    short = prefixed(iri)
    return f'"{short}"' if short and not short.startswith("gnd:") else _identifier(iri)


def _value(term: str) -> str:
    if term[0] != '"':
        return f'{{"@id": {_identifier(term)}}}'
    text, _, rest = term.rpartition('"')
    kind = f'"@language": "{rest[1:]}"' if rest[0] == "@" else f'"@type": {_name(rest[2:])}'
    return f'{{"@value": {text}", {kind}}}'


def _part(triples: str) -> bytes:
    keys = Memo(lambda predicate: _name(predicate) + ": ")
    classes = Memo(lambda value: _name(f"<{value[9:-2]}>") if value.startswith('{"@id": "http') else "")

    def members(properties: Properties, between: str) -> list[str]:
        typed = []
        if rdf.type in properties and all(names := [classes[value] for value in properties[rdf.type]]):
            typed = ['"@type": ' + (f"[{', '.join(names)}]" if names[1:] else names[0])]
            del properties[rdf.type]
        return typed + [
            keys[predicate] + values[0] if len(values) == 1 else f"{keys[predicate]}[{between.join(values)}]"
            for predicate, values in properties.items()
        ]

    nodes = []
    for subject, properties in subjects(triples, _value, lambda nested: f"{{{', '.join(members(nested, ', '))}}}"):
        nodes.append(
            "{\n  " + ",\n  ".join([f'"@id": {_identifier(subject)}', *members(properties, ",\n    ")]) + "\n}"
        )
    return ",\n".join(nodes).encode()


FORMATS = [
    Syntax(
        name="jsonld", kind="json", fit=_fit, read=_read, layout=_layout, part=_part, extensions=("jsonld", "json"),
        media_type="application/ld+json", start=_START.encode(), between=b",\n", end=b"\n]\n}\n",
    )
]  # fmt: skip
