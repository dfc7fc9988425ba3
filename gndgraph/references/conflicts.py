"""This module decides whether a name and its years belong to somebody else than the person whom the number names.

The scorer of `match` says how the two differ. What a difference means depends on who wrote the name. A catalogue has
copied a heading, which a repair will overwrite, so there something has to show that the person is the same. An
edition names a person freely, so there something has to show that the person is another.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from gndgraph.matching.dates import Life, When, life_in
from gndgraph.matching.facts import OTHER_IDENTITY, Facts, Name
from gndgraph.matching.likeness import forms_of
from gndgraph.matching.matcher import Scored, sought_by
from gndgraph.matching.name_parsing import Parsed, Word, genders, is_known_forename, parsed, vocabulary
from gndgraph.matching.reasons import CONTRADICTION, Reason
from gndgraph.matching.scorer import Sought, Verdict, compare
from gndgraph.matching.spelling import key_of, pieces
from gndgraph.messages import Message
from gndgraph.references.authority import USUAL_RARITY, Target
from gndgraph.references.model import Mention

Others = Callable[[], list[Scored]]

_LATIN = re.compile(r"[A-Za-zÀ-ɏ]{2}")
_POSSESSIVE = re.compile(r"\w['’]s\b")
_NO_NAME = re.compile(
    r"(?i)unbekannt|unknown|anonym|\bN\. ?N\."
    r"|\A(?:(?:[dms]ein|ihr|unser|euer|eur|dies|lieb|verehrt|hochverehrt|te?h?euer)(?:e[mnrs]?|ste[nr]?)?|de[mnrs]|die"
    r"|the|my|your|his|her|our|dear|mon|ma|votre|sa|ch[eè]re?|(?:Se|Sr|Ew)\.) "
)
"""Such words name nobody, or start a phrase such as "Seine Majestät" or "Lieber Freund"."""
_OFFICE = re.compile(r"(?i)(?:rätin|kanzler(?:in)?|ische[mnrs]?)\Z")
"""A word that ends like this is no forename, as in "Rätin Goethe" or "Preußischer Gesandter"."""
_LATER_YEARS = re.compile(r", \d+-\d*|(?<=-)\d+")
_YOUNGEST_IN_OFFICE = 15
_DIFFERENCES = ("forename", "surname", "numbering")


def sought_of(mention: Mention) -> Sought:
    """Return the person whom a mention with at least one form of a name asks for."""
    life = life_in(mention.life) if isinstance(mention.life, str) else mention.life
    if isinstance(first := mention.forms[0], Name):
        name = parsed(first)
        is_family = any(word.text in vocabulary("FamilyType") for word in name.words if not word.is_core)
        return Sought([name], life, is_family=is_family)
    sought = sought_by(first, life)
    return replace(sought, names=[*sought.names, *(sought_by(str(form), life).names[0] for form in mention.forms[1:])])


def is_plausible(sought: Sought, verdict: Verdict) -> bool:
    """Return whether a candidate is worth the user's look. Most names in a file are of persons whom the GND lacks."""
    if verdict.doubt == CONTRADICTION or (verdict.doubt and _difference(verdict)) or verdict.has("time differs"):
        return False
    has_year = any(each.code.startswith(("born", "died")) and each.bits > 0 for each in verdict.reasons)
    if verdict.has("bare"):
        is_one_word = sum(word.is_core for word in sought.names[0].words) == 1
        return has_year or (is_one_word and not verdict.has("spelling", "similar", "variant", "further"))
    doubts = sum(map(verdict.has, ("spelling", "similar", "further", "order", "initial", "variant")))
    return verdict.score >= 50 and (has_year or doubts + verdict.has("similar") < 3)


def conflict(mention: Mention, target: Target, others: Others) -> str | None:
    """Return why the mention means somebody else, or None. `others` gives the other records that it may mean."""
    if not mention.forms or _has_only_fewer_years(mention, target.heading or "") or not target.facts.names:
        return None
    sought, facts = sought_of(mention), target.facts
    dates = _dates(sought.life, facts)
    agreeing = sum(each.code.startswith(("born", "died")) and each.bits > 2 for each in dates)
    wrong = next((each for each in dates if each.doubt == CONTRADICTION), None)
    if mention.setting != "heading" and _is_within(sought.life, facts.life):  # they may be years in office
        wrong = None
    if mention.setting == "heading":
        differs = _is_another_heading(mention, sought, facts, agreeing=0 if wrong else agreeing)
    else:
        facts = _with_identities(facts, target)
        differs = all(
            _is_another(name, str(form), facts, others, agreeing=agreeing, is_running_text=mention.setting == "text")
            for name, form in zip(sought.names, mention.forms, strict=True)
        )
    if differs:
        return Message("references.other-name")
    return (
        Message("references.other-years", years=wrong.asked, its_years=wrong.found) if wrong and not agreeing else None
    )


