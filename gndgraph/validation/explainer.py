"""Turns the results of SHACL into findings that a cataloguer can act on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description, prefix_of_label
from gndgraph.formats.rdf.terms import VOCABULARIES, gg, local_name, text_of, xsd
from gndgraph.formats.rdf.triples import Triples
from gndgraph.identifiers import number_of
from gndgraph.shacl.results import Result
from gndgraph.validation.field_places import FieldPlaces
from gndgraph.validation.findings import (
    MANY,
    MOST_SHOWN,
    NEAREST,
    NOTATION,
    Finding,
    Origin,
    either,
    filled,
    quoted,
    template,
)
from gndgraph.validation.notations import is_marc_like
from gndgraph.validation.rulebook import Choice, Severity, rulebook
from gndgraph.validation.suggestions import nearest_codes

_CODE_LISTS = (f"<{VOCABULARIES}", "<http://id.loc.gov/vocabulary/")


class Checked(NamedTuple):
    """A record under check, with its position in the input and its access point."""

    position: int
    description: Description
    heading: str | None


Lookup = Callable[[str], Checked | None]
"""Finds a record by its IRI, or by the prefix of its blank nodes' labels."""


def lookup_in(records: Iterable[Checked]) -> Lookup:
    return {key: each for each in records for key in (each.description.label_prefix, each.description.iri)}.get


class Explainer:
    def __init__(self, choice: Choice) -> None:
        self._book, self._language = rulebook(choice.own_shapes), choice.language
        self._shapes = self._book.shapes
        self._order = {name: index for index, name in enumerate(choice.rules)}
        self._rules: dict[tuple[object, ...], _Rule] = {}

    def findings(
        self, results: Iterable[Result], shown: Callable[[Result], list[str]], lookup: Lookup
    ) -> Iterator[tuple[int, Finding]]:
        """Each finding after its record's position, sorted by that and by line."""
        owners: dict[int, tuple[Checked | None, dict[tuple[str | None, ...], Result]]] = {}
        for result in results:
            owner = lookup(_key(result.focus))
            _, own = owners.setdefault(owner.position if owner else -1, (owner, {}))
            key = result.shape, result.component, result.focus, result.value, result.constraint
            own[key] = min(own.get(key, result), result, key=lambda each: sorted(each.bindings.items()))
        for position, (owner, own) in sorted(owners.items()):
            fields = FieldPlaces(owner.description if owner else Description("", Triples()))
            found = [self._finding(result, owner, fields, shown(result), lookup) for result in own.values()]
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
            said = {NOTATION: notation} if is_marc_like(notation) and not is_own else {}
            text = template(self._shapes, result._replace(bindings=said), self._language)
            kinds = [local_name(kind) for kind in self._shapes.all(result.shape, gg.nearestOf)]
            severity, spans = book.severity(result.shape), book.spans_records(name)
            self._rules[key] = _Rule(name, severity, usual, text, spans, said, str if is_own else quoted, kinds)
        return self._rules[key]

    def _finding(
        self, result: Result, owner: Checked | None, fields: FieldPlaces, shown: list[str], lookup: Lookup
    ) -> Finding:
        rule = self._rule_for(result, fields.description.notation)
        wording = _Wording(owner, fields, lookup, names_others=rule.spans_records, quote=rule.quote)
        is_many = len(shown) > MOST_SHOWN
        terms = {**result.bindings, "this": result.focus}
        said = {name: wording.full(term) for name, term in terms.items() if name + "}" in rule.template} | rule.said
        if "value}" in rule.template:
            said["value"] = MANY if is_many else "; ".join(sorted(map(wording.full, shown)))
        if is_many or (shown == [result.focus] and result.focus[0] == "<" and not result.constraint):
            shown = []  # the record as a whole is no value
        number, line = fields.place([result.focus] * (result.focus[0] == "_") + shown[::-1], rule.field)
        if rule.kinds and shown:  # of several kinds, each is for the field that its name ends in
            kind = next((kind for kind in rule.kinds if kind.endswith(number or "")), rule.kinds[0])
            said[NEAREST] = either(nearest_codes(wording.short(shown[0]), kind))
        iri = owner.description.iri if owner else text_of(result.focus) if result.focus[0] == "<" else None
        return Finding(
            rule=rule.name,
            severity=rule.severity,
            id=number_of(iri) if iri else None,
            iri=iri,
            heading=owner.heading if owner else None,
            field=number,
            value="; ".join(sorted(map(wording.short, shown))) or None,
            message=filled(rule.template, said, self._language),
            file=fields.description.file,
            line=line,
            _origin=Origin(result._replace(bindings=said), fields.idn),
        )


class _Rule(NamedTuple):
    name: str
    severity: Severity
    field: str | None
    template: str
    spans_records: bool
    said: dict[str, str]
    """What the bindings of each of its findings hold."""
    quote: Callable[[str], str]
    kinds: list[str]
    """Those whose nearest code is offered."""


@dataclass
class _Wording:
    """Terms in a cataloguer's words."""

    owner: Checked | None
    fields: FieldPlaces
    lookup: Lookup
    names_others: bool
    """What else is in a batch is chance, so only a rule that spans records may name others."""
    quote: Callable[[str], str]

    def short(self, term: str) -> str:
        if term[0] == "_":
            other = self.lookup(_key(term))
            is_own = not other or other.description.iri == self.fields.description.iri
            return (FieldPlaces(other.description) if other and not is_own else self.fields).text(term)
        if term.startswith(_CODE_LISTS):
            return unquote(local_name(term))
        if term[0] != "<":
            return text_of(term)
        # A title or place is known by its name, a person by the number.
        link = self.fields.links.get(term)
        name = self._name(term) if link and self.fields.numbers[link] in ("550", "551") else None
        return name or number_of(term[1:-1]) or self._name(term) or text_of(term)

    def full(self, term: str) -> str:
        text, name = self.short(term), self._name(term) if term[0] == "<" else None
        if name and name != text:
            return f"{self.quote(name)} ({text})"
        return self.quote(text) if text and not term.endswith(xsd.integer) else text

    def _name(self, term: str) -> str | None:
        other = self.lookup(term[1:-1])
        if other and other.heading and (self.names_others or other == self.owner):
            return other.heading
        return self.fields.nodes.text(self.fields.links[term], gg.label) if term in self.fields.links else None


def _key(focus: str) -> str:
    return prefix_of_label(focus[2:]) if focus[0] == "_" else focus[1:-1].removesuffix("/about")
