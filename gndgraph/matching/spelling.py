"""This module splits a name into words, and gives each word a key that its different spellings share."""

import re
from functools import lru_cache

from gndgraph.mapping.search_words import words

_PIECE = re.compile(r"[^\s,;:/.()\[\]<>\-‐-―]+\.?")
_ELISION = re.compile(r"\b(?:[dlo]|dell|dall)['’](?=\w)|['’]", re.IGNORECASE)
_SOUNDS = {
    "schtsch": "sk", "shch": "sk", "tsch": "k", "dsch": "i", "sch": "s", "tch": "k", "dzh": "i", "ch": "k", "kh": "k",
    "cz": "k", "sh": "s", "zh": "s", "ts": "s", "tz": "s", "ph": "f", "th": "t", "dt": "t", "ou": "u", "c": "k",
    "q": "k", "x": "ks", "z": "s", "v": "f", "w": "f", "y": "i", "j": "i",
}  # fmt: skip
"""These sounds are coarse enough for the German, English and scholarly forms of Russian and Greek names to meet."""
_SOUND = re.compile("|".join(_SOUNDS))
_SILENT = re.compile(r"(?<=[aeiou])h(?![aeiou])|(?<=[rg])h|(?<=i)e(?=.)|(.)(?=\1)")
_CLASSICAL_ENDING = re.compile(r"(?<=.{4})(?:i?[uo]s|es)$")
_KEY_LETTERS = "abdefghiklmnoprstu"


@lru_cache(maxsize=1 << 16)
def key_of(word: str) -> str:
    """Return a key that a word's spellings share: Carl and Karl, Meyer and Maier, Tschechow and Chekhov."""
    key = _SILENT.sub("", _SOUND.sub(lambda sound: _SOUNDS[sound[0]], word)).replace("ai", "ei")
    key = _CLASSICAL_ENDING.sub("", key)
    return key[:-1] + "t" if key.endswith("d") and len(key) > 3 else key


@lru_cache(maxsize=1 << 16)
def plain_letters(text: str) -> str:
    return "".join(words(text))


def pieces(text: str) -> list[tuple[str, str]]:
    """Return each word of a text twice: as it is written, with any full stop, and in plain letters."""
    if "'" in text or "’" in text:
        text = _ELISION.sub("", text)
    return [(piece, word) for piece in _PIECE.findall(text) if (word := plain_letters(piece))]


def one_error_from(key: str) -> set[str]:
    """Return the keys that differ from this key by one missing, added, wrong or swapped letter."""
    found: set[str] = set()
    for at in range(len(key) + 1):
        start, rest = key[:at], key[at:]
        found.update((start + rest[1:], start + rest[1:2] + rest[:1] + rest[2:]))
        found.update([start + letter + end for end in (rest, rest[1:]) for letter in _KEY_LETTERS])
    return found - {key}
