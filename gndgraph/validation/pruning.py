"""Leaves out of a query's word lists the words that the data does not have.

Oxigraph compiles each regular expression anew for each batch, which for thousands of words takes longer than matching.
"""

import re
from collections.abc import Iterable
from functools import cache

_GRAM = 5
_LETTERS = re.compile(rf"[^\W\d_]{{{_GRAM},}}")
# At least a dozen alternatives. Paths in a query have them too, but with IRIs or prefixes.
_WORD_LIST = re.compile(r'(?<!\[)\(((?:[^()|<:"\\]++\|){11,}+[^()|<:"\\]++)\)')
_IS_PLAIN = re.compile(r"[\w' -]+")


class Pruner:
    """A word can only match where each five letters of it occur, whatever stands round it and whatever its case."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._grams: set[str] = set()
        self._pruned: dict[str, str] = {}
        for text in texts:
            self._grams |= _grams(" ".join([token for token in set(text.split()) if token[:2] != "_:"]))

    def query(self, text: str) -> str:
        parts = list(_split(text))
        parts[1::2] = map(self._word_list, parts[1::2])
        return "".join(parts)

    def _word_list(self, listed: str) -> str:
        if listed not in self._pruned:
            words = _words(listed)
            kept = [word for word, grams in words if grams <= self._grams] or [words[0][0]]
            self._pruned[listed] = f"({'|'.join(kept)})"
        return self._pruned[listed]


def has_word_lists(query: str) -> bool:
    return len(_split(query)) > 1


@cache
def _split(query: str) -> tuple[str, ...]:
    return tuple(_WORD_LIST.split(query))


@cache
def _words(listed: str) -> list[tuple[str, frozenset[str]]]:
    return [(word, _needed(word)) for word in listed.split("|")]


@cache
def _needed(word: str) -> frozenset[str]:
    return frozenset(_grams(word) if _IS_PLAIN.fullmatch(word) else ())


def _grams(text: str) -> set[str]:
    runs = set(_LETTERS.findall(text.casefold()))
    return {run[at : at + _GRAM] for run in runs for at in range(len(run) - _GRAM + 1)}
