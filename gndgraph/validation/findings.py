"""A finding, and the wording of its message."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from gndgraph.formats.rdf.terms import gg, local_name, sh, text_of
from gndgraph.shacl.results import Result
from gndgraph.shacl.shapes_graph import ShapesGraph
from gndgraph.validation.notations import in_notation, is_marc_like
from gndgraph.validation.rulebook import Severity, rulebook

MOST_SHOWN = 20
MANY = "\0"
"""Stands for more values than a message lists."""
NOTATION, NEAREST = "@notation", "@nearest"
"""What a finding's bindings hold beside variables: the notation of its record, and the codes to offer."""

_OPEN, _CLOSE, _OR = "\x02", "\x03", "\x1f"  # the marks and the word depend on the language, which is chosen later
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}(\.?)")
_WORDS = {
    "en": {"": "nothing", MANY: f"more than {MOST_SHOWN} others", "fails": "does not meet"},
    "de": {"": "nichts", MANY: f"mehr als {MOST_SHOWN} andere", "fails": "erfüllt nicht"},
}
_OFFERS = {"en": " Did you mean {}?", "de": " Meinten Sie {}?"}
_MARKS = {
    "en": str.maketrans({_OPEN: '"', _CLOSE: '"', _OR: " or "}),
    "de": str.maketrans({_OPEN: "„", _CLOSE: "“", _OR: " oder "}),
}


class Origin(NamedTuple):
    """What some reports need beyond a finding's public fields. The result's bindings are in words, not terms."""

    result: Result
    idn: str | None
    correction: Any = None


@dataclasses.dataclass(frozen=True, slots=True)
class Finding:
    """A breach of a rule. `id` is the GND number, or None for a draft; `field` is the PICA3 number.

    `line` is that of the field if it is known, else that of the record. In a binary file it is the record's position.
    `fix` is the corrected field or fields in the input's notation, one a line, if only one right record can be meant.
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
    fix: str | None = None
    _origin: Origin = dataclasses.field(repr=False, compare=False, kw_only=True)


def quoted(text: str) -> str:
    return f"{_OPEN}{text}{_CLOSE}"


def either(texts: Iterable[str]) -> str:
    return _OR.join(map(quoted, texts))


def template(shapes: ShapesGraph, result: Result, language: str) -> str:
    notation = result.bindings.get(NOTATION, "")
    if is_marc_like(notation) and (given := shapes.in_language(result.shape, gg.marcMessage, language)):
        return given
    for node in (result.constraint or result.shape, result.shape):
        if given := shapes.in_language(node, sh.message, language):
            rule = shapes.one(result.shape, gg.partOf) or result.shape
            return in_notation(given, notation, shapes.text(result.shape, gg.field) or shapes.text(rule, gg.field))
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

    offer = _OFFERS[language].format(said[NEAREST]) if said.get(NEAREST) else ""
    return (_PLACEHOLDER.sub(replacement, text) + offer).translate(_MARKS[language])


def in_language(finding: Finding, language: str) -> Finding:
    """The same finding of a built-in rule, with its message in another language."""
    result = finding._origin.result
    message = filled(template(rulebook().shapes, result, language), result.bindings, language)
    return dataclasses.replace(finding, message=message)
