"""The names of countries, languages and genders, in English and German."""

from collections import defaultdict
from functools import cache, lru_cache

import pyoxigraph

from gndgraph.formats.rdf.terms import local_name
from gndgraph.mapping.search_words import words
from gndgraph.runtime.resources import ONTOLOGY

_GENDERS = {
    "male": {"en": "male", "de": "männlich", "short": "m", "noun": "Mann"},
    "female": {"en": "female", "de": "weiblich", "short": "f", "German short": "w", "noun": "Frau"},
}


@cache
def _countries() -> dict[str, dict[str, str]]:
    labels: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for area, _, label, _ in pyoxigraph.parse(path=ONTOLOGY / "countries.ttl"):
        assert isinstance(area, pyoxigraph.NamedNode) and isinstance(label, pyoxigraph.Literal)
        labels[local_name(area.value)][label.language or ""] = label.value
    return dict(labels)


def country_label(code: str, language: str = "en") -> str:
    """A code that is not known stands for itself, here and below."""
    return _countries().get(code, {}).get(language, code)


@lru_cache(maxsize=1024)
def language_label(code: str, language: str = "en") -> str:
    """`code` is from ISO 639-2/B, such as ger."""
    import langcodes
    from babel import Locale

    tag = langcodes.standardize_tag(code) if code.isalpha() and langcodes.tag_is_valid(code) else code
    return str(Locale(language).languages.get(tag, code))


def gender_label(gender: str, language: str = "en") -> str:
    """`gender` is male or female, or its code m or f."""
    return _GENDERS.get(gender_named(gender) or "", {}).get(language, gender)


def gender_named(text: str) -> str | None:
    return next((key for key, names in _GENDERS.items() if words(text) in map(words, names.values())), None)


@lru_cache(maxsize=1024)
def countries_named(text: str) -> list[str]:
    """The codes that XA-DE, DE, Deutschland or Germany stands for."""
    wanted = words(text)
    if exact := [code for code in _countries() if wanted == words(code)]:
        return exact
    return [
        code
        for code, labels in _countries().items()
        if wanted and wanted in (words(code)[1:], *(words(each.removesuffix(" (the)")) for each in labels.values()))
    ]


def country_names() -> list[str]:
    return [label.lower() for labels in _countries().values() for label in labels.values()]
