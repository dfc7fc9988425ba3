"""This module measures how alike two names are, in bits of evidence."""

import re
from collections.abc import Callable, Container
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from gndgraph.formats.vocabularies import words
from gndgraph.matching.name_parsing import Parsed, Word, forename_keys, genders, is_known_forename, vocabulary
from gndgraph.matching.reasons import CONTRADICTION, DOUBT, MORE_DATES, NO_DOUBT, Reason
from gndgraph.matching.spelling import key_of, pieces

Rarity = Callable[[str], float]
"""A rarity function takes the key of a word, and returns how many bits it is worth that two names share it."""
Context = Callable[[], Container[str]]
"""A context gives the keys of all words in a record's names, occupations and places."""

_SAME, _SPELLING, _FORM, _SHORT, _ERROR, _STEM = range(6)
_COSTS = {_SAME: 0, _SPELLING: 1.5, _FORM: 3, _ERROR: 4, _STEM: 5}
_CODES = {_SPELLING: "spelling", _FORM: "spelling", _SHORT: "initial", _ERROR: "similar", _STEM: "similar"}
_INITIAL_BITS, _TITLE_BITS, _ADDITION_BITS = 2.5, 2, 4
_FEMININE = ("a", "e", "ine", "ina", "ette")
_SURNAME_ENDINGS = ("in", "ova", "us", "ius", "ii", "en")
_RULING = ("Sovereign", "RulerTitle", "NobleTitle")
_RARE = 11
_UMLAUT = re.compile("[äöüø]|[aou]e", re.IGNORECASE)
_TRANSLITERATED = re.compile(r"[^\0-\xff]|[io]j\b|tsch|kh|zh", re.IGNORECASE)


class _Pair(NamedTuple):
    asked: Word
    found: Word
    relation: int
    position: int
    asked_position: int


class Likeness(NamedTuple):
    bits: float
    reasons: list[Reason]
    """The reasons say where the names differ. Their bits are already part of `bits`."""
    is_whole: bool
    """A likeness is whole if each word of one name has its counterpart in the other."""
    fills_initial: bool
    """The asked name has a forename of which the found name has only an abbreviation."""
    adds_forename: bool


@cache
def _kinship_terms() -> frozenset[str]:
    return vocabulary("CloseRelative", "RelativeOf") - vocabulary("AddressOfWife", "ReligiousAddress")


@cache
def _form_groups() -> list[set[str]]:
    groups: dict[str, set[str]] = {}
    for form in words("FormOfForename"):
        groups.setdefault(form.means, set()).update(key_of(word) for _, word in pieces(f"{form.means} {form.text}"))
    return list(groups.values())


@lru_cache(maxsize=1 << 14)
def forms_of(key: str) -> set[str]:
    """Return a forename's key with the keys of its short forms and of its forms in other languages."""
    return {key}.union(*(group for group in _form_groups() if key in group))


@lru_cache(maxsize=1 << 16)
def _relation(one: Word, other: Word) -> int | None:
    if one.text == other.text:
        return _SAME
    from rapidfuzz.distance import OSA, Prefix

    if not {one.role, other.role}.isdisjoint(("particle", "number")):
        return None
    short, long = (one, other) if len(one.text) <= len(other.text) else (other, one)
    is_forename = other.role == "forename"
    if _is_short(short):
        return _SHORT if is_forename and _abbreviates(short, long) else None
    if is_forename and one.key != other.key and other.key in forms_of(one.key):
        return _FORM
    if is_forename and _differ_in_gender(one.text, other.text):
        return None
    if one.key == other.key:  # a very short key says little: Koch and Cook have one
        is_far = len(one.key) <= 3 and OSA.distance(one.text, other.text) > 1
        return _ERROR if is_far or {one.text[0], other.text[0]} == {"f", "w"} else _SPELLING
    if is_forename and _are_two_forenames(short, long):
        return None
    errors = min(OSA.distance(one.text, other.text), OSA.distance(one.key, other.key) + (len(short.text) < 6))
    if errors == 1 and len(long.text) >= 4:
        return _ERROR
    shared = Prefix.similarity(one.key, other.key)
    if other.role == "addition":  # Ephesos and Ephesius, Byzanz and Byzantinisches Reich
        return _STEM if shared >= 5 or shared >= max(len(short.key) - 1, 4) else None
    ending = long.text.removeprefix(short.text)
    is_stem = ending != long.text and len(short.text) >= 4 and (is_forename or ending in _SURNAME_ENDINGS)
    return _STEM if is_stem or (errors == 2 and len(short.text) >= 8) else None


