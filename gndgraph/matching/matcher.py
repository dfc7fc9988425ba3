"""This module finds the candidate records for a person, and decides whether one of them is safe to take."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from gndgraph.identifiers import number_of, parse_number
from gndgraph.mapping.search_words import words
from gndgraph.matching import terms
from gndgraph.matching.dates import Life, When, is_lone
from gndgraph.matching.duplicates import look_like_one
from gndgraph.matching.facts import Entity, facts_of
from gndgraph.matching.finding import iri_in, search
from gndgraph.matching.likeness import forms_of
from gndgraph.matching.name_parsing import Parsed, Word, read_name, vocabulary
from gndgraph.matching.other_identifiers import identifiers_in, named_identifiers, without_identifiers
from gndgraph.matching.reasons import CONTRADICTION, Reason
from gndgraph.matching.register import Condition, Register, RegisterEntry
from gndgraph.matching.scorer import CERTAIN, PERSONAL_NAME_BITS, WORTH_A_LOOK, Sought, Verdict, compare
from gndgraph.matching.spelling import key_of, one_error_from
from gndgraph.store.index import Index

Status = Literal["match", "review", "none"]

_LEAD = 4
"""A match must be this many bits ahead of the next candidate."""
_IMPLAUSIBLE, _USUAL_RARITY, _WORTH_COMPARING = -3, 10, 50
_CLOSE, _LOOSE = 40, 12
"""One query reads at most this many records: `_CLOSE` for the whole name, and `_LOOSE` in later stages."""


class Scored(NamedTuple):
    entry: RegisterEntry
    verdict: Verdict


class MatchOutcome(NamedTuple):
    status: Status
    candidates: list[Scored]
    """The best candidate comes first."""
    reasons: list[Reason]


def entity(text: str) -> Entity:
    return Entity(number, "") if (number := parse_number(text)) else Entity("", text)


def sought_by(name: str, life: Life) -> Sought:
    """Return the person that a name asks for. Dates that stand in the name fill the gaps in `life`."""
    read, in_name = read_name(rest := without_identifiers(name))
    is_family = any(word.text in vocabulary("FamilyType", "Lineage") for word in read.words if not word.is_core)
    lone = in_name.active if is_lone(in_name.active) else None
    life = Life(*(one or other for one, other in zip(life, Life() if lone else in_name, strict=True)))
    identifiers = identifiers_in(name) if rest != name else []
    return Sought([read], life, is_family=is_family, born_or_died=lone, identifiers=identifiers)


def by_number(index: Index, text: str) -> MatchOutcome | None:
    """Return the record that a GND number or IRI names as a certain match, or None if the text is neither."""
    if not (iri := iri_in(text)):
        return None
    if named_identifiers(text) and not index.known(iri):
        return None
    description = index.description(iri := index.resolve(iri) or iri)
    if description and description.is_split:
        reasons = [Reason("number"), Reason("split", doubt=CONTRADICTION)]
        entries = _read(index, [*description.split_into, iri])
        return MatchOutcome("review", [Scored(each, Verdict(CERTAIN, reasons)) for each in entries], reasons)
    return decided([Scored(each, Verdict(CERTAIN, [Reason("number")])) for each in _read(index, [iri])])


def _read(index: Index, iris: Iterable[str]) -> Iterator[RegisterEntry]:
    """Yield the entries of these IRIs, made from the records themselves, so that no person tables are needed."""
    for iri in iris:
        description, known = index.description(iri), index.known(iri)
        if description and known and (facts := facts_of(description)):
            yield RegisterEntry(0, iri, known.heading, facts)


def best_by_words(index: Index, text: str, sought: Sought, kinds: Container[str] | None) -> MatchOutcome:
    """Choose among the records that `find` gives. This needs no register, and also finds unfinished words."""
    years = [f"{text} {date.year}" for date in sought.life[:2] if date and date.year and words(text)]
    iris = {each.iri: None for asked in (*years, text) for each in search(index, asked, _CLOSE, lambda _: None)}
    entries = [each for each in _read(index, iris) if kinds is None or each.facts.kind in kinds]
    verdicts = (compare(sought, each.facts, lambda _: _USUAL_RARITY) or Verdict(0, []) for each in entries)
    return decided(map(Scored, entries, verdicts))


def best_for(register: Register, sought: Sought, only: Sequence[list[str]] = (), *, at_least: int = 0) -> MatchOutcome:
    """Search ever more loosely for a person, until there is a match. All candidates meet the condition `only`.

    If a name fits many records, at least `at_least` of them are compared.
    """
    scored: list[Scored] = []
    outcome = decided(scored)
    for entries, has_unread_namesakes in _stages(register, sought, only, at_least):
        scored += [Scored(x, verdict) for x in entries if (verdict := compare(sought, x.facts, register.rarity))]
        if (outcome := decided(scored, has_unread_namesakes=has_unread_namesakes)).status == "match":
            break
    best = [entry for entry, verdict in outcome.candidates[:2] if verdict.score >= _WORTH_COMPARING]
    if len(best) == 2 and look_like_one(register, *best):
        one, other = (number_of(each.iri) or each.heading or each.iri for each in best)
        return outcome._replace(reasons=[*outcome.reasons, Reason("duplicate", 0, one, other)])
    return outcome


def candidates_for(register: Register, sought: Sought) -> list[RegisterEntry]:
    """Return all records that are worth comparing with a person, from every stage of the search."""
    return [entry for entries, _ in _stages(register, sought, (), 0) for entry in entries]


def _stages(
    register: Register, sought: Sought, only: Sequence[list[str]], at_least: int
) -> Iterator[tuple[list[RegisterEntry], bool]]:
    """Yield the records that each stage of the search adds, and whether the whole name has more than were read."""
    identified = register.identified([*sought.identifiers, *sought.possible_identifiers])
    identified = [each for each in identified if not any(map(terms.terms_of(each.facts).isdisjoint, only))]
    seen = {each.record for each in identified}
    has_unread_namesakes = False
    for stage, conditions in enumerate(_conditions_by_stage(register, sought)):
        limit = max(_LOOSE if stage else _CLOSE, at_least)
        answers = [list(register.records([*each, *only], limit)) for each in conditions]
        has_unread_namesakes |= not stage and bool(answers) and all(len(each) == limit for each in answers)
        new = sorted({record for answer in answers for record in answer} - seen)
        seen.update(new)
        yield identified * (not stage) + (register.entries(new) if new else []), has_unread_namesakes


def decided(scored: Iterable[Scored], *, has_unread_namesakes: bool = False) -> MatchOutcome:
    """Rank the candidates, and decide between match, review and none. Unread namesakes rule out a match."""
    plausible = (each for each in scored if each.verdict.bits > _IMPLAUSIBLE or each.verdict.has("name"))
    ranked = sorted(plausible, key=lambda each: (-each.verdict.score, -each.verdict.bits, each.entry.iri))
    if not ranked:
        return MatchOutcome("none", [], [])
    best = ranked[0].verdict
    is_namesake = best.has("bare", "name") and not best.has("surname", "similar", "born differs", "died differs")
    if best.bits < WORTH_A_LOOK and not is_namesake:
        return MatchOutcome("none", ranked, best.reasons)
    # One word may be somebody's whole name, and somebody else's surname.
    bonus = PERSONAL_NAME_BITS * (not any(name.surname for name in ranked[0].entry.facts.names[:1]))
    close = (entry for entry, its in ranked[1:] if its.bits + bonus * its.has("bare") > best.bits - _LEAD)
    # An identifier of another record says that the name or the identifier is wrong.
    identified = (entry for entry, its in ranked[1:] if its.has("identifier") and not best.has("identifier"))
    if other := next(identified, None):
        return MatchOutcome(
            "review", ranked, [*best.reasons, Reason("other identified", found=other.heading or other.iri)]
        )
    if rival := next(close, None):
        return MatchOutcome("review", ranked, [*best.reasons, Reason("rival", found=rival.heading or rival.iri)])
    if best.is_sure and not has_unread_namesakes:
        return MatchOutcome("match", ranked, best.reasons)
    return MatchOutcome("review", ranked, best.reasons + [Reason("weak")] * (not best.doubt))


def _conditions_by_stage(register: Register, sought: Sought) -> Iterator[list[Condition]]:
    """Yield the index conditions of each stage: the whole name, then parts of it, then a typing error."""
    ends = [(letter, date) for letter, date in zip((terms.BORN, terms.DIED), sought.life, strict=False) if date]
    events = [[each] for each in ends]
    if sought.born_or_died and not ends:
        events = [[(terms.BORN, sought.born_or_died), (terms.DIED, sought.born_or_died)]]
    years = [[term for letter, date in each for term in _years(letter, date, 1)] for each in events]
    exact = [[term for letter, date in each for term in _years(letter, date, 0)] for each in events]
    days = [[terms.day_term(*end) for end in each] for each in events if each[0][1].day]
    details = [_entity_terms(*each) for each in (("place", sought.places), ("occupation", sought.occupations))]
    if (active := sought.life.active) and not events:
        details.append(terms.range_terms(terms.BORN, active.first - 90, active.last - 10))
    hints = _Hints(years, exact, days, [each for each in details if each])
    names = [_NameConditions(register, name, hints) for name in sought.readings]
    for stage in (_NameConditions.whole_name, _NameConditions.partial_name, _NameConditions.mistyped):
        yield [condition for name in names for condition in stage(name)]


def _years(letter: str, date: When, leeway: int) -> list[str]:
    return terms.range_terms(letter, date.first - leeway, date.last + leeway)


def _entity_terms(facet: str, entities: Sequence[Entity]) -> list[str]:
    found = [terms.FACT_WORD + word for each in entities for word in words(each.label) if len(word) > 2]
    return [*found, *(terms.facet_term(facet, each.number) for each in entities if each.number)][:20]


class _Hints(NamedTuple):
    """These conditions tell a person from namesakes. Each has a list of index terms for one event or fact."""

    near_years: Condition
    years: Condition
    days: Condition
    details: Condition


class _NameConditions:
    def __init__(self, register: Register, name: Parsed, hints: _Hints) -> None:
        self._register, self._hints, self._name = register, hints, name
        self._years, self._any_year = hints.near_years, [term for each in hints.near_years for term in each]
        cores = [word for word in name.words if word.is_core]
        full = [word for word in cores if len(word.text) > 1 and not word.written.endswith(".")] or cores
        self._words = sorted(full, key=self._count)
        self._initials = [[terms.INITIAL + word.key[0]] for word in cores if word not in full]
        others = [terms.KEY + word.key for word in name.words if word.role in ("number", "addition")]
        self._narrowing = [each for each in (self._any_year, *hints.details, others) if each]

    def _count(self, word: Word) -> int:
        return sum(map(self._register.count, self._terms(word)))

    def _terms(self, word: Word) -> list[str]:
        return [terms.KEY + key for key in (forms_of(word.key) if word.role == "forename" else [word.key])]

    def _narrowed(self, condition: Condition, estimate: int) -> list[Condition]:
        """Return the condition, after narrower ones with a year or place if many records meet it."""
        if estimate <= _LOOSE:
            return [condition] if estimate else []
        every = [[*condition, *self._narrowing]] if len(self._narrowing) > 1 else []
        return [*every, *([*condition, each] for each in self._narrowing), condition]

    def whole_name(self) -> list[Condition]:
        if not self._words:
            return []
        rarest = self._count(self._words[0])
        if rarest <= _LOOSE and self._words[0].role == "surname":
            return self._narrowed([self._terms(self._words[0])], rarest) + self._written_otherwise()
        whole = [*map(self._terms, self._words), *self._initials]
        return self._among_namesakes(whole) + self._narrowed(whole, rarest or 1) + self._written_otherwise()

    def _among_namesakes(self, whole: Condition) -> list[Condition]:
        """Return the narrowest conditions for a name that more persons have than are read."""
        if self._count(self._words[0]) <= _CLOSE or not any(self._register.records(whole, 1, _CLOSE)):
            return []
        _, years, days, details = self._hints
        spelt = [[terms.NAME_WORD + word.text] for word in self._words]
        narrower = [years + days + details, years + days, years + details, years, *([x] for x in years + days)]
        distinct = {str(each): each for each in (narrower[0] + spelt, *narrower, spelt) if each}
        return [whole + each for each in distinct.values()]

    def _written_otherwise(self) -> list[Condition]:
        """Return conditions for a surname that the record has in one word, or that was taken for a title."""
        found, given = self._name.words, [self._terms(word) for word in self._words if word.role == "forename"]
        ends = [at + 1 for at, word in enumerate(found) if word.role == "surname"]
        runs = [found[start:end] for end in ends for start in (end - 2, end - 3) if start >= 0]
        keys = [key_of("".join(word.text for word in run)) for run in runs]
        keys += [word.key for word in found[:1] if word.role == "title" and len(self._words) == 1]
        counts = {term: self._register.count(term) for term in (terms.KEY + key for key in keys)}
        others = given[:1] or [self._terms(word) for word in self._words if found[0].role == "title"]
        return [x for term, n in counts.items() for x in self._narrowed([[term], *others * (n > _LOOSE)], n)]

    def partial_name(self) -> list[Condition]:
        known = [word for word in self._words if self._count(word)]
        surnames = [word for word in known if word.role == "surname"][:2]
        conditions = []
        for one, other in combinations(known[:4], 2) if len(self._words) > 2 else ():
            if one in surnames or other in surnames or not surnames:
                conditions += self._narrowed([self._terms(one), self._terms(other)], self._count(one))
        for word in known[:3]:
            if word in surnames or self._count(word) <= _LOOSE:
                conditions += self._narrowed([[terms.KEY + word.key]], self._count(word))
            elif len(self._years) == 2:  # a ruler or saint, whose other names people write in many ways
                conditions.append([self._terms(word), *self._years])
            elif self._narrowing and not surnames:
                conditions.append([self._terms(word), self._narrowing[0]])
        return conditions

    def mistyped(self) -> list[Condition]:
        conditions = []
        for word in self._words[:2]:
            if 3 <= len(word.key) <= 30 and (word.role == "surname" or not self._count(word)):
                near = self._register.known(terms.KEY + key for key in one_error_from(word.key))[:_CLOSE]
                others = [self._terms(other) for other in self._words if other is not word and self._count(other)]
                conditions += [[near, *others[:1], self._any_year]] * bool(self._years) + [[near, *others[:1]]]
        return conditions
