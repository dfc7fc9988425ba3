"""This module adds Heiliger, Biblische Person, Gott, Geist and Fiktive Gestalt to names, in the order of the guides."""

from gndgraph.drafting.persons import Person, with_addition
from gndgraph.drafting.titles import Title, of_groups
from gndgraph.drafting.vocabulary import gendered, term
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_FICTIONAL, _SPIRIT, _BIBLICAL = "Fiktive Gestalt", "Geist", "Biblische Person"
_CODES = {
    "spirit": "pxs", "god": "pxg", "fictional": "pxl", "collective pseudonym": "pis", "pseudonym": "pip",
    "ruler": "pik",
}  # fmt: skip


def entity_code(person: Person) -> str:
    return next((code for kind, code in _CODES.items() if _is(person, kind)), "piz")


def is_scripture(person: Person) -> bool:
    return person.has("scripture") or "biblical" in person.kinds


def _is(person: Person, kind: str) -> bool:
    return kind in person.kinds or person.has(kind)


def _word(person: Person, group: str, kind: str) -> str:
    """Return Heiliger or Heilige, and the like. The title or the gender tells which, and else the user does."""
    gender = person.gender or next((x.gender for x in of_groups(person.titles, group) if x.gender), "")
    if gender:
        return gendered(kind, gender)
    return person.reasoning.either(Message("drafting.which-gender"), gendered(kind, "m"), gendered(kind, "f"))


def _scripture_term(title: Title) -> str:
    return title.in_german if term(title.in_german, "Scripture") else _BIBLICAL


def designated(person: Person, name: Name) -> Name:
    """Return the preferred name with its designations, and give them to the person's variants and subjects too."""
    reasoning = person.reasoning
    scripture = [_scripture_term(x) for x in of_groups(person.titles, "scripture")]
    if is_scripture(person) and not scripture:
        scripture = [_BIBLICAL]
    before = [text for text in scripture if not term(text, "AfterSaint")]
    after = [text for text in scripture if term(text, "AfterSaint")]
    for text in scripture:
        reasoning.follow(Message("drafting.why-scripture"))
        person.subjects.append((text, "obin" if text == _BIBLICAL else "berc"))
    last = _unreal(person)
    name = with_addition(name, *before)
    saint = _word(person, "saint", "Saint") if _is(person, "saint") else ""
    blessed = _word(person, "blessed", "Blessed") if person.has("blessed") else ""
    person.subjects += [(text, "obin") for text in (saint, blessed) if text]
    if blessed:
        reasoning.follow(Message("drafting.why-transition" if person.is_transition else "drafting.why-blessed"))
    word = saint or (blessed if person.is_transition else "")
    is_in_name = bool(word) and _has_saint_in_name(person, name, has_designation=bool(after))
    person.variants = [with_addition(each, saint if is_in_name else "", *last) for each in person.variants]
    if word and not is_in_name:
        person.variants.insert(0, with_addition(name, word, *after, *last))
    return with_addition(name, word if is_in_name else "", *after, *last)


def _has_saint_in_name(person: Person, name: Name, *, has_designation: bool) -> bool:
    if person.is_transition:
        person.reasoning.follow(Message("drafting.why-transition"))
        return bool(name.personal_name) and not (name.addition or has_designation)
    additions = name.addition.split(", ")
    if any(term(text, "Sovereign", "Pope") for text in additions):
        person.reasoning.follow(Message("drafting.why-saint-exception"))
        return False
    person.reasoning.follow(Message("drafting.why-saint"))
    is_tsar = any(term(text, "Tsar") for text in additions)
    return not is_tsar or person.reasoning.either(Message("drafting.tsar-as-emperor"), False, True)


def _unreal(person: Person) -> list[str]:
    """Return the designation of a spirit, god or fictional character, which ends each of the names."""
    if _is(person, "spirit"):
        person.reasoning.follow(Message("drafting.why-spirit"))
        return [_SPIRIT]
    if not (_is(person, "god") or _is(person, "fictional")):
        return []
    person.reasoning.follow(Message("drafting.why-fictional"))
    word = _word(person, "god", "God") if _is(person, "god") else _FICTIONAL
    narrower = [x.in_german for x in of_groups(person.titles, "fictional") if term(x.in_german, "FictionalClass")]
    person.subjects += [(text, "obin") for text in narrower or [word]]
    return [word]
