"""This module finds pairs of records that may describe one person.

Records are sorted into blocks by several keys, and each is compared with its next few neighbours in a block. So the
work grows with the number of records, however common a name is.
"""

import json
import sqlite3
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, islice, product

from gndgraph.formats.rdf.terms import is_blank
from gndgraph.identifiers import number_of
from gndgraph.matching.dates import When
from gndgraph.matching.facts import OTHER_IDENTITY, Facts
from gndgraph.matching.likeness import Rarity
from gndgraph.matching.name_parsing import parsed
from gndgraph.matching.reasons import Reason
from gndgraph.matching.register import Register, RegisterEntry
from gndgraph.matching.scorer import Sought, Verdict, compare
from gndgraph.networks.links import IDENTITY_LINKS
from gndgraph.runtime import passes
from gndgraph.runtime.progress import Progress, counted, unwatched
from gndgraph.store.index import Index

MIN_SCORE = 80
_NEIGHBOURS, _NAMES_IN_BLOCKS, _MOST_YEARS_BETWEEN = 10, 6, 12
_CLEAR, _RARE_NAME = 19.5, 22
_DIFFERENT_NAMES = ("further", "similar", "initial")
_CONTRADICTIONS = ("born differs", "died differs", "time differs", "gender differs")
_DATES = ("born", "born day", "born near", "died", "died day", "died near")


@dataclass(frozen=True, slots=True)
class Duplicate:
    """A duplicate is a pair of records that may be one person. A draft has no `id`, so the IRIs are given too."""

    id: str | None
    heading: str | None
    other_id: str | None
    other_heading: str | None
    score: int
    reasons: tuple[str, ...]
    iri: str
    other_iri: str
    summary: str = ""
    """The summaries have each record's dates, occupations and places."""
    other_summary: str = ""
    decision: str | None = None
    note: str | None = None


def duplicates_in(
    register: Register, min_score: int = MIN_SCORE, language: str = "en", progress: Progress = unwatched
) -> Iterator[Duplicate]:
    """Yield the likely duplicates of a register, best first. Blocks and pairs are held in a temporary file."""
    with closing(sqlite3.connect("", check_same_thread=False)) as db:
        db.execute("CREATE TABLE blocks (block, year, name, record)")
        db.execute("CREATE TABLE pairs (one, other)")
        db.execute("CREATE TABLE found (score, bits, pair)")
        everybody = counted(progress, passes.BLOCKING, register.everybody(), lambda: register.total([]))
        rows = ((*block, record) for record, facts in everybody for block in _blocks(facts))
        db.executemany("INSERT INTO blocks VALUES (?, ?, ?, ?)", rows)
        blocks = db.execute("SELECT block, year, record FROM blocks ORDER BY block, year, name, record")
        db.executemany("INSERT INTO pairs VALUES (?, ?)", _neighbours(blocks))
        distinct = "SELECT DISTINCT one, other FROM pairs ORDER BY one, other"
        total = f"SELECT count(*) FROM ({distinct})"
        pairs = counted(progress, passes.JUDGING, db.execute(distinct), lambda: db.execute(total).fetchone()[0])
        db.executemany("INSERT INTO found VALUES (?, ?, ?)", _judged(register, pairs, min_score, language))
        for (pair,) in db.execute("SELECT pair FROM found ORDER BY score DESC, bits DESC, pair"):
            values = json.loads(pair)
            yield replace(Duplicate(*values), reasons=tuple(values[5]))


def _blocks(facts: Facts) -> set[tuple[str, int | None, str]]:
    """Return the key of each block that a person belongs to, with the year and name by which the block is sorted."""
    born, died, _ = facts.life
    year = (born.first + born.last) // 2 if born else None
    blocks = set()
    for name in islice(facts.names, _NAMES_IN_BLOCKS * (facts.kind != "undifferentiated")):
        read = parsed(name).words
        surnames = [word.key for word in read if word.role == "surname"]
        forenames = [word.key for word in read if word.role == "forename"]
        main = (surnames or forenames)[:2]
        # Sorted, the two words also meet where one record has taken the forename for the surname.
        keys = [" ".join(sorted(pair)) for pair in product(surnames[:2], forenames[:3])] or [" ".join(main)]
        keys += [f"{each} *{year}" for each in main if born] + [f"{each} +{died.last}" for each in main if died]
        if born and born.day:
            keys += [f"{each} *{born.day}.{born.month}." for each in main]
        if born and forenames and (born.day or died):  # a typing error in the surname
            keys.append(f"{forenames[0]} *{year} {f'{born.month} {born.day}' if born.day else died and died.last}")
        blocks |= {(key, year, " ".join(surnames + forenames)) for key in keys if key}
    return blocks | {(str(each), None, "") for each in facts.identifiers}


