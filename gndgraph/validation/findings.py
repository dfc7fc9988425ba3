"""Turns the results of SHACL into findings that a cataloguer can act on."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from pyoxigraph import QuerySolutions, Store, Variable

from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.reverse import RecordNodes, name_at
from gndgraph.rdf.description import Description, join, prefix_of_label
from gndgraph.rdf.graphs import as_term
from gndgraph.rdf.terms import VOCABULARIES, gg, gndo, local_name, text_of
from gndgraph.validation.expressions import Expressions, NotCoveredError
from gndgraph.validation.results import Result
from gndgraph.validation.rulebook import Choice, Severity, rulebook
from gndgraph.validation.shapes_graph import sh

_FIELDS = {
    gndo.preferredNameEntityForThePerson: "100", gg.preferredName: "100",
    gndo.variantNameEntityForThePerson: "400", gg.variantName: "400",
    gg.date: "548", gg.otherName: "700", gg.relation: "", gg.successor: "", gg.note: "",
}  # fmt: skip
_CODE_LISTS = (f"<{VOCABULARIES}", "<http://id.loc.gov/vocabulary/")
_TOO_MANY = {sh.MaxCountConstraintComponent: sh.maxCount, sh.QualifiedMaxCountConstraintComponent: sh.qualifiedMaxCount}
_MOST_SHOWN = 20
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}(\.?)")
_WORDS = {
    "en": {"nothing": "nothing", "many": f"more than {_MOST_SHOWN} others", "fails": "does not meet"},
    "de": {"nothing": "nichts", "many": f"mehr als {_MOST_SHOWN} andere", "fails": "erfüllt nicht"},
}


@dataclass(frozen=True, slots=True)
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
    _result: "ShaclResult" = field(repr=False, compare=False)


class ShaclResult(NamedTuple):
    """What the W3C report says beyond the finding, in N-Triples terms."""

    shape: str
    component: str
    severity: str
    focus: str
    value: str | None
    path: str | None
    path_triples: str


class Checked(NamedTuple):
    """A record under check, with its position in the input and its access point."""

    position: int
    description: Description
    heading: str | None


Lookup = Callable[[str], Checked | None]
"""Finds a record by its IRI, or by the prefix of its blank nodes' labels."""


def lookup_in(records: Iterable[Checked]) -> Lookup:
    return {key: each for each in records for key in (each.description.label_prefix, each.description.iri)}.get


class _Fields:
    """The fields of one record. Its triples are parsed only if a finding has a value to place."""

    def __init__(self, description: Description) -> None:
        self.description = description

    @cached_property
    def nodes(self) -> RecordNodes:
        return RecordNodes(self.description.triples)

    @cached_property
    def numbers(self) -> dict[str, str]:
        """The PICA3 number of each node that is a field."""
        record = f"<{self.description.iri}>"
        return {
            node: number or self.nodes.text(node, gg.field)
            for predicate, number in _FIELDS.items()
            for node in self.nodes.all(record, predicate)
        }

    @cached_property
    def links(self) -> dict[str, str]:
        """The first field that links to each target."""
        links = {}
        for node in reversed(self.numbers):
            links |= dict.fromkeys(self.nodes.all(node, gg.target), node)
            links |= {f"<{iri_of(idn)}>": node for idn in self.nodes.texts(node, gg.idn)}
        return links

    @cached_property
    def by_text(self) -> dict[tuple[str, str], str]:
        return {(self.numbers[node], self.text(node)): node for node in reversed(self.numbers)}

    def text(self, node: str) -> str:
        texts = (self.nodes.text(node, predicate) for predicate in (gg.text, gg.label, gndo.preferredName))
        target = self.nodes.text(node, gg.target)
        return next(filter(None, texts), None) or name_at(self.nodes, node).label or number_of(target) or ""

    def place(self, terms: list[str], number: str | None) -> tuple[str | None, int | None]:
        """The field and line that the first fitting term stands in; `number` is the rule's usual field."""
        for term in terms:
            node = term if term in self.numbers else self.links.get(term)
            if term[0] == '"':
                text = text_of(term)
                fitting = [self.by_text.get((each, text)) for each in (number or "", "400" if number == "100" else "")]
                node = next(filter(None, fitting), None) or self.links.get(f"<{iri_of(text)}>")
            if node:
                return self.numbers[node], self.description.line_of_node(node[2:]) or self.description.line
        line = self.description.lines.get(number or "")
        if terms and number in ("100", "548") and not line:
            first = next((node for node, its in self.numbers.items() if its == number), None)
            line = self.description.line_of_node(first[2:]) if first else None
        return number, line or self.description.line


