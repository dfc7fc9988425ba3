"""A file's bytes show, far sooner than its records, whether it may hold places, subjects, bodies or works."""

import re

from gndgraph.formats.syntax.format import Content

_CHUNK = 1 << 22
_OVERLAP = 100_000
"""No record of ISO 2709 is longer."""

_HEADING = rb"1(?:10|11|30|50|51)"
_SIGNS = {
    "delimited": (
        re.compile(rb"\x1d\s*+.{24}(?:[0-9]{12})*?%s[0-9]{9}" % _HEADING, re.DOTALL),
        re.compile(rb"\x1f(?:bu\x1f|0T[bfgsu])"),  # a work with a creator has a 100
    ),
    "xml": (re.compile(rb"tag ?= ?\S{1,6}?%s\b" % _HEADING), re.compile(rb">(?:u<|T[bfgsu][0-9a-z]{0,3}<)")),
}
"""These patterns find such records in MARC 21 and PICA+, in the forms that dumps come in."""


def may_hold_other_types(source: Content, kind: str) -> bool:
    if kind not in _SIGNS:
        return True
    before = b"\x1d"
    for chunk in source.chunks(_CHUNK):
        data = before + chunk
        if any(sign.search(data) for sign in _SIGNS[kind]):
            return True
        before = data[-_OVERLAP:]
    return False
