"""This module has the names of countries, languages and genders, in English and German."""

from collections import defaultdict
from functools import cache, lru_cache

import pyoxigraph

from gndgraph.formats.rdf.terms import local_name
from gndgraph.mapping.search_words import words
from gndgraph.matching.name_parsing import genders
from gndgraph.matching.spelling import plain_letters
from gndgraph.runtime.resources import ONTOLOGY

_GENDERS = {"male": {"en": "male", "de": "männlich"}, "female": {"en": "female", "de": "weiblich"}}


@cache
def labels_in(file: str) -> dict[str, dict[str, str]]:
    """Return the labels that a file of `ontology/` has, by code and then by language."""
    labels: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for concept, _, label, _ in pyoxigraph.parse(path=ONTOLOGY / file):
        assert isinstance(concept, pyoxigraph.NamedNode) and isinstance(label, pyoxigraph.Literal)
        labels[local_name(concept.value)][label.language or ""] = label.value
    return dict(labels)


def country_label(code: str, language: str = "en") -> str:
    """Return the name of a geographic area code, or the code itself if it is unknown."""
    return labels_in("countries.ttl").get(code, {}).get(language, code)


@lru_cache(maxsize=1024)
def language_label(code: str, language: str = "en") -> str:
    """Return the name of an ISO 639-2/B code such as ger, also where a record wrongly has de or deu for it."""
    labels, known = labels_in("languages.ttl"), code
    if code not in labels:
        import langcodes

        if code.isalpha() and langcodes.tag_is_valid(code):
            known = next((x for x in labels if langcodes.standardize_tag(x) == langcodes.standardize_tag(code)), code)
    return labels.get(known, {}).get(language, code)


def gender_label(gender: str, language: str = "en") -> str:
    """Return the word for a gender, which is given as male or female, or as its code m or f."""
    return _GENDERS.get(gender_named(gender) or "", {}).get(language, gender)


def gender_named(text: str) -> str | None:
    """Return `male` or `female` for a word, a letter or an IRI that means one of them."""
    return genders("WordForGender").get(plain_letters(local_name(text)))


@lru_cache(maxsize=1024)
def countries_named(text: str) -> list[str]:
    """Return the geographic area codes that a text such as XA-DE, DE, Deutschland or Germany stands for."""
    wanted = words(text)
    countries = labels_in("countries.ttl")
    names = {code: [words(each.removesuffix(" (the)")) for each in its.values()] for code, its in countries.items()}
    exact = [code for code in countries if wanted == words(code)]
    return exact or [code for code in countries if wanted and wanted in (words(code)[1:], *names[code])]


def country_names() -> list[str]:
    return [label.lower() for labels in labels_in("countries.ttl").values() for label in labels.values()]