class Explainer:
    def __init__(self, choice: Choice) -> None:
        self._book, self._language = rulebook(choice.own_shapes), choice.language
        self._shapes, self._words = self._book.shapes, _WORDS[choice.language]
        self._order = {name: index for index, name in enumerate(choice.rules)}
        self._queries: dict[tuple[str, str], str | None] = {}

    def findings(self, results: Iterable[Result], graph: Store, lookup: Lookup) -> Iterator[tuple[int, Finding]]:
        """Each finding after its record's position, sorted by that and by line."""
        owners: dict[int, tuple[Checked | None, dict[tuple[str | None, ...], Result]]] = {}
        for result in results:
            owner = lookup(_key(result.focus))
            _, own = owners.setdefault(owner.position if owner else -1, (owner, {}))
            key = result.shape, result.component, result.focus, result.value, result.constraint
            own[key] = min(own.get(key, result), result, key=lambda each: sorted(each.bindings.items()))
        for position, (owner, own) in sorted(owners.items()):
            fields = _Fields(owner.description if owner else Description("", ""))
            found = [self._finding(result, owner, fields, graph, lookup) for result in own.values()]
            found.sort(key=lambda each: (each.line or 0, self._order[each.rule], each.message, each._result.focus))
            yield from ((position, finding) for finding in found)

    def shown_query(self, shape: str, component: str) -> str | None:
        """The query for what a finding shows in place of its result's value: `gg:shows`, or what was counted."""
        if (shape, component) not in self._queries:
            expressions, pattern = Expressions(self._shapes), None
            try:
                if path := self._shapes.one(shape, gg.shows):
                    pattern = expressions.walk("?this", path, "?value")
                elif component in _TOO_MANY and (path := self._shapes.one(shape, sh.path)):
                    qualifier = expressions.qualifier(shape, _TOO_MANY[component])
                    pattern = expressions.counted("?this", path, qualifier, "?value")
            except NotCoveredError:
                pattern = None
            query = pattern and f"SELECT DISTINCT ?this ?value WHERE {{ {pattern} }} LIMIT {_MOST_SHOWN + 2}"
            self._queries[shape, component] = query
        return self._queries[shape, component]

    def _shown(self, result: Result, graph: Store, fields: _Fields) -> list[str]:
        if not (query := self.shown_query(result.shape, result.component)):
            return [result.value] if result.value else [result.focus] if result.focus[0] == "_" else []
        rows = graph.query(query, substitutions={Variable("this"): as_term(result.focus)})
        assert isinstance(rows, QuerySolutions)
        terms = [term for row in rows if (term := str(row[1])) != result.focus]
        if any(term[0] == '"' for term in terms):  # the GND layer repeats what the nodes of fields say
            terms = [term for term in terms if term[0] == "_"] or terms
        # The labels of a record's nodes end in their running number.
        return sorted(terms, key=lambda term: (len(term) if term[0] == "_" else 0, term))

    def _finding(self, result: Result, owner: Checked | None, fields: _Fields, graph: Store, lookup: Lookup) -> Finding:
        shapes, name = self._shapes, self._book.rule_of[result.shape]
        spans_records = self._book.spans_records(name)

        def plain(term: str) -> str:
            if term[0] == "_":
                other = lookup(_key(term))
                return (fields if not other or other is owner else _Fields(other.description)).text(term)
            if term.startswith(_CODE_LISTS):
                return unquote(local_name(term))
            return (term[0] == "<" and (number_of(term[1:-1]) or label(term))) or text_of(term)

        def label(term: str) -> str | None:
            # What else is in a batch is chance, so only a rule that spans records may name others.
            if (other := lookup(term[1:-1])) and other.heading and (spans_records or other is owner):
                return other.heading
            return fields.nodes.text(fields.links[term], gg.label) if term in fields.links else None

        def worded(term: str) -> str:
            text, called = plain(term), label(term) if term[0] == "<" else None
            return f"{called} ({text})" if called and called != text else text

        shown = self._shown(result, graph, fields)
        is_many = len(shown) > _MOST_SHOWN
        said = {key: worded(term) for key, term in result.bindings.items() if key not in ("this", "value")}
        said["value"] = self._words["many"] if is_many else "; ".join(map(worded, shown))
        if shown == [result.focus] and result.focus[0] == "<" and not result.constraint:
            shown = []  # the record as a whole is no value
        usual = shapes.text(result.shape, gg.field) or shapes.text(self._book.targeted[name][0], gg.field)
        number, line = fields.place([result.focus] * (result.focus[0] == "_") + shown[::-1] * (not is_many), usual)
        template = self._template(result)
        if "this}" in template:
            said["this"] = worded(result.focus)

        def filled(placeholder: re.Match[str]) -> str:
            text = said.get(placeholder[1]) or self._words["nothing"]
            return text if text.endswith(".") else text + placeholder[2]

        path = shapes.one(result.shape, sh.path)
        severity = shapes.one(result.shape, sh.severity) or sh.Violation
        iri = owner.description.iri if owner else text_of(result.focus) if result.focus[0] == "<" else None
        return Finding(
            rule=name,
            severity=self._book.severity(result.shape),
            id=number_of(iri) if iri else None,
            iri=iri,
            heading=owner.heading if owner else None,
            field=number,
            value=None if is_many else "; ".join(map(plain, shown)) or None,
            message=_PLACEHOLDER.sub(filled, template),
            file=fields.description.file,
            line=line,
            _result=ShaclResult(
                result.shape, result.component, severity, result.focus, result.value, path,
                join(shapes.below(path)) if path and path[0] == "_" else "",
            ),
        )  # fmt: skip

    def _template(self, result: Result) -> str:
        shapes = self._shapes
        for node in (result.constraint or result.shape, result.shape):
            if template := shapes.in_language(node, sh.message, self._language):
                return template
        if result.message:
            return result.message
        name = local_name(result.component).removesuffix("ConstraintComponent")
        parameter = "sparql" if name == "SPARQL" else name[0].lower() + name[1:]
        arguments = [local_name(text_of(term)) for term in shapes.all(result.shape, sh[parameter]) if term[0] != "_"]
        path = shapes.one(result.shape, sh.path) or "_"
        subject = [local_name(path)] * (path[0] == "<") + ["{?value}"] * bool(result.value)
        return " ".join([*(subject or ["{?this}"]), self._words["fails"], f"sh:{parameter}", *arguments]) + "."


def _key(focus: str) -> str:
    return prefix_of_label(focus[2:]) if focus[0] == "_" else focus[1:-1].removesuffix("/about")
