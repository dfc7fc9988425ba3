"""This module evaluates SHACL Core with operations on sets: it finds which of all nodes conform to a shape.

The work grows with the nodes that a condition singles out, not with those it is about, and most shapes single out few.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.terms import is_blank, is_iri, is_literal, local_name, rdf, rdfs, sh, text_of
from gndgraph.shacl.expressions import (
    COUNTS,
    NotCoveredError,
    component_of,
    constant,
    constraints_of,
    is_on_all_values,
    qualifier_of,
)
from gndgraph.shacl.paths import Ends, Path, path_at
from gndgraph.shacl.patterns import matching
from gndgraph.shacl.results import Result
from gndgraph.shacl.shapes_graph import ShapesGraph

_NODE_KINDS = {"IRI": is_iri, "BlankNode": is_blank, "Literal": is_literal}


class Selection(NamedTuple):
    """A selection is some nodes, or all nodes but these. Its set may be shared, so it is never changed."""

    nodes: set[str]
    is_complement: bool = False

    def __invert__(self) -> "Selection":
        return Selection(self.nodes, not self.is_complement)

    def among(self, nodes: set[str]) -> set[str]:
        return nodes - self.nodes if self.is_complement else nodes & self.nodes


Condition = Callable[[Columns, Ends], Selection]
"""A condition selects the conforming nodes. Its answer holds only for the nodes that stand at the given ends."""

_ALL = Selection(set(), is_complement=True)


class Conditions:
    """This class turns shapes into conditions, and raises NotCoveredError for what sets cannot evaluate."""

    def __init__(self, shapes: ShapesGraph) -> None:
        self.shapes = shapes
        self._made: dict[str, Condition] = {}
        self._entered: set[str] = set()

    def path_of(self, shape: str) -> Path | None:
        return path_at(self.shapes, node) if (node := self.shapes.one(shape, sh.path)) else None

    def of_shape(self, shape: str) -> Condition:
        if shape not in self._made:
            if shape in self._entered:
                raise NotCoveredError("recursion")
            self._entered.add(shape)
            try:
                self._made[shape] = self._condition(shape)
            finally:
                self._entered.remove(shape)
        return self._made[shape]

    def _condition(self, shape: str) -> Condition:
        if self.shapes.says(shape, sh.deactivated):
            return _all_of([])
        path, constraints = self.path_of(shape), constraints_of(self.shapes, shape)
        whole = [each for each in constraints if is_on_all_values(each[0])]
        single = [self.of_value(shape, *each) for each in constraints if not is_on_all_values(each[0])]
        if not path:
            return _all_of([self.of_values(shape, None, *each) for each in whole] + single)
        at_least_one = next((each for each in whole if each[0] == sh.minCount and text_of(each[1]) == "1"), None)
        conditions = [self.of_values(shape, path, *each) for each in whole if not single or each != at_least_one]
        if single:
            conditions.append(partial(_with_only, path, _all_of(single), bool(at_least_one)))
        return partial(_cached, shape, _all_of(conditions))

    def of_value(self, shape: str, parameter: str, argument: str) -> Condition:
        """Return the condition for a constraint that each value node has to meet."""
        match local_name(parameter):
            case "node" | "property":
                return self.of_shape(argument)
            case "not":
                return _opposite(self.of_shape(argument))
            case "and":
                return _all_of(map(self.of_shape, self.shapes.members(argument)))
            case "or":
                return _opposite(_all_of(_opposite(self.of_shape(each)) for each in self.shapes.members(argument)))
            case "class":
                return lambda data, _: Selection(instances(data, argument))
            case "in":
                listed = Selection(set(map(constant, self.shapes.members(argument))))
                return lambda _data, _ends: listed
            case "nodeKind":
                tests = [_NODE_KINDS[kind] for kind in local_name(argument).split("Or")]
                return lambda data, ends: Selection(
                    {term for test in tests for term in filter(test, terms_at(data, ends))}
                )
            case "minLength":
                least = int(text_of(argument))
                return lambda data, ends: Selection(
                    {term for end in ends for term, text in data.side(*end).texts.items() if len(text) >= least}
                )
            case "pattern" if (flags := self.shapes.text(shape, sh.flags) or "") in ("", "i"):
                return partial(_matching, text_of(argument), flags)
        raise NotCoveredError(parameter)

    def of_values(self, shape: str, path: Path | None, parameter: str, argument: str) -> Condition:
        """Return the condition for a constraint on all value nodes of a focus node together, such as a count."""
        if parameter == sh.hasValue:
            value = {constant(argument)}
            return lambda data, _: Selection(path.leading_to(data, value) if path else value)
        if not path or parameter not in COUNTS:
            raise NotCoveredError(parameter)
        qualifier, number = qualifier_of(self.shapes, shape, parameter), int(text_of(argument))
        counted = self.of_shape(qualifier) if qualifier else _all_of([])
        if parameter in (sh.minCount, sh.qualifiedMinCount):
            return partial(_with_at_least, number, path, counted)
        return _opposite(partial(_with_at_least, number + 1, path, counted))


def terms_at(data: Columns, ends: Ends) -> set[str]:
    first, *others = [data.side(*end).terms for end in ends]
    return first.union(*others) if others else first


def instances(data: Columns, name: str) -> set[str]:
    if ("class", name) not in data.known:
        classes = {name}
        while new := data.objects(rdfs.subClassOf).across(classes) - classes:
            classes |= new
        data.known["class", name] = data.objects(rdf.type).across(classes)
    found: set[str] = data.known["class", name]
    return found


def _cached(shape: str, condition: Condition, data: Columns, ends: Ends) -> Selection:
    """Evaluate a property shape only once, since many shapes share it and its answer holds for all nodes."""
    if (found := data.known.get(shape)) is None:
        found = data.known[shape] = condition(data, ends)
    return found


def _matching(pattern: str, flags: str, data: Columns, ends: Ends) -> Selection:
    return Selection(set().union(*[matching(data, end, pattern, flags) for end in ends]))


def _opposite(condition: Condition) -> Condition:
    return lambda data, ends: ~condition(data, ends)


def _all_of(conditions: Iterable[Condition]) -> Condition:
    listed = list(conditions)

    def common(data: Columns, ends: Ends) -> Selection:
        nodes: set[str] | None = None
        excepted = []
        for condition in listed:
            found = condition(data, ends)
            if nodes is not None:
                nodes = found.among(nodes)
            elif found.is_complement:
                excepted.append(found.nodes)
            else:
                nodes = found.nodes
                for each in excepted:
                    nodes = nodes - each
            if nodes is not None and not nodes:
                break
        return Selection(set().union(*excepted), is_complement=True) if nodes is None else Selection(nodes)

    return listed[0] if len(listed) == 1 else common


def _with_only(path: Path, condition: Condition, needs_one: bool, data: Columns, _ends: Ends) -> Selection:
    """Select the nodes whose values all meet the condition. With `needs_one`, a node must have a value."""
    if not (starts := path.starts(data)):
        return Selection(set(), is_complement=not needs_one)
    good = condition(data, path.ends)
    if good.is_complement:
        failing = path.leading_to(data, good.nodes)
        return Selection(starts - failing) if needs_one else Selection(failing, is_complement=True)
    passing = path.leading_to(data, good.nodes)
    if passing and not path.is_single(data):
        passing -= path.leading_to(data, (~good).among(terms_at(data, path.ends)))
    return Selection(passing) if needs_one else Selection(starts - passing, is_complement=True)


def _with_at_least(number: int, path: Path, condition: Condition, data: Columns, _ends: Ends) -> Selection:
    if number < 1:
        return _ALL
    if not (nodes := path.starts(data)) or (number > 1 and path.is_single(data)):
        return Selection(set())
    if (counted := condition(data, path.ends)) != _ALL:
        nodes = path.leading_to(data, counted.among(terms_at(data, path.ends)))
    if number > 1:
        nodes = {node for node in nodes if len(counted.among(path.values(data, node))) >= number}
    return Selection(nodes)


class _Constraint(NamedTuple):
    shape: str
    parameter: str
    condition: Condition
    path: Path | None
    """With a path, the condition is for the values at its end and not for the focus node."""


class SetCheck:
    """This class checks a shape even if it is deactivated. It raises NotCoveredError unless sets cover all of it."""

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
                yield _Constraint(shape, parameter, conditions.of_values(shape, path, parameter, argument), None)
            else:
                yield _Constraint(shape, parameter, conditions.of_value(shape, parameter, argument), path)

    def results(self, data: Columns) -> Iterator[Result]:
        targets = terms_at(data, self._ends) if self._ends else set()
        if self._classes:
            targets = targets.union(*[instances(data, name) for name in self._classes])
        ends = self._ends.union([(rdf.type, 0)] if self._classes else [])
        for shape, parameter, condition, path in self._constraints if targets else ():
            component = component_of(parameter)
            if not path:
                for focus in (~condition(data, ends)).among(targets):
                    yield Result(shape, component, focus, None if is_on_all_values(parameter) else focus)
                continue
            failing = ~condition(data, path.ends)
            values = failing.among(terms_at(data, path.ends)) if failing.is_complement else failing.nodes
            for focus in path.leading_to(data, values) & targets:
                yield from (Result(shape, component, focus, value) for value in path.values(data, focus) & values)


conditions_in = lru_cache(maxsize=4)(Conditions)
set_check = lru_cache(maxsize=1024)(SetCheck)  # engines for different choices of shapes share most of them
