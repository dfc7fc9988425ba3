"""A finding, and the wording of its message."""

import dataclasses
import re
from collections.abc import Mapping
from typing import NamedTuple

from gndgraph.rdf.terms import local_name, sh, text_of
from gndgraph.validation.results import Result
from gndgraph.validation.rulebook import Severity
from gndgraph.validation.shapes_graph import ShapesGraph

MOST_SHOWN = 20
MANY = "\0"
"""Stands for more values than a message lists."""

_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}(\.?)")
_WORDS = {
    "en": {"": "nothing", MANY: f"more than {MOST_SHOWN} others", "fails": "does not meet"},
    "de": {"": "nichts", MANY: f"mehr als {MOST_SHOWN} andere", "fails": "erfüllt nicht"},
}


class Origin(NamedTuple):
    """What some reports need beyond a finding's public fields. The result's bindings are in words, not terms."""

    result: Result
    idn: str | None


@dataclasses.dataclass(frozen=True, slots=True)
class Finding:
    """A breach of a rule. `id` is the GND number, or None for a draft; `field` is the PICA3 number.

    `line` is that of the field if it is known, else that of the record. In a binary file it is the record's position.
    """

    rule: str
    severity: Severity
    id: str | None
    iri: str | None
    heading: str | None
    field: str | None
    value: str | None
    message: str
    file: str | None
    line: int | None
    _origin: Origin = dataclasses.field(repr=False, compare=False)


def template(shapes: ShapesGraph, result: Result, language: str) -> str:
    for node in (result.constraint or result.shape, result.shape):
        if given := shapes.in_language(node, sh.message, language):
            return given
    if result.message:
        return result.message
    name = local_name(result.component).removesuffix("ConstraintComponent")
    parameter = "sparql" if name == "SPARQL" else name[0].lower() + name[1:]
    arguments = [local_name(text_of(term)) for term in shapes.all(result.shape, sh[parameter]) if term[0] != "_"]
    path = shapes.one(result.shape, sh.path) or "_"
    subject = [local_name(path)] * (path[0] == "<") + ["{?value}"] * bool(result.value)
    return " ".join([*(subject or ["{?this}"]), _WORDS[language]["fails"], f"sh:{parameter}", *arguments]) + "."


def filled(text: str, said: Mapping[str, str], language: str) -> str:
    def replacement(placeholder: re.Match[str]) -> str:
        words = said.get(placeholder[1], "")
        words = _WORDS[language][words] if words in ("", MANY) else words
        return words if words.endswith(".") else words + placeholder[2]

    return _PLACEHOLDER.sub(replacement, text)
