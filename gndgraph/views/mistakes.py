"""This module says what is wrong in a query and where, since the parser lists hundreds of things that may come next."""

import re
from typing import NamedTuple

from gndgraph.errors import did_you_mean, excerpt
from gndgraph.formats.rdf.sparql import Token, tokens
from gndgraph.messages import Message
from gndgraph.views.prefixes import USUAL_PREFIXES, undeclared_prefixes

_POSITION = re.compile(r"error at (\d+):(\d+)")
_CLOSING = {"{": "}", "(": ")", "[": "]"}


class Place(NamedTuple):
    """Lines and columns count from 1."""

    line: int
    column: int


def place_of(error: object) -> Place | None:
    """Return the place of the mistake that an error from `explained` names."""
    place = getattr(str(error), "arguments", {}).get("place")
    return place if isinstance(place, Place) else None


def explained(query: str, message: str) -> str:
    reason, place = _unknown_prefix(query) or _unpaired(query) or _at_position(query, message)
    return Message("views.invalid", reason=reason, place=place)


def _place(query: str, token: Token) -> Place:
    return Place(query.count("\n", 0, token.start) + 1, token.start - query.rfind("\n", 0, token.start))


def _unknown_prefix(query: str) -> tuple[str, Place] | None:
    for prefix in undeclared_prefixes(query):
        if prefix not in USUAL_PREFIXES:
            hint = did_you_mean(prefix, list(USUAL_PREFIXES))
            reason = Message("views.undeclared-prefix", quoted=excerpt(f"{prefix}:"), prefix=prefix[:40], hint=hint)
            return reason, _place(query, next(each for each in tokens(query) if each.text.startswith(f"{prefix}:")))
    return None


def _unpaired(query: str) -> tuple[str, Place] | None:
    def at(id: str, token: Token) -> tuple[str, Place]:
        place = _place(query, token)
        return Message(id, text=excerpt(token.text), bracket=token.text[0], line=place.line), place

    opened: list[Token] = []
    for token in tokens(query):
        if token.text[0] in "\"'" and (len(token.text) == 1 or token.text[-1] != token.text[0]):
            return at("views.open-quote", token)
        if token.text in _CLOSING:
            opened.append(token)
        elif token.text in _CLOSING.values():
            if not opened:
                return at("views.closes-nothing", token)
            if _CLOSING[opened[-1].text] != token.text:
                break
            opened.pop()
    return at("views.not-closed", opened[-1]) if opened else None


def _at_position(query: str, message: str) -> tuple[str, Place | None]:
    if not (position := _POSITION.match(message)):
        return message[:200], None
    select = next((_place(query, token) for token in tokens(query) if token.text == "SELECT"), None)
    if "variable that is unbound" in message:
        return Message("views.ungrouped"), select
    if "SELECT *" in message:
        return Message("views.star-with-groups"), select
    line, column = int(position[1]), int(position[2])
    near = "".join(query.split("\n")[line - 1 : line])[max(column - 40, 0) : column + 10].strip()
    return Message("views.position", line=line, column=column, text=near), Place(line, column)
