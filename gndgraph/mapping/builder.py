"""This module collects the triples of one record."""

from collections.abc import Iterable
from hashlib import blake2b

from gndgraph.formats.rdf.description import BLANK
from gndgraph.formats.rdf.terms import gg, iri_term, literal
from gndgraph.formats.records.model import Field
from gndgraph.mapping.codes import FIELD_DETAILS
from gndgraph.messages import Message


class Builder:
    """A statement is a predicate and its object in one string; its subject is the list that it is in."""

    def __init__(self, iri: str) -> None:
        self.subject = iri_term(iri)
        self.statements: list[str] = []
        self.others: list[str] = []
        """These are whole lines of N-Triples about other subjects than the record."""
        self.identifying: list[str] = []
        """These values tell the person from a namesake."""
        self.lines: dict[str, int] = {}
        self._nodes = 0

    def node(self, statements: list[str], line: int = 0) -> str:
        """Add a blank node with these statements, and return it."""
        self._nodes += 1
        label = f"{BLANK}{self._nodes}"
        if line:
            self.lines[f"#{self._nodes}"] = line
        self.describe(label, statements)
        return label

    def describe(self, subject: str, statements: list[str]) -> None:
        if statements:
            self.others.append(subject + " " + f" .\n{subject} ".join(statements) + " .\n")

    def text(self) -> str:
        own = f" .\n{self.subject} ".join(dict.fromkeys(self.statements))
        return f"{self.subject} {own} .\n{''.join(dict.fromkeys(self.others))}"


def texts(predicate: str, values: Iterable[str]) -> list[str]:
    return [f"{predicate} {literal(value)}" for value in dict.fromkeys(values) if value]


def statements_from(source: object, table: dict[str, str]) -> list[str]:
    """Return a statement for each value of the attributes that the table gives a property."""
    statements: list[str] = []
    for predicate, attribute in table.items():
        if value := getattr(source, attribute):
            statements += texts(predicate, value) if isinstance(value, tuple) else [f"{predicate} {literal(value)}"]
    return statements


def field_details(field: Field) -> list[str]:
    """Return the statements for the subfields that names, dates and relations share."""
    statements = [f"{gg.code} {literal(field.code)}"] if field.code else []
    if field.remarks:
        statements += texts(gg.remark, field.remarks)
    if field.period or field.institutions or field.contexts or field.display_flag or field.mo_flag:
        statements += statements_from(field, FIELD_DETAILS)
    return statements


def unmapped_code(field: str, code: str) -> str:
    """Return the name under which a summary counts a relation code that has no property."""
    return f"{field} $4 {code}" if code else Message("mapping.no-code", field=field)


def digest(facts: Iterable[str]) -> str:
    """Return a hash of a set of facts, so that a rule finds twins by one lookup and need not compare namesakes."""
    return literal(blake2b("\n".join(sorted(set(facts))).encode(), digest_size=7).hexdigest())
