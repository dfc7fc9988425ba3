"""These remedies correct the designations of saints, persons of scripture, spirits, gods and fictional characters."""

from gndgraph.corrections.remedies.common import (
    ENTITY_CODES,
    add_as_variant,
    additions,
    doubt_if,
    gendered,
    in_550,
    match,
    matching,
    out_of_550,
    states,
    subjects,
    with_additions,
    without,
)
from gndgraph.corrections.remedies.registry import OTHERWISE, Edits, names, preferred, remedy, variants
from gndgraph.formats.records.edits import Edit
from gndgraph.formats.records.model import Name, Record

_FICTIONAL = "Fiktive Gestalt"
_SAME_AS_FICTIONAL = "Fiktive (?:Figur|Person)|Ficti(?:tious|onal) character|Personnage fictif"
_GOD, _GODDESS = "Gott|God", "Göttin|Goddess"
_LAST = f"Biblische Person|{_FICTIONAL}|{{God}}|Geist"


def _in_order(given: list[str]) -> list[str]:
    """Return the additions in their right order: titles and epithets, Heilige(r), and then other designations."""
    if any(character.isdigit() for part in given for character in part):
        return given
    has_saint = matching("{Saint}", given)
    kinds = ("{Saint}", "{AfterSaint}" if has_saint else _LAST, _LAST)
    return sorted(given, key=lambda part: max([0, *(n for n, kind in enumerate(kinds, 1) if match(kind, part))]))


def _saint(record: Record) -> str:
    """Return Heiliger or Heilige if 550 and 375 agree on one of them, and else an empty string."""
    words = {
        *matching("{Saint}", subjects(record, "obin", "berc", "beru")),
        gendered(record, "Heiliger", "Heilige"),
    } - {""}
    return words.pop() if len(words) == 1 else ""


@remedy(names, "saint-order", "designation-order")
def _designations_in_order(name: Name, _record: Record) -> Edits:
    yield with_additions(name, _in_order(additions(name)))


@remedy(preferred, "saint-in-name", "designation-german")
def _saint_in_the_name(name: Name, record: Record) -> Edits:
    others = matching("{OtherWordForSaint}", additions(name))
    word = _saint(record) or (
        "Heilige" if matching("{OtherWordForSaint/feminine}", others) and not record.genders else ""
    )
    is_saint = others or matching("{Saint}", subjects(record, "obin", "berc", "beru"))
    if word and is_saint and not match(".*(?:Heilig|Sankt|Saint).*", name.without_addition):
        yield with_additions(name, _in_order([*without("{OtherWordForSaint}|{Saint}", name), word]))
        if others:
            yield from add_as_variant(name, record)
            is_other_gender = bool(matching("{OtherWordForSaint/feminine}", others)) and word == "Heiliger"
            yield from doubt_if(is_other_gender or not states("{Saint}", record) or states("{Blessed}", record))
        else:  # the word is for Christian saints only, and a 550 may be meant in a wider sense
            yield OTHERWISE
            yield from out_of_550("{Saint}", record)


@remedy(preferred, "saint-exception", "transition-saint")
def _saint_to_variant(name: Name, record: Record) -> Edits:
    if matching("{Saint}", additions(name)):
        yield with_additions(name, without("{Saint}", name))
        yield from add_as_variant(name, record)


@remedy(preferred, "saint-class")
def _saint_in_550(name: Name, record: Record) -> Edits:
    in_variants = (word for each in variants(record) for word in matching("{Saint}", additions(each)))
    words = set(matching("{Saint}", additions(name)) or in_variants)
    if len(words) == 1 and _saint(record) in ("", *words):
        yield from in_550(words.pop(), "obin", record)
        yield from out_of_550("{Blessed}", record)
        yield OTHERWISE
        yield from (with_additions(each, without("{Saint}", each)) for each in names(record))


