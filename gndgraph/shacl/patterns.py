"""This module matches a pattern against all terms of a column in one search.

RE2 takes the same time for a thousand alternatives as for one, and the patterns hold whole vocabularies.
"""

from bisect import bisect_right
from functools import cache
from itertools import accumulate
from typing import Any

import re2

from gndgraph.formats.rdf.columns import Columns


@cache
def _compiled(pattern: str, flags: str, *, by_line: bool) -> Any:
    options = re2.Options()
    options.never_capture, options.never_nl, options.case_sensitive = True, by_line, "i" not in flags
    return re2.compile(("(?m)" * by_line + pattern).encode(), options)


class _Lines:
    """This class holds the texts of a column as one string, with one text a line."""

    def __init__(self, texts: dict[str, str]) -> None:
        self.with_breaks = {term: text for term, text in texts.items() if "\n" in text}
        if self.with_breaks:
            texts = {term: text for term, text in texts.items() if term not in self.with_breaks}
        self.terms = list(texts)
        self.data = "\n".join(texts.values()).encode(errors="replace")
        self.starts = list(accumulate([len(line) + 1 for line in self.data.split(b"\n")], initial=0))


def matching(data: Columns, column: tuple[str, int], pattern: str, flags: str) -> set[str]:
    if not (texts := data.side(*column).texts):
        return set()
    if not (lines := data.known.get(column)):
        lines = data.known[column] = _Lines(texts)
    found = {term for term, text in lines.with_breaks.items() if _compiled(pattern, flags, by_line=False).search(text)}
    search, line = _compiled(pattern, flags, by_line=True).search, 0
    while line < len(lines.terms) and (match := search(lines.data, lines.starts[line])):
        line = bisect_right(lines.starts, match.start())
        found.add(lines.terms[line - 1])
    return found
