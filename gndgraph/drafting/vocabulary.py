"""This module looks words up in the vocabularies of `ontology/`, however a table spells them."""

from functools import cache, lru_cache

from gndgraph.formats.vocabularies import Word, words

_FORENAMES = ("Forename", "FormOfForename", "GenderedForename", "FurtherForename")


def _key(text: str) -> str:
    return text.casefold().replace("’", "'")


def _letters(text: str) -> str:
    return text.replace(".", "").replace(" ", "")


@cache
def _by_key(kind: str) -> dict[str, Word]:
    """Return the words of a kind by their small letters. An abbreviation keeps its case, so that Ma is not M.A."""
    return {_letters(x.text) if x.form == "abbreviation" else _key(x.text): x for x in reversed(words(kind))}


@lru_cache(maxsize=1 << 16)
def term(text: str, *kinds: str) -> Word | None:
    """Return the word of the first of these kinds that has the text. OSB and O.S.B. are one word."""
    for kind in kinds:
        known = _by_key(kind)
        if word := known.get(_key(text)):
            return word
        if (word := known.get(_letters(text))) and word.form == "abbreviation":
            return word
    return None


def meaning(text: str, kind: str) -> str:
    """Return what a word of this kind stands for, or an empty string."""
    word = term(text, kind)
    return word.means if word else ""


@cache
def languages_of(text: str, *kinds: str) -> frozenset[str]:
    """Return the languages in which the text is a word of one of these kinds."""
    return frozenset(word.language for kind in kinds for word in words(kind) if _key(word.text) == _key(text))


@cache
def _endings(kind: str) -> tuple[str, ...]:
    return tuple(word.text for word in words(kind))


def has_ending(text: str, kind: str) -> bool:
    return text.endswith(_endings(kind))


def gendered(kind: str, gender: str) -> str:
    """Return the first German word of a kind in the form for a gender, which is m or f."""
    form = "feminine" if gender == "f" else "masculine"
    return next(word.text for word in words(kind) if word.form == form and word.language == "de")


def is_forename(word: str) -> bool:
    """Return whether a word is an initial, or starts with a known forename, as Hans-Jürgen does."""
    first = word.partition("-")[0]
    return len(first) == 1 or first.endswith(".") or bool(term(first, *_FORENAMES))