@remedy(names, "blessed-in-name")
def _blessed_to_550(name: Name, record: Record) -> Edits:
    """A variant name keeps Selige(r), since without that word it may repeat the preferred name."""
    if (words := matching("{Blessed}", additions(name))) and name in record.preferred_names:
        yield with_additions(name, without("{Blessed}", name))
        yield from in_550(words[0], "obin", record)
        is_also_saint = states("{Saint}", record) or any(matching("{Saint}", additions(each)) for each in names(record))
        yield from doubt_if(is_also_saint)


def _is_only(code: str, record: Record) -> bool:
    return {each for each in record.entity_codes if each.startswith("p")} == {code}


def _designated(name: Name, word: str, replaced: str) -> Edits:
    """Yield the edit that ends a name with the word, unless another designation suggests that 008 is wrong."""
    rest = without(f"{replaced}|{word}", name)
    if word and not matching(f"{_LAST}|{{FictionalClass}}|{{OtherWordForGod}}|{{OtherWordForSpirit}}", rest):
        yield with_additions(name, [*rest, word])


def _doubt_unless_said(pattern: str, name: Name, record: Record) -> Edits:
    """Yield a doubt if only 008 says what the person is, since then 008 may be what is wrong."""
    yield from doubt_if(not (matching(pattern, additions(name)) or states(pattern, record)))


@remedy(preferred, "spirit-designation")
def _spirit(name: Name, record: Record) -> Edits:
    if _is_only("pxs", record):
        yield from _designated(name, "Geist", "{OtherWordForSpirit}")
        yield from _doubt_unless_said("Geist|{OtherWordForSpirit}", name, record)


@remedy(preferred, "god-designation")
def _god(name: Name, record: Record) -> Edits:
    words = {gendered(record, "Gott", "Göttin")} - {""} or set(
        matching("Göttin", subjects(record, "obin", "berc", "beru"))
    )
    for word in words or ("Gott", "Göttin") if _is_only("pxg", record) else ():
        own, opposite = (_GOD, _GODDESS) if word == "Gott" else (_GODDESS, _GOD)
        yield from _designated(name, word, f"Gottheit|Deity|{own}|{opposite}")
        yield from _doubt_unless_said(f"Gottheit|Deity|{own}", name, record)
        yield from doubt_if(matching(opposite, additions(name)) or states(opposite, record))
        yield from [OTHERWISE] * (not words)


@remedy(preferred, "fictional-designation")
def _fictional(name: Name, record: Record) -> Edits:
    if _is_only("pxl", record) and (edits := list(_designated(name, _FICTIONAL, "{FictionalClass}"))):
        yield from edits
        yield from _doubt_unless_said(f"{_FICTIONAL}|{{FictionalClass}}", name, record)
        for narrower in matching("{FictionalClass}", additions(name)):
            if match("Sagengestalt|Literarische Gestalt", narrower):
                yield from in_550(narrower, "obin", record)
            else:  # a word such as Märchenfigur would be lost
                yield from doubt_if(not (match(_SAME_AS_FICTIONAL, narrower) or states(narrower, record)))


@remedy(variants, "designation-variant")
def _variant_like_the_name(name: Name, record: Record) -> Edits:
    for own in preferred(record):
        for word in ENTITY_CODES.keys() & additions(own)[-1:]:
            yield from _designated(name, word, word)
            yield from _doubt_if_008_differs(own, record)


@remedy(preferred, "designation-class")
def _class_in_550(name: Name, record: Record) -> Edits:
    """A narrower term that 550 has under another code is preferred to the general term from the name."""
    there = matching("{FictionalClass@de}|{God}", subjects(record, "berc", "beru"))
    for label in there[:1] or matching(f"{{God}}|{_FICTIONAL}", additions(name)):
        yield from in_550(label, "obin", record)
        yield from _doubt_if_008_differs(name, record)


def _doubt_if_008_differs(name: Name, record: Record) -> list[Edit]:
    """Return a doubt if 008 has no code for the name's designation, since then the name may be what is wrong."""
    meant = {ENTITY_CODES[part] for part in additions(name) if part in ENTITY_CODES}
    return doubt_if(meant and record.entity_codes and meant.isdisjoint(record.entity_codes))
