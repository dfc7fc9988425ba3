"""This module reads JSON one value at a time, within the limits on input."""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any

from gndgraph.errors import InputError
from gndgraph.formats.syntax.format import Content
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

JSON_GAP = re.compile(r"[\s,\ufeff]*")


def json_values(source: Content, size: int, *, in_array: bool, limit: int) -> Iterator[tuple[int, str, Any]]:
    """Yield the line, text and value of each item of an array, or of each document in a series."""
    decoder, utf8 = json.JSONDecoder(), codecs.getincrementaldecoder("utf-8")("surrogateescape")
    chunks, too_long = source.chunks(size), Message("syntax.json-too-long", megabytes=limit // 10**6)
    text, at, line, is_open, ended = "", 0, 1, False, False
    while True:
        start = JSON_GAP.match(text, at).end()  # type: ignore[union-attr]
        line, at = line + text.count("\n", at, start), start
        if in_array and text.startswith("]" if is_open else "[", at):
            is_open, at = not is_open, at + 1
            continue
        try:
            value, end = decoder.raw_decode(text, at)
        except RecursionError:
            raise limits.too_deep(f"{source.name}:{line}") from None
        except ValueError as error:
            if ended and at == len(text) and not is_open:
                return
            position = getattr(error, "pos", at)
            may_go_on = len(text) - position < 10 or "Unterminated" in str(error)
            if ended or not may_go_on:
                where = f"{source.name}:{line + text.count(chr(10), at, position)}"
                reason = getattr(error, "msg", error)
                raise InputError(located(where, Message("syntax.ill-formed-json", reason=reason))) from None
            if len(text) - at > limit:
                raise InputError(located(f"{source.name}:{line}", too_long)) from None
            # Reading as much again keeps the repeated attempts linear.
            more = b"".join(chunk for _, chunk in zip(range(1 + (len(text) - at) // size), chunks, strict=False))
            text, at, ended = text[at:] + utf8.decode(more), 0, not more
            continue
        if end - at > limit:
            raise InputError(located(f"{source.name}:{line}", too_long))
        if text.count("[", at, end) + text.count("{", at, end) > limits.NESTING:
            check_json_depth(text[at:end].encode(errors="replace"), f"{source.name}:{line}")
        yield line, text[at:end], value
        line, at = line + text.count("\n", at, end), end


def check_json_depth(data: bytes, where: str, depth: int = 0) -> int:
    """Return the depth at the end of JSON that starts outside a string. Raise InputError beyond the limit."""
    brackets = re.sub(rb'(?s)"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[^"\[\]{}]++', b"", data)
    for bracket in brackets:
        depth += 1 if bracket in b"[{" else -1
        if depth > limits.NESTING:
            raise limits.too_deep(where)
    return depth
