"""This module finds which queries about single records are worth running, and which triples they need.

Loading a triple into Oxigraph costs more than all sets do with it. A query need not see the records that lack its
required patterns, and what it sees of them for the sake of other queries does no harm. Whatever is not understood
in the text of a query is left out, which costs time and changes no result.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.sparql import Token, in_full, prefixes_in, tokens, without_prefixes
from gndgraph.formats.rdf.terms import rdf, text_of
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.shacl.patterns import matching

_CLOSING = {"{": "}", "(": ")"}


class RequiredTriple(NamedTuple):
    """A record needs a triple with one of the predicates, whose object is `value` or matches `pattern` if given."""

    predicates: tuple[str, ...]
    value: str = ""
    pattern: str = ""


class RequiredUnion(NamedTuple):
    """A record needs all the patterns of one of the branches."""

    branches: list["RequiredPatterns"]


RequiredPatterns = list[RequiredTriple | RequiredUnion]


class _Bracket(NamedTuple):
    opening: str
    parts: "_Parts"


_Parts = list[_Bracket | str]


@lru_cache(maxsize=256)
def required_patterns(query: str) -> RequiredPatterns:
    return _Reader(prefixes_in(query)).group(_nested(tokens(without_prefixes(query))))


def _nested(remaining: Iterator[Token], closing: str = "") -> _Parts:
    parts: _Parts = []
    for token in remaining:
        if token.text == closing:
            break
        is_opening = token.text in _CLOSING
        parts.append(_Bracket(token.text, _nested(remaining, _CLOSING[token.text])) if is_opening else token.text)
    return parts


class _Reader(NamedTuple):
    prefixes: dict[str, str]

    def group(self, parts: _Parts, outer: dict[str, str] | None = None) -> RequiredPatterns:
        """Return what a group requires. `outer` has the patterns that the groups around it set for variables."""
        if parts[:1] == ["SELECT"]:  # its variables are its own
            first = next(part for part in parts if isinstance(part, _Bracket))
            return self.group(first.parts) if first.opening == "{" else []  # an aggregate always gives a row
        patterns = (outer or {}) | _patterns(parts)
        requirements: RequiredPatterns = []
        for at, part in enumerate(parts):
            before = parts[at - 1] if at else "."
            if isinstance(part, _Bracket):
                if part.opening == "{" and before not in ("UNION", "OPTIONAL", "EXISTS", "MINUS"):
                    branches = [self.group(each.parts, patterns) for each in _branches(parts[at:])]
                    requirements += [RequiredUnion(branches)] if len(branches) > 1 else branches[0]
            elif part == ";" or (part.startswith("?") and (before == "." or isinstance(before, _Bracket))):
                requirements += self._triple(parts[at + 1 :], patterns)
        return requirements

    def _triple(self, parts: _Parts, patterns: dict[str, str]) -> list[RequiredTriple]:
        """Return what a triple pattern requires, read from its predicate, which may be several names joined by `|`."""
        predicates = []
        for name, following in zip(parts[::2], parts[1::2], strict=False):
            if not (isinstance(name, str) and isinstance(following, str) and (name == "A" or ":" in name)):
                break
            predicates.append(rdf.type if name == "A" else in_full(name, self.prefixes))
            if following.startswith("?") and following != "?":
                return [RequiredTriple(tuple(predicates), pattern=patterns.get(following, ""))]
            # Anything else after a literal may be its tag or type.
            if following.startswith('"') and parts[2 * len(predicates) :][:1] in ([], ["."], [";"]):
                return [RequiredTriple(tuple(predicates), following)]
            if following != "|":
                break
        return []


def _branches(parts: _Parts) -> list[_Bracket]:
    """Return the group that the parts start with, and the groups that UNION joins to it."""
    count = 1
    while parts[2 * count - 1 : 2 * count] == ["UNION"]:
        count += 1
    return [part for part in parts[: 2 * count : 2] if isinstance(part, _Bracket)]


def _patterns(parts: _Parts) -> dict[str, str]:
    """Return a pattern for each variable whose filter is only a REGEX, or several of them joined by `||`."""
    found = {}
    for at in (at for at, part in enumerate(parts) if part == "FILTER"):
        following = parts[at + 1]
        expression = following.parts if isinstance(following, _Bracket) else parts[at + 1 : at + 3]
        calls = [_regex(expression[start : start + 4]) for start in range(0, len(expression), 4)]
        if len(variables := {variable for variable, _ in calls}) == 1 and "" not in variables:
            found[variables.pop()] = "|".join(pattern for _, pattern in calls)
    return found


def _regex(parts: _Parts) -> tuple[str, str]:
    """Return the variable and the pattern of a call of REGEX, or two empty strings for anything else."""
    match parts:
        case ["REGEX", _Bracket("(", [*tested, ",", str(pattern)]), *rest] if rest in ([], ["|", "|"]):
            match tested:
                case [str(variable)] | ["STR", _Bracket("(", [str(variable)])] if pattern.startswith('"'):
                    return variable, text_of(pattern)
    return "", ""


def records_with(requirements: RequiredPatterns, columns: Columns) -> set[int]:
    """Return the positions of the records that have all the required patterns."""
    found = set(range(len(columns.parts)))
    for required in requirements:
        if isinstance(required, RequiredUnion):
            found &= set().union(*[records_with(branch, columns) for branch in required.branches])
        else:
            found &= _having(required, columns)
        if not found:
            break
    return found


def _having(required: RequiredTriple, columns: Columns) -> set[int]:
    if required not in columns.known:
        found = columns.known[required] = set()
        for predicate in required.predicates:
            triples, owners = columns.triples(predicate), columns.owners(predicate)
            if not (required.value or required.pattern):
                found.update(owners)
            elif (
                values := {required.value}
                if required.value
                else matching(columns, (predicate, 2), required.pattern, "")
            ):
                found.update([at for at, triple in zip(owners, triples, strict=True) if triple[2] in values])
    positions: set[int] = columns.known[required]
    return positions


def needed_triples(
    columns: Columns, needs: Iterable[tuple[set[int], frozenset[str]]], always: frozenset[str]
) -> Triples:
    """Return the triples to load. A need names some records and predicates; `always` applies to all records."""
    wanted: dict[str, set[int]] = {}
    for positions, predicates in needs:
        for predicate in predicates - always:
            if columns.triples(predicate):
                wanted.setdefault(predicate, set()).update(positions)
    some = [columns.triples(predicate) for predicate in sorted(always)]
    for predicate, positions in sorted(wanted.items()):
        pairs = zip(columns.owners(predicate), columns.triples(predicate), strict=True)
        some.append([triple for at, triple in pairs if at in positions])
    return join(chain.from_iterable(some))
