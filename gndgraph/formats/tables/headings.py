"""This module translates the column headings of our own tables, and knows them again in any language."""

import re
from functools import cache

from gndgraph.messages import LANGUAGES, topic

_NUMBERED = re.compile(r"(?<=[_ ])\d+")
_REPEATED = re.compile(r" \(\d+\)$")
"""The reader of tables numbers a heading that stands twice."""


def heading_of(key: str, language: str) -> str:
    """Return the heading of a column in a workbook. A key that the catalogue lacks, such as a user's own, stays."""
    number = _NUMBERED.search(key)
    entry = topic("columns").get(_NUMBERED.sub("N", key))
    return entry[language].format(number=number and number[0]) if entry else key


def key_of(heading: str) -> str:
    """Return the key of a column, whichever language its heading is in. Any other heading comes back in lower case."""
    text = _REPEATED.sub("", " ".join(heading.split())).casefold()
    number = _NUMBERED.search(text)
    key = _keys().get(_NUMBERED.sub("{number}", text))
    return key.replace("N", number[0] if number else "") if key else text


@cache
def _keys() -> dict[str, str]:
    return {entry[language].casefold(): key for key, entry in topic("columns").items() for language in LANGUAGES}
