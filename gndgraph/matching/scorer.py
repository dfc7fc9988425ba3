"""This module scores how likely it is that two descriptions mean one person, for every command that asks.

Evidence is added up in bits, as in the model of Fellegi and Sunter: what is rare weighs more when it agrees.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

from gndgraph.mapping.search_words import words
from gndgraph.matching.dates import Life, When
from gndgraph.matching.facts import Entity, Facts, Name
from gndgraph.matching.likeness import Rarity, compare_names
from gndgraph.matching.name_parsing import Parsed, parsed, vocabulary
from gndgraph.matching.reasons import CONTRADICTION, DOUBT, NO_DOUBT, Reason
from gndgraph.matching.spelling import key_of, pieces

WORTH_A_LOOK, SURE, CERTAIN = 6, 17, 34
"""These thresholds are in bits, and correspond to the scores 50, 80 and 100."""

PERSONAL_NAME_BITS = 5
"""A personal name such as Euripides gets this bonus, since it has no second word to add evidence."""

_WITHOUT_YEAR = {("similar",): 4, ("spelling",): 1, ("further",): 3, ("undated", "time"): 3}
_RANK_COSTS = (0, 1, 4)
_YEAR_BITS, _DAY_BITS = 6, 13
_LONGEST_LIFE, _CALENDAR_DAYS = 105, 13
_MANY_NAMES = 8


@dataclass
class Sought:
    """This class holds what is known of the person for whom a record is sought."""

    names: Sequence[Parsed]
    life: Life = field(default_factory=Life)
    places: Sequence[Entity] = ()
    occupations: Sequence[Entity] = ()
    countries: Sequence[str] = ()
    gender: str = ""
    is_family: bool = False

    @classmethod
    def like(cls, facts: Facts) -> "Sought":
        names = [parsed(name) for name in facts.names[:1]]
        is_family = facts.kind == "family"
        return cls(names, facts.life, facts.places, facts.occupations, facts.countries, facts.gender, is_family)


class Verdict(NamedTuple):
    bits: float
    reasons: list[Reason]

    @property
    def score(self) -> int:
        """The score runs from 0 to 100. Only a verdict that `is_sure` reaches 80."""
        if self.bits < WORTH_A_LOOK:
            return max(round(50 + 2.5 * (self.bits - WORTH_A_LOOK)) - 1, 1)
        if self.is_sure:
            return min(round(80 + 20 * (self.bits - SURE) / (CERTAIN - SURE)), 100)
        return min(round(50 + 29 * (self.bits - WORTH_A_LOOK) / (SURE - WORTH_A_LOOK)), 79)

    def has(self, *codes: str) -> bool:
        return any(reason.code in codes for reason in self.reasons)

    @property
    def doubt(self) -> int:
        doubt = max((reason.doubt for reason in self.reasons), default=NO_DOUBT)
        if doubt != DOUBT:
            return doubt
        agreeing = [each for each in self.reasons if each.code.startswith(("born", "died")) and each.bits > 0]
        bits = sum(each.bits for each in agreeing)
        if all(each.code.endswith("near") for each in self.reasons if each.doubt):
            return DOUBT if bits < _YEAR_BITS else NO_DOUBT
        may_be_twin = len(agreeing) < 2 and self.has("forename")
        return DOUBT if may_be_twin or bits < 2 * _YEAR_BITS else NO_DOUBT

    @property
    def is_sure(self) -> bool:
        """A verdict is sure if it has enough bits and no doubt. Without an agreeing year it needs more bits."""
        is_dated = self.has("born", "born day", "died", "died day")
        more = 0 if is_dated else sum(bits for codes, bits in _WITHOUT_YEAR.items() if self.has(*codes))
        return self.bits >= SURE + more and not self.doubt


def compare(sought: Sought, facts: Facts, rarity: Rarity) -> Verdict | None:
    """Weigh the evidence that a record is the sought person. Return None if none of its names is alike."""
    context = cache(partial(_context, facts)) if len(facts.names) > _MANY_NAMES else partial(_context, facts)
    best: Verdict | None = None
    for asked in sought.names:
        for name in _promising(asked, facts.names):
            if likeness := compare_names(asked, parsed(name), rarity, context):
                bits = likeness.bits - _RANK_COSTS[name.rank]
                if likeness.is_whole and not (name.surname or facts.names[0].surname):
                    bits += PERSONAL_NAME_BITS
                if best is None or bits > best.bits:
                    best = Verdict(bits, _name_reasons(name, likeness.reasons))
    if not best:
        return None
    others = [*_dates(sought.life, facts.life), *_circumstances(sought, facts)]
    if sought.is_family and facts.kind == "family":  # its name is a bare surname
        best = Verdict(best.bits + 3, [each for each in best.reasons if each.code != "bare"] or [Reason("name")])
    return Verdict(best.bits + sum(reason.bits for reason in others), best.reasons + others)


def _promising(asked: Parsed, names: list[Name]) -> list[Name]:
    """Return the names worth comparing: of very many, the preferred one and those that share the most words."""
    if len(names) <= _MANY_NAMES:
        return names
    keys, texts = {word.key for word in asked.words}, {word.text for word in asked.words}

    def distance(name: Name) -> float:
        return sum(0.2 - (word.key in keys) - (word.text in texts) / 2 for word in parsed(name).words)

    return [names[0], *sorted(names[1:], key=distance)[: _MANY_NAMES - 1]]


def _context(facts: Facts) -> set[str]:
    texts = [*map(str, facts.names), *(entity.label for entity in facts.occupations + facts.places)]
    return {key_of(word) for _, word in pieces(" ".join(texts))}


def _name_reasons(name: Name, differences: list[Reason]) -> list[Reason]:
    if name.rank:
        return [Reason("variant", found=str(name)), *differences]
    return differences if any(each.code != "addition" for each in differences) else [Reason("name"), *differences]


def _dates(asked: Life, found: Life) -> list[Reason]:
    ends = (("born", asked.born, found.born), ("died", asked.died, found.died))
    if reasons := [_date(event, one, other) for event, one, other in ends if one and other]:
        return reasons
    if not (any(asked) and any(found)):
        return [Reason("undated")] if any(asked) else []
    one, other = _lifetime(asked), _lifetime(found)
    gap = one.years_from(other)
    if not (asked.born or asked.died or found.born or found.died):  # two dates from one working life
        gap -= 30
    if (asked.born and found.died) or (asked.died and found.born):
        born, died = asked.born or found.born, asked.died or found.died
        assert born and died
        gap = max(born.first - died.last, died.first - born.last - _LONGEST_LIFE)
    if gap <= 0:
        return [Reason("time", 2, one.text, other.text)]
    bits, doubt = (-4, DOUBT) if gap <= 15 else (-12, CONTRADICTION)
    return [Reason("time differs", bits, one.text, other.text, doubt)]


def _lifetime(life: Life) -> When:
    """Return the years in which a person may have been at work."""
    born, died, active = life
    if not (born or died):
        assert active
        return active
    first = born.first + 10 if born else died.first - 75 if died else 0
    last = died.last + 3 if died else first + 85
    return When("-".join(str(each.year or each.text) if each else "" for each in (born, died)), min(first, last), last)


def _date(event: str, one: When, other: When) -> Reason:
    gap, texts = one.years_from(other), (one.text, other.text)
    if one.year is not None and one.year == other.year:
        if not (one.day and other.day):
            return Reason(event, _YEAR_BITS, one.text, str(one.year))
        days = abs((one.month - other.month) * 30.5 + one.day - other.day)
        if not days:
            return Reason(f"{event} day", _DAY_BITS, *texts)
        # Baptism for birth, or the Julian calendar for the Gregorian.
        if days <= (_CALENDAR_DAYS if one.year < 1924 else 1) or (one.day, one.month) == (other.month, other.day):
            return Reason(f"{event} near", _YEAR_BITS - 1, *texts)
        return Reason(f"{event} differs", -4, *texts, doubt=DOUBT)
    if not gap:
        return Reason(f"{event} near", 4.5 if max(one.last - one.first, other.last - other.first) <= 10 else 2, *texts)
    if gap == 1:
        if one.day and other.day and (one.month, one.day) != (other.month, other.day):
            return Reason(f"{event} differs", -6, *texts, doubt=DOUBT)
        return Reason(f"{event} near", 2.5, *texts)
    # The earlier the time, the more the reference works disagree.
    if gap <= (2 if other.last >= 1850 else 5 if other.last >= 1600 else 12):
        return Reason(f"{event} near", -2, *texts, doubt=DOUBT)
    return Reason(f"{event} differs", -12, *texts, doubt=CONTRADICTION)


def _circumstances(sought: Sought, facts: Facts) -> Iterator[Reason]:
    """Yield the reasons for and against a match that come from place, occupation, country, gender and kind."""
    # Records list only some places and occupations, so it counts for little if they differ.
    entities = ("place", sought.places, facts.places), ("occupation", sought.occupations, facts.occupations)
    for code, asked, found in entities:
        if same := next((other for one in asked for other in found if _is_same(one, other)), None):
            yield Reason(code, 4, found=str(same))
        elif any(each.label for each in asked) and any(each.label for each in found):
            yield Reason(f"{code} differs", -1, str(asked[0]), str(found[0]))
    if sought.countries and (countries := [code for code in facts.countries if code != "ZZ"]):
        if shared := [code for code in countries if any(code[:5] == other[:5] for other in sought.countries)]:
            yield Reason("country", 1, found=shared[0])
        elif "ZZ" not in sought.countries:
            yield Reason("country differs", -2, sought.countries[0], countries[0])
    if sought.gender and facts.gender and sought.gender != facts.gender:
        yield Reason("gender differs", -8, doubt=CONTRADICTION)
    if sought.is_family != (facts.kind == "family"):
        yield Reason("family", -6 if sought.is_family else 0, doubt=CONTRADICTION)
    if facts.kind == "undifferentiated":
        yield Reason("undifferentiated", -4, doubt=CONTRADICTION)


def _is_same(one: Entity, other: Entity) -> bool:
    if one.number and one.number == other.number:
        return True
    # Frankfurt is Frankfurt am Main, and a Malerin a Maler.
    own, others = (
        {word.removesuffix("in") for word in words(each.label) if word not in vocabulary("Particle")}
        for each in (one, other)
    )
    return bool(own and others) and (own <= others or others <= own)
