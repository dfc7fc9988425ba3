"""This module estimates the size of text. The reader's font is unknown, so it assumes a wide one, DejaVu Sans."""

import math
import unicodedata
from functools import cache
from textwrap import wrap

FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"
NAME_SIZE, WORD_SIZE, LINE_HEIGHT = 13, 11, 16
_MOST_LINES, _LONGEST_WORD = 6, 28


@cache
def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    letter = unicodedata.normalize("NFD", character)[0]
    if letter in " ijlftrIJ.,:;'()-":
        return 0.39
    if letter in "mwMW@%…" or not letter.isascii():
        return 0.8 if letter.islower() and not letter.isascii() else 1.05
    return 0.78 if letter.isupper() else 0.64


def width_of(text: str, size: int) -> int:
    return math.ceil(size * sum(map(_ems, text)))


def wrapped(name: str, width: int) -> list[str]:
    """Break a name into lines of about this width, or of that of its longest word. A very long name is cut."""
    longest = max(map(len, name.replace("-", "- ").split()), default=1)
    characters = max(min(longest, _LONGEST_WORD), len(name) * width // max(1, width_of(name, NAME_SIZE)))
    return wrap(name, characters, max_lines=_MOST_LINES, placeholder=" …") or ["?"]
