"""This module turns the gender, countries and languages of a row into codes. What it cannot read, it reports."""

from collections.abc import Callable
from functools import cache, lru_cache

from gndgraph.drafting.columns import Facts
from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.vocabulary import meaning, term
from gndgraph.formats.vocabularies import words
from gndgraph.matching.code_labels import countries_named, gender_named, language_label
from gndgraph.messages import LANGUAGES, Message

NO_COUNTRY = "ZZ"
_MOST_COUNTRIES = 4
_TIBET = "XB-CN-54"
"""Tibet is the one part of a state that a person's 043 may name."""


def gender_of(facts: Facts, reasoning: Reasoning) -> str:
    gender = gender_named(text) if (text := facts.one("gender")) else ""
    if gender is None:
        reasoning.remark(Message("drafting.gender-unknown", text=text))
    return (gender or "")[:1]


def countries_of(facts: Facts, reasoning: Reasoning) -> tuple[str, ...]:
    codes = _codes(facts, "country", _country, reasoning)
    if len(codes) > _MOST_COUNTRIES:
        reasoning.remark(Message("drafting.too-many-countries", codes=codes[_MOST_COUNTRIES:]))
    return codes[:_MOST_COUNTRIES] or (NO_COUNTRY,)


def languages_of(facts: Facts, reasoning: Reasoning) -> tuple[str, ...]:
    return _codes(facts, "language", _language, reasoning)


def _codes(facts: Facts, column: str, code_of: Callable[[str], str], reasoning: Reasoning) -> tuple[str, ...]:
    codes = []
    for value in facts.each(column):
        for text in [value] if code_of(value) else map(str.strip, value.replace("/", ",").split(",")):
            if code := code_of(text):
                codes.append(code)
            else:
                reasoning.remark(Message(f"drafting.no-code-of-{column}", text=text))
    return tuple(dict.fromkeys(codes))


def _country(text: str) -> str:
    if code := meaning(text, "ShortCountryName"):
        return code
    states = {code if code == _TIBET else "-".join(code.split("-")[:2]) for code in countries_named(text)}
    return states.pop() if len(states) == 1 else ""


@cache
def _languages_by_name() -> dict[str, str]:
    codes = [word.text for word in words("LanguageCode")]
    return {language_label(code, each).casefold(): code for code in codes for each in LANGUAGES}


@lru_cache(maxsize=1024)
def _language(text: str) -> str:
    """Return the code of ISO 639-2/B for ger, de, deu, Deutsch or German."""
    if word := term(text, "LanguageCode"):
        return word.text
    name = language_label(text.lower()) if len(text) in (2, 3) else text
    return _languages_by_name().get(name.casefold(), "")


@lru_cache(maxsize=1024)
def language_of_name(languages: tuple[str, ...], countries: tuple[str, ...]) -> str:
    """Return the tag of the language whose rules the name follows, or an empty string if the row does not tell.

    Among several languages German wins, and then that of the country (RDA 9.2.2.11.1).
    """
    import langcodes

    tags = [langcodes.standardize_tag(code) for code in languages]
    at_home = meaning(countries[0], "LanguageOfCountry")
    if "de" in tags:
        return "de"
    return at_home if at_home in tags or tags in ([], ["la"]) else tags[0]
