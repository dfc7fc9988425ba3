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
from gndgraph.matching.likeness import Likeness, Rarity, compare_names, is_shortened
from gndgraph.matching.name_parsing import Parsed, genders, parsed, vocabulary
from gndgraph.matching.other_identifiers import Identifier
from gndgraph.matching.reasons import CONTRADICTION, DOUBT, MORE_DATES, NO_DOUBT, Reason
from gndgraph.matching.spelling import key_of, pieces

WORTH_A_LOOK, SURE, CERTAIN = 6, 17, 34
"""These thresholds are in bits, and correspond to the scores 50, 80 and 100."""

PERSONAL_NAME_BITS = 5
"""A personal name such as Euripides gets this bonus, since it has no second word to add evidence."""

_WITHOUT_YEAR = {("similar",): 4, ("spelling",): 1, ("further", "initial"): 3.5, ("undated", "time"): 3}
_RANK_COSTS = (0, 1, 4)
_NEXT_YEAR_BITS, _CLOSE_BITS, _YEAR_BITS, _DAY_BITS, _IDENTIFIER_BITS = 2.5, 4.5, 6, 13, 20
_CHILDHOOD, _LONGEST_LIFE, _CALENDAR_DAYS = 10, 105, 13
_MANY_NAMES = 8
_WOMENS_OCCUPATIONS = ("erin", "orin", "tin", "login")
_GENDERED_TITLES = ("Address", "AddressOfWife", "Widow", "NobleTitle", "Sovereign", "ReligiousAddress")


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
    born_or_died: When | None = None
    identifiers: Sequence[Identifier] = ()
    """These are said to be the person's own."""
    possible_identifiers: Sequence[Identifier] = ()
    """These stand somewhere in the person's row, and may belong to a relative or a place."""

    @property
    def readings(self) -> list[Parsed]:
        return [each for name in self.names for each in (name, *name.other_readings)]

    @classmethod
    def like(cls, facts: Facts) -> "Sought":
        names = [parsed(name) for name in facts.names[:1]]
        is_family = facts.kind == "family"
        details = facts.life, facts.places, facts.occupations, facts.countries, facts.gender, is_family
        return cls(names, *details, possible_identifiers=facts.identifiers)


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
        bits = self._bits_of_dates
        if self.has("identifier"):
            return NO_DOUBT
        if all(each.code.endswith("near") for each in self.reasons if each.doubt):
            return DOUBT if bits < _YEAR_BITS else NO_DOUBT
        may_be_twin = bits in (_YEAR_BITS, _DAY_BITS) and self.has("forename", "surname", "wife")
        return DOUBT if may_be_twin or bits < (2 + self.has("similar")) * _YEAR_BITS else NO_DOUBT

    @property
    def _bits_of_dates(self) -> float:
        return sum(max(each.bits, 0) for each in self.reasons if each.code.startswith(("born", "died")))

    @property
    def is_sure(self) -> bool:
        """A verdict is sure if it has enough bits, no doubt, and a date for each difference that needs one."""
        is_dated = self.has("born", "born day", "died", "died day")
        more = 0 if is_dated else sum(bits for codes, bits in _WITHOUT_YEAR.items() if self.has(*codes))
        support = sum(each.bits for each in self.reasons if each.code.startswith(("born", "died")))
        support = max(support, 0) + _CLOSE_BITS * (self.has("place") and self.has("occupation"))
        differences = min(sum(each.needs_date for each in self.reasons), MORE_DATES)
        needed = (0, _CLOSE_BITS, _YEAR_BITS, _YEAR_BITS + _NEXT_YEAR_BITS)[differences]
        return self.bits >= SURE + more and not self.doubt and (support >= needed or self.has("identifier"))


def compare(sought: Sought, facts: Facts, rarity: Rarity) -> Verdict | None:
    """Weigh the evidence that a record is the sought person. Return None if no name or identifier is alike."""
    verdict = _by_names(sought, facts, rarity)
    own = next((each for each in sought.identifiers if each in facts.identifiers), None)
    shared = own or next((each for each in sought.possible_identifiers if each in facts.identifiers), None)
    if not (verdict or shared):
        return None
    is_nameless = not any(name.words for name in sought.names)
    reasons = [*_dates(sought, facts.life), *_circumstances(sought, facts)]
    bits, named = verdict or (CERTAIN - _IDENTIFIER_BITS if is_nameless else 0, [])
    named = named or [Reason("name differs", doubt=CONTRADICTION)] * (not is_nameless)
    if sought.is_family and facts.kind == "family":  # its name is a bare surname
        bits, named = bits + 3, [each for each in named if each.code != "bare"] or [Reason("name")]
    result = Verdict(bits + sum(reason.bits for reason in reasons), named + reasons)
    if not shared:
        return result
    reasons = [Reason("identifier", _IDENTIFIER_BITS, found=str(shared)), *result.reasons]
    if own or is_nameless or not any(each.doubt and each.code != "bare" for each in reasons):
        return Verdict(max(result.bits, 0) + _IDENTIFIER_BITS, reasons)
    return Verdict(max(result.bits, WORTH_A_LOOK), result.reasons)


