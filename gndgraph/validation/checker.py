"""A checker runs the rules for single records on a batch, and extracts what the rules that span records need."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Literal, Protocol

from pyoxigraph import NamedNode, Quad, Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import as_term, select
from gndgraph.formats.rdf.sparql import terms_in
from gndgraph.formats.rdf.terms import (
    AGRELON,
    DNBT,
    GNDO,
    TRUE,
    dcatde,
    dcterms,
    dnbt,
    gg,
    gndo,
    iri_term,
    is_in_namespace,
    local_name,
    sh,
    text_of,
)
from gndgraph.formats.rdf.triples import Triples, join
from gndgraph.formats.records.model import Record
from gndgraph.formats.vocabularies import words
from gndgraph.mapping.additions import addition_parts
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.shacl.engine import Engine
from gndgraph.shacl.expressions import Expressions
from gndgraph.shacl.results import Result
from gndgraph.validation.explainer import CheckedRecord, Explainer, Lookup, lookup_in
from gndgraph.validation.findings import Finding, Found
from gndgraph.validation.link_extract import LinkExtract, link_extract_of
from gndgraph.validation.reported_values import ReportedValues
from gndgraph.validation.rulebook import PROFILES, Choice, choose, rulebook
from gndgraph.views import access_points
from gndgraph.views.access_points import Names

Scope = Literal["record", "linked", "whole"]
"""A rule's scope is what it has to see: one record, the records that are linked with it, or the whole input."""

# Whichever rules are chosen, these say which records belong together, and which field a finding is about.
_LINKS_AND_FIELDS = PERSON_LINKS | {
    dnbt.canonicalUri, gg.relation, gg.successor, gg.field, gg.target, gg.label, gg.preferredName,
    gndo.preferredNameEntityForThePerson, gndo.preferredName, gg.idn,
    gg.code, gg.remark, gg.period, gg.recordType, gg.changeCode,  # for the correction of a link
    gndo.descriptionLevel, dcterms.creator, dcatde.maintainer,  # for the level and the library of a finding
}  # fmt: skip

_EVERY_PROFILE = "*"


def every_profile() -> Choice:
    """Return the choice of all built-in rules, with the shapes that they have in any profile."""
    return Choice(tuple(rule.rule for rule in rulebook().rules()), _EVERY_PROFILE)


@cache
def whole_profile(profile: str) -> Choice:
    return choose(profile)


_FEW_EDGES = 100


_NAMESPACES = {"agrelon": AGRELON, "dnbt": DNBT, "gndo": GNDO}


@cache
def _terms_of(kind: str) -> set[str]:
    names = (word.text.split(":") for word in words(local_name(kind)))
    return {iri_term(_NAMESPACES[prefix] + name) for prefix, name in names}


class RuleEngine(Engine):
    derived_predicates = frozenset([gg.additionOrder, gg.territory, gg.title, gg.epithet, gg.otherAddition])
    derived_from = (gndo.nameAddition, gndo.preferredNameEntityForThePerson, gg.additionOrder)

    def derived_triples(self, columns: Columns) -> Triples:
        """Return the parts of each name's `$l`, which plain triples and an older mapping have only as one string."""
        names = columns.objects(gndo.preferredNameEntityForThePerson).terms
        names = names - {name for name, _, _ in columns.triples(gg.additionOrder)}
        return join(
            (name, predicate, value)
            for name, _, addition in columns.triples(gndo.nameAddition)
            if name in names
            for part in addition_parts(" ".join(text_of(addition).split()))
            for predicate, _, value in [part.partition(" ")]
        )

    def further_predicates(self, shape: str, columns: Columns) -> set[str] | None:
        """Return the DNB's predicates in the data that are not of the kind `gg:readsOtherThan`. Most data has none."""
        if not (kind := self.shapes.one(shape, gg.readsOtherThan)):
            return None
        others = set(columns.predicates) - _terms_of(kind)
        return {each for each in others if is_in_namespace(each, "https://d-nb.info/")}

    def prepare_graph(self, graph: Store, shape: str) -> None:
        """Mark the nodes on no cycle of the shape's `gg:cyclesOf`, so that its query need not walk from them."""
        if not (path := self.shapes.one(shape, gg.cyclesOf)):
            return
        query = f"SELECT ?from ?to WHERE {{ ?from {Expressions(self.shapes).path(path)} ?to }}"
        edges = [(row[0], row[1]) for row in select(graph, query)]
        if len(edges) > _FEW_EDGES:  # else the walk takes less time than the import
            import networkx

            network: networkx.DiGraph[NamedNode] = networkx.DiGraph(edges)
            alone = (next(iter(part)) for part in networkx.strongly_connected_components(network) if len(part) == 1)
            mark, true = NamedNode(text_of(gg.outsideCycles)), as_term(TRUE)
            graph.extend(Quad(node, mark, true) for node in alone if not network.has_edge(node, node))


