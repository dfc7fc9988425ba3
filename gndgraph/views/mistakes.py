"""This module says what is wrong in a query, where the parser lists hundreds of characters that might come next."""

import re

from gndgraph.errors import did_you_mean, excerpt
from gndgraph.formats.rdf.sparql import Token, tokens
from gndgraph.messages import Message
from gndgraph.views.prefixes import USUAL_PREFIXES, undeclared_prefixes

_POSITION = re.compile(r"error at (\d+):(\d+)")
_CLOSING = {"{": "}", "(": ")", "[": "]"}


def explained(query: str, message: str) -> str:
    return Message("views.invalid", reason=_unknown_prefix(query) or _unpaired(query) or _at_position(query, message))


def _unknown_prefix(query: str) -> str | None:
    for prefix in undeclared_prefixes(query):
        if prefix not in USUAL_PREFIXES:
            hint = did_you_mean(prefix, list(USUAL_PREFIXES))
            return Message("views.undeclared-prefix", quoted=excerpt(f"{prefix}:"), prefix=prefix[:40], hint=hint)
    return None


def _unpaired(query: str) -> str | None:
    def line(token: Token) -> int:
        return query.count("\n", 0, token.start) + 1

    opened: list[Token] = []
    for token in tokens(query):
        if token.text[0] in "\"'" and (len(token.text) == 1 or token.text[-1] != token.text[0]):
            return Message("views.open-quote", text=excerpt(token.text), line=line(token))
        if token.text in _CLOSING:
            opened.append(token)
        elif token.text in _CLOSING.values():
            if not opened:
                return Message("views.closes-nothing", bracket=token.text, line=line(token))
            if _CLOSING[opened[-1].text] != token.text:
                break
            opened.pop()
    return Message("views.not-closed", bracket=opened[-1].text, line=line(opened[-1])) if opened else None


def _at_position(query: str, message: str) -> str:
    if not (position := _POSITION.match(message)):
        return message[:200]
    number, column = int(position[1]), int(position[2])
    text = "".join(query.split("\n")[number - 1 : number])
    near = text[max(column - 40, 0) : column + 10].strip()
    if "variable that is unbound" in message:
        return Message("views.ungrouped")
    if "SELECT *" in message:
        return Message("views.star-with-groups")
    return Message("views.position", line=number, column=column, text=near)
