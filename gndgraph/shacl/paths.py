"""This module follows SHACL's property paths of a fixed length for whole sets of nodes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.terms import is_iri, sh
from gndgraph.shacl.expressions import NotCoveredError
from gndgraph.shacl.shapes_graph import ShapesGraph

Ends = frozenset[tuple[str, int]]
"""Ends say where some nodes stand in the data. Each is a predicate, with 0 for its subjects or 2 for its objects."""

_DEEPEST = 20


class Path(ABC):
    @property
    @abstractmethod
    def ends(self) -> Ends:
        """Return where the values of this path stand in the data."""

    @abstractmethod
    def walk(self, data: Columns, node: str) -> Iterable[str]:
        """Yield the values of a node lazily, perhaps with repeats."""

    def values(self, data: Columns, node: str) -> set[str]:
        return set(self.walk(data, node))

    @abstractmethod
    def leading_to(self, data: Columns, values: set[str]) -> set[str]:
        """Return the nodes from which this path reaches one of these values."""

    @abstractmethod
    def starts(self, data: Columns) -> set[str]:
        """Return the nodes from which this path reaches any value."""

    def is_single(self, data: Columns) -> bool:
        """Return True only if this path gives no node two values."""
        return False


@dataclass(frozen=True)
class _PredicatePath(Path):
    predicate: str
    start: int

    @property
    def ends(self) -> Ends:
        return frozenset([(self.predicate, 2 - self.start)])

    def walk(self, data: Columns, node: str) -> Iterable[str]:
        return data.side(self.predicate, self.start).opposite.get(node, ())

    def leading_to(self, data: Columns, values: set[str]) -> set[str]:
        return data.side(self.predicate, 2 - self.start).across(values)

    def starts(self, data: Columns) -> set[str]:
        return data.side(self.predicate, self.start).terms

    def is_single(self, data: Columns) -> bool:
        return data.side(self.predicate, self.start).has_no_term_twice


@dataclass(frozen=True)
class _AlternativePath(Path):
    paths: tuple[Path, ...]

    @property
    def ends(self) -> Ends:
        return frozenset().union(*(path.ends for path in self.paths))

    def walk(self, data: Columns, node: str) -> Iterable[str]:
        return chain.from_iterable(path.walk(data, node) for path in self.paths)

    def leading_to(self, data: Columns, values: set[str]) -> set[str]:
        return set().union(*[path.leading_to(data, values) for path in self.paths])

    def starts(self, data: Columns) -> set[str]:
        return set().union(*[path.starts(data) for path in self.paths])

    def is_single(self, data: Columns) -> bool:
        are_disjoint = sum(len(path.starts(data)) for path in self.paths) == len(self.starts(data))
        return are_disjoint and all(path.is_single(data) for path in self.paths)


@dataclass(frozen=True)
class _SequencePath(Path):
    first: Path
    rest: Path

    @property
    def ends(self) -> Ends:
        return self.rest.ends

    def walk(self, data: Columns, node: str) -> Iterable[str]:
        return chain.from_iterable(self.rest.walk(data, each) for each in self.first.values(data, node))

    def leading_to(self, data: Columns, values: set[str]) -> set[str]:
        return self.first.leading_to(data, self.rest.leading_to(data, values))

    def starts(self, data: Columns) -> set[str]:
        return self.first.leading_to(data, self.rest.starts(data))

    def is_single(self, data: Columns) -> bool:
        return self.first.is_single(data) and self.rest.is_single(data)


def path_at(shapes: ShapesGraph, node: str, *, is_inverse: bool = False, depth: int = 0) -> Path:
    """Return the path that a node of the shapes describes. Raise NotCoveredError if it repeats a step."""
    if is_iri(node):
        return _PredicatePath(node, 2 * is_inverse)
    if depth > _DEEPEST:
        raise NotCoveredError("recursion")

    def listed(head: str) -> list[Path]:
        return [path_at(shapes, each, is_inverse=is_inverse, depth=depth + 1) for each in shapes.members(head)]

    if steps := listed(node):
        path, *earlier = steps if is_inverse else steps[::-1]
        for step in earlier:
            path = _SequencePath(step, path)
        return path
    if inner := shapes.one(node, sh.inversePath):
        return path_at(shapes, inner, is_inverse=not is_inverse, depth=depth + 1)
    if alternatives := shapes.one(node, sh.alternativePath):
        return _AlternativePath(tuple(listed(alternatives)))
    raise NotCoveredError("path")
