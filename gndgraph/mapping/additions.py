"""This module divides a person's `$l` into territory, title, epithet and designation.

A part is classified by its words and its neighbours, since its place may be wrong.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.vocabularies import with_word_lists, words
from gndgraph.mapping.builder import texts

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
    statements = [
        statement
        for pieces in parts
        for role, text in pieces
        if role in _PREDICATES
        for statement in texts(_PREDICATES[role], [text])
    ]
    order = ", ".join(" ".join(piece.role for piece in pieces) for pieces in parts)
    return (*dict.fromkeys(statements), *texts(gg.additionOrder, [order]))


def _pieces(part: str) -> list[Piece]:
    """Classify the text between two commas. It is one piece, unless a title is run together with a name."""
    for role, kinds in (
        ("designation", ("Designation",)),
        ("title", ("Title",)),
        ("territory", ("Territory",)),
        ("epithet", ("Generation", "ElderOrYounger", "Address", "Widow")),
    ):
        if part.casefold() in _known(*kinds):
            return [Piece(role, part)]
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
            is_latin = _LATIN_EPITHET.fullmatch(pieces[0].text) and pieces[0].text.casefold() not in _known(
                "Occupation"
            )
            parts[at] = [Piece("territory" if leads or follows else "epithet" if is_latin else "other", pieces[0].text)]
    return parts
