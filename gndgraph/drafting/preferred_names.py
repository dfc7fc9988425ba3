"""This module decides whether a person has the name of a ruler, a personal name, or a name with a surname."""

from itertools import takewhile

from gndgraph.drafting.modern_names import modern_name
from gndgraph.drafting.personal_names import name_of_ruler, personal_name, starts_byname
from gndgraph.drafting.persons import Person
from gndgraph.drafting.titles import NUMERAL, Title, of_groups
from gndgraph.drafting.vocabulary import is_forename, term
from gndgraph.drafting.written_names import take_numbering
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_SURNAMES_BEGIN = 1400


def preferred_name(person: Person) -> Name:
    """Return the name without designations such as Heiliger. A ruler gets the kind `ruler` on the way."""
    if "pope" in person.kinds and not person.has("pope"):
        person.titles.insert(0, Title("Papst", "pope"))
    if _is_ruler(person):
        person.kinds.add("ruler")
        return name_of_ruler(person)
    return personal_name(person) if _has_personal_name(person) else modern_name(person)


def _is_ruler(person: Person) -> bool:
    if "ruler" in person.kinds or person.has("royal") or any(term(x.text, "PrinceOfTheChurch") for x in person.titles):
        words = person.written.words
        has_surname = len(words) > 1 and not take_numbering(words)[1] and not is_forename(words[-1])
        is_modern_bishop = person.has("cleric") and not person.kinds and (has_surname or person.written.after_commas)
        return not (is_modern_bishop or person.has("pope") or person.kinds & {"noble", "person"})
    princely = of_groups(person.titles, "princely")
    has_territory = person.territories or any(x.proper_name for x in princely) or person.written.after_commas[:1]
    if not princely or person.kinds & {"noble", "person"}:
        return False
    before, numbering, _ = take_numbering(person.written.words)
    if numbering or ("personal name" in person.kinds and has_territory):
        return True
    known = [each for each in person.written.after_commas if term(each, "Territory")]
    realms = [*person.territories, *known, *(x.proper_name for x in princely if term(x.proper_name, "Territory"))]
    before = list(takewhile(lambda word: not starts_byname(word), before))
    has_byname = before != person.written.words and not term(person.written.words[len(before)], "Article")
    is_without_surname = (all(map(is_forename, before)) or len(before) == 1) and (person.is_medieval or not has_byname)
    return bool(realms) and is_without_surname and person.written.after_commas == known


def _has_personal_name(person: Person) -> bool:
    written, words = person.written, person.written.words
    if written.is_phrase or person.kinds & {"personal name", "phrase"} or person.has("pope"):
        return True
    if written.after_commas:
        first = written.after_commas[0].split()
        is_byname = starts_byname(first[0]) and not first[-1].islower()
        return is_byname or bool(len(words) > 1 and NUMERAL.fullmatch(words[-1]) and is_forename(words[0]))
    if len(words) == 1 or ("person" not in person.kinds and _is_numbered(words)):
        return not person.has("princely", "noble") or not any(x.proper_name for x in person.titles)
    start = next((at for at in range(1, len(words) - 1) if starts_byname(words[at])), 0)
    if "person" in person.kinds:
        return False
    if start == len(words) - 2 > 0 and term(words[start], "Article") and not term(words[start], "LeadingPrefix"):
        return True
    if person.has("scripture") or person.kinds & {"biblical", "god"} or (start and term(words[start], "BynameStart")):
        return True
    is_religious = person.has("saint", "cleric", "religious") or "saint" in person.kinds
    if person.has("princely", "noble") and not person.is_medieval:
        return False
    if all(map(is_forename, words)) and is_religious and person.territories:
        return True
    if not start or not (person.is_medieval or (is_religious and person.last_year is None)):
        return False
    if person.is_medieval and (person.last_year or 0) <= _SURNAMES_BEGIN:
        return True
    return person.reasoning.either(Message("drafting.byname-or-surname", words=" ".join(words[start:])), True, False)


def _is_numbered(words: list[str]) -> bool:
    """Return whether a numbering ends the name or stands in it. In Karl V. Meier, the V. is an initial."""
    _, numbering, after = take_numbering(words)
    return bool(numbering) and (not after or len(numbering) > 2 or starts_byname(after[0]))
