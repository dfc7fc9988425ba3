"""Says what is wrong in a query. The parser's own message lists hundreds of characters that might have come next."""

import re

from gndgraph.errors import did_you_mean, excerpt
from gndgraph.formats.rdf.sparql import Token, tokens
from gndgraph.views.prefixes import USUAL_PREFIXES, undeclared_prefixes

_POSITION = re.compile(r"error at (\d+):(\d+)")
_CLOSING = {"{": "}", "(": ")", "[": "]"}


def explained(query: str, message: str) -> str:
    return f"the query is no valid SPARQL: {_unknown_prefix(query) or _unpaired(query) or _at_position(query, message)}"


def _unknown_prefix(query: str) -> str | None:
    for prefix in undeclared_prefixes(query):
        if prefix not in USUAL_PREFIXES:
            hint = did_you_mean(prefix, list(USUAL_PREFIXES))
            return f"the prefix {excerpt(prefix + ':')} is not declared. Add a line PREFIX {prefix[:40]}: <…>.{hint}"
    return None


def _unpaired(query: str) -> str | None:
    def line(token: Token) -> int:
        return query.count("\n", 0, token.start) + 1

    opened: list[Token] = []
    for token in tokens(query):
        if token.text[0] in "\"'" and (len(token.text) == 1 or token.text[-1] != token.text[0]):
            return f"the text {excerpt(token.text)} on line {line(token)} lacks its closing quote"
        if token.text in _CLOSING:
            opened.append(token)
        elif token.text in _CLOSING.values():
            if not opened:
                return f"the {token.text} on line {line(token)} closes nothing"
            if _CLOSING[opened[-1].text] != token.text:
                break
            opened.pop()
    return f"the {opened[-1].text} on line {line(opened[-1])} is not closed" if opened else None


def _at_position(query: str, message: str) -> str:
    if not (position := _POSITION.match(message)):
        return message[:200]
    number, column = int(position[1]), int(position[2])
    text = "".join(query.split("\n")[number - 1 : number])
    near = repr(text[max(column - 40, 0) : column + 10].strip())
    if "variable that is unbound" in message:
        return "each selected variable must be in GROUP BY, or inside an aggregate such as SAMPLE"
    if "SELECT *" in message:
        return "SELECT * cannot be used with GROUP BY"
    return f"the mistake is on line {number}, at or just before column {column}: {near}"
