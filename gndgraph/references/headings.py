"""This module compares a catalogue's copy of a heading with the GND's."""

import re

from gndgraph.formats.records.text import clean, with_hyphens, without_marc_marks

_PUNCTUATION = re.compile(r"[\s,.:;()]+")


def plain(value: str) -> str:
    """Return the value of a subfield with composed accents, and without the marks round words that do not sort."""
    if value.isascii() and "<<" not in value:
        return clean(value)
    return clean(without_marc_marks(value).replace("¬", ""))


def is_same_heading(one: str, other: str) -> bool:
    """Return whether two plain headings differ in no more than punctuation, which each catalogue sets in its way."""
    return one == other or _key(one) == _key(other)


def _key(heading: str) -> str:
    return _PUNCTUATION.sub(" ", with_hyphens(heading)).strip().replace("’", "'")