def _by_names(sought: Sought, facts: Facts, rarity: Rarity) -> Verdict | None:
    """Compare each reading of the asked names with the record's names, and return the verdict on the best pair."""
    context = cache(partial(_context, facts)) if len(facts.names) > _MANY_NAMES else partial(_context, facts)
    best: tuple[float, Parsed, Name, Likeness] | None = None
    for asked in sought.readings:
        for name in _promising(asked, facts.names):
            if likeness := compare_names(asked, parsed(name), rarity, context):
                bits = likeness.bits - _RANK_COSTS[name.rank]
                if likeness.is_whole and not (name.surname or facts.names[0].surname):
                    bits += PERSONAL_NAME_BITS
                if (best is None or bits > best[0]) and not _hides_forename(name, likeness, facts):
                    best = bits, asked, name, likeness
    if not best:
        return None
    bits, asked, name, likeness = best
    implied = _implied_gender(asked, parsed(name), facts, sought.gender)
    return Verdict(bits + sum(each.bits for each in implied), _name_reasons(name, likeness.reasons) + implied)


def _hides_forename(name: Name, likeness: Likeness, facts: Facts) -> bool:
    """Return whether a name fits only by saying less than another of the record's: Helene is no "H." who is Henry."""
    if not (likeness.fills_initial or (likeness.adds_forename and name.rank)):
        return False
    fuller = facts.names[:_MANY_NAMES] if likeness.fills_initial else facts.names[:1]
    return any(is_shortened(parsed(name), parsed(each)) for each in fuller if each.surname and each != name)


def _first_gender(name: Parsed) -> str:
    first = next((word.text for word in name.words if word.role == "forename"), "")
    return genders("GenderedForename").get(first, "")


def _implied_gender(asked: Parsed, found: Parsed, facts: Facts, gender: str) -> list[Reason]:
    """Return a reason if the gender that a column, a title or a forename gives is not the record's."""
    shared = {word.text for word in found.words}
    titles = [word for word in asked.words if word.role == "title" and word.text not in shared]
    by_title = {genders(*_GENDERED_TITLES).get(word.text) for word in titles if word.text != "fr"}  # Frater or Frau
    stated = gender or next((each for each in ("female", "male") if each in by_title), "")
    by_forename, its = _first_gender(asked), facts.gender or _first_gender(parsed(facts.names[0]))
    its = its or "female" * any(each.label.endswith(_WOMENS_OCCUPATIONS) for each in facts.occupations)
    forenames = [word for word in asked.words if word.role == "forename"]
    address = next((word for word in titles if word.text in vocabulary("AddressOfWife")), None)
    if address and forenames and by_forename != "female":
        # "Frau Kim Lee" is Kim Lee only if the record is a woman's, and "Mrs. Henry Wood" is never Henry Wood.
        is_open = not (its or forenames[0].text.endswith(("a", "e")))
        is_husbands = by_forename == "male" and (its != "female" or forenames[0].text not in shared)
        if is_husbands or is_open or its == "male":
            doubt = CONTRADICTION if is_husbands or its == "male" else DOUBT
            return [Reason("wife", -4 * (doubt == CONTRADICTION), address.written, doubt=doubt)]
    if stated and its and stated != its:
        return [Reason("gender differs", -8, doubt=CONTRADICTION if facts.gender else DOUBT)]
    # A record that has the very forename knows better whose it is.
    if not stated and by_forename and its not in ("", by_forename) and forenames[0].text not in shared:
        return [Reason("gender differs", -4, doubt=DOUBT)]
    return []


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


def _dates(sought: Sought, found: Life) -> list[Reason]:
    born, died, active = sought.life
    ends = (("born", born, found.born), ("died", died, found.died))
    reasons = [_date(event, one, other) for event, one, other in ends if one and other]
    if sought.born_or_died and not (born or died):
        reasons = _either_date(sought.born_or_died, found)
    elif not reasons and (born or died):
        reasons = _time(Life(born, died), found)
    if active and any(found) and not (reasons and not (found.born or found.died)):
        (time,) = _time(Life(active=active), found)
        reasons += [time] if time.doubt else [time._replace(code="time active")] * (not reasons)
    return reasons


