"""JSON-LD that needs no context from the web."""

import re
from collections.abc import Iterator

from pyoxigraph import RdfFormat

from gndgraph import limits
from gndgraph.rdf.format import Blocks, Syntax, parsed, serialized
from gndgraph.syntax.format import Content, Head
from gndgraph.syntax.json_values import check_json_depth

_JSON_OUTSIDE_STRING = re.compile(rb'(?:[^"]++|"[^"\\]*+(?:\\.[^"\\]*+)*+")*+', re.DOTALL)


def _fit(head: Head) -> float:
    return '"@' in head.text


def _read(source: Content, size: int) -> Blocks:
    return parsed(_guarded(source, size), RdfFormat.JSON_LD, source.name, size)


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


def _part(triples: str) -> bytes:
    # Inside a string the quote would be escaped, so this finds only the starts of nodes.
    return serialized(triples, RdfFormat.JSON_LD)[1:-1].replace(b']},{"@id":', b']},\n{"@id":')


FORMATS = [
    Syntax(
        name="jsonld", kind="json", fit=_fit, read=_read, part=_part, extensions=("jsonld", "json"),
        media_type="application/ld+json", start=b"[\n", between=b",\n", end=b"\n]\n",
    )
]  # fmt: skip