def _is_short(word: Word) -> bool:
    return len(word.text) == 1 or word.written.endswith(".")


def _abbreviates(short: Word, long: Word) -> bool:
    """Return whether `short` abbreviates `long`: Joh. or Johs. for Johannes, C. for Karl, but not W. for Philipp."""
    letters = iter(long.text)
    is_contracted = short.text[0] == long.text[0] and all(letter in letters for letter in short.text)
    is_other_letter = "w" in (short.text[0], long.text[0]) and not {short.text[0], long.text[0]} <= {"v", "w"}
    return is_contracted or (long.key.startswith(short.key) and not is_other_letter)


def _are_two_forenames(short: Word, long: Word) -> bool:
    """Return whether two similar words are forenames in their own right, as Marta and Maria are."""
    is_same_stem = long.text.startswith(short.text[:-1]) or len(short.text) > 6
    return is_known_forename(short) and is_known_forename(long) and not is_same_stem


def _differ_in_gender(one: str, other: str) -> bool:
    """Return whether two forenames are a masculine and a feminine form, as Paul and Paula or Mario and Maria."""
    if {genders("GenderedForename").get(each) for each in (one, other)} == {"male", "female"}:
        return True
    return any(
        feminine.endswith(ending)
        and feminine.removesuffix(ending) in (masculine, masculine.removesuffix("o"), masculine.removesuffix("us"))
        for masculine, feminine in ((one, other), (other, one))
        for ending in _FEMININE
    )


def _joined(own: list[Word], others: list[Word]) -> list[Word]:
    """Return the words of a name, with some joined where the other name has one: Hans-Jürgen beside Hansjürgen."""
    texts = {word.text for word in others}
    for at, end in [(first, first + size) for size in (2, 3) for first in range(len(own) + 1 - size)]:
        if (text := "".join(word.text for word in own[at:end])) in texts and len(text) > 3:
            whole = Word(_written(own[at:end]), text, key_of(text), own[end - 1].role)
            return [*own[:at], whole, *_joined(own[end:], others)]
    return own


def _aligned(
    asked: list[Word], found: list[Word], may_start_with_surname: bool
) -> tuple[list[_Pair], list[Word], list[Word]]:
    """Pair the words of two names. Return the pairs in the order of `asked`, and the unpaired words of each name."""
    options = sorted(
        (relation, one.role != other.role, at, position)
        for at, one in enumerate(asked)
        for position, other in enumerate(found)
        if (relation := _relation(one, other)) is not None
        # Only in a name such as "Goethe Johann" can the last word be what an initial stands for.
        if relation != _SHORT or one.role == "forename" or _is_short(one) or (may_start_with_surname and one.is_core)
    )
    pairs: dict[int, _Pair] = {}
    taken = set()
    for relation, _, at, position in options:
        if at not in pairs and position not in taken:
            pairs[at] = _Pair(asked[at], found[position], relation, position, at)
            taken.add(position)
    asked_unpaired = [word for at, word in enumerate(asked) if at not in pairs]
    found_unpaired = [word for position, word in enumerate(found) if position not in taken]
    return [pairs[at] for at in sorted(pairs)], asked_unpaired, found_unpaired


