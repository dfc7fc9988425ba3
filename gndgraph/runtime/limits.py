"""Bounds on input, all far above what real data needs."""

from gndgraph.errors import InputError
from gndgraph.messages import Message, located

RECORD_BYTES = 10_000_000
"""The longest record, line or RDF statement, after decompression."""

NESTING = 64
"""The deepest nesting of XML elements, JSON values or RDF blank nodes."""

DOCUMENT_BYTES = 200_000_000
"""The longest JSON document that has to be parsed in one piece."""


def too_long(where: str) -> InputError:
    return InputError(located(where, Message("runtime.too-long", limit=RECORD_BYTES // 10**6)))


def too_deep(where: str) -> InputError:
    return InputError(located(where, Message("runtime.too-deep", limit=NESTING)))
