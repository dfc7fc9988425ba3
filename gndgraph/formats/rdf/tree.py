"""Triples as records with their blank nodes inside them, for the syntaxes that can nest."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from gndgraph.formats.rdf.terms import PREFIXES, gndo

Properties = dict[str, list[str]]
"""The values of each predicate."""

_DEEPEST = 12
_MEMBER_OF = gndo.memberOfTheFamily
_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
_PREFIXED = re.compile(r"<(.*[/#])([A-Za-z0-9_][A-Za-z0-9_-]*+)>")


class Memo(dict[str, str]):
    """A function's results, looked up without a call."""

    def __init__(self, function: Callable[[str], str]) -> None:
        self._function = function

    def __missing__(self, key: str) -> str:
        value = self[key] = self._function(key)
        return value


def prefixed(iri: str) -> str | None:
    """The short name of an IRI in angle brackets, if it has one."""
    match = _PREFIXED.fullmatch(iri)
    return f"{prefix}:{match[2]}" if match and (prefix := _PREFIX_OF.get(match[1])) else None


def subjects(
    triples: str,
    spelt: Callable[[str], str],
    nested: Callable[[Properties], str],
) -> Iterator[tuple[str, Properties]]:
    """Each subject that is not nested in another, with what belongs to a record right after it.

    `spelt` writes a term, except a plain literal, which all syntaxes write alike. `nested` writes a blank node that
    only one triple leads to, and is given its values as they are written.
    """
    nodes: defaultdict[str, Properties] = defaultdict(dict)
    links: defaultdict[str, list[tuple[list[str], int, str]]] = defaultdict(list)
    used: dict[str, None] = {}
    labelled: set[str] = set()
    terms, record, current, said = Memo(spelt), "", "", Properties()
    for line in triples.split(" .\n")[:-1]:
        subject, predicate, value = line.split(" ", 2)
        if subject != current:
            if predicate == _MEMBER_OF and subject[0] == "<" and record in (value, value[:-1] + "/about>"):
                # What a family says of its member stays with the family.
                current, said = "", nodes[f"{subject} {value}"]
            else:
                current, said, record = subject, nodes[subject], subject if subject[0] == "<" else record
        if predicate in said:
            values = said[predicate]
        else:
            values = said[predicate] = []
        if value[-1] == '"':
            values.append(value)
        elif value[0] == "_":
            if value in used:
                labelled.add(value)
            used[value] = None
            links[subject].append((values, len(values), value))
            values.append(value)
        else:
            values.append(terms[value])

    def filled(subject: str, depth: int, waiting: list[str]) -> Properties:
        for values, index, node in links.pop(subject, ()):
            if node in labelled or depth == _DEEPEST:
                values[index] = terms[node]
                waiting.append(node)
            else:
                values[index] = nested(filled(node, depth + 1, waiting) if node in links else nodes.pop(node, {}))
        return nodes.pop(subject, {})

    # A blank node that something leads to is left over only if it is in a ring.
    for root in [*(each for each in nodes if each not in used), *used]:
        if root in nodes:
            waiting = [root]
            for subject in waiting:
                if subject in nodes:
                    labelled.add(subject)
                    yield subject.partition(" ")[0], filled(subject, 0, waiting)
                    if subject[0] == "<":
                        waiting.append(subject[:-1] + "/about>")
