"""This module finds the results of a shape in SHACL Core with the sets of `conditions.py`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.terms import rdf, sh
from gndgraph.shacl.conditions import Condition, Conditions, instances, terms_at
from gndgraph.shacl.expressions import NotCoveredError, component_of, constraints_of, is_on_all_values
from gndgraph.shacl.paths import Path
from gndgraph.shacl.results import Result


class _Constraint(NamedTuple):
    shape: str
    component: str
    condition: Condition
    path: Path | None
    """With a path, the condition is for the values at its end and not for the focus node."""
    has_value: bool


class SetCheck:
    def __init__(self, conditions: Conditions, shape: str) -> None:
        shapes, self._conditions = conditions.shapes, conditions
        if shapes.all(shape, sh.target) or shapes.all(shape, sh.targetNode):
            raise NotCoveredError("target")
        self._classes = shapes.all(shape, sh.targetClass) + [shape] * shapes.is_class(shape)
        self._ends = frozenset(
            (predicate, place)
            for target, place in ((sh.targetSubjectsOf, 0), (sh.targetObjectsOf, 2))
            for predicate in shapes.all(shape, target)
        )
        self._constraints = list(self._constraints_of(shape))

    def _constraints_of(self, shape: str) -> Iterator[_Constraint]:
        conditions, path = self._conditions, self._conditions.path_of(shape)
        for parameter, argument in constraints_of(conditions.shapes, shape):
            if parameter == sh.property:
                if path:
                    raise NotCoveredError("a property of a property")
                conditions.of_shape(argument)  # it finds any recursion
                if not conditions.shapes.says(argument, sh.deactivated):
                    yield from self._constraints_of(argument)
            elif is_on_all_values(parameter):
                condition = conditions.of_values(shape, path, parameter, argument)
                yield _Constraint(shape, component_of(parameter), condition, None, has_value=False)
            else:
                condition = conditions.of_value(shape, parameter, argument)
                yield _Constraint(shape, component_of(parameter), condition, path, has_value=True)

    def results(self, data: Columns) -> Iterator[Result]:
        targets = terms_at(data, self._ends) if self._ends else set()
        if self._classes:
            targets = targets.union(*[instances(data, name) for name in self._classes])
        ends = self._ends.union([(rdf.type, 0)] if self._classes else [])
        for shape, component, condition, path, has_value in self._constraints if targets else ():
            if not path:
                for focus in (~condition(data, ends)).among(targets):
                    yield Result(shape, component, focus, focus if has_value else None)
                continue
            failing = ~condition(data, path.ends)
            values = failing.among(terms_at(data, path.ends)) if failing.is_complement else failing.nodes
            for focus in path.leading_to(data, values) & targets:
                yield from (Result(shape, component, focus, value) for value in path.values(data, focus) & values)


conditions_in = lru_cache(maxsize=4)(Conditions)


@lru_cache(maxsize=1024)  # engines for different choices of shapes share most of them
def set_check(conditions: Conditions, shape: str) -> SetCheck:
    """Return a shape's check even if it is deactivated. Raise NotCoveredError unless sets cover all of it."""
    return SetCheck(conditions, shape)
