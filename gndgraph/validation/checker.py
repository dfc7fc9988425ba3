"""The work on one batch: the rules for single records now, and what the other rules will need later."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import Literal

from pyoxigraph import Store

from gndgraph.corrections import offers
from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import in_memory
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, sh
from gndgraph.formats.rdf.triples import Triples
from gndgraph.formats.records.model import Record
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.shacl.engine import Engine
from gndgraph.validation.explainer import Checked, Explainer, Lookup, lookup_in
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract, link_extract_of
from gndgraph.validation.reported_values import ReportedValues
from gndgraph.validation.rulebook import PROFILES, Choice, choose, rulebook
from gndgraph.views import access_points
from gndgraph.views.access_points import Names

Scope = Literal["record", "linked", "whole"]
"""What a rule has to see: one record, the records that are linked with it, or the whole input."""

# Whichever rules are chosen, these say which records belong together, and which field a finding is about.
_LINKS_AND_FIELDS = PERSON_LINKS | {
    dnbt.canonicalUri, gg.relation, gg.successor, gg.field, gg.target, gg.label, gg.preferredName,
    gndo.preferredNameEntityForThePerson, gndo.preferredName, gg.idn,
    gg.code, gg.remark, gg.period, gg.recordType, gg.changeCode,  # for the correction of a link
}  # fmt: skip

_EVERY_PROFILE = "*"


def every_profile() -> Choice:
    """All built-in rules, with the shapes that they have in any profile."""
    return Choice(tuple(rule.rule for rule in rulebook().rules()), _EVERY_PROFILE)


@cache
def shapes_in(profile: str) -> frozenset[str]:
    """Those that a result may name in this profile."""
    book = rulebook()
    found = [shape for name in whole_profile(profile).rules for shape in book.shapes_of(name, profile)]
    for shape in found:
        found += [nested for nested in book.shapes.all(shape, sh.property) if nested not in found]
    return frozenset(found)


@cache
def whole_profile(profile: str) -> Choice:
    return choose(profile)


@dataclass
class CheckedBatch:
    findings: list[Finding]
    names: list[Names]
    remainder: LinkExtract | None


class Checker:
    def __init__(self, choice: Choice) -> None:
        book = rulebook(choice.own_shapes)
        wanted: dict[Scope, list[str]] = {}
        for name in choice.rules:
            profiles = PROFILES if choice.profile == _EVERY_PROFILE else [choice.profile]
            for shape in dict.fromkeys(shape for profile in profiles for shape in book.shapes_of(name, profile)):
                scope: Scope = "whole" if book.is_own(shape) else "linked"
                wanted.setdefault(scope if book.spans_records(name) else "record", []).append(shape)
        self._choice, self._explainer, self._shown = choice, Explainer(choice), ReportedValues(book)
        self.engines = {
            scope: Engine(book.shapes, shapes, compiles=choice.engine == "compiled", by_sets=scope == "record")
            for scope, shapes in wanted.items()
        }
        self._read_for_shown = self._terms_shown(
            [each for each in wanted.get("record", ()) if not self._shown.has_path(each)]
        )
        self._remaining: frozenset[str] | None = None
        """The predicates that the rules which span records read; None if that may be any."""
        if "whole" not in self.engines and "linked" in self.engines:
            read = self.engines["linked"].predicates or frozenset()
            self._remaining = read | self._terms_shown(wanted["linked"]) | _LINKS_AND_FIELDS

    def _terms_shown(self, shapes: list[str]) -> frozenset[str]:
        return terms_in(
            " ".join(filter(None, (self._shown.query(each, sh.NodeConstraintComponent) for each in shapes)))
        )

    def check(
        self,
        scope: Scope,
        graph: Store,
        triples: Callable[[], Iterable[Triples]],
        lookup: Lookup,
        columns: Columns | None = None,
    ) -> list[tuple[int, Finding]]:
        if scope not in self.engines:
            return []
        results = list(self.engines[scope].check(graph, triples, columns))
        found = list(self._explainer.findings(results, partial(self._shown.terms, graph, columns), lookup))
        if scope != "record" and (successors := offers.successors(results, lookup)):
            found = [(position, offers.with_new_link(finding, successors, lookup)) for position, finding in found]
        return found

    def check_records(
        self, descriptions: list[Description], *, variants: bool, records: Sequence[Record | None] | None = None
    ) -> tuple[list[tuple[int, Finding]], list[Names]]:
        """The findings of the rules for single records, each after its record's position, and the access points.

        With the `records` behind the descriptions, a correction shows links as the input has them.
        """
        found, names = self.findings_of_records(descriptions, variants=variants)

        @cache
        def record_at(position: int) -> Record | None:
            return (records[position] if records else None) or offers.record_behind(descriptions[position])

        is_kept = self._choice.profile == _EVERY_PROFILE
        for profile in PROFILES if is_kept else [self._choice.profile]:
            whole = whole_profile(profile)
            is_whole = is_kept or replace(self._choice, language=whole.language) == whole
            check = self.trial if is_whole and not is_kept else partial(_trial, whole)
            own = [
                index
                for index, (_, finding) in enumerate(found)
                if not is_kept or finding._origin.result.shape in shapes_in(profile)
            ]
            complete = {at for at, record in enumerate(records or ()) if record and is_whole}
            for at, fix in offers.fixes([found[at] for at in own], whole.rules, record_at, check, complete).items():
                position, finding = found[own[at]]
                found[own[at]] = (
                    position,
                    offers.with_fix_of(profile, finding, fix) if is_kept else replace(finding, fix=fix),
                )
        return found, names

    def trial(self, descriptions: list[Description]) -> list[tuple[int, Finding]]:
        return self.findings_of_records(descriptions, variants=False)[0]

    def findings_of_records(
        self, descriptions: list[Description], *, variants: bool
    ) -> tuple[list[tuple[int, Finding]], list[Names]]:
        """As `check_records`, without corrections."""
        engine, always = self.engines.get("record"), access_points.predicates(variants=variants) | self._read_for_shown
        found: list[tuple[int, Finding]] = []
        names: list[Names] = [[] for _ in descriptions]
        for layer in access_points.layers(descriptions):
            parts = [descriptions[position].triples for position in layer]
            columns = Columns(parts)
            graph = engine.graph_for(columns, always) if engine else in_memory(columns.only(always))
            by_record = access_points.names_in(graph, parts if variants else None)
            for position in layer:
                names[position] = by_record.get(descriptions[position].iri, [])
            records = [Checked(at, descriptions[at], access_points.authorized(names[at])) for at in layer]
            found += self.check("record", graph, parts.copy, lookup_in(records), columns)
        found.sort(key=lambda pair: pair[0])
        return found, names

    def remainder(self, descriptions: list[Description], headings: Iterable[str | None]) -> LinkExtract | None:
        """None if no rule spans records."""
        if "linked" not in self.engines and "whole" not in self.engines:
            return None
        return link_extract_of(descriptions, headings, self._remaining)

    def check_batch(
        self, descriptions: list[Description], *, variants: bool, records: Sequence[Record | None] | None = None
    ) -> CheckedBatch:
        found, names = self.check_records(descriptions, variants=variants, records=records)
        remainder = self.remainder(descriptions, map(access_points.authorized, names))
        return CheckedBatch([finding for _, finding in found], names if variants else [], remainder)


def _trial(choice: Choice, descriptions: list[Description]) -> list[tuple[int, Finding]]:
    return checker(choice).trial(descriptions)


@lru_cache(maxsize=8)
def checker(choice: Choice) -> Checker:
    return Checker(choice)
