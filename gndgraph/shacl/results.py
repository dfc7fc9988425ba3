"""This module defines what the engine reports."""

from collections.abc import Mapping
from typing import NamedTuple


class Result(NamedTuple):
    """This is a validation result of SHACL. All its terms are N-Triples text."""

    shape: str
    component: str
    focus: str
    value: str | None
    constraint: str | None = None
    bindings: Mapping[str, str] = {}
    """A SPARQL constraint gives the values of its variables, which fill the placeholders of its message."""
    message: str | None = None
    """Only a constraint component that the shapes define themselves gives a message here."""
