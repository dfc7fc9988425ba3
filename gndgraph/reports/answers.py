"""This module writes the answer to a query."""

from collections.abc import Iterable
from typing import Any

from gndgraph.formats.rdf.graphs import from_rdflib
from gndgraph.formats.rdf.terms import XSD, blank_node
from gndgraph.reports import tables
from gndgraph.views.answers import Answer


def written_answer(answer: Answer, format: str) -> Iterable[bytes]:
    """Return the answer as csv, jsonl or text. The text of a CONSTRUCT is N-Triples."""
    if format == "text" and answer.form == "ASK":
        return [f"{next(answer)['answer']}\n".encode()]
    if format == "text" and answer.form == "CONSTRUCT":
        lines = (" ".join(from_rdflib(term) for term in row.values() if term is not None) for row in answer)
        return (f"{line} .\n".encode() for line in lines)
    return tables.written(plain_rows(answer, is_typed=format == "jsonl"), answer.variables, format)


def plain_rows(answer: Answer, *, is_typed: bool) -> tables.Rows:
    """Return the rows with text for each term. If `is_typed`, whole numbers and booleans stay what they are."""
    return ({name: _plain(term, is_typed) for name, term in row.items()} for row in answer)


def _plain(term: Any, is_typed: bool) -> object:
    if term is None:
        return None
    if is_typed and str(getattr(term, "datatype", "")) in (f"{XSD}integer", f"{XSD}boolean"):
        return str(term) if term.value is None else term.value
    return blank_node(str(term)) if type(term).__name__ == "BNode" else str(term)
