"""This module forms the names and date of a family."""

import re
from dataclasses import replace

from gndgraph.drafting.columns import Facts, family_type
from gndgraph.drafting.dates import activity_of, life_of
from gndgraph.drafting.reasoning import Reasoning, UnusableRowError
from gndgraph.drafting.surnames import from_inverted, split_prefix, without_final_prefix
from gndgraph.drafting.vocabulary import meaning, term
from gndgraph.formats.records.model import FAMILY_CODE, Name, Record, Relation
from gndgraph.messages import Message

FAMILY = "Familie"
_QUALIFIED = re.compile(r"(.+?) ?(?:\((.+)\)|, (.+))")


def subject(text: str, code: str, field: str = "550") -> Relation:
    """Return an unlinked subject, or with `field` a place or corporate body."""
    return Relation(field=field, code=code, heading=(("main", text),))


def family_in(text: str) -> tuple[str, list[str]]:
    """Return the bare name and the parts of the qualifier in `Familie Hahn` or `Hahn (Familie : 20. Jh.)`."""
    if qualified := _QUALIFIED.fullmatch(text):
        kind, *more = (part.strip() for part in (qualified[2] or qualified[3]).split(":"))
        if family_type(kind):
            return qualified[1], [family_type(kind), *more]
    (first, _, rest), (start, _, last) = text.partition(" "), text.rpartition(" ")
    if rest and family_type(first):
        return rest, [family_type(first)]
    return (start, [family_type(last)]) if start and last.islower() and family_type(last) else (text, [])


def refuse_siblings(facts: Facts) -> None:
    words = re.findall(r"[^\s(),]+", facts.name)
    beside_name = [words[0], *filter(str.islower, words[-1:])] if len(words) > 1 and "," not in facts.name else []
    if any(term(word, "Siblings") for word in (*beside_name, facts.one("kind"))):
        raise UnusableRowError(Message("drafting.siblings"))


def is_family(facts: Facts) -> bool:
    return any(map(family_type, facts.each("kind"))) or bool(family_in(facts.name)[1])


def form_family(record: Record, facts: Facts, language: str, reasoning: Reasoning) -> None:
    """Give a record the names, date, class and places of a family."""
    name, qualifiers = family_in(facts.name)
    kind, date, *more = (*qualifiers, "", "")
    kinds = [family_type(text) for text in (*facts.each("title"), *facts.each("kind"), kind)]
    kind = next((each for each in kinds if each and each != FAMILY), FAMILY)
    if date and not facts.one("active"):
        facts.add("active", date)
    spans = [*activity_of(facts, reasoning), *filter(None, [life_of(facts, reasoning)])]
    if not spans:
        reasoning.ask(Message("drafting.family-needs-date"))
    qualifier = " : ".join([kind, *(span.text for span in spans[:1])])
    reasoning.follow(Message("drafting.why-family"))
    record.entity_codes = (FAMILY_CODE,)
    record.dates = [span.in_years("rela") for span in spans]
    record.relations.append(subject(FAMILY, "obin"))

    others = [family_in(text)[0] for text in (*facts.each("variants"), *facts.each("earlier_name"))]
    names = [*_without_prefix(name, language, reasoning), *others]
    record.preferred_names, record.variant_names = (
        [Name(personal_name=text, addition=qualifier) for text in some] for some in (names[:1], names[1:])
    )
    for title in facts.each("title") + facts.each("unused_title"):
        if not family_type(title):
            _add_hereditary_title(record, title, kind, reasoning)
    places = dict.fromkeys([*filter(None, more[:1]), *facts.each("place"), *facts.each("territory")])
    record.relations += [subject(place, "rela" if at else "ortc", "551") for at, place in enumerate(places)]
    if places:
        reasoning.follow(Message("drafting.why-family-place"))
    for column in ("birth_place", "death_place", "gender"):
        if facts.one(column):
            reasoning.remark(Message("drafting.not-for-families", text=facts.one(column)))


def _without_prefix(text: str, language: str, reasoning: Reasoning) -> list[str]:
    """Return the family's name, and after it the form with a prefix that does not lead, such as von Arnim."""
    name, comma, rest = text.partition(", ")
    if comma and not without_final_prefix(rest.split())[0]:
        text = f"{rest} {name}"
    if term(text.split()[0], "HereditaryTitle") and " " in text:
        reasoning.follow(Message("drafting.why-hereditary-title"))
        return [split_prefix(text.split()[1:])[1], text]
    if not split_prefix(text.split())[0]:
        return [text]
    surname = from_inverted(text, "X", language, Reasoning()).surname
    return [surname] if surname.casefold() == text.casefold() else [surname, text]


def _add_hereditary_title(record: Record, title: str, kind: str, reasoning: Reasoning) -> None:
    reasoning.follow(Message("drafting.why-hereditary-title"))
    rank, *rest = title.split()
    if rest:
        prefix, place = split_prefix(rest)
        texts = (f"{place}, {rank} {prefix}".strip(), title)
        record.variant_names += [Name(personal_name=text, addition=kind) for text in texts]
    record.relations.append(subject(meaning(rank, "ForeignTitle") or rank, "adel"))


def qualify(record: Record, addition: str) -> None:
    """Add a place or member to the preferred name, and to the variants that have the same qualifier."""
    old = record.preferred_names[0].addition
    for names in (record.preferred_names, record.variant_names):
        names[:] = [replace(name, addition=f"{old} : {addition}") if name.addition == old else name for name in names]
