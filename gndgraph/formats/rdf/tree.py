"""This module nests blank nodes inside their records, for the syntaxes that can write them so."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from gndgraph.formats.rdf.terms import PREFIXES, gndo

Properties = dict[str, list[str]]
"""Each predicate is mapped to its values."""

_DEEPEST = 12
_MEMBER_OF = gndo.memberOfTheFamily
_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
_PREFIXED = re.compile(r"<(.*[/#])([A-Za-z0-9_][A-Za-z0-9_-]*+)>")


class Memo(dict[str, str]):
    """A memo holds a function's results, which are then looked up without the cost of a call."""

    def __init__(self, function: Callable[[str], str]) -> None:
        self._function = function

    def __missing__(self, key: str) -> str:
        value = self[key] = self._function(key)
        return value


def prefixed(iri: str) -> str | None:
    """Return the prefixed name of an IRI in angle brackets, or None if it has none."""
    match = _PREFIXED.fullmatch(iri)
    return f"{prefix}:{match[2]}" if match and (prefix := _PREFIX_OF.get(match[1])) else None


def subjects(
    triples: str, write_term: Callable[[str], str], nested: Callable[[Properties], str]
) -> Iterator[tuple[str, Properties]]:
    """Yield each subject that is not nested in another. What belongs to a record comes right after it.

    `write_term` writes a term, except a plain literal, which all syntaxes write alike. `nested` writes a blank node
    that only one triple leads to, and is given its values as they are written.
    """
    nodes: defaultdict[str, Properties] = defaultdict(dict)
    links: defaultdict[str, list[tuple[list[str], int, str]]] = defaultdict(list)
    used: dict[str, None] = {}
    labelled: set[str] = set()
    terms, record, current, properties = Memo(write_term), "", "", Properties()
    for line in triples.split(" .\n")[:-1]:
        subject, predicate, value = line.split(" ", 2)
        if subject != current:
            if predicate == _MEMBER_OF and subject[0] == "<" and record in (value, value[:-1] + "/about>"):
                # What a family says of its member stays with the family.
                current, properties = "", nodes[f"{subject} {value}"]
            else:
                current, properties, record = subject, nodes[subject], subject if subject[0] == "<" else record
        if (values := properties.get(predicate)) is None:
            values = properties[predicate] = []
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
