"""This module turns the filters that a user gives into a condition on the index."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from gndgraph.errors import UsageError, did_you_mean
from gndgraph.formats.records.text import with_hyphens
from gndgraph.identifiers import parse_number
from gndgraph.mapping.search_words import words
from gndgraph.matching import terms
from gndgraph.matching.code_labels import countries_named, country_names, gender_named
from gndgraph.matching.register import Condition, Register
from gndgraph.matching.terms import facet_term, range_terms
from gndgraph.messages import Message, joined
from gndgraph.runtime.notices import Notice, Notify

Filter: TypeAlias = str | int | Iterable[str | int | None] | None
"""A filter has one value or several, of which any one may fit. For years, a pair is the two ends of a range."""

_YEAR = r"([v-]?\d{1,4})"
_RANGE = re.compile(rf"{_YEAR}|{_YEAR}?(?:\.\.|-){_YEAR}?")
_FIRST_YEAR, _LAST_YEAR = -5000, 2999
_MOST_TERMS, _HINTS = 500, 3


def given(filters: Mapping[str, Filter]) -> dict[str, list[str]]:
    """Return the filters that are not empty, as lists of texts. Raises UsageError for an impossible value."""
    texts = {name: list(filter(None, _texts(value, name in ("born", "died")))) for name, value in filters.items()}
    for name in texts.keys() & _SOURCE_INDEPENDENT.keys():
        for text in texts[name]:
            _SOURCE_INDEPENDENT[name](text)
    return {name: values for name, values in texts.items() if values}


def _texts(value: object, are_years: bool) -> list[str]:
    if are_years and isinstance(value, range) and value.step == 1:
        value = value.start, value.stop - 1
    if isinstance(value, str) or not isinstance(value, Iterable):
        return ["" if value is None else str(value).strip().removesuffix(".0")]
    texts = [text for each in value for text in _texts(each, are_years)]
    is_pair = are_years and isinstance(value, tuple) and len(value) == 2 and any(texts)
    return ["..".join(texts)] if is_pair and all(re.fullmatch(f"{_YEAR}?", each) for each in texts) else texts


def condition_of(register: Register, filters: Mapping[str, list[str]], notify: Notify) -> Condition:
    condition = []
    for name, values in filters.items():
        if name == "name":
            condition += _name(register, " ".join(values))
        elif name in _SOURCE_INDEPENDENT:
            found = [term for value in values for term in _SOURCE_INDEPENDENT[name](value)]
            condition.append(register.known(found))
        else:
            condition.append([term for value in values for term in _entity(register, name, value, notify)])
    return condition


def _name(register: Register, text: str) -> Condition:
    condition = []
    for piece in text.split():
        for part in re.split(r"[-,]", piece):
            if "*" in part and words(part):
                condition.append(register.fitting(terms.NAME_WORD + _pattern(part)))
            else:
                condition += [[terms.NAME_WORD + word] for word in words(part)]
    return condition or [[]]


def _pattern(text: str) -> str:
    """Return a text as it stands in an index term, with its stars."""
    return "*".join("_".join(words(part)) for part in text.split("*"))


def _entity(register: Register, facet: str, value: str, notify: Notify) -> list[str]:
    """Return the index terms for a place or occupation. Frankfurt means Frankfurt am Main if no label is just that."""
    term = facet_term(facet, parse_number(value) or value)
    if "*" in value:
        return register.fitting(terms.FACETS[facet] + _pattern(value))
    if parse_number(value) or not words(value):
        return [term]
    starting = register.starting(term, _MOST_TERMS)
    chosen = [term] if term in starting else [each for each in starting if each.startswith(f"{term}_")]
    if others := [each for each in starting if each not in chosen]:
        entries = register.entries(next(register.records([[each]], 1)) for each in others[:_HINTS])
        written = {facet_term(facet, x): x for entry in entries for x in terms.facet_values(entry.facts)[facet]}
        labels = joined((written.get(each, each[1:]) for each in others[:_HINTS]), ", ")
        labels = Message("matching.and-others", labels=labels) if len(others) > _HINTS else labels
        notify(
            Notice(
                Message("matching.wider-filter", facet=Message(f"matching.role-{facet}"), value=value, labels=labels),
                kind="info",
            )
        )
    return chosen


def _years(letter: str, text: str) -> list[str]:
    match = _RANGE.fullmatch(with_hyphens(text).replace(" ", ""))
    if not match or not any(match.groups()):
        raise UsageError(Message("matching.no-year", text=text))
    year, start, end = (int(each.replace("v", "-")) if each else None for each in match.groups())
    first, last = (year, year) if year is not None else (start or _FIRST_YEAR, end or _LAST_YEAR)
    if first > last:
        raise UsageError(Message("matching.range-reversed", text=text))
    return range_terms(letter, first, last)


def _gender(text: str) -> list[str]:
    if not (gender := gender_named(text)):
        raise UsageError(Message("matching.no-such-gender", text=text))
    return [facet_term("gender", gender)]


def _country(text: str) -> list[str]:
    is_code = re.fullmatch(r"X[A-Z]-[A-Z0-9-]+", text)  # records have codes that are no longer in the list
    if not (codes := countries_named(text) or ([text] if is_code else [])):
        hint = did_you_mean(text, country_names()) or Message("matching.country-hint")
        raise UsageError(Message("matching.no-such-country", text=text, hint=hint))
    return [facet_term("country", code) for code in codes]


_SOURCE_INDEPENDENT: dict[str, Callable[[str], list[str]]] = {
    "born": lambda text: _years(terms.BORN, text),
    "died": lambda text: _years(terms.DIED, text),
    "gender": _gender,
    "country": _country,
    "kind": lambda text: [facet_term("kind", text)],
    "century": lambda text: [facet_term("century", text)],
}
"""The index terms of these filters can be formed without looking at the source."""
