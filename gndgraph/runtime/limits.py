"""Bounds on input, all far above what real data needs."""

from gndgraph.errors import InputError

RECORD_BYTES = 10_000_000
"""The longest record, line or RDF statement, after decompression."""

NESTING = 64
"""The deepest nesting of XML elements, JSON values or RDF blank nodes."""

DOCUMENT_BYTES = 200_000_000
"""The longest JSON document that has to be parsed in one piece."""


def too_long(where: str) -> InputError:
    return InputError(f"{where}: no record ends within {RECORD_BYTES // 10**6} MB, the limit for one record")


def too_deep(where: str) -> InputError:
    return InputError(f"{where}: nested more than {NESTING} levels deep, which is the limit")
