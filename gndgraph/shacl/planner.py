"""Where a query starts, and in which order it tests a shape's conditions, however the shape is written.

Starting from what is rare costs a fraction of testing every target. A bad estimate costs time, but changes no result.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gg, gndo, local_name, rdfs, sh
from gndgraph.shacl.expressions import Expressions, all_of, constant, is_on_all_values, negated
from gndgraph.shacl.shapes_graph import ShapesGraph

# About how often a real record has a term.
_PER_RECORD = {
    term: share
    for share, terms in {
        2.0: (gg.field, gg.code, gg.text, gg.label, gg.relation, gg.subset, gndo.surname, gndo.forename),
        1.0: (
            gg.recordType, gg.entityCode, gg.target, gg.date, gg.note, gg.individualIdentity, gg.identityDigest,
            gndo.DifferentiatedPerson, gndo.gndIdentifier, gndo.gender, gndo.preferredNameForThePerson,
            gndo.preferredNameEntityForThePerson, gndo.variantNameForThePerson, gndo.variantNameEntityForThePerson,
            '"550"', '"670"', '"Tp"', '"piz"', '"f"',
        ),
        0.5: (
            gg.start, gg.startYear, gg.end, gg.endYear, gg.remark, gndo.biographicalOrHistoricalInformation,
            gndo.professionOrOccupation, gndo.dateOfBirth, gndo.dateOfDeath, gndo.geographicAreaCode, gndo.publication,
            '"datl"', '"berc"', '"beru"', '"551"',
        ),
        0.15: (gndo.personalName, gndo.prefix, gndo.gndSubjectCategory, gndo.periodOfActivity, '"datx"', '"s"'),
    }.items()
    for term in terms
}  # fmt: skip
_RARE = 0.05
_FILTERED = 0.3
"""What it costs to start from the triples of a predicate that pass a test, against starting from them all."""


class Start(NamedTuple):
    """A pattern that finds at least the wanted nodes, given their variable, and about how many a record has."""

    share: float
    pattern: Callable[[str], str]
    needs: frozenset[str]
    """It finds nothing in a graph that has none of these terms."""


def share_of(term: str) -> float:
    return _PER_RECORD.get(term, _RARE)


class Planner(Expressions):
    def __init__(self, shapes: ShapesGraph) -> None:
        super().__init__(shapes)
        self._starts: dict[tuple[str, bool], Start | None] = {}

    def in_order(self, members: list[str], conforming: bool) -> list[str]:
        def rarity(member: str) -> tuple[float, float]:
            wanted, opposite = self.start(member, conforming), self.start(member, not conforming)
            return min(wanted.share, 1) if wanted else 1, -min(opposite.share, 1) if opposite else -1

        return sorted(members, key=rarity)

    def start(self, shape: str, conforming: bool) -> Start | None:
        """For the nodes that conform to a shape, or for those that do not. None if only a test of each can tell."""
        if (shape, conforming) not in self._starts and not self.shapes.says(shape, sh.deactivated):
            with self.inside(shape):
                starts = [self.start_of(shape, *constraint, conforming) for constraint in self.constraints(shape)]
            self._starts[shape, conforming] = _rarest(starts) if conforming else _union(starts)
        return self._starts.get((shape, conforming))

    def start_of(self, shape: str, parameter: str, argument: str, conforming: bool) -> Start | None:
        """The same for one constraint of a shape."""
        if not (path := self.shapes.one(shape, sh.path)):
            return self._of_value(parameter, argument, conforming)
        if not is_on_all_values(parameter):
            return None if conforming else self._with_value(path, shape, [(parameter, argument)], False)
        if parameter == sh.hasValue and conforming:
            return self._with_value(path, shape, [(parameter, argument)], True)
        if parameter == sh.minCount and conforming and not argument.startswith('"0"'):
            single = [each for each in self.constraints(shape) if not is_on_all_values(each[0])]
            return self._with_value(path, shape, single, True)
        has_least = parameter == sh.qualifiedMinCount and not argument.startswith('"0"')
        if has_least if conforming else parameter in (sh.maxCount, sh.qualifiedMaxCount):
            qualifier = self.qualifier(shape, parameter)
            return self._with_value(path, shape, [(sh.node, qualifier)] if qualifier else [], True)
        return None

    def _of_value(self, parameter: str, argument: str, conforming: bool) -> Start | None:
        match local_name(parameter):
            case "node" | "property" | "not" as name:
                return self.start(argument, conforming != (name == "not"))
            case "and" | "or" as name:
                starts = [self.start(member, conforming) for member in self.shapes.members(argument)]
                return _rarest(starts) if conforming == (name == "and") else _union(starts)
            case "in" | "hasValue" as name if conforming:
                values = list(map(constant, self.shapes.members(argument) if name == "in" else [argument]))
                listed = " ".join(values)
                return Start(
                    sum(map(share_of, values)), lambda node: f"VALUES {node} {{ {listed} }}", frozenset(values)
                )
            case "class" if conforming and argument[0] == "<":
                kind = self.variable()
                subclasses = f"{kind} {rdfs.subClassOf}* {argument}"
                needs = frozenset([argument])  # a subclass names it too
                return Start(share_of(argument), lambda node: f"{subclasses} LATERAL {{ {node} a {kind} }}", needs)
        return None

    def _with_value(self, path: str, shape: str, constraints: list[tuple[str, str]], conforming: bool) -> Start | None:
        """For the nodes with a value that meets all of the constraints, or that fails the one."""
        if not (predicates := self.predicates_of(path)):
            return None
        value, share = self.variable(), sum(map(share_of, predicates)) * (_FILTERED if constraints else 1)
        values = _rarest(self._of_value(*constraint, conforming) for constraint in constraints)
        if values and (values.share <= share or path[0] != "<" or constraints[0][0] == sh.hasValue):
            found = values.pattern
            return values._replace(
                pattern=lambda node: f"{{ {found(value)} }} LATERAL {{ {node} {self.path(path)} {value} }}"
            )

        def pattern(node: str) -> str:
            test = all_of([self.meets(shape, *constraint, value) for constraint in constraints])
            return f"{node} {self.path(path)} {value} FILTER ({test if conforming else negated(test)})"

        return Start(share, pattern, predicates)

    def predicates_of(self, path: str) -> frozenset[str]:
        """None for a path of any length, which cannot be followed from all nodes at once."""
        if path[0] == "<":
            return frozenset([path])
        with self.inside(path):
            if inverse := self.shapes.one(path, sh.inversePath):
                return self.predicates_of(inverse)
            steps = self.shapes.members(self.shapes.one(path, sh.alternativePath) or path)
            parts = list(map(self.predicates_of, steps))
            return frozenset().union(*parts) if all(parts) else frozenset()


def _rarest(starts: Iterable[Start | None]) -> Start | None:
    return min(filter(None, starts), key=lambda start: start.share, default=None)


def _union(starts: list[Start | None]) -> Start | None:
    known = list(filter(None, starts))
    if not known or len(known) < len(starts):
        return None
    share, needs = sum(start.share for start in known), frozenset().union(*(start.needs for start in known))
    return Start(share, lambda node: " UNION ".join(f"{{ {start.pattern(node)} }}" for start in known), needs)