def _with_initials(name: Parsed) -> list[Word]:
    """Return the words of a name, with the V of John V. Smith as an initial, but not that of Otto V. von Berg."""
    numbers = {word for word, following in pairwise(name.words) if following.role == "particle"}
    initials = {word for word in name.words if word.role == "number" and len(word.text) == 1} - numbers
    return [word._replace(role="forename") if word in initials else word for word in name.words]


def compare_names(asked: Parsed, found: Parsed, rarity: Rarity, context: Context) -> Likeness | None:
    """Compare two names, or return None if they plainly differ."""
    has_surname = any(word.role == "surname" for word in found.words)
    own, other = (_with_initials(each) if has_surname else list(each.words) for each in (asked, found))
    own = _joined(own, other)
    other = _joined(other, own)
    starts = {word.key for word in own[:1] if not (asked.is_inverted or is_known_forename(word))}
    may_start_with_surname = any(word.role == "surname" and word.key in starts for word in other)
    pairs, own_unpaired, other_unpaired = _aligned(own, other, may_start_with_surname)
    cores = [pair for pair in pairs if has_surname or pair.asked.role != "addition"]
    needed = "surname" if has_surname else "forename"
    if not any(pair.found.role == needed and pair.relation != _SHORT for pair in cores):
        return None

    reasons = [_difference(pair, rarity) for pair in pairs if pair.relation or _adds_umlaut(pair)]
    reasons += _numbering(own, other)
    positions = [pair.position for pair in pairs if pair.found.role == "forename" and pair.asked.role != "addition"]
    if positions != sorted(positions):  # August Ludwig and Ludwig August may be brothers
        reasons.append(Reason("order", -1.5, needs_date=True))
    if has_surname:
        reasons += _forenames(pairs, own_unpaired, other_unpaired, own, other)
        reasons += _surnames(pairs, own_unpaired, other_unpaired, asked.is_inverted, rarity)
        reasons += _marks(own_unpaired, other_unpaired, other, context)
    else:
        reasons += _personal_name_reasons(own, other, own_unpaired, other_unpaired, context)
    if kinship := [word for word in own_unpaired if not word.is_core and word.text in _kinship_terms()]:
        reasons.append(Reason("relative", 0, _written(kinship), needs_date=True))
    fitting = [word for word in own_unpaired if word.role == "addition" and len(word.key) > 2 and word.key in context()]
    reasons += [Reason("addition", _ADDITION_BITS, word.written) for word in fitting[:1]]
    bits = sum(_bits_of(pair, rarity) for pair in pairs) + sum(reason.bits for reason in reasons)
    is_whole = not own_unpaired and all(word.role in ("title", "particle") for word in other_unpaired)
    fills_initial = any(pair.relation == _SHORT and len(pair.asked.text) > len(pair.found.text) for pair in pairs)
    return Likeness(bits, reasons, is_whole, fills_initial, any(word.role == "forename" for word in own_unpaired))


def _adds_umlaut(pair: _Pair) -> bool:
    """Return whether only the asked surname has an umlaut. Lists lose them, but Köhler is no slip for Kohler."""
    asked, found = pair.asked, pair.found
    return found.role == "surname" and bool(_UMLAUT.search(asked.written)) and not _UMLAUT.search(found.written)


def _difference(pair: _Pair, rarity: Rarity) -> Reason:
    asked, found, relation = pair.asked, pair.found, pair.relation or _SPELLING
    is_far = relation in (_FORM, _ERROR, _STEM) and found.is_core and asked.role != "addition"
    # Rowohlt and Rowold are two families.
    is_surname = found.role == "surname" and not _TRANSLITERATED.search(f"{asked.written} {found.written}")
    # One year may explain a slip, but Hofmann for Hoffmann or Gebhard for Gerhard is more likely somebody else.
    if is_surname:
        is_name_too = bool(pair.relation) and (rarity(asked.key) < _RARE or asked.key[0] != found.key[0])
    else:
        is_name_too = is_far and relation != _FORM and {asked.key, found.key} <= forename_keys()
    needs_date = MORE_DATES if is_name_too else is_far or is_surname
    return Reason(_CODES[relation], 0, asked.written, found.written, needs_date=needs_date)


