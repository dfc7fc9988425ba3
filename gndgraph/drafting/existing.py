"""This module finds the rows whose person has a record already, or stands in an earlier row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from gndgraph.drafting.entries import Entry
from gndgraph.drafting.records import access_point
from gndgraph.drafting.vocabulary import term
from gndgraph.identifiers import DRAFT_BASE, has_valid_check_digit, iri_of, number_of, parse_number
from gndgraph.mapping.record import describe
from gndgraph.matching.duplicates import MIN_SCORE, as_duplicates, pair_score
from gndgraph.matching.facts import OTHER_IDENTITY, Facts, facts_of
from gndgraph.matching.matcher import MatchOutcome, best_for, decided
from gndgraph.matching.name_parsing import parsed
from gndgraph.matching.register import Register
from gndgraph.matching.scorer import WORTH_A_LOOK, Sought, Verdict
from gndgraph.matching.spelling import key_of, plain_letters
from gndgraph.messages import Message

_CANDIDATES, _NAMES_ASKED, _NEIGHBOURS, _USUAL_RARITY, _CLOSE_SCORE = 5, 4, 6, 10, 70


def comparable(entry: Entry) -> Facts:
    """Return the facts of a draft in the form that the scorer compares."""
    facts = facts_of(describe(entry.record, DRAFT_BASE, {}))
    assert facts
    return facts


def take_given_number(entry: Entry, register: Register | None) -> None:
    """Mark a row as existing if a decision or its own column names the record."""
    written = (entry.decision and entry.decision.number) or entry.facts.one("number")
    if not written or entry.is_decided_new:
        return
    number = parse_number(written)
    if "://" not in written and not (number and has_valid_check_digit(number)):
        entry.reasoning.ask(Message("drafting.no-gnd-number", text=written))
        return
    iri = iri_of(number) if number else written
    iri = (register and register.index.resolve(iri)) or iri
    known = register.index.known(iri) if register else None
    if known and known.status != "live":
        entry.reasoning.ask(Message("drafting.number-deleted", number=written))
        return
    entry.existing = iri, known.heading if known else None


def match(entry: Entry, facts: Facts, register: Register) -> None:
    """Mark a row as existing, or ask about the records that it may repeat."""
    sought = Sought.like(facts)
    outcome, is_by_variant = _outcome(register, sought, facts), False
    # A variant may be as short as "Müller, A.", so only a sure match of one counts, and only as a question.
    for name in facts.names[1:_NAMES_ASKED]:
        if outcome.status != "match" and name.rank != OTHER_IDENTITY:
            other = _outcome(register, replace(sought, names=[parsed(name)]), facts)
            outcome, is_by_variant = (other, True) if other.status == "match" else (outcome, False)
    entry.candidates = [each for each in outcome.candidates if _is_worth_asking(each.verdict)][:_CANDIDATES]
    if not entry.candidates or entry.is_decided_new:
        return
    best = entry.candidates[0].entry
    # A pseudonym and its bearer have a record each, so the one does not stand for the other.
    is_other_identity = "pseudonym" in facts.kind + best.facts.kind and not entry.candidates[0].verdict.has("name")
    is_unplaced = (
        entry.is_family and best.heading != access_point(entry.record) and not _places(facts) & _places(best.facts)
    )
    is_doubtful = is_by_variant or is_other_identity or is_unplaced or _may_be_namesake(entry)
    if outcome.status == "match" and not is_doubtful:
        entry.existing = best.iri, best.heading
    else:
        number = number_of(best.iri) or best.iri
        entry.reasoning.ask(Message("drafting.may-exist", heading=best.heading or "", number=number))


def _may_be_namesake(entry: Entry) -> bool:
    """Return whether only an initial or a common name speaks for the first candidate, and no date does."""
    verdict = entry.candidates[0].verdict
    if verdict.has("identifier", "born", "born day", "died", "died day"):
        return False
    is_common = term(entry.record.preferred_names[0].surname, "CommonSurname")
    return verdict.has("initial") or bool(is_common and not verdict.has("occupation", "place"))


def _is_worth_asking(verdict: Verdict) -> bool:
    """Return whether a record may be the row's person. Among millions, each name has a distant likeness to some."""
    if verdict.is_sure or verdict.bits < WORTH_A_LOOK:
        return verdict.is_sure
    if verdict.has("forename", "family"):
        return verdict.has("born", "born day") and verdict.has("died", "died day")
    has_date = verdict.has("born", "born day", "died", "died day")
    return verdict.has("name") or has_date or (verdict.score >= _CLOSE_SCORE and not verdict.has("similar"))


