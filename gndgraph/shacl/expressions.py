"""This module writes SHACL Core as SPARQL expressions that tell whether a node conforms to a shape."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from pyoxigraph import Store

from gndgraph.formats.rdf.terms import (
    SH,
    is_blank,
    is_in_namespace,
    is_iri,
    is_typed_or_tagged,
    local_name,
    rdf,
    rdfs,
    sh,
    text_of,
    xsd,
)
from gndgraph.shacl.shapes_graph import TARGETS, ShapesGraph
from gndgraph.shacl.xpath_patterns import is_alike_in_oxigraph

_BOUNDS = {sh.minInclusive: ">=", sh.minExclusive: ">", sh.maxInclusive: "<=", sh.maxExclusive: "<"}
_KINDS = {"IRI": "isIRI", "BlankNode": "isBlank", "Literal": "isLiteral"}
_REPEATS = {sh.zeroOrMorePath: "*", sh.oneOrMorePath: "+", sh.zeroOrOnePath: "?"}
PAIRS = {sh.lessThan: "<", sh.lessThanOrEquals: "<=", sh.disjoint: "is not"}
COUNTS = (sh.minCount, sh.maxCount, sh.qualifiedMinCount, sh.qualifiedMaxCount)
_NO_CONSTRAINTS = {
    *TARGETS, sh.path, sh.severity, sh.message, sh.deactivated, sh.flags, sh.qualifiedValueShape,
    sh.name, sh.description, sh.order, sh.group, sh.defaultValue, sh.declare,
}  # fmt: skip


class NotCoveredError(Exception):
    """The shape uses something that is not compiled, so pySHACL has to check it."""


def all_of(tests: list[str]) -> str:
    # Oxigraph reorders && and ||, but not IF, so the tests run in the order of the shape.
    return "true" if not tests else tests[0] if len(tests) == 1 else f"IF({tests[0]}, {all_of(tests[1:])}, false)"


def any_of(tests: list[str]) -> str:
    return "false" if not tests else tests[0] if len(tests) == 1 else f"IF({tests[0]}, true, {any_of(tests[1:])})"


def negated(test: str) -> str:
    return test[1:] if test.startswith("!") else f"!{test}"


class Expressions:
    """This class writes expressions that are true or false, never an error, and can follow a `!` without brackets."""

    def __init__(self, shapes: ShapesGraph) -> None:
        self.shapes = shapes
        self._numbers = count()
        self._entered: list[str] = []

    def variable(self) -> str:
        return f"?v{next(self._numbers)}"

    @contextmanager
    def inside(self, node: str) -> Iterator[None]:
        if node in self._entered:
            raise NotCoveredError("recursion")
        self._entered.append(node)
        try:
            yield
        finally:
            self._entered.pop()

    def path(self, node: str) -> str:
        if is_iri(node):
            return node
        with self.inside(node):
            if steps := self.shapes.members(node):
                return f"({'/'.join(map(self.path, steps))})"
            for kind, (inner, *_) in self.shapes.properties.get(node, {}).items():
                if kind == sh.inversePath:
                    return f"(^{self.path(inner)})"
                if kind == sh.alternativePath:
                    return f"({'|'.join(map(self.path, self.shapes.members(inner)))})"
                if kind in _REPEATS:
                    return f"({self.path(inner)}{_REPEATS[kind]})"
        raise NotCoveredError("path")

    def walk(self, start: str, path: str, end: str) -> str:
        """Return a pattern that follows a path step by step from a bound node. Oxigraph would read each step whole."""
        steps = self.shapes.members(path) or [path]
        nodes = [start, *(self.variable() for _ in steps[1:]), end]
        first, *others = (f"{a} {self.path(step)} {b}" for a, step, b in zip(nodes, steps, nodes[1:], strict=False))
        return first + "".join(f" LATERAL {{ {step} }}" for step in others)

    def conforms(self, shape: str, node: str) -> str:
        if self.shapes.says(shape, sh.deactivated):
            return "true"
        with self.inside(shape):
            path, constraints = self.shapes.one(shape, sh.path), constraints_of(self.shapes, shape)
            whole = [each for each in constraints if is_on_all_values(each[0])]
            single = [each for each in constraints if not is_on_all_values(each[0])]
            tests = [self.all_values_meet(shape, parameter, argument, node) for parameter, argument in whole]
            value = self.variable() if path else node
            value_tests = [self.meets(shape, parameter, argument, value) for parameter, argument in single]
            if path and value_tests:
                value_tests = [f"!EXISTS {{ {self.walk(node, path, value)} FILTER ({negated(all_of(value_tests))}) }}"]
            return all_of(tests + value_tests)

    def meets(self, shape: str, parameter: str, argument: str, value: str) -> str:
        """Return an expression that tells whether one value node meets a constraint."""
        match local_name(parameter):
            case "node" | "property":
                return self.conforms(argument, value)
            case "not":
                return negated(self.conforms(argument, value))
            case "and" | "or" | "xone" as operator:
                tests = [self.conforms(member, value) for member in self.shapes.members(argument)]
                if operator == "xone":
                    return f"({' + '.join(['0', *(f'IF({test}, 1, 0)' for test in tests)])} = 1)"
                return all_of(tests) if operator == "and" else any_of(tests)
            case "class":
                kind = self.variable()
                is_subclass = f"EXISTS {{ {kind} {rdfs.subClassOf}+ {argument} }}"
                return (
                    f"EXISTS {{ {value} a {kind} FILTER ({any_of([f'sameTerm({kind}, {argument})', is_subclass])}) }}"
                )
            case "nodeKind":
                return any_of([f"{_KINDS[kind]}({value})" for kind in local_name(argument).split("Or")])
            case "datatype" if argument in (xsd.string, rdf.langString):  # others may be ill-formed, or rewritten
                return f"COALESCE(DATATYPE({value}) = {argument}, false)"
            case "in":
                tests = [f"sameTerm({value}, {constant(member)})" for member in self.shapes.members(argument)]
                return f"({' || '.join(tests) or 'false'})"
            case "pattern":
                arguments = ", ".join([argument, *self.shapes.all(shape, sh.flags)])
                is_valid = f'ASK {{ FILTER (REGEX("", {arguments}) IN (true, false)) }}'
                is_alike = is_alike_in_oxigraph(text_of(argument), self.shapes.text(shape, sh.flags) or "")
                if not self.shapes.is_trusted(shape) and not (is_alike and Store().query(is_valid)):
                    raise NotCoveredError("a pattern that is not portable")
                return f"COALESCE(REGEX(STR({value}), {arguments}), false)"
            case "minLength" | "maxLength" as name:
                return f"COALESCE(STRLEN(STR({value})) {'>=' if name == 'minLength' else '<='} {argument}, false)"
            case _ if parameter in _BOUNDS:
                return f"COALESCE({value} {_BOUNDS[parameter]} {argument}, false)"
        raise NotCoveredError(parameter)

    def all_values_meet(self, shape: str, parameter: str, argument: str, node: str) -> str:
        """Return an expression that tells whether the value nodes of a node together meet a constraint."""
        path = self.shapes.one(shape, sh.path)
        if parameter == sh.hasValue:
            value = constant(argument)
            return f"EXISTS {{ {self.walk(node, path, value)} }}" if path else f"sameTerm({node}, {value})"
        if not path:
            raise NotCoveredError(f"{parameter} without a path")
        if parameter in PAIRS:
            return f"!EXISTS {{ {self.bad_pairs(path, parameter, argument, node, self.variable())} }}"
        qualifier = qualifier_of(self.shapes, shape, parameter)
        if parameter in (sh.minCount, sh.qualifiedMinCount):
            return self._at_least(int(text_of(argument)), node, path, qualifier)
        return negated(self._at_least(int(text_of(argument)) + 1, node, path, qualifier))

    def bad_pairs(self, path: str, parameter: str, argument: str, node: str, value: str) -> str:
        other = self.variable()
        is_bad = f"!COALESCE(isLiteral({value}) && {value} {PAIRS[parameter]} {other}, false)"
        if parameter == sh.disjoint:
            is_bad = f"sameTerm({value}, {other})"
        return f"{self.walk(node, path, value)} LATERAL {{ {node} {argument} {other} }} FILTER ({is_bad})"

    def counted(self, node: str, path: str, qualifier: str | None, value: str) -> str:
        return self.walk(node, path, value) + (f" FILTER ({self.conforms(qualifier, value)})" if qualifier else "")

    def _at_least(self, number: int, node: str, path: str, qualifier: str | None) -> str:
        if number < 1:
            return "true"
        value, other = self.variable(), self.variable()
        values = self.counted(node, path, qualifier, value)
        if number == 1:
            return f"EXISTS {{ {values} }}"
        if number == 2:  # this stops at the second value, however many there are
            second = f"{self.counted(node, path, qualifier, other)} FILTER (!sameTerm({value}, {other}))"
            return f"EXISTS {{ {{ {values} }} LATERAL {{ {second} }} }}"
        having = f"GROUP BY {node} HAVING (COUNT(DISTINCT {value}) >= {number})"
        return f"EXISTS {{ SELECT {node} WHERE {{ {values} }} {having} }}"


def constraints_of(shapes: ShapesGraph, shape: str) -> list[tuple[str, str]]:
    """Return each parameter of a shape with its value, also those that the engine does not know."""
    return [
        (parameter, value)
        for parameter, values in shapes.properties.get(shape, {}).items()
        if is_in_namespace(parameter, SH) and parameter not in _NO_CONSTRAINTS
        for value in values
    ]


def qualifier_of(shapes: ShapesGraph, shape: str, parameter: str) -> str | None:
    """Return the shape that a value must have to be counted, or None if every value counts."""
    if parameter in (sh.minCount, sh.maxCount):
        return None
    if not (qualifier := shapes.one(shape, sh.qualifiedValueShape)):
        raise NotCoveredError("a qualified count without its shape")
    return qualifier


def component_of(parameter: str) -> str:
    name = local_name(parameter)
    return sh[f"{name[0].upper()}{name[1:]}ConstraintComponent"]


def is_on_all_values(parameter: str) -> bool:
    return parameter in COUNTS or parameter in PAIRS or parameter == sh.hasValue


def constant(term: str) -> str:
    if is_blank(term) or is_typed_or_tagged(term):
        raise NotCoveredError("a term that the store may rewrite")
    return term