def _is_another_heading(mention: Mention, sought: Sought, facts: Facts, *, agreeing: int) -> bool:
    """Return whether nothing shows that a heading is this person's. `agreeing` counts the years that are the same."""
    written, preferred = mention.forms[0], facts.names[0]
    assert isinstance(written, Name)
    is_of_other_kind = bool(written.surname and written.forename) if facts.kind == "family" else sought.is_family
    is_preferred = preferred.surname and (written.surname, written.forename) == (preferred.surname, preferred.forename)
    return is_of_other_kind or not (is_preferred or _is_same(sought.names[0], facts, agreeing=agreeing))


def _has_only_fewer_years(mention: Mention, heading: str) -> bool:
    """Return whether a heading lacks only the years, or that of death. Most stale ones do, and need no scorer."""
    if mention.setting != "heading" or not heading.startswith(mention.name):
        return False
    return bool(_LATER_YEARS.fullmatch(heading, len(mention.name))) and (not mention.life or mention.name.endswith("-"))


def _verdict(name: Parsed, facts: Facts) -> Verdict | None:
    """Compare the names alone. A variant that is a bare surname would hide that the forenames differ."""
    if facts.names[0].forename and any(word.role == "forename" for word in name.words):
        facts = facts._replace(names=[each for each in facts.names if each.forename])
    return compare(Sought([name], is_family=facts.kind == "family"), facts, lambda _: USUAL_RARITY)


def _dates(life: Life, facts: Facts) -> list[Reason]:
    """Compare the years alone, by asking for the record's own name."""
    if not any(life):
        return []
    life = Life(*map(_as_meant, life, facts.life))
    sought = Sought([parsed(facts.names[0])], life)
    verdict = compare(sought, facts._replace(names=facts.names[:1]), lambda _: USUAL_RARITY)
    return [each for each in verdict.reasons if each.code.startswith(("born", "died", "time"))] if verdict else []


def _is_within(span: Life, life: Life) -> bool:
    if not (span.born and span.died and life.born and life.died):
        return False
    return life.born.last + _YOUNGEST_IN_OFFICE <= span.born.first and span.died.last <= life.died.last


def _as_meant(written: When | None, recorded: When | None) -> When | None:
    """People leave out the sign of a year before Christ, and spreadsheets the century."""
    if not (written and recorded and 0 < written.last < 1000):
        return written
    if recorded.last < 0:
        return written._replace(first=-written.last, last=-written.first)
    return None if written.last < 100 and recorded.first > 1000 else written


def _difference(verdict: Verdict) -> Reason | None:
    return next((each for each in verdict.reasons if each.code in _DIFFERENCES), None)


def _is_same(name: Parsed, facts: Facts, *, agreeing: int) -> bool:
    """Return whether a heading is an earlier or another form of the record's. Years alone never show that."""
    cores, has_year = [word for word in name.words if word.is_core], agreeing > 0
    if not (verdict := _verdict(name, facts)):
        # A marriage changes the surname, and leaves the forename and the year of birth.
        # A man rarely changes his, so for him a shared forename is not enough to overwrite the heading.
        is_man = _gender(parsed(facts.names[0]), facts) == "male"
        shared = [word for word in cores if _is_known(word, facts) and not (is_man and word.role == "forename")]
        return not cores or (agreeing > is_man and bool(shared))
    if difference := _difference(verdict):
        if difference.code == "numbering":  # historians do renumber rulers
            return agreeing == 2
        return has_year and difference.doubt != CONTRADICTION
    # Rulers of different lands share their name and number.
    additions = [word for word in name.words if word.role == "addition" and len(word.key) > 2]
    is_personal_name = not any(word.role == "surname" for word in name.words) and facts.kind != "family"
    is_elsewhere = is_personal_name and additions and not any(_is_known(word, facts) for word in additions)
    return has_year or not (is_elsewhere and facts.names[0].addition)


