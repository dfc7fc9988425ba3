"""This module divides `$l`: a person's into territory, title and epithet, a family's into type, date, place and member.

A part is classified by its words and its neighbours, since its place may be wrong.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gg, literal
from gndgraph.formats.records.families import FAMILY_TYPE
from gndgraph.formats.records.model import Name, Record
from gndgraph.formats.records.text import with_hyphens
from gndgraph.formats.vocabularies import with_word_lists, words
from gndgraph.mapping.builder import texts

_DATE_WORDS = re.compile(with_word_lists("{DateWord}|X+"))
_WORD = re.compile(r"[^\W\d]+")

_PREDICATES = {"territory": gg.territory, "title": gg.title, "epithet": gg.epithet, "other": gg.otherAddition}
_ORDINAL = re.compile(r"[0-9]{1,2}(\.|st|nd|rd|th|e|er) ")
_NUMBER = re.compile(r"[0-9]|^[IVX]+\.?$")
_LATIN_EPITHET = re.compile(r"[^ ]+(us|sis|[^s]or|ina|ita|ex|ax)$")
_LONGEST_TITLE = 2


class Piece(NamedTuple):
    role: str
    text: str


@cache
def _known(*kinds: str) -> frozenset[str]:
    return frozenset(word.text.casefold() for kind in kinds for word in words(kind))


@cache
def _order() -> re.Pattern[str]:
    return re.compile(with_word_lists("{Order}"))


@lru_cache(maxsize=4096)
def addition_parts(addition: str) -> tuple[str, ...]:
    """Return statements for the parts of an addition, and for their order, such as `territory, title`."""
    parts = _with_territory([_pieces(part.strip()) for part in addition.split(",") if part.strip()])
    known = (piece for pieces in parts for piece in pieces if piece.role in _PREDICATES and piece.text)
    statements = [f"{_PREDICATES[role]} {literal(text)}" for role, text in known]
    order = ", ".join(" ".join(piece.role for piece in pieces) for pieces in parts)
    return (*dict.fromkeys(statements), *texts(gg.additionOrder, [order]))


def _pieces(part: str) -> list[Piece]:
    """Classify the text between two commas. It is one piece, unless a title is run together with a name."""
    for kind in ("Designation", "Title", "Territory"):
        if part.casefold() in _known(kind):
            return [Piece(kind.lower(), part)]
    if part.casefold() in _known("Generation", "ElderOrYounger", "Address", "Widow"):
        return [Piece("epithet", part)]
    if _order().fullmatch(part):
        return [Piece("order", part)]
    tokens = part[ordinal.end() :].split() if (ordinal := _ORDINAL.match(part)) else part.split()
    for size in range(min(_LONGEST_TITLE, len(tokens)), 0, -1):
        first, last = " ".join(tokens[:size]), " ".join(tokens[-size:])
        if first.casefold() in _known("Title"):
            name = " ".join(word for word in tokens[size:] if not word.islower())
            return [Piece("title", first)] + [Piece("territory", name)] * bool(name)
        if last.casefold() in _known("Title") and last[0].isupper() and not tokens[0].islower():
            return [Piece("territory", " ".join(tokens[:-size])), Piece("title", last)]
    if _NUMBER.search(part):
        return [Piece("number", part)]
    is_epithet = part[0].islower() and tokens[0] not in _known("OtherNameMark")
    return [Piece("epithet" if is_epithet else "other", part)]


def _with_territory(parts: list[list[Piece]]) -> list[list[Piece]]:
    """Classify the unknown words: one beside a title is its territory, and elsewhere it may be an epithet."""
    roles = [pieces[0].role if len(pieces) == 1 else "both" for pieces in parts]
    for at, (role, pieces) in enumerate(zip(roles, parts, strict=True)):
        later = [each for each in roles[at + 1 :] if each != "other"]
        if role == "both" and at and roles[at - 1] in ("territory", "other") and pieces[0].role == "territory":
            parts[at] = pieces[1:]  # as in "Brandenburg, Großer Kurfürst"
        elif role == "other":
            leads = later[:1] == ["title"] or (later[:1] == ["both"] and parts[at + 1][0].role == "territory")
            follows = roles[:at] == ["title"] and "territory" not in roles
            text = pieces[0].text
            is_latin = _LATIN_EPITHET.fullmatch(text) and text.casefold() not in _known("Occupation")
            parts[at] = [Piece("territory" if leads or follows else "epithet" if is_latin else "other", text)]
    return parts


def qualifier_parts(name: Name, record: Record) -> list[str]:
    """Return statements for `type : date : place : member`. A part's content decides, not its place."""
    parts = [part.strip() for part in name.addition.split(":") if part.strip()]
    roles = [_role(part, index, name, record) for index, part in enumerate(parts)]
    predicates = {"type": gg.familyType, "date": gg.familyDate, "place": gg.familyPlace, "member": gg.familyMember}
    parts = [with_hyphens(part) if role == "date" else part for role, part in zip(roles, parts, strict=True)]
    statements = [f"{predicates[role]} {literal(part)}" for role, part in zip(roles, parts, strict=True)]
    return [*dict.fromkeys(statements), *texts(gg.qualifierOrder, [" : ".join(roles)])]


def _role(part: str, index: int, name: Name, record: Record) -> str:
    if FAMILY_TYPE.match(part):
        return "type"
    if any(map(str.isdigit, part)) and all(_DATE_WORDS.fullmatch(word) for word in _WORD.findall(part)):
        return "date"
    for relation in record.relations:
        if relation.field == "551" and relation.label == part:
            return "place"
        if relation.code == "mitg" and f"{part},".startswith(f"{relation.label},"):
            return "member"
    if index > 2 or re.search(r"\d", part.partition(", ")[2]) or part.startswith(f"{name.without_addition}, "):
        return "member"
    return "place" if index else "type"