def _outcome(register: Register, sought: Sought, facts: Facts) -> MatchOutcome:
    outcome = best_for(register, sought)
    others = [each for each in outcome.candidates if _may_be(each.entry.facts, facts)]
    return outcome if len(others) == len(outcome.candidates) else decided(others)


def _may_be(record: Facts, row: Facts) -> bool:
    """Return False for a name record, and for a family of another place."""
    is_elsewhere = row.kind == "family" and _places(row) and _places(record) and not _places(row) & _places(record)
    return record.kind != "undifferentiated" and not is_elsewhere


def _places(facts: Facts) -> set[str]:
    return {plain_letters(place.label) for place in facts.places if place.label}


def notice_twins(facts: dict[Entry, Facts], related: set[frozenset[Entry]]) -> None:
    """Ask about each row that may describe the person of an earlier one. `related` rows are two persons."""
    for earlier, later in _neighbours(facts):
        if (
            frozenset((earlier, later)) not in related
            and not later.is_decided_new
            and _are_twins(earlier, later, facts)
        ):
            later.reasoning.ask(
                Message("drafting.same-as-row", line=earlier.line, heading=access_point(earlier.record))
            )
            earlier.reasoning.remark(Message("drafting.repeated-in-row", line=later.line))
    by_record: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in facts:
        if entry.existing:
            by_record[entry.existing[0]].append(entry)
            entry.reasoning.remarks.clear()  # they were about a record that is not written
    for first, *others in by_record.values():
        for entry in others:
            entry.reasoning.remark(Message("drafting.same-record-as-row", line=first.line))


def _neighbours(facts: dict[Entry, Facts]) -> Iterator[tuple[Entry, Entry]]:
    """Yield pairs of rows with like names. Each row meets only a few, however common its name is."""
    blocks: defaultdict[tuple[str, str], dict[Entry, None]] = defaultdict(dict)
    for entry, its in facts.items():
        if entry.existing or entry.is_family:
            continue
        for name in its.names[:_NAMES_ASKED]:
            main, rest = (name.surname, name.forename) if name.surname else (name.forename.partition(" ")[0], "")
            blocks[key_of(plain_letters(main).replace(" ", "")), key_of(plain_letters(rest))[:1]][entry] = None
    pairs: dict[tuple[Entry, Entry], None] = {}
    for block in blocks.values():
        for order in (lambda x: x.record.life_years, lambda x: x.record.preferred_names[0].label):
            entries = sorted(block, key=order)
            for at, one in enumerate(entries):
                for other in entries[at + 1 : at + _NEIGHBOURS]:
                    pairs[(one, other) if one.line < other.line else (other, one)] = None
    return iter(sorted(pairs, key=lambda pair: (pair[1].line, pair[0].line)))


def _are_twins(one: Entry, other: Entry, facts: dict[Entry, Facts]) -> bool:
    if access_point(one.record) == access_point(other.record) and one.record.life_years:
        return True
    if not (verdict := as_duplicates(facts[one], facts[other], lambda _: _USUAL_RARITY)):
        return False
    is_namesake = verdict.has("name") and not verdict.doubt and not verdict.has("further", "forename")
    return is_namesake or pair_score(verdict) >= MIN_SCORE