def _is_another(name: Parsed, text: str, facts: Facts, others: Others, *, agreeing: int, is_running_text: bool) -> bool:
    """Return whether a freely written name clearly is not this person's."""
    cores = [word for word in name.words if word.is_core]
    if not cores or _is_description(text, cores) or facts.kind == "collective-pseudonym":
        return False
    known = [word for word in cores if _is_known(word, facts)]
    forenames = [word for word in cores if word.role == "forename"]
    has_other_forename = bool(forenames) and not any(word in known for word in forenames)
    own = parsed(facts.names[0])
    if verdict := _verdict(name, facts):
        difference = _difference(verdict)
        if not difference or agreeing == 2:
            return False
        if difference.code == "forename" and not has_other_forename:  # Johann Christian is not Johann Sebastian
            return _is_surely(others())
        if difference.code == "forename" and facts.names[0].surname:
            is_wife = _gender(own, facts) == "female" and any(word.role == "title" for word in name.words)
            return not is_wife and (difference.doubt == CONTRADICTION or _is_surely(others()))
        return difference.code == "numbering" or _is_surely(others())
    if agreeing == 2:  # the record lacks a pseudonym
        return _is_surely(others())
    has_surname = any(word.role == "surname" and len(word.text) > 2 for word in cores)
    is_full = (has_surname and len(cores) > 1) or any(word.role == "number" for word in name.words)
    if not known:
        # In running text, a single word may be anything: "Meister", "Wolf".
        return is_full or (not is_running_text and bool(others())) or len(others()) == 1
    if has_other_forename:  # it is another member of the same house
        return any(map(is_known_forename, forenames))
    # Only a forename is shared. That is all that a maiden name, a religious name or a title leaves.
    has_other_surname = is_full and all(word.role == "forename" for word in known) and not agreeing
    is_commoner = facts.names[0].surname and not facts.names[0].addition and all(word.is_core for word in name.words)
    return has_other_surname and bool((is_commoner and _gender(own, facts) == "male") or _is_surely(others()))


def _gender(name: Parsed, facts: Facts) -> str:
    forename = next((word.text for word in name.words if word.role == "forename"), "")
    return facts.gender or genders("GenderedForename").get(forename, "")


def _is_surely(found: list[Scored]) -> bool:
    """Return whether some other record has the whole name."""
    verdicts = (each.verdict for each in found)
    return any(x.has("name", "variant") and not (x.doubt or x.has("further", "similar", "initial")) for x in verdicts)


def _is_description(text: str, cores: list[Word]) -> bool:
    """Return whether words such as "Goethe's mother" or "der alte Herr" stand for the name."""
    if not _LATIN.search(text) or _POSSESSIVE.search(text) or _NO_NAME.search(text):
        return True
    has_small_word = any(
        word.written in text.split() and word.written.islower() and len(word.text) > 1 for word in cores
    )
    # Vetter and Bruder are surnames too, where they follow a forename.
    kin = vocabulary("Relative", "Widow", "Siblings", "FamilyType")
    has_office = any(_OFFICE.search(word.written) for word in cores[:-1])
    return (
        has_small_word
        or has_office
        or any(word.text in kin for word in cores if len(cores) < 3 or word.role != "surname")
    )


def _is_known(word: Word, facts: Facts) -> bool:
    """Return whether a word, or a short or foreign form of it, is in any of the record's names."""
    if word.role == "forename" and (len(word.text) == 1 or word.written.endswith(".")):
        return any(text.startswith(word.text) for _, text in pieces(facts.names[0].forename) if len(text) > 3)
    keys = _keys(facts.names)
    if not keys.isdisjoint(forms_of(word.key)):
        return True
    stem = word.key.rstrip("aeiou")
    return len(stem) > 2 and any(len(key) > 3 and (stem in key or key in word.key) for key in keys)


def _keys(names: list[Name]) -> set[str]:
    found = (word for _, word in pieces(" ".join(map(str, names))))
    return {key_of(word) for word in found if len(word) > 1 and word not in vocabulary("Particle")}


def _with_identities(facts: Facts, target: Target) -> Facts:
    labels = (label.partition(", ") for _, label in target.identities if label)
    names = [Name(OTHER_IDENTITY, *((a, re.sub(r",.*", "", b)) if b[:1].isalpha() else ("", a))) for a, _, b in labels]
    return facts._replace(names=facts.names + names)
