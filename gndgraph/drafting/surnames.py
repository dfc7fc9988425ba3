"""This module forms "Surname, Forename": it finds where the surname starts, and puts its prefix in place."""

import re
from functools import cache

from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.vocabulary import has_ending, is_forename, languages_of, term
from gndgraph.formats import vocabularies
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_TRAILING = ("TrailingPrefix", "FurtherTrailingPrefix")
_LEADING = ("LeadingPrefix", "Contraction")
_LONGEST_PREFIX = 3
_ATTACHED = re.compile(r"([^\W\d]{1,4}['’]|[a-z]{2}-)(?=[^\W\d_]{2})")


@cache
def has_custom(language: str, custom: str) -> bool:
    """Return whether names in this language differ from German ones in this way, such as `two surnames`."""
    return any((word.text, word.means) == (language, custom) for word in vocabularies.words("NameCustom"))


def is_prefix(text: str) -> bool:
    return bool(term(text, "Prefix", "FurtherTrailingPrefix"))


def split_prefix(words: list[str]) -> tuple[str, str]:
    """Return the prefix with which these words start, and the rest. The d' of d'Alembert is a prefix too."""
    count = 0
    while length := next(
        (n for n in range(_LONGEST_PREFIX, 0, -1) if count + n < len(words) and is_prefix(" ".join(words[count:][:n]))),
        0,
    ):
        count += length
    prefix, rest = words[:count], " ".join(words[count:])
    if (attached := _ATTACHED.match(rest)) and is_prefix(attached[0]):
        return " ".join([*prefix, attached[0]]), rest[attached.end() :]
    return " ".join(prefix), rest


def with_prefix(prefix: str, surname: str) -> str:
    return prefix + surname if not prefix or re.search(r"\w['’-]$", prefix) else f"{prefix} {surname}"


def from_natural_order(words: list[str], language: str, reasoning: Reasoning) -> Name:
    """Form the name of somebody who is called by these words, of which there are at least two."""
    if has_custom(language, "surname first") and not is_forename(words[0]):
        question = Message("drafting.surname-first", first=words[0], last=words[-1])
        if reasoning.either(question, True, False):
            return Name(surname=words[0], forename=" ".join(words[1:]))
    is_patronymic = has_custom(language, "patronymic") and has_ending(words[-1], "PatronymicEnding")
    if is_patronymic and reasoning.either(Message("drafting.patronymic", word=words[-1]), True, False):
        return Name(personal_name=" ".join(words))
    start = _start_of_surname(words, language, reasoning)
    reasoning.follow(Message("drafting.why-surname"))
    return _placed(" ".join(words[:start]), *split_prefix(words[start:]), language, reasoning, is_inverted=False)


def from_inverted(surname: str, forename: str, language: str, reasoning: Reasoning) -> Name:
    """Form a name that is given as "Surname, Forename". Its prefix may stand before the one or after the other."""
    reasoning.follow(Message("drafting.why-surname"))
    forenames, prefix = without_final_prefix(forename.split())
    leading, rest = split_prefix(surname.split())
    has_chosen = not language and (prefix or leading[:1].isupper())
    if has_chosen or (prefix and leading):  # La Fontaine, Jean de
        return Name(surname=surname, forename=" ".join(forenames), prefix=prefix)
    return _placed(" ".join(forenames), prefix or leading, rest, language, reasoning, is_inverted=bool(prefix))


def without_final_prefix(words: list[str]) -> tuple[list[str], str]:
    """Return the forenames, and the prefix in small letters that follows them."""
    for start in range(len(words)):
        if words[start].islower() and split_prefix([*words[start:], "X"])[1] == "X":
            return words[:start], " ".join(words[start:])
    return words, ""


