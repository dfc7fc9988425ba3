"""RE2 checks a large piece of a file against a pattern several times faster than a parser reads it."""

from functools import lru_cache
from typing import Any

import re2


@lru_cache(maxsize=16)
def compiled(pattern: str) -> Any:
    """Return a pattern compiled by RE2 for bytes of UTF-8."""
    options = re2.Options()
    options.never_capture, options.log_errors = True, False
    options.max_mem = 64 << 20  # with less, the largest patterns fall back on a slower method
    return re2.compile(pattern.encode(), options)


def listed(item: str, between: str) -> str:
    return f"{item}(?:{between}{item})*"
