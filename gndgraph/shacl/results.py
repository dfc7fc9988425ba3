"""What an engine reports."""

from collections.abc import Mapping
from typing import NamedTuple


class Result(NamedTuple):
    """A validation result of SHACL. All terms are N-Triples text."""

    shape: str
    component: str
    focus: str
    value: str | None
    constraint: str | None = None
    bindings: Mapping[str, str] = {}
    """The variables of a SPARQL constraint, for its message."""
    message: str | None = None
    """From a constraint component that the shapes define themselves."""
