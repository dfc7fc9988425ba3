"""This module reads the identifiers of VIAF, Wikidata, ORCID and ISNI, bare or as addresses."""

import re
from typing import NamedTuple

SCHEMES = ("viaf", "wikidata", "orcid", "isni")

_SIXTEEN = r"000\d(?:[ -]?\d{4}){2}[ -]?\d{3}[\dX]"
_FORMS = {"viaf": r"\d{1,22}", "wikidata": r"Q\d{1,12}", "orcid": _SIXTEEN, "isni": _SIXTEEN}
_NAMED = re.compile(
    r"(?:https?://)?(?:\w+\.)?\(?\b(viaf|wikidata|wd|orcid|isni)\)?(?:\.org/(?:[a-z:]+/){0,2}|(?:[ -]?id)?[:/ ]*)"
    rf"({_SIXTEEN}|Q?\d+)\b[^\s;,|)\]>]*",
    re.IGNORECASE,
)
_SHORTEST_BARE_VIAF = 5


class Identifier(NamedTuple):
    scheme: str
    value: str
    """The value has no spaces, and no hyphens but those of an ORCID."""

    def __str__(self) -> str:
        return f"{self.scheme.title() if self.scheme == 'wikidata' else self.scheme.upper()} {self.value}"


def _of_scheme(scheme: str, text: str) -> list[Identifier]:
    if not re.fullmatch(_FORMS[scheme], text, re.IGNORECASE):
        return []
    value = re.sub("[ -]", "", text).upper()
    return [Identifier(scheme, "-".join(re.findall("....", value)) if scheme == "orcid" else value)]


def named_identifiers(text: str) -> list[Identifier]:
    """Return the identifiers in a text that are addresses, or have the name of their scheme before them."""
    named = ((name.lower().replace("wd", "wikidata"), value) for name, value in _NAMED.findall(text))
    return [each for scheme, value in named for each in _of_scheme(scheme, value)]


def identifiers_in(text: str, scheme: str = "") -> list[Identifier]:
    """Return the identifiers that a text may mean. A bare one is of the given scheme, or else of any that it fits."""
    if found := named_identifiers(text):
        return found
    for bare in (each.strip("' ") for each in re.split("[;,|]", text)):
        if scheme == "isni" and bare.isdecimal():  # a spreadsheet has dropped the zeros
            bare = bare.zfill(16)
        if scheme or len(bare) >= _SHORTEST_BARE_VIAF or bare.startswith("Q"):
            found += [each for name in ([scheme] if scheme else SCHEMES) for each in _of_scheme(name, bare)]
    return found


def without_identifiers(text: str) -> str:
    rest = _NAMED.sub(" ", text)
    return "" if rest == text and identifiers_in(text) else rest