def is_shortened(name: Parsed, other: Parsed) -> bool:
    """Return whether a name is the other with a forename left out or abbreviated, so that it says nothing new."""
    own, its = ([word for word in each.words if word.is_core] for each in (name, other))
    is_shorter = sum(len(word.text) for word in own) < sum(len(word.text) for word in its)
    pairs, unpaired, left_out = _aligned(own, its, False) if is_shorter else ([], own, [])
    is_part = not unpaired and all(pair.relation in (_SAME, _SHORT) for pair in pairs)
    return is_shorter and is_part and all(word.role == "forename" for word in left_out)


def _bits_of(pair: _Pair, rarity: Rarity) -> float:
    asked, found, relation, *_ = pair
    if found.role == "number":
        return 4 if found.text in ("i", "ii", "iii", "iv", "v") else 7
    if found.role == "particle" and not asked.is_core:
        return 0
    if found.role == "title":
        return _TITLE_BITS
    if relation == _SHORT or len(found.text) == 1:
        return _INITIAL_BITS * min(len(asked.text), len(found.text), 2)
    # The commoner word counts: Bauer for Baier is more likely another name than a slip.
    bits = min(rarity(found.key), rarity(asked.key)) - _COSTS[relation]
    return max(min(bits, 2 * _ADDITION_BITS) if "addition" in (asked.role, found.role) else bits, 1)


def _written(some: list[Word]) -> str:
    return " ".join(word.written for word in some)


def _numbering(own: list[Word], other: list[Word]) -> list[Reason]:
    """Return the reasons for which two names differ in their numbering, or as Junior and Senior."""
    reasons = []
    numbers = [[word for word in name if word.role == "number"] for name in (own, other)]
    if all(numbers) and {word.text for word in numbers[0]}.isdisjoint(word.text for word in numbers[1]):
        reasons.append(Reason("numbering", -10, _written(numbers[0]), _written(numbers[1]), DOUBT))
    elif any(numbers) and not all(numbers):
        reasons.append(Reason("further", -1.5, _written(numbers[0] or numbers[1]), needs_date=True))
    for first, second in (("Elder", "Younger"), ("Younger", "Elder")):
        one, two = (
            [word for word in name if word.role == "title" and word.text in vocabulary(kind)]
            for name, kind in ((own, first), (other, second))
        )
        if one and two:
            reasons.append(Reason("numbering", -10, _written(one), _written(two), CONTRADICTION))
    return reasons


def _forenames(
    pairs: list[_Pair], own_unpaired: list[Word], other_unpaired: list[Word], *names: list[Word]
) -> list[Reason]:
    own, other = ([word for word in left if word.role == "forename"] for left in (own_unpaired, other_unpaired))
    shared = [pair for pair in pairs if pair.found.role == "forename" and pair.asked.role != "addition"]
    if own and other:
        # With the same first letter, one may be the other's pet name.
        is_near = own[0].key[0] == other[0].key[0] and not _differ_in_gender(own[0].text, other[0].text)
        bits, doubt = (-6, DOUBT) if shared or is_near else (-8, CONTRADICTION)
        return [Reason("forename", bits, _written(own), _written(other), doubt)]
    if not shared:
        is_whole = len([pair for pair in pairs if pair.found.role != "particle"]) > 1  # Earl Hines, Ortega y Gasset
        return [] if is_whole and not (own or other) else [Reason("bare", -3 if own else -bool(other), doubt=DOUBT)]
    is_abbreviated = all(pair.relation == _SHORT or len(pair.found.text) == 1 for pair in shared)
    if extra := own or other:
        lacks_first = extra[0] == next(word for word in names[bool(other)] if word.role == "forename")
        doubt = DOUBT if lacks_first and is_abbreviated else NO_DOUBT  # Martin is hardly Michèle M.
        # A list often leaves out a second forename. But a noble house repeats its forenames.
        may_lack = bool(other) and not any(word.text == "von" for name in names for word in name)
        needs_date = lacks_first or is_abbreviated or sum(not _is_short(word) for word in extra) > may_lack
        return [Reason("further", -1 - 0.5 * len(extra), _written(extra), "", doubt, needs_date)]
    return []


