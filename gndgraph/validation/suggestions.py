"""The valid codes that a mistyped one is nearest to."""

from functools import lru_cache

from gndgraph.mapping.vocabularies import words

_MOST = 3


@lru_cache(maxsize=1024)
def nearest_codes(typed: str, kind: str) -> tuple[str, ...]:
    """The codes of a kind that one slip explains, by the likeliest sort of slip. Empty if too many or none fit."""
    from anyascii import anyascii

    codes = {word.text.casefold(): word.text for word in words(kind)}
    plain = anyascii(typed).casefold().strip(" .,;")
    found = (
        [key for key in codes if key == plain]
        or [key for key in codes if key in _other_spellings(plain, kind)]
        or [key for key in codes if kind != "CountryCode" and _is_one_slip_apart(key, plain)]
    )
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


def _is_one_slip_apart(code: str, typed: str) -> bool:
    """One letter is wrong, missing or too many, or two are swapped."""
    at = next((at for at, pair in enumerate(zip(code, typed, strict=False)) if pair[0] != pair[1]), None)
    if at is None:
        return abs(len(code) - len(typed)) == 1
    code, typed = code[at:], typed[at:]
    return code[1:] in (typed, typed[1:]) or typed[1:] == code or typed == code[1::-1] + code[2:]
