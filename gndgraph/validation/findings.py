"""This module defines a finding, and puts its message into words."""

import dataclasses
import re
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from gndgraph.formats.rdf.terms import gg, is_blank, is_iri, local_name, sh, text_of
from gndgraph.formats.records.edits import Correction
from gndgraph.messages import wording
from gndgraph.shacl.results import Result
from gndgraph.shacl.shapes_graph import ShapesGraph
from gndgraph.validation.notations import in_notation, is_marc_like
from gndgraph.validation.rulebook import Severity, rulebook

MOST_SHOWN = 20
MANY = "\0"
"""This mark stands for more values than a message lists."""
OR = "\n||\n"
"""This text stands between the answers of a proposal, if several are possible."""

_OPEN, _CLOSE, _OR = "\x02", "\x03", "\x1f"  # the marks and the word depend on the language, which is chosen later
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}(\.?)")


class FindingOrigin(NamedTuple):
    """A finding's origin holds what reports, translations and `fix` need beyond the public fields."""

    result: Result
    """The bindings of this result are the words for the message's placeholders, not terms."""
    idn: str | None
    corrections: tuple[Correction, ...] = ()
    """These are the correction behind the fix, or those behind the proposals, in their order."""
    notation: str = ""
    """The message names fields as this notation does, or as PICA3 does if it is empty."""
    nearest_codes: str = ""
    answer: str = ""
    """The answer is `yes` or `no` if the user has decided. `decision` and `note` are the cells as they were written."""
    decision: str = ""
    note: str = ""


@dataclasses.dataclass(frozen=True)
class Finding:
    """A finding is a breach of a rule. `id` is the GND number, or None for a draft; `field` is the PICA3 number.

    `line` is that of the field if it is known, else that of the record. In a binary file it is the record's position.
    `fix` holds the corrected fields in the input's notation, one a line, if only their form is wrong. A correction that
    chooses between facts is a `proposal`. `level` and `library` are the record's, the latter an ISIL from 903.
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
    proposal: str | None = None
    level: str | None = None
    library: str | None = None
    if TYPE_CHECKING:
        _origin: FindingOrigin = dataclasses.field(kw_only=True)
    else:  # unlike a field, this makes no column in a data frame
        _origin: dataclasses.InitVar[FindingOrigin] = dataclasses.field(default=None, kw_only=True)

        def __post_init__(self, _origin: FindingOrigin) -> None:
            object.__setattr__(self, "_origin", _origin)

    @property
    def proposals(self) -> list[str]:
        """Return the answers of the proposal, from which the user chooses one."""
        return self.proposal.split(OR) if self.proposal else []


Found = list[tuple[int, Finding]]
"""Each finding follows the position of its record, and the list is sorted by position."""


def quoted(text: str) -> str:
    return f"{_OPEN}{text}{_CLOSE}"


def either(texts: Iterable[str]) -> str:
    return _OR.join(map(quoted, texts))


def template_of(shapes: ShapesGraph, result: Result, notation: str, language: str) -> str:
    """Return the shape's message with its placeholders, or a general one if the shape has none."""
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
    arguments = [local_name(text_of(term)) for term in shapes.all(result.shape, sh[parameter]) if not is_blank(term)]
    paths = [local_name(path) for path in shapes.all(result.shape, sh.path)[:1] if is_iri(path)]
    subject = " ".join(paths + ["{?value}"] * bool(result.value)) or "{?this}"
    constraint = " ".join([f"sh:{parameter}", *arguments])
    return wording("explainer.constraint-not-met", language, subject=subject, constraint=constraint)


def filled(template: str, origin: FindingOrigin, language: str) -> str:
    """Return a finding's message, with words in place of the template's placeholders."""

    def replacement(placeholder: re.Match[str]) -> str:
        words = origin.result.bindings.get(placeholder[1], "")
        if words in ("", MANY):
            words = wording("explainer.many-others" if words else "explainer.nothing", language, count=MOST_SHOWN)
        return words if words.endswith(".") else words + placeholder[2]

    hint = origin.nearest_codes and wording("explainer.did-you-mean", language, close=origin.nearest_codes)
    return (_PLACEHOLDER.sub(replacement, template) + hint).translate(_marks(language))


@cache
def _marks(language: str) -> dict[int, str]:
    ids = {_OPEN: "explainer.opening-quote", _CLOSE: "explainer.closing-quote", _OR: "explainer.or"}
    return {ord(mark): wording(id, language) for mark, id in ids.items()}


def in_language(finding: Finding, language: str) -> Finding:
    """Return a finding of a built-in rule with its message in another language."""
    origin = finding._origin
    template = template_of(rulebook().shapes, origin.result, origin.notation, language)
    return dataclasses.replace(finding, message=filled(template, origin, language))
