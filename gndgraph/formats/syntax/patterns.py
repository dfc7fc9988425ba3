"""Patterns for whole stretches of a file. RE2 holds a text against them several times faster than a parser reads it."""

from functools import lru_cache
from typing import Any

import re2


@lru_cache(maxsize=16)
def compiled(pattern: str) -> Any:
    """For bytes of UTF-8."""
    options = re2.Options()
    options.never_capture, options.log_errors = True, False
    options.max_mem = 64 << 20  # with less, the largest patterns fall back on a slower method
    return re2.compile(pattern.encode(), options)


def listed(item: str, between: str) -> str:
    return f"{item}(?:{between}{item})*"
