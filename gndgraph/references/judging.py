"""This module gives each mention its status, and says how it can be repaired."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import Any, NamedTuple

from gndgraph.identifiers import has_valid_check_digit, number_of, parse_number
from gndgraph.matching.dates import When, life_in
from gndgraph.matching.facts import Facts, Name
from gndgraph.matching.matcher import Scored
from gndgraph.matching.scorer import compare
from gndgraph.messages import Message, joined
from gndgraph.references.authority import USUAL_RARITY, Authority, Target
from gndgraph.references.conflicts import conflict, is_plausible, sought_of
from gndgraph.references.headings import is_same_heading
from gndgraph.references.model import Letter, Mention, Repair
from gndgraph.references.results import Status

_CANDIDATES, _DETAILS = 5, 3
_UNLINKED = Message("references.unlinked")
_PLAIN_YEARS = re.compile(r"(?:v?\d+)?-(?:v?\d+)?")
_OTHER_SCRIPT = re.compile("[\\u0370-\\u1cff\\u1f00-\\u1fff\\u2e80-\\ud7ff]")
_CALENDARS = timedelta(days=14)
"""The Julian calendar is up to 13 days behind, and a record does not say which calendar it follows."""


class Judgement(NamedTuple):
    status: Status
    number: str | None = None
    heading: str | None = None
    message: str = ""
    repair: Repair | None = None
    candidates: tuple[dict[str, Any], ...] = ()


class Judge:
    """A judge without an authority sees only what is wrong with the number itself."""

    def __init__(self, authority: Authority | None) -> None:
        self._authority = authority
        self.judged = lru_cache(maxsize=1 << 14)(self._judged)

    def _judged(self, mention: Mention) -> Judgement | None:
        """Return None for a name that has neither a number nor candidates."""
        number = mention.number
        if mention.letter:
            return self._in_letter(mention, mention.letter)
        if not mention.written:
            candidates = self._candidates(mention)
            return Judgement("unlinked", message=_UNLINKED, candidates=candidates) if candidates else None
        if not has_valid_check_digit(number):
            id = "references.wrong-check-digit" if parse_number(number) else "references.wrong-form"
            return Judgement("invalid", message=Message(id), candidates=self._candidates(mention))
        target = self._authority.target(number) if self._authority else None
        if not target or target.fate == "unknown":
            return self._without_record(mention, target)
        if target.fate == "live":
            return self._with_record(mention, target)
        message: str = Message(f"references.fate-{target.fate}")
        if target.number != number:
            message = joined([Message("references.merged", number=target.number), message])
        candidates = (
            self._listed(mention, target.successors) if target.fate == "split" else self._candidates(mention, target)
        )
        is_gone = target.fate == "deleted"
        return Judgement(target.fate, None if is_gone else target.number, target.heading, message, None, candidates)

    def _in_letter(self, mention: Mention, letter: Letter) -> Judgement | None:
        """The name is judged once for all of a person's letters, and only the date for each."""
        undated = mention._replace(letter=None)
        if not (judgement := self.judged(undated)) or not self._authority:
            return judgement
        target, candidates = self._authority.target, judgement.candidates
        person = target(mention.number) if judgement.status in ("ok", "misspelt", "retired") else None
        if person and (reason := _impossible(letter, person)):
            judgement = Judgement("impossible-date", person.number, person.heading, reason)
            candidates = self._candidates(undated, person)
        alive = tuple(each for each in candidates if not _impossible(letter, target(each["id"])))
        return judgement._replace(candidates=alive) if alive or mention.written else None

    def _without_record(self, mention: Mention, target: Target | None) -> Judgement:
        number = target.number if target else mention.number
        if number != mention.number:
            return Judgement("retired", number, None, Message("references.merged", number=number), Repair(number))
        if "-" in number:
            return Judgement("doubtful", number, None, Message("references.hyphen"), None, self._candidates(mention))
        if mention.is_misspelt:
            return Judgement("misspelt", number, None, Message("references.misspelt"), Repair(number))
        if not target:
            return Judgement("unchecked", number)
        return Judgement("unknown", number, None, Message("references.unknown"), None, self._candidates(mention))

    def _with_record(self, mention: Mention, target: Target) -> Judgement:
        number, heading = target.number, target.heading
        is_current = mention.setting == "heading" and _is_current(mention, target)
        rivals = self._rivals(mention, target) if mention.other_numbers else ()
        if rivals and mention.setting == "heading":
            message = Message("references.two-persons", number=rivals[0])
            return Judgement("conflict", number, heading, message, None, self._listed(mention, (number, *rivals)))
        # A name with several numbers, such as "the brothers Grimm", is nobody's own.
        if mention.forms and not rivals and not is_current:
            others = cache(lambda: self._others(mention, target))
            if reason := conflict(mention, target, others):
                return Judgement("conflict", number, heading, reason, None, _as_candidates(others()))
        is_stale = mention.setting == "heading" and not is_current and bool(mention.name and heading)
        if number != mention.number:
            message = Message("references.merged", number=number)
            return Judgement("retired", number, heading, message, _repair(mention, target, is_stale))
        if mention.is_misspelt:
            message = Message("references.misspelt")
            return Judgement("misspelt", number, heading, message, _repair(mention, target, is_stale))
        if not is_stale:
            return self._in_order(mention, target)
        if (repair := _repair(mention, target, is_stale)).heading:
            return Judgement("stale", number, heading, Message("references.stale"), repair)
        id = "references.source-is-older" if target.authorized else "references.heading-without-parts"
        return Judgement("stale", number, heading, Message(id))

    def _in_order(self, mention: Mention, target: Target) -> Judgement:
        if self._authority and mention.is_subject and not target.is_basic_heading:
            numbers = dict.fromkeys(number for number, _ in target.identities if number)
            if basic := [each for each in numbers if self._authority.target(each).is_basic_heading]:
                message = Message("references.not-basic-heading")
                return Judgement("ok", target.number, target.heading, message, None, self._listed(mention, basic))
        return Judgement("ok", target.number, target.heading)

    def chosen(self, mention: Mention, judgement: Judgement, number: str) -> Judgement:
        """Return the judgement after the user has decided which record is meant."""
        target = self._authority.target(number) if self._authority else None
        if not has_valid_check_digit(number) or (target and target.fate in ("deleted", "not-a-person")):
            message = joined([judgement.message, Message("references.unusable-decision", number=number)])
            return judgement._replace(message=message, repair=None)
        # A decision for a name reaches all letters of its file, of which some may be a namesake's.
        if target and mention.letter and not mention.written and (reason := _impossible(mention.letter, target)):
            message = joined([judgement.message, Message("references.decision-for-namesake", number=number), reason])
            return judgement._replace(message=message)
        repair = Repair(target.number if target else number)
        if target and target.fate == "live" and mention.setting == "heading":
            repair = _repair(mention, target, not _is_current(mention, target))
        is_needed = repair != Repair(mention.number) or mention.is_misspelt
        return judgement._replace(
            number=repair.number, heading=target.heading if target else None, repair=repair if is_needed else None
        )

    def _rivals(self, mention: Mention, target: Target) -> tuple[str, ...]:
        """Return the other persons that the further numbers of the same field lead to."""
        assert self._authority
        others = (self._authority.target(each) for each in mention.other_numbers if has_valid_check_digit(each))
        return tuple(each.number for each in others if each.number != target.number and each.fate == "live")

    def _others(self, mention: Mention, target: Target | None) -> list[Scored]:
        """Return the other persons whom the name may mean, best first."""
        if not (self._authority and mention.forms):
            return []
        if isinstance(form := mention.forms[0], Name) and not self._authority.may_have(form.surname):
            return []
        sought = sought_of(mention._replace(forms=mention.forms[:1]))
        found = self._authority.candidates(sought, str(mention.forms[0]), is_heading=mention.setting == "heading")
        return [
            each
            for each in found
            if is_plausible(sought, each.verdict)
            if (number := number_of(each.entry.iri)) and number != (target and target.number)
            if self._authority.target(number).fate == "live"
        ]

    def _candidates(self, mention: Mention, target: Target | None = None) -> tuple[dict[str, Any], ...]:
        return _as_candidates(self._others(mention, target))

    def _listed(self, mention: Mention, numbers: Iterable[str]) -> tuple[dict[str, Any], ...]:
        """Return these records as candidates, first the one that fits the mention best."""
        assert self._authority
        listed: list[dict[str, Any]] = []
        for each in map(self._authority.target, numbers):
            is_comparable = mention.forms and each.fate == "live"
            verdict = compare(sought_of(mention), each.facts, lambda _: USUAL_RARITY) if is_comparable else None
            facts = each.facts if each.fate == "live" else None
            listed.append(_candidate(each.number, each.heading, verdict.score if verdict else 0, facts))
        return tuple(sorted(listed, key=lambda each: -each["score"]))


