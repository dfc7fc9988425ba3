"""Saints, persons of scripture, spirits, gods and fictional characters."""

from gndgraph.corrections.remedies.registry import Edits, names, preferred, remedy, variants
from gndgraph.corrections.remedies.wording import (
    among,
    gendered,
    in_550,
    kept_as_variant,
    match,
    parts,
    subjects,
    with_parts,
    without,
)
from gndgraph.formats.records.model import Name, Record

_FICTIONAL = "Fiktive Gestalt"
_LAST = f"Biblische Person|{_FICTIONAL}|{{God}}|Geist"


def _in_order(given: list[str]) -> list[str]:
    """Titles and epithets, then Heilige(r), then what follows it."""
    if any(character.isdigit() for part in given for character in part):
        return given
    has_saint = among("{Saint}", given)
    kinds = ("{Saint}", "{AfterSaint}" if has_saint else _LAST, _LAST)
    return sorted(given, key=lambda part: max([0, *(n for n, kind in enumerate(kinds, 1) if match(kind, part))]))


def _saint(record: Record) -> str:
    """Empty unless 550 and 375 agree on one word."""
    said = {*among("{Saint}", subjects(record, "obin", "berc", "beru")), gendered(record, "Heiliger", "Heilige")} - {""}
    return said.pop() if len(said) == 1 else ""


@remedy(names, "saint-order", "designation-order")
def _designations_in_order(name: Name, _record: Record) -> Edits:
    yield with_parts(name, _in_order(parts(name)))


@remedy(preferred, "saint-in-name", "designation-german")
def _saint_in_the_name(name: Name, record: Record) -> Edits:
    others = among("{OtherWordForSaint}", parts(name))
    word = _saint(record) or ("Heilige" if among("{OtherWordForSaint/feminine}", others) and not record.genders else "")
    is_said = others or among("{Saint}", subjects(record, "obin", "berc", "beru"))
    if word and is_said and not match(".*(?:Heilig|Sankt|Saint).*", name.without_addition):
        yield with_parts(name, _in_order([*without("{OtherWordForSaint}|{Saint}", name), word]))
        if others:
            yield from kept_as_variant(name, record)


@remedy(preferred, "saint-exception", "transition-saint")
def _saint_to_variant(name: Name, record: Record) -> Edits:
    if among("{Saint}", parts(name)):
        yield with_parts(name, without("{Saint}", name))
        yield from kept_as_variant(name, record)


@remedy(preferred, "saint-class")
def _saint_in_550(name: Name, record: Record) -> Edits:
    said = set(among("{Saint}", parts(name) or ())) or {
        w for each in names(record) for w in among("{Saint}", parts(each))
    }
    if len(said) == 1 and _saint(record) in ("", *said):
        yield from in_550(said.pop(), "obin", record)


@remedy(names, "blessed-in-name")
def _blessed_to_550(name: Name, record: Record) -> Edits:
    """A variant stays, since without the word it may be the preferred name once more."""
    if (said := among("{Blessed}", parts(name))) and name in record.preferred_names:
        yield with_parts(name, without("{Blessed}", name))
        yield from in_550(said[0], "obin", record)


def _is_only(code: str, record: Record) -> bool:
    return {each for each in record.entity_codes if each.startswith("p")} == {code}


def _designated(name: Name, word: str, replaced: str) -> Edits:
    """With any other designation in the name, 008 may be what is wrong."""
    rest = without(f"{replaced}|{word}", name)
    if word and not among(f"{_LAST}|{{FictionalClass}}|{{OtherWordForGod}}|{{OtherWordForSpirit}}", rest):
        yield with_parts(name, [*rest, word])


@remedy(preferred, "spirit-designation")
def _spirit(name: Name, record: Record) -> Edits:
    if _is_only("pxs", record):
        yield from _designated(name, "Geist", "{OtherWordForSpirit}")


@remedy(preferred, "god-designation")
def _god(name: Name, record: Record) -> Edits:
    said = {gendered(record, "Gott", "Göttin")} - {""} or set(among("Göttin", subjects(record, "obin", "berc", "beru")))
    if _is_only("pxg", record) and said:
        yield from _designated(name, said.pop(), "Gottheit|God|Goddess|Deity|{God}")


@remedy(preferred, "fictional-designation")
def _fictional(name: Name, record: Record) -> Edits:
    if _is_only("pxl", record) and (edits := list(_designated(name, _FICTIONAL, "{FictionalClass}"))):
        yield from edits
        for narrower in among("Sagengestalt|Literarische Gestalt", parts(name)):
            yield from in_550(narrower, "obin", record)


@remedy(variants, "designation-variant")
def _variant_like_the_name(name: Name, record: Record) -> Edits:
    for own in preferred(record):
        if said := among(f"{_FICTIONAL}|{{God}}|Geist", parts(own)[-1:]):
            yield from _designated(name, said[0], said[0])


@remedy(preferred, "designation-class")
def _class_in_550(name: Name, record: Record) -> Edits:
    """A narrower term under another code is better than the general one."""
    there = among("{FictionalClass@de}|{God}", subjects(record, "berc", "beru"))
    for label in there[:1] or among(f"{{God}}|{_FICTIONAL}", parts(name)):
        yield from in_550(label, "obin", record)