def _start_of_surname(words: list[str], language: str, reasoning: Reasoning) -> int:
    last = len(words) - 1
    prefixes = [at for at in range(1, last + 1) if _starts_prefix(words, at)]
    if has_custom(language, "last surname"):
        start = last - (last > 1 and bool(term(words[last], "SurnameEnd") or term(words[last - 1], "SurnameStart")))
        while start - 1 in prefixes:
            start -= 1
        return start
    start = prefixes[0] if prefixes else last
    later = [at for at in prefixes if at > start + len(split_prefix(words[start:])[0].split())]
    if later and term(words[start], "LeadingPrefix"):  # Jean Le Rond d'Alembert
        question = Message("drafting.compound-surname", word=" ".join(words[start : later[0]]))
        return reasoning.either(question, start, later[0])
    links = (at for at in range(2, start) if term(words[at], "SurnameLink") and words[at].islower())
    if link := next(links, 0):  # Ortega y Gasset
        start = link - 1
    elif (start > 1 and term(words[start - 1], "SurnameStart")) or (
        start > 1 and _is_part_of_surname(words[start - 1], language, reasoning, is_before_prefix=bool(prefixes))
    ):
        start -= 1
    return start


def _is_part_of_surname(word: str, language: str, reasoning: Reasoning, *, is_before_prefix: bool) -> bool:
    """Return whether a middle word belongs to the surname after it. A word that is not known is asked about or told."""
    question = Message("drafting.compound-surname", word=word)
    if has_custom(language, "middle names") and term(word, "FirstOfTwoSurnames"):
        return reasoning.either(question, True, False)
    if is_forename(word) or is_prefix(word):
        return False
    is_like_surname = term(word, "CommonSurname") or has_ending(word, "SurnameEnding") or is_before_prefix
    if has_custom(language, "two surnames"):
        reasoning.follow(Message("drafting.why-two-surnames"))
        if not is_like_surname:
            reasoning.remark(Message("drafting.taken-as-surname", word=word))
        return True
    if word.islower() or (is_like_surname and not has_custom(language, "middle names")):
        return reasoning.either(question, True, False)
    reasoning.remark(Message("drafting.taken-as-forename", word=word))
    return False


def _starts_prefix(words: list[str], at: int) -> bool:
    """Return whether the surname's prefix starts here. In María del Carmen García, del is part of the forename."""
    prefix, rest = split_prefix(words[at:])
    first, *more = rest.split()
    if not prefix or words[at] == "V.":
        return False
    return not (more and is_forename(first) and languages_of(prefix, *_TRAILING) & {"es", "pt"} and at == 1)


def _placed(forename: str, prefix: str, rest: str, language: str, reasoning: Reasoning, *, is_inverted: bool) -> Name:
    """Return the name with its prefix where the person's language has it (RDA 9.2.2.11.1)."""
    if not prefix:
        return Name(surname=rest, forename=forename)
    trailing = _trailing_part(prefix, language)
    if not language and term(prefix, "PrefixOfManyLanguages"):
        trailing = reasoning.either(
            Message("drafting.prefix-language", prefix=prefix), trailing, "" if trailing else prefix
        )
    elif term(prefix, "Contraction") and term(rest.partition("-")[0], "NameOfEitherOrder"):
        question = Message("drafting.prefix-either", prefix=prefix)
        trailing = prefix if is_inverted else reasoning.either(question, prefix, "")
    leading = prefix[len(trailing) :].strip()
    if leading:
        reasoning.follow(Message("drafting.why-prefix-leads", prefix=leading))
    if trailing:
        reasoning.follow(Message("drafting.why-prefix-trails", prefix=trailing.lower()))
    surname = with_prefix(leading[:1].upper() + leading[1:], rest)
    return Name(surname=surname, forename=forename, prefix=trailing.lower())


def _trailing_part(prefix: str, language: str) -> str:
    """Return the start of a prefix that follows the forename. Of the French de La, that is de."""
    is_exception = language == "it" and language in languages_of(prefix, *_TRAILING)  # Medici, Lorenzo de'
    if has_custom(language, "prefixes lead") and not is_exception:
        return ""
    if language in languages_of(prefix, *_TRAILING):
        return prefix
    if language in languages_of(prefix, *_LEADING):
        return ""
    # Any other prefix follows the rules of the language that it comes from.
    first, _, article = prefix.partition(" ")
    if term(first, "TrailingPrefix") and "fr" in languages_of(article, "LeadingPrefix"):
        return first if first.islower() or language == "fr" else ""
    is_german = "de" in languages_of(first, *_TRAILING)
    is_leading = "it" in languages_of(prefix, *_LEADING) and not term(prefix, "PrefixOfManyLanguages")
    is_trailing = (term(prefix, *_TRAILING) or term(first, *_TRAILING)) and not is_leading
    return prefix if is_trailing and (is_german or prefix[0].islower()) else ""
