"""The explainer turns SHACL's results into findings that a cataloguer can act on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description, prefix_of_label
from gndgraph.formats.rdf.terms import (
    VOCABULARIES,
    datatype_of,
    gg,
    is_blank,
    is_in_namespace,
    is_iri,
    label_of,
    local_name,
    text_of,
    xsd,
)
from gndgraph.formats.rdf.triples import Triples
from gndgraph.identifiers import number_of
from gndgraph.shacl.results import Result
from gndgraph.validation.field_places import FieldPlaces
from gndgraph.validation.findings import MANY, MOST_SHOWN, Finding, FindingOrigin, either, filled, quoted, template_of
from gndgraph.validation.notations import is_marc_like
from gndgraph.validation.rulebook import Choice, Severity, rulebook
from gndgraph.validation.suggestions import nearest_codes

_CODE_LISTS = (VOCABULARIES, "http://id.loc.gov/vocabulary/")


class CheckedRecord(NamedTuple):
    """A record under check comes with its position in the input and its access point."""

    position: int
    description: Description
    heading: str | None


Lookup = Callable[[str], CheckedRecord | None]
"""A lookup finds a record by its IRI, or by the prefix of its blank nodes' labels."""


def lookup_in(records: Iterable[CheckedRecord]) -> Lookup:
    return {key: each for each in records for key in (each.description.label_prefix, each.description.iri)}.get


class Explainer:
    def __init__(self, choice: Choice) -> None:
        self._book, self._language = rulebook(choice.own_shapes), choice.language
        self._shapes = self._book.shapes
        self._order = {name: index for index, name in enumerate(choice.rules)}
        self._rules: dict[tuple[object, ...], _Rule] = {}

    def findings(
        self, results: Iterable[Result], values_of: Callable[[Result], list[str]], lookup: Lookup
    ) -> Iterator[tuple[int, Finding]]:
        """Yield a record's position and a finding for each distinct result, sorted by position and line."""
        owners: dict[int, tuple[CheckedRecord | None, dict[tuple[str | None, ...], Result]]] = {}
        for result in results:
            owner = lookup(_lookup_key(result.focus))
            _, own = owners.setdefault(owner.position if owner else -1, (owner, {}))
            key = result.shape, result.component, result.focus, result.value, result.constraint
            own[key] = min(own.get(key, result), result, key=lambda each: sorted(each.bindings.items()))
        for position, (owner, own) in sorted(owners.items()):
            fields = FieldPlaces(owner.description if owner else Description("", Triples()))
            found = [self._finding(result, owner, fields, values_of(result), lookup) for result in own.values()]
            found.sort(
                key=lambda each: (each.line or 0, self._order[each.rule], each.message, each._origin.result.focus)
            )
            yield from ((position, finding) for finding in found)

    def _rule_for(self, result: Result, notation: str) -> "_Rule":
        key = result.shape, result.component, result.constraint, result.message, bool(result.value), notation
        if key not in self._rules:
            book, name = self._book, self._book.rule_of[result.shape]
            usual = self._shapes.text(result.shape, gg.field) or self._shapes.text(book.targeted[name][0], gg.field)
            # A library's own messages are left as they are written.
            is_own = book.is_own(result.shape)
            notation = notation if is_marc_like(notation) and not is_own else ""
            text = template_of(self._shapes, result, notation, self._language)
            kinds = [local_name(kind) for kind in self._shapes.all(result.shape, gg.nearestOf)]
            severity, spans = book.severity(result.shape), book.spans_records(name)
            self._rules[key] = _Rule(name, severity, usual, text, spans, notation, str if is_own else quoted, kinds)
        return self._rules[key]

    def _finding(
        self, result: Result, owner: CheckedRecord | None, fields: FieldPlaces, values: list[str], lookup: Lookup
    ) -> Finding:
        rule = self._rule_for(result, fields.description.notation)
        names = _TermNames(owner, fields, lookup, names_others=rule.spans_records, quote=rule.quote)
        is_many = len(values) > MOST_SHOWN
        terms = {**result.bindings, "this": result.focus}
        words = {name: names.full(term) for name, term in terms.items() if name + "}" in rule.template}
        if "value}" in rule.template:
            words["value"] = MANY if is_many else "; ".join(sorted(map(names.full, values)))
        if is_many or (values == [result.focus] and is_iri(result.focus) and not result.constraint):
            values = []  # the record as a whole is no value
        number, line = fields.place([result.focus] * is_blank(result.focus) + values[::-1], rule.field)
        nearest = ""
        if rule.kinds and values:  # of several kinds, each is for the field that its name ends in
            kind = next((kind for kind in rule.kinds if kind.endswith(number or "")), rule.kinds[0])
            nearest = either(nearest_codes(names.short(values[0]), kind))
        iri = owner.description.iri if owner else text_of(result.focus) if is_iri(result.focus) else None
        origin = FindingOrigin(result._replace(bindings=words), fields.idn, (), rule.notation, nearest)
        return Finding(
            rule=rule.name,
            severity=rule.severity,
            id=number_of(iri) if iri else None,
            iri=iri,
            heading=owner.heading if owner else None,
            field=number,
            value="; ".join(sorted(map(names.short, values))) or None,
            message=filled(rule.template, origin, self._language),
            file=fields.description.file,
            line=line,
            level=fields.level,
            library=fields.library,
            _origin=origin,
        )


class _Rule(NamedTuple):
    name: str
    severity: Severity
    field: str | None
    template: str
    spans_records: bool
    notation: str
    quote: Callable[[str], str]
    kinds: list[str]
    """The message suggests the nearest code from these code lists."""


@dataclass
class _TermNames:
    """This class puts RDF terms into a cataloguer's words."""

    owner: CheckedRecord | None
    fields: FieldPlaces
    lookup: Lookup
    names_others: bool
    """Only a rule that spans records may name other records, since it is chance which ones share a batch."""
    quote: Callable[[str], str]

    def short(self, term: str) -> str:
        if is_blank(term):
            other = self.lookup(_lookup_key(term))
            is_own = not other or other.description.iri == self.fields.description.iri
            return (FieldPlaces(other.description) if other and not is_own else self.fields).text(term)
        if is_in_namespace(term, *_CODE_LISTS):
            return unquote(local_name(term))
        if not is_iri(term):
            return text_of(term)
        # A title or place is known by its name, a person by the number.
        link = self.fields.links.get(term)
        name = self._name(term) if link and self.fields.numbers[link] in ("550", "551") else None
        return name or number_of(text_of(term)) or self._name(term) or text_of(term)

    def full(self, term: str) -> str:
        text, name = self.short(term), self._name(term) if is_iri(term) else None
        if name and name != text:
            return f"{self.quote(name)} ({text})"
        return self.quote(text) if text and datatype_of(term) != xsd.integer else text

    def _name(self, term: str) -> str | None:
        other = self.lookup(text_of(term))
        if other and other.heading and (self.names_others or other == self.owner):
            return other.heading
        return self.fields.nodes.text(self.fields.links[term], gg.label) if term in self.fields.links else None


def _lookup_key(focus: str) -> str:
    return prefix_of_label(label_of(focus)) if is_blank(focus) else text_of(focus).removesuffix("/about")
