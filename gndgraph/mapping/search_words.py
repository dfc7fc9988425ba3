"""This module turns names into the words that a search compares."""

import re

from anyascii import anyascii

_UMLAUT = re.compile(r"(?<=[aou])e+")
_SIGNS_INSIDE_WORDS = re.compile("[ʹʺʻʼʾʿьъЬЪ]")
_WORD = re.compile(r"[a-z0-9]+")


def words(text: str) -> list[str]:
    """Return the words of a text in plain letters. Müller, Mueller and MULLER are one word."""
    if not text.isascii():
        text = anyascii(_SIGNS_INSIDE_WORDS.sub("", text))
    return _WORD.findall(_UMLAUT.sub("", text.lower()))


def name_words(found: list[str]) -> list[str]:
    """Return the words without the life years, which nobody has to type to name a person in full."""
    return [word for word in found if not (word[0].isdigit() or word[1:].isdigit())]