class Corrector(Protocol):
    """A corrector gives findings their corrections. That takes time, so a check does it only if it is given one."""

    def for_records(
        self, choice: Choice, found: Found, descriptions: list[Description], records: Sequence[Record | None] | None
    ) -> Found:
        """Return the findings of single records, in the same order, with their corrections.

        With the `records` behind the descriptions, a correction shows links as the input has them.
        """

    def for_links(self, found: Found, results: Iterable[Result], lookup: Lookup) -> Found:
        """Return the findings of rules that span records, in the same order, with their corrections."""


@dataclass
class CheckedBatch:
    findings: list[Finding]
    names: list[Names]
    link_extract: LinkExtract | None


class Checker:
    def __init__(self, choice: Choice) -> None:
        book = rulebook(choice.own_shapes)
        wanted: dict[Scope, list[str]] = {}
        for name in choice.rules:
            profiles = PROFILES if choice.profile == _EVERY_PROFILE else [choice.profile]
            for shape in dict.fromkeys(shape for profile in profiles for shape in book.shapes_of(name, profile)):
                scope: Scope = "whole" if book.is_own(shape) else "linked"
                spans = book.spans_records(name) and book.shapes.text(shape, gg.spansRecords) != "false"
                wanted.setdefault(scope if spans else "record", []).append(shape)
        self._choice, self._explainer, self._reported = choice, Explainer(choice), ReportedValues(book)
        self.engines = {
            scope: RuleEngine(book.shapes, shapes, compiles=choice.engine == "compiled", by_sets=scope == "record")
            for scope, shapes in wanted.items()
        }
        self._reported_terms = self._terms_reported_by(
            [each for each in wanted.get("record", ()) if not self._reported.has_path(each)]
        )
        self._link_predicates: frozenset[str] | None = None
        """The rules that span records read only these predicates. None means that they may read any."""
        if "whole" not in self.engines and "linked" in self.engines:
            read = self.engines["linked"].predicates or frozenset()
            self._link_predicates = read | self._terms_reported_by(wanted["linked"]) | _LINKS_AND_FIELDS

    def _terms_reported_by(self, shapes: list[str]) -> frozenset[str]:
        return terms_in(
            " ".join(filter(None, (self._reported.query(each, sh.NodeConstraintComponent) for each in shapes)))
        )

    def check(
        self,
        scope: Scope,
        graph: Store,
        triples: Callable[[], Iterable[Triples]],
        lookup: Lookup,
        columns: Columns | None = None,
        corrector: Corrector | None = None,
    ) -> Found:
        if scope not in self.engines:
            return []
        results = list(self.engines[scope].check(graph, triples, columns))
        found = list(self._explainer.findings(results, partial(self._reported.terms, graph, columns), lookup))
        return corrector.for_links(found, results, lookup) if corrector else found

    def check_records(self, descriptions: list[Description], *, variants: bool = False) -> tuple[Found, list[Names]]:
        """Return the findings of the rules for single records, and the access points of each record."""
        found: Found = []
        for each in descriptions if "record" in self.engines else ():
            each.triples.by_predicate()  # the rules need it anyway, and it saves the access points their searches
        names = access_points.names_of(descriptions, variants=variants)
        for layer in access_points.layers(descriptions) if "record" in self.engines else ():
            triples = [descriptions[position].triples for position in layer]
            columns = Columns(triples)
            records = [CheckedRecord(at, descriptions[at], access_points.authorized(names[at])) for at in layer]
            graph = self.engines["record"].graph_for(columns, self._reported_terms)
            found += self.check("record", graph, triples.copy, lookup_in(records), columns)
        found.sort(key=lambda pair: pair[0])
        return found, names

    def link_extract(self, descriptions: list[Description], headings: Iterable[str | None]) -> LinkExtract | None:
        """Return what the rules that span records need of a batch, or None if no such rule is chosen."""
        if "linked" not in self.engines and "whole" not in self.engines:
            return None
        return link_extract_of(descriptions, headings, self._link_predicates)

    def check_batch(
        self,
        descriptions: list[Description],
        *,
        variants: bool,
        records: Sequence[Record | None] | None = None,
        corrector: Corrector | None = None,
    ) -> CheckedBatch:
        found, names = self.check_records(descriptions, variants=variants)
        if corrector:
            found = corrector.for_records(self._choice, found, descriptions, records)
        extract = self.link_extract(descriptions, map(access_points.authorized, names))
        return CheckedBatch([finding for _, finding in found], names if variants else [], extract)


@lru_cache(maxsize=8)
def checker(choice: Choice) -> Checker:
    return Checker(choice)