def _as_candidates(found: list[Scored]) -> tuple[dict[str, Any], ...]:
    best = found[:_CANDIDATES]
    return tuple(_candidate(number_of(entry.iri), entry.heading, its.score, entry.facts) for entry, its in best)


def _candidate(number: str | None, heading: str | None, score: int, facts: Facts | None) -> dict[str, Any]:
    details = (*facts.occupations[:_DETAILS], *facts.places[:_DETAILS]) if facts else ()
    summary = ", ".join(each.label for each in details if each.label)
    return {"id": number, "heading": heading, "score": score, "summary": summary}


def _is_current(mention: Mention, target: Target) -> bool:
    """Return whether a title has the record's heading, as far as the source can tell."""
    if is_same_heading(mention.name, heading := target.heading or ""):
        return True
    if _OTHER_SCRIPT.match(mention.name) and not _OTHER_SCRIPT.match(heading):
        return True  # the title has the name in its original script
    years = mention.life if isinstance(mention.life, str) else ""
    if target.kind != "family" and (not years or _PLAIN_YEARS.fullmatch(years)):
        return False
    name = mention.name.removesuffix(years)
    if target.kind == "family":  # the DNB's titles add a family's dates, although they are no part of its heading
        return is_same_heading(name, heading)
    # The DNB's RDF words a vague date otherwise than its records do, or leaves it out.
    if target.description.has_catalogue_layer or not (its := target.authorized):
        return False
    is_same_time = not its.years or re.findall(r"\d+", its.years) == re.findall(r"\d+", years)
    return is_same_time and is_same_heading(name, heading.removesuffix(its.years))


