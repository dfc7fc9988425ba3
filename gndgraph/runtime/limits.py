"""This module sets the limits on input. All are far above what real data needs."""

from gndgraph.errors import InputError
from gndgraph.messages import Message, located

RECORD_BYTES = 10_000_000
"""No record, line or RDF statement may be longer than this, after decompression."""

NESTING = 64
"""XML elements, JSON values and RDF blank nodes may be nested this deeply."""

DOCUMENT_BYTES = 200_000_000
"""A JSON document that has to be parsed in one piece may be this long."""


def too_long(where: str) -> InputError:
    return InputError(located(where, Message("runtime.too-long", limit=RECORD_BYTES // 10**6)))


def too_deep(where: str) -> InputError:
    return InputError(located(where, Message("runtime.too-deep", limit=NESTING)))