def _neighbours(rows: Iterator[tuple[str, int | None, int]]) -> Iterator[tuple[int, int]]:
    for _, block in groupby(rows, key=lambda row: row[0]):
        before: deque[tuple[int | None, int]] = deque(maxlen=_NEIGHBOURS)
        for _, year, record in block:
            for its_year, other in before:
                if other != record and (year is None or its_year is None or year - its_year <= _MOST_YEARS_BETWEEN):
                    yield min(record, other), max(record, other)
            before.append((year, record))


def _judged(
    register: Register, pairs: Iterator[tuple[int, int]], min_score: int, language: str
) -> Iterator[tuple[int, float, str]]:
    entry = lru_cache(maxsize=4096)(lambda record: register.entries([record])[0])
    for records in pairs:
        one, other = sorted(map(entry, records), key=lambda each: each.iri)
        verdict = as_duplicates(one.facts, other.facts, register.rarity)
        if verdict and (score := pair_score(verdict)) >= min_score and not are_linked(register.index, one, other):
            reasons = [reason.text(language) for reason in verdict.reasons]
            ends = (number_of(one.iri), one.heading, number_of(other.iri), other.heading)
            values = [*ends, score, reasons, one.iri, other.iri, one.facts.summary, other.facts.summary]
            yield score, verdict.bits, json.dumps(values)


def as_duplicates(one: Facts, other: Facts, rarity: Rarity) -> Verdict | None:
    """Compare two records, or return None if a cataloguer has distinguished them by day, numbering or kind."""
    if (one.kind == "family") != (other.kind == "family") or "undifferentiated" in (one.kind, other.kind):
        return None
    if one.is_split or other.is_split:
        return None
    one, other = (each._replace(names=[x for x in each.names if x.rank != OTHER_IDENTITY]) for each in (one, other))
    if any(_are_other_days(*pair) for pair in zip(one.life[:2], other.life[:2], strict=True)):
        return None
    genders = {one.gender, other.gender} - {""}
    if len(genders) > 1:
        one, other = (each._replace(gender="") for each in (one, other))
    verdicts = [compare(Sought.like(one), other, rarity), compare(Sought.like(other), one, rarity)]
    if not (found := [each for each in verdicts if each]):
        return None
    # Each preferred name is compared with all names of the other record, so a variant name fits only one way.
    by_variant = [each for each in found if each.has("variant")]
    best = max(by_variant or found[:1], key=lambda each: each.bits)
    if any(each.has("numbering") for each in found) or best.has(*_CONTRADICTIONS):
        return None
    if len(genders) > 1:  # with the same name and date, one of the two codes is a slip
        if best.has(*_DIFFERENT_NAMES, "bare", "forename") or not best.has(*_DATES):
            return None
        best = Verdict(best.bits - 4, [*best.reasons, Reason("gender differs", -4)])
    own, its = one.names[0], other.names[0]
    if own.addition != its.addition and not (own.forename and own.surname):  # Plato and Plato Comicus; two families
        return best._replace(reasons=[*best.reasons, Reason("further", 0, own.addition or its.addition)])
    return best


def _are_other_days(one: When | None, other: When | None) -> bool:
    """Return whether two exact dates differ by more than a slip in the year, or than day and month swapped."""
    if not (one and other and one.day and other.day) or one.is_new_year or other.is_new_year:
        return False
    return (one.month, one.day) != (other.month, other.day) and one[1:] != (*other[1:3], other.day, other.month)


def pair_score(verdict: Verdict) -> int:
    """Return a pair's score. Namesakes reach `MIN_SCORE` only by a date, or a name that is rare or confirmed."""
    is_same_name = not verdict.has(*_DIFFERENT_NAMES, "variant", "occupation differs", "place differs")
    is_special = verdict.bits >= _RARE_NAME or verdict.has("place", "occupation")
    is_confirmed = verdict.has(*_DATES, "identifier") or (is_same_name and is_special)
    # Among many records, a year is often shared by chance. So a narrow verdict needs the very name and date.
    is_clear = verdict.bits >= _CLEAR or (is_same_name and verdict.has("born", "born day", "died", "died day"))
    if is_confirmed and is_clear and not verdict.has("forename"):
        return verdict.score
    return min(verdict.score, 50 + verdict.score * (MIN_SCORE - 51) // 100)


def look_like_one(register: Register, one: RegisterEntry, other: RegisterEntry) -> bool:
    verdict = as_duplicates(one.facts, other.facts, register.rarity)
    return bool(verdict and pair_score(verdict) >= MIN_SCORE and not are_linked(register.index, one, other))


def are_linked(index: Index, one: RegisterEntry, other: RegisterEntry) -> bool:
    """Return whether two records link each other, even by name alone, or are identities of one person."""
    identities = []
    for own, its in ((one, other), (other, one)):
        links = [link for _, link in index.links(own.iri)]
        ends = {(index.resolve(end) or end, link) for link in links for end in (link.subject, link.object)}
        if any(end == its.iri or (is_blank(end) and link.label == its.heading) for end, link in ends):
            return True
        identities.append({end for end, link in ends if link.property in IDENTITY_LINKS})
    return not identities[0].isdisjoint(identities[1]) and "pseudonym" in one.facts.kind + other.facts.kind
