"""This module sorts the titles and designations of a row by what the guides do with them."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from gndgraph.drafting.surnames import is_prefix, split_prefix
from gndgraph.drafting.vocabulary import meaning, term
from gndgraph.formats.vocabularies import words
from gndgraph.matching.code_labels import countries_named, country_label

NUMERAL = re.compile(r"(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,4})\.?")
RULING = ("royal", "princely", "noble")
_GROUPS = {
    "saint": ("Saint", "OtherWordForSaint"),
    "blessed": ("Blessed", "OtherWordForBlessed"),
    "pope": ("Pope",),
    "cleric": ("PrinceOfTheChurch", "Cleric"),
    "scripture": ("Scripture", "OtherWordForScripture"),
    "god": ("God", "OtherWordForGod"),
    "spirit": ("OtherWordForSpirit",),
    "fictional": ("FictionalClass",),
    "generation": ("Generation", "ElderOrYounger"),
    "princely": ("PrincelyTitle",),
    "noble": ("NobleTitle",),
    "royal": ("RulerTitle",),
    "religious": ("ReligiousAddress",),
    "order": ("Order",),
    "wife": ("WifesAddress", "Widow"),
    "rank": ("Rank",),
    "address": ("Address",),
    "class": ("Animal", "AfterSaint"),
    "occupation": ("Occupation",),
}
"""A title belongs to the first group whose kinds of words have it, and else to the group `other`."""
_LONGEST_TITLE = 3


class Title(NamedTuple):
    """A title such as marquise de Pompadour is its text, a prefix and a proper name."""

    text: str
    group: str
    prefix: str = ""
    proper_name: str = ""

    @property
    def in_german(self) -> str:
        """Return the German title, or an empty string if the vocabularies have none for it."""
        if german := meaning(self.text, "PrinceOfTheChurch") or meaning(self.text, "ForeignTitle"):
            return german
        word = term(self.text, *_GROUPS.get(self.group, ()))
        if not word or word.language == "de":
            return word.text if word else self.text
        ranks = (each for each in words("TitleOfRank") if each.form == word.form and term(self.text, each.means))
        return next((each.text for each in ranks), "")

    @property
    def gender(self) -> str:
        """Return m or f if the word has a form for each gender."""
        word = term(self.text, *_GROUPS.get(self.group, ()))
        return {"masculine": "m", "feminine": "f"}.get(word.form, "") if word else ""


@lru_cache(maxsize=1 << 14)
def group_of(text: str) -> str:
    if (kind := meaning(text, "KindOfRow")) in ("fictional", "spirit"):
        return kind
    if NUMERAL.fullmatch(text):
        return "generation"
    groups = (group for group, kinds in _GROUPS.items() if term(text, *kinds))
    return next(groups, "religious" if term(text, "BeforePersonalName") else "other")


def titles_in(text: str) -> list[Title]:
    """Read `König von Preußen`, `Prof. Dr.` or any other title. What is not known comes back whole."""
    parts = re.sub(r"^\d+(?:st|nd|rd|th|\.) ", "", text).split()  # 4th Duke of Marlborough
    for length in range(min(_LONGEST_TITLE, len(parts)), 0, -1):
        title, rest = " ".join(parts[:length]), parts[length:]
        if (group := group_of(title)) == "other":
            continue
        if not rest:
            return [Title(title, group)]
        if is_prefix(" ".join(rest)):
            return [Title(title, group, " ".join(rest))]
        if all(each.group != "other" for each in titles_in(" ".join(rest))) and not is_prefix(rest[0]):
            return [Title(title, group), *titles_in(" ".join(rest))]
        prefix, name = split_prefix(rest)
        if group in ("princely", "noble") or (prefix and group in ("royal", "cleric")):
            return [Title(title, group, prefix, name)]
    return [Title(text, "other")]


def of_groups(titles: Iterable[Title], *groups: str) -> list[Title]:
    return [title for title in titles if title.group in groups]


def precedence(german_title: str) -> int:
    """Return a number that is the smaller, the higher the title is."""
    order = [word.text for word in words("Precedence")]
    return order.index(german_title) if german_title in order else len(order)


def german_territories(texts: Iterable[str]) -> Iterator[str]:
    """Yield each realm or see in German, without a word such as Bistum."""
    for text in texts:
        first, _, rest = text.partition(" ")
        name = rest if rest and (term(first, "KindOfTerritory") or first == "the") else text
        word = term(name, "Territory")
        if german := meaning(name, "ForeignTerritory"):
            yield german
        elif word and word.language != "de" and len(codes := countries_named(name)) == 1:
            yield country_label(codes[0], "de")
        else:
            yield name
