"""What a finding shows in place of its result's value: what `gg:shows` leads to, or what was counted."""

from collections.abc import Iterable
from functools import cache

from pyoxigraph import QuerySolutions, Store, Variable

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import as_term
from gndgraph.formats.rdf.terms import gg, sh
from gndgraph.shacl.conditions import Condition
from gndgraph.shacl.expressions import Expressions, NotCoveredError
from gndgraph.shacl.paths import Path, path_at
from gndgraph.shacl.results import Result
from gndgraph.shacl.set_checks import conditions_in
from gndgraph.validation.findings import MOST_SHOWN
from gndgraph.validation.rulebook import Rulebook

_TOO_MANY = {sh.MaxCountConstraintComponent: sh.maxCount, sh.QualifiedMaxCountConstraintComponent: sh.qualifiedMaxCount}
_TOO_MANY_TO_SHOW = MOST_SHOWN + 2
"""One of them may be the focus node itself."""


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
            return [result.value] if result.value else [result.focus] if result.focus[0] == "_" else []
        terms = [term for term in terms if term != result.focus]
        if any(term[0] == '"' for term in terms):  # the GND layer repeats what the nodes of fields say
            terms = [term for term in terms if term[0] == "_"] or terms
        # The labels of a record's nodes end in their running number, and a finding stands at the last.
        return sorted(terms, key=lambda term: (len(term) if term[0] == "_" else 0, term))

    def has_path(self, shape: str) -> bool:
        """Whether columns can answer its `gg:shows`, so that the graph need not."""
        return bool(self._path(shape, sh.NodeConstraintComponent))

    def _source(self, shape: str, component: str) -> tuple[str | None, str | None]:
        """A path, and the shape that its values must have."""
        if path := self._shapes.one(shape, gg.shows):
            return path, None
        if component in _TOO_MANY and (path := self._shapes.one(shape, sh.path)):
            return path, Expressions(self._shapes).qualifier(shape, _TOO_MANY[component])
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
        return pattern and f"SELECT DISTINCT ?this ?value WHERE {{ {pattern} }} LIMIT {_TOO_MANY_TO_SHOW}"


def _until_too_many(terms: Iterable[str]) -> set[str]:
    """Listing all twins for each of thousands of records would take quadratic time."""
    iris, others = set[str](), set[str]()
    for term in terms:
        (iris if term[0] == "<" else others).add(term)
        if len(iris) == _TOO_MANY_TO_SHOW:
            return iris
    return iris | others
