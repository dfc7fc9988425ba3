"""This module gets the answer to a query, from a graph on disk or from an endpoint."""

import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import pyoxigraph
from pyoxigraph import Literal, QueryResultsFormat, RdfFormat

from gndgraph.errors import InputError
from gndgraph.formats.rdf.graphs import Row, quiet_rdflib, term_to_rdflib
from gndgraph.formats.rdf.sparql import form_of, ordering, tokens
from gndgraph.messages import Message
from gndgraph.sources.remote import sparql as remote
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.views.query_process import Job, execute

if TYPE_CHECKING:
    from rdflib.term import Identifier

_Rows = Generator[list[str] | Row]
"""Such a generator gives the variables first, and then the rows."""


class Answer:
    """An answer iterates over the rows of a result. A row maps each variable to an rdflib term, or None if unbound.

    `form` is SELECT, ASK or CONSTRUCT. An ASK has one row with the variable `answer`. A CONSTRUCT, or a DESCRIBE,
    has a row of `subject`, `predicate` and `object` for each triple.
    """

    def __init__(self, form: str, rows: _Rows) -> None:
        self.form = form
        self.variables = list(next(rows))
        self._rows = self._converted(rows)

    def _converted(self, rows: _Rows) -> Iterator[dict[str, "Identifier | None"]]:
        while some := [row for row in islice(rows, 1000) if isinstance(row, dict)]:
            with quiet_rdflib():
                terms = [{name: term_to_rdflib(term) for name, term in row.items()} for row in some]
            yield from ({name: row.get(name) for name in self.variables} for row in terms)

    def __iter__(self) -> "Answer":
        return self

    def __next__(self) -> dict[str, "Identifier | None"]:
        return next(self._rows)


def _form(query: str) -> str:
    return form_of(query).text.replace("DESCRIBE", "CONSTRUCT")


def check(query: str, timeout: float) -> None:
    """Raise UsageError for a wrong or refused query, before any source is read for it."""
    with tempfile.TemporaryFile() as nothing:
        execute(Job(query, None, "", max(timeout, 5) if timeout > 0 else timeout), nothing)


def from_graph(
    query: str,
    graph: AbstractContextManager[Path],
    timeout: float,
    *,
    execute: Callable[[Job, IO[bytes]], None] = execute,
) -> Answer:
    def rows() -> _Rows:
        syntax = RdfFormat.N_TRIPLES if _form(query) == "CONSTRUCT" else QueryResultsFormat.JSON
        with tempfile.TemporaryFile() as result:
            with graph as folder:
                execute(Job(query, str(folder), syntax.media_type, timeout), result)
            if isinstance(syntax, RdfFormat):
                yield from _triple_rows(pyoxigraph.parse(result, syntax, lenient=True))
            elif isinstance(answer := pyoxigraph.parse_query_results(result, syntax), pyoxigraph.QueryBoolean):
                yield from _yes_or_no(bool(answer))
            else:
                names = [variable.value for variable in answer.variables]
                yield names
                yield from ({name: row[name] for name in names if row[name] is not None} for row in answer)

    return Answer(_form(query), rows())


def from_endpoint(query: str, endpoint: Endpoint) -> Answer:
    start = form_of(query).start
    prologue, body = query[:start], query[start:]

    def rows() -> _Rows:
        if _form(query) == "ASK":
            answer = remote.results(endpoint, query)
            # Some servers answer with a row in place of true.
            yield from _yes_or_no(answer if isinstance(answer, bool) else bool(answer[1]))
        elif _form(query) == "SELECT":
            body_only, dataset = _without_dataset(body)
            names, found = remote.select(endpoint, body_only, prologue, ordering(body), dataset)
            yield names
            yield from found
        else:
            yield from _triple_rows(_constructed(endpoint, prologue, body))

    return Answer(_form(query), rows())


def _without_dataset(body: str) -> tuple[str, str]:
    """Return the query without its FROM clauses, and those clauses. A paged query is a subquery, which has none."""
    found = list(tokens(body))
    start = next((index for index, token in enumerate(found) if token.text == "FROM"), None)
    if start is None:
        return body, ""
    end = next(token.start for token in found[start:] if token.text in ("WHERE", "{"))
    return body[: found[start].start] + body[end:], body[found[start].start : end]


def _constructed(endpoint: Endpoint, prologue: str, body: str) -> Iterator[pyoxigraph.Quad]:
    """Yield the triples of a CONSTRUCT. A server may cut a graph unnoticed, so its template is filled in here."""
    found = list(tokens(body))
    if found[0].text == "DESCRIBE":
        raise InputError(Message("answers.describe-at-endpoint"))
    opening, closing = (next(token.start for token in found if token.text == brace) for brace in "{}")
    template = body[opening : closing + 1]
    pattern = body[closing + 1 :] if found[1].text == "{" else body[found[1].start :]
    select, dataset = _without_dataset(f"SELECT * {pattern}")
    names, rows = remote.select(endpoint, select, prologue, "", dataset)
    seen: set[pyoxigraph.Triple] = set()
    for row in rows:
        # Substitution needs the variables to be in the pattern, and UNDEF puts them there.
        scope = f"VALUES ({' '.join(f'?{name}' for name in names)}) {{ ({'UNDEF ' * len(names)}) }}"
        bound: dict[pyoxigraph.Variable, Any] = {pyoxigraph.Variable(name): term for name, term in row.items()}
        triples = pyoxigraph.Store().query(f"{prologue} CONSTRUCT {template} WHERE {{ {scope} }}", substitutions=bound)
        assert isinstance(triples, pyoxigraph.QueryTriples)
        for triple in triples:
            if triple not in seen:
                seen.add(triple)
                yield pyoxigraph.Quad(triple.subject, triple.predicate, triple.object)


def _yes_or_no(answer: bool) -> _Rows:
    yield ["answer"]
    yield {"answer": Literal(answer)}


def _triple_rows(triples: Iterator[pyoxigraph.Quad]) -> _Rows:
    yield (names := ["subject", "predicate", "object"])
    yield from (dict(zip(names, quad.triple, strict=True)) for quad in triples)