def _repair(mention: Mention, target: Target, renews_heading: bool) -> Repair:
    heading = target.authorized if renews_heading else None
    if heading and heading.years[-1:] in ("", "-") and isinstance(mention.life, str):
        # A copy of the GND from before a death must not take the year of that death out of a title.
        died, modified = life_in(mention.life).died, target.description.modified[:4]
        if died and modified.isdigit() and died.first >= int(modified):
            heading = None
    return Repair(target.number, heading)


def _impossible(letter: Letter, target: Target) -> str | None:
    if target.fate != "live" or target.kind != "person":
        return None
    born, died, _ = target.facts.life
    if born and letter.latest and _is_before(letter.latest, born):
        return Message("references.before-birth", date=letter.latest.text, born=born.text)
    if died and letter.earliest and letter.is_writer and _is_before(died, letter.earliest):
        return Message("references.after-death", date=letter.earliest.text, died=died.text)
    return None


def _is_before(one: When, other: When) -> bool:
    """Return whether one time ends before the other begins, in whichever calendar each is given."""
    try:
        end = date(one.last, one.month or 12, 1) + timedelta(days=(one.day or 31) - 1)
        start = date(other.first, other.month or 1, 1) + timedelta(days=(other.day or 1) - 1)
    except ValueError:  # it is a year before Christ
        return one.last < other.first
    has_days = one.day or other.day
    return end + (_CALENDARS if has_days and one.last < 1924 else timedelta()) < start