def _either_date(date: When, found: Life) -> list[Reason]:
    """Compare a date that may be of birth or of death. If it is neither of the record's, it may be a namesake's."""
    ends = [_date(event, date, its) for event, its in (("born", found.born), ("died", found.died)) if its]
    if not ends:
        return max((_time(life, found) for life in (Life(born=date), Life(died=date))), key=lambda each: each[0].bits)
    best = max(ends, key=lambda each: each.bits)
    (as_other_end,) = _time(Life(died=date) if found.born else Life(born=date), found)
    is_possible = best.doubt == CONTRADICTION and len(ends) == 1 and not as_other_end.doubt
    return [as_other_end._replace(bits=0, doubt=DOUBT) if is_possible else best]


def _time(asked: Life, found: Life) -> list[Reason]:
    """Compare two lives that have no event in common."""
    if not (any(asked) and any(found)):
        return [Reason("undated")] if any(asked) else []
    one, other = _lifetime(asked), _lifetime(found, is_strict=not (asked.born or asked.died))
    gap = one.years_from(other)
    if not (asked.born or asked.died or found.born or found.died):  # two dates from one working life
        gap -= 30
    if (asked.born and found.died) or (asked.died and found.born):
        born, died = asked.born or found.born, asked.died or found.died
        assert born and died
        gap = max(born.first + _CHILDHOOD - died.last, died.first - born.last - _LONGEST_LIFE)
    if gap <= 0:
        return [Reason("time", 2, one.text, other.text)]
    bits, doubt = (-4, DOUBT) if gap <= 15 else (-12, CONTRADICTION)
    return [Reason("time differs", bits, one.text, other.text, doubt)]


def _lifetime(life: Life, *, is_strict: bool = False) -> When:
    """Return the years in which a person may have been at work."""
    born, died, active = life
    if not (born or died):
        assert active
        return active
    first = born.first + _CHILDHOOD if born else died.first - 85 if died else 0
    last = died.last + (0 if is_strict else 3) if died else first + 85
    years = (str(each.year).replace("-", "v") if each and each.year else each.text if each else "" for each in life[:2])
    return When("-".join(years), min(first, last), last)


def _date(event: str, one: When, other: When) -> Reason:
    gap, texts = one.years_from(other), (one.text, other.text)
    is_same_day = bool(one.day) and (one.month, one.day) == (other.month, other.day)
    has_days = one.day and other.day and (is_same_day or not (one.is_new_year or other.is_new_year))
    if one.year is not None and one.year == other.year:
        if not has_days:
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
    if is_same_day and not one.is_new_year and (gap <= 2 or _is_slip(one.first, other.first)):
        return (
            Reason(f"{event} near", _YEAR_BITS + 2, *texts) if gap == 1 else Reason(f"{event} near", 2, *texts, DOUBT)
        )
    if gap == 1:
        if has_days and not is_same_day:
            return Reason(f"{event} differs", -6, *texts, doubt=DOUBT)
        return Reason(f"{event} near", _NEXT_YEAR_BITS, *texts)
    # The earlier the time, the more the reference works disagree.
    if gap <= (2 if other.last >= 1850 else 5 if other.last >= 1600 else 12):
        return Reason(f"{event} near", -2, *texts, doubt=DOUBT)
    return Reason(f"{event} differs", -12, *texts, doubt=CONTRADICTION)


def _is_slip(year: int, other: int) -> bool:
    """Return whether one year may be the other with a digit mistyped, or with the last two swapped."""
    one, two = f"{year:04}", f"{other:04}"
    return sum(map(str.__ne__, one, two)) == 1 or one == two[:2] + two[:1:-1]


def _circumstances(sought: Sought, facts: Facts) -> Iterator[Reason]:
    """Yield the reasons for and against a match that come from place, occupation, country, identifiers and kind."""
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
    # VIAF and ISNI often have several numbers for one person.
    for scheme in ("wikidata", "orcid") if sought.identifiers else ():
        own, its = ([x for x in each.identifiers if x.scheme == scheme] for each in (sought, facts))
        if own and its and set(own).isdisjoint(its):
            yield Reason("identifier differs", -6, str(own[0]), its[0].value, DOUBT)
    if facts.is_split:
        yield Reason("split", doubt=CONTRADICTION)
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
