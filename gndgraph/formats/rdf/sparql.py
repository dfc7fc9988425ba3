"""This module splits the text of a SPARQL query into tokens, finds its terms, and binds parameters in it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from gndgraph.errors import UsageError, did_you_mean
from gndgraph.formats.rdf.terms import rdf
from gndgraph.messages import Message

_PREFIX = re.compile(r"(?i)PREFIX\s+(\w*):\s*<([^<>]*)>")
# The terminals of the grammar that can hold a brace or a keyword without being one.
# A string that is never closed is one token too, since trying again at each later quote would take quadratic time.
_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)
    | (?P<term>"{3}(?:[^\\]|\\.?+)*?(?:"{3}|\Z) | '{3}(?:[^\\]|\\.?+)*?(?:'{3}|\Z)
        | "(?:[^"\\\n]|\\.)*+"? | '(?:[^'\\\n]|\\.)*+'?
        | <[^<>"{}|^`\x00-\x20]*+> | (?:\w[\w-]{0,99}+)?:(?:[\w:%.-]|\\.)*+ | @[\w-]++)
    | (?P<variable>[?$]\w++) | (?P<word>\w++) | (?P<mark>\S)""",
    re.VERBOSE | re.DOTALL,
)
FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")


class Token(NamedTuple):
    kind: str
    text: str
    """A word is in capitals, and a variable starts with `?`."""
    start: int


def tokens(query: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(query):
        if (kind := match.lastgroup or "") != "comment":
            text = match[0].upper() if kind == "word" else "?" + match[0][1:] if kind == "variable" else match[0]
            yield Token(kind, text, match.start())


def prefixes_in(query: str) -> dict[str, str]:
    return dict(_PREFIX.findall(query))


def without_prefixes(query: str) -> str:
    """Return one of our own queries without the declarations of prefixes that it starts with."""
    return re.sub(rf"\A(?:\s*{_PREFIX.pattern.removeprefix('(?i)')})*", "", query)


def in_full(name: str, prefixes: Mapping[str, str]) -> str:
    """Return a prefixed name or an IRI as an IRI in angle brackets."""
    prefix, _, rest = name.partition(":")
    return name if name[0] == "<" else f"<{prefixes[prefix]}{rest}>"


@lru_cache(maxsize=1024)
def terms_in(query: str) -> frozenset[str]:
    """Return at least the IRIs that one of our own queries names. It needs no triples with other predicates."""
    prefixes = prefixes_in(query)
    names = re.findall(r"\b(\w*+):(\w+)", query)
    named = (f"<{prefixes[prefix]}{name}>" for prefix, name in names if prefix in prefixes)
    return frozenset([*named, *re.findall(r"<[^<>\s]+>", query), *([rdf.type] if " a " in query else [])])


def form_of(query: str) -> Token:
    """Return the keyword that ends the prologue. Raise UsageError for an update, or if there is no keyword."""
    for token in tokens(query):
        if token.text in FORMS:
            return token
        if token.text in _UPDATES:
            raise UsageError(Message("rdf.update-refused", keyword=token.text))
    raise UsageError(Message("rdf.no-query", forms=FORMS))


def ordering(query: str) -> str:
    """Return the conditions of the outermost ORDER BY."""
    depth, start, end = 0, 0, len(query)
    previous = ""
    for token in tokens(query):
        depth += (token.text == "{") - (token.text == "}")
        if not depth and (previous, token.text) == ("ORDER", "BY"):
            start = token.start + 2
        elif not depth and start and token.text in ("LIMIT", "OFFSET", "VALUES"):
            end = min(end, token.start)
        previous = token.text
    return query[start:end] + "\n" if start else ""


@dataclass
class _Group:
    """A group is what stands between two braces, without the groups inside it."""

    start: int
    takes_values: bool
    is_in_exists: bool
    end: int = 0
    used: set[str] = field(default_factory=set)
    assigned: set[str] = field(default_factory=set)


def with_values(query: str, values: Mapping[str, list[str]]) -> str:
    """Restrict variables to terms in N-Triples syntax, by a VALUES clause in each group that uses them."""
    groups = _groups(query) if values else []
    known = sorted({name[1:] for group in groups for name in group.used})
    insertions = []
    for name, terms in values.items():
        if name not in known:
            raise UsageError(Message("rdf.no-variable", name=name, hint=did_you_mean(name, known)))
        clause = f" VALUES ?{name} {{ {' '.join(terms)} }} "
        for index, group in enumerate(groups):
            if group.takes_values and (f"?{name}" in group.used or not index):
                # BIND may not assign a variable that is already in use.
                insertions.append((group.end if f"?{name}" in group.assigned else group.start, clause))
    for position, clause in sorted(insertions, reverse=True):
        query = query[:position] + clause + query[position:]
    return query


def _groups(query: str) -> list[_Group]:
    groups: list[_Group] = []
    stack: list[_Group] = []
    previous, expects_data = "", False
    for token in tokens(query):
        if token.text == "{":
            is_in_exists = previous == "EXISTS" or bool(stack and stack[-1].is_in_exists)
            is_pattern = not expects_data and previous != "CONSTRUCT"
            stack.append(_Group(token.start + 1, is_pattern and not is_in_exists, is_in_exists))
            groups += stack[-1:] * is_pattern
            expects_data = False
        elif token.text == "}" and stack:
            stack.pop().end = token.start
        elif token.text == "VALUES":
            expects_data = True
        elif token.text == "SELECT" and stack:
            stack[-1].takes_values = False
        elif token.kind == "variable" and stack:
            stack[-1].used.add(token.text)
            if previous == "AS":
                stack[-1].assigned.add(token.text)
        previous = token.text
    return groups
