"""This module cuts a file into pieces of whole records. Parsing them is left to the workers."""

from collections.abc import Callable, Iterator

from gndgraph.formats.syntax.format import Content
from gndgraph.runtime import limits

Cuts = Iterator[tuple[int, bytes]]
"""Each piece comes with its first line. In a binary file, that is the position of its first record."""

Boundary = Callable[[bytes], int]
"""A boundary function returns the offset just after the last whole record in some data, or 0."""


def cut_at(boundary: Boundary, source: Content, size: int, *, counting: bytes = b"\n") -> Cuts:
    return cut_chunks(boundary, source.chunks(size), source.name, counting=counting)


def cut_chunks(
    boundary: Boundary, chunks: Iterator[bytes], file: str, *, counting: bytes = b"\n", line: int = 1
) -> Cuts:
    """Yield pieces of whole records. Raise InputError if no record ends within the limit."""
    pending, blank = b"", 0
    for chunk in chunks:
        pending += chunk
        if len(pending) > limits.RECORD_BYTES and not boundary(pending[: limits.RECORD_BYTES + 1]):
            raise limits.too_long(f"{file}:{line}")
        if end := boundary(pending):
            piece, pending = pending[:end], pending[end:]
            blank = blank + len(piece) if not piece.strip(b" \t\r\n\x1d") else 0
            if blank > limits.RECORD_BYTES:
                raise limits.too_long(f"{file}:{line}")
            if not blank:
                yield line, piece
            line += piece.count(counting)
    if pending.strip():
        yield line, pending


def after_last_line(data: bytes) -> int:
    return data.rfind(b"\n") + 1