def _surnames(
    pairs: list[_Pair], own_unpaired: list[Word], other_unpaired: list[Word], is_inverted: bool, rarity: Rarity
) -> list[Reason]:
    own, other = ([word for word in left if word.role == "surname"] for left in (own_unpaired, other_unpaired))
    shared = [pair for pair in pairs if pair.found.role == "surname"]
    is_in_place = any(pair.asked.role == "surname" for pair in shared)
    # Without a comma, the first half of a double surname looks like a forename, but is rarer.
    is_double = not is_inverted and shared[0].asked_position and rarity(shared[0].found.key) >= _RARE
    is_double = is_double and not is_known_forename(shared[0].asked)
    if own and (other or not (is_in_place or is_double)):
        return [Reason("surname", -8, _written(own), _written(other or [pair.found for pair in shared]), DOUBT)]
    reasons = [Reason("further", -4, _written(own + other), needs_date=True)] if own or other else []
    # Ernst Walter need not be Walter Ernst, nor Mary Patrick Mills Mary Mills Patrick.
    is_name_too = is_known_forename(shared[0].asked) or any(
        x.found.role == "forename" for x in pairs[:1] if not is_inverted
    )
    return reasons + [Reason("order", -5 if is_inverted else -1, needs_date=is_name_too)] * (
        not is_in_place and not own
    )


def _marks(own: list[Word], other: list[Word], found: list[Word], context: Context) -> list[Reason]:
    """Return a reason if the unpaired words have a "Junior", or a "von" that none of the record's names has."""
    marks = [word for word in own + other if word.role == "title" and word.text in vocabulary("Elder", "Younger")]
    if any(word in own for word in marks) and any(word in other for word in marks):  # "Jr." for "der Jüngere"
        marks = []
    if not any(word.role == "particle" for word in found):
        marks += [word for word in own if word.text in ("von", "van") and key_of("von") not in context()]
    return [Reason("further", 0, _written(marks), needs_date=True)] if marks else []


def _personal_name_reasons(
    own: list[Word], other: list[Word], own_unpaired: list[Word], other_unpaired: list[Word], context: Context
) -> list[Reason]:
    """Weigh the unpaired words of a personal name, whose addition people often write as if it were a surname."""
    reasons = []
    left = [word for word in own_unpaired if word.is_core]
    if known := [word for word in left if word.key in context() and own.count(word) == 1]:  # not Baden-Baden
        reasons.append(Reason("addition", _ADDITION_BITS, _written(known)))
    unknown = [word for word in left if word not in known]
    missing = [word for word in other_unpaired if word.is_core]
    is_epithet = any(word.role in ("particle", "number", "title") for word in own)
    if missing and any(word.role == "forename" for word in unknown):
        reasons.append(Reason("forename", -7, _written(unknown), _written(missing), DOUBT))
    elif unknown:
        bits = (-2 if is_epithet else -6) - len(missing)
        reasons.append(Reason("further", bits, _written(unknown + missing), doubt=DOUBT))
    elif missing:
        reasons.append(Reason("further", -3, _written(missing), needs_date=True))
    additions = [word for word in own if word.role == "addition"]
    strange = [word for word in own_unpaired if word.key not in context()]
    # Rulers of one name differ in their title or in a part of their territory, as in Hessen-Kassel.
    is_ruler = any(word.role == "number" or word.text in vocabulary(*_RULING) for word in other)
    rule = [word for word in strange if is_ruler and (word.role == "addition" or word.text in vocabulary(*_RULING))]
    is_strange = bool(additions) and all(word in strange for word in additions)
    if rule or is_strange:
        reasons.append(Reason("further", -1.5 * is_strange, _written(rule or additions), needs_date=bool(rule)))
    return reasons
