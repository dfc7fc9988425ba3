"""This module finds the values that a finding reports: those that `gg:shows` leads to, or those that were counted."""

from collections.abc import Iterable
from functools import cache

from pyoxigraph import QuerySolutions, Store, Variable

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import as_term
from gndgraph.formats.rdf.terms import gg, is_blank, is_iri, is_literal, sh
from gndgraph.shacl.conditions import Condition, conditions_in
from gndgraph.shacl.expressions import Expressions, NotCoveredError, qualifier_of
from gndgraph.shacl.paths import Path, path_at
from gndgraph.shacl.results import Result
from gndgraph.validation.findings import MOST_SHOWN
from gndgraph.validation.rulebook import Rulebook

_TOO_MANY = {sh.MaxCountConstraintComponent: sh.maxCount, sh.QualifiedMaxCountConstraintComponent: sh.qualifiedMaxCount}
_TOO_MANY_TO_REPORT = MOST_SHOWN + 2
"""The limit leaves room for the focus node, which may be among the values."""


class ReportedValues:
    def __init__(self, book: Rulebook) -> None:
        self._book, self._shapes = book, book.shapes
        self.query, self._path = cache(self._query), cache(self._path_and_condition)

    def terms(self, graph: Store, columns: Columns | None, result: Result) -> list[str]:
        if columns and (known := self._path(result.shape, result.component)):
            path, counted = known
            values = path.walk(columns, result.focus)
            terms = list(counted(columns, path.ends).among(set(values)) if counted else _until_too_many(values))
        elif query := self.query(result.shape, result.component):
            rows = graph.query(query, substitutions={Variable("this"): as_term(result.focus)})
            assert isinstance(rows, QuerySolutions)
            terms = [str(row[1]) for row in rows]
        else:
            return [result.value] if result.value else [result.focus] if is_blank(result.focus) else []
        terms = [term for term in terms if term != result.focus]
        if any(map(is_literal, terms)):  # the GND layer repeats what the nodes of fields say
            terms = [term for term in terms if is_blank(term)] or terms
        # The labels of a record's nodes end in their running number, and a finding stands at the last.
        return sorted(terms, key=lambda term: (len(term) if is_blank(term) else 0, term))

    def has_path(self, shape: str) -> bool:
        """Return whether the columns can give the values of a shape's `gg:shows`, so that the graph need not."""
        return bool(self._path(shape, sh.NodeConstraintComponent))

    def _source(self, shape: str, component: str) -> tuple[str | None, str | None]:
        """Return the path to the values to report, and the shape that these values must have."""
        if path := self._shapes.one(shape, gg.shows):
            return path, None
        if component in _TOO_MANY and (path := self._shapes.one(shape, sh.path)):
            return path, qualifier_of(self._shapes, shape, _TOO_MANY[component])
        return None, None

    def _path_and_condition(self, shape: str, component: str) -> tuple[Path, Condition | None] | None:
        try:
            path, qualifier = self._source(shape, component)
            if not path or self._book.is_own(shape):
                return None
            return path_at(self._shapes, path), conditions_in(self._shapes).of_shape(qualifier) if qualifier else None
        except NotCoveredError:
            return None

    def _query(self, shape: str, component: str) -> str | None:
        try:
            path, qualifier = self._source(shape, component)
            pattern = path and Expressions(self._shapes).counted("?this", path, qualifier, "?value")
        except NotCoveredError:
            return None
        return pattern and f"SELECT DISTINCT ?this ?value WHERE {{ {pattern} }} LIMIT {_TOO_MANY_TO_REPORT}"


def _until_too_many(terms: Iterable[str]) -> set[str]:
    """Return the terms, but stop at too many IRIs. Listing all namesakes of every record would take quadratic time."""
    iris, others = set[str](), set[str]()
    for term in terms:
        (iris if is_iri(term) else others).add(term)
        if len(iris) == _TOO_MANY_TO_REPORT:
            return iris
    return iris | others
