"""This module finds the valid codes that are nearest to a mistyped one."""

from difflib import get_close_matches
from functools import lru_cache

from gndgraph.formats.vocabularies import words

_MOST = 3


@lru_cache(maxsize=1024)
def nearest_codes(typed: str, kind: str) -> tuple[str, ...]:
    """Return the codes of a kind that the likeliest sort of slip explains, or none if too many fit."""
    from anyascii import anyascii
    from rapidfuzz.distance import OSA

    codes = {word.text.casefold(): word.text for word in words(kind)}
    plain = anyascii(typed).casefold().strip(" .,;")
    found = (
        [key for key in codes if key == plain]
        or [key for key in codes if key in _other_spellings(plain, kind)]
        or [key for key in codes if kind != "CountryCode" and OSA.distance(key, plain, score_cutoff=1) == 1]
    )
    if not found and ":" in plain:  # a term of the ontology is long enough for more than one slip
        found = get_close_matches(plain, codes, n=1, cutoff=0.75)
    return tuple(codes[key] for key in found) if len(found) <= _MOST else ()


def _other_spellings(plain: str, kind: str) -> set[str]:
    if kind == "CountryCode":  # without its continent, or with a wrong one
        country = plain[3:] if plain.startswith("x") and plain[2:3] in ("-", " ") else plain
        return {f"x{continent}-{country}" for continent in "abcdeiklm"}
    if kind == "LanguageCode" and plain.isalpha():
        import langcodes

        try:
            return {langcodes.Language.get(plain).to_alpha3(variant="B")}
        except (LookupError, ValueError):
            return set()
    return set()
