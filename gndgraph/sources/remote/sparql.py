"""This module queries a SPARQL endpoint. No result is taken for whole until the server's own count confirms it."""

import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urlencode

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from gndgraph.errors import InputError, QueryTimeoutError
from gndgraph.formats.rdf.graphs import Row
from gndgraph.messages import Message
from gndgraph.sources.remote.replies import RefusedError, Reply
from gndgraph.sources.remote.service import Service

_SHORT_YEAR_BC = re.compile(r"^-(?=\d{3}(?!\d))")
"""Virtuoso gives the year -0044 back as -044, which the rules would report as ill-formed."""

T = TypeVar("T")

PAGE_ROWS = 10_000
_BROKEN_OFF = b"!!!!>>#"
"""These bytes start the error that QLever appends to a result that it has begun to send."""


class QueryFailedError(InputError):
    """The server is there, but cannot run this query."""


@dataclass(frozen=True)
class Endpoint(Service):
    """An endpoint is the SPARQL service at `url`. A request gets `timeout` seconds, and `retries` if it is busy.

    A login is `login=(name, password)`, or stands in the URL or in `~/.netrc`. It is never shown.
    """


def as_endpoint(source: T) -> T | Endpoint:
    """Return the endpoint that a `SPARQLWrapper` is configured for. Any other source comes back as it is."""
    if "SPARQLWrapper" not in sys.modules:  # then nobody has made one, and the import can be spared
        return source
    from SPARQLWrapper import DIGEST, SPARQLWrapper, __agent__

    if not isinstance(source, SPARQLWrapper):
        return source
    # Its own `query` would lose a POST at a redirect, and would take a cut result for whole.
    url, settings = source.endpoint.partition("#")[0], urlencode(source.parameters, doseq=True)
    agent = {} if source.agent == __agent__ else {"user-agent": source.agent}
    headers = agent | {name.lower(): str(value).strip() for name, value in source.customHttpHeaders.items()}
    return Endpoint(
        f"{url}{'&' if '?' in url else '?'}{settings}",
        source.timeout or Endpoint.timeout,
        login=(source.user, source.passwd) if source.user and source.passwd else None,
        headers=tuple(pair for pair in headers.items() if pair[0] not in ("accept", "content-type")),
        is_digest=source.http_auth == DIGEST,
    )


def results(endpoint: Endpoint, query: str) -> tuple[list[str], list[Row]] | bool:
    """Return the answer to one request: yes or no for an ASK, or else the variables and the rows that were sent."""
    from gndgraph.sources.remote.http import Client

    def failure(id: str, reason: object) -> Message:
        return endpoint.message(id, reason=endpoint.quoted(reason))

    def refuse(reply: Reply) -> None:
        error = reply.stated_error
        if reply.status in (200, 429, 500) and "timed out" in error:
            raise QueryTimeoutError(failure("remote.query-timed-out", error))
        if reply.status == 400 or (error and reply.status in (200, 500)):
            raise QueryFailedError(failure("remote.query-refused", reply.reason))

    client = Client(endpoint, "application/sparql-results+json", inspect=refuse)
    try:
        try:
            reply = client.request({"query": query}, method="POST")
        except RefusedError as error:
            if error.status != 405:
                raise
            reply = client.request({"query": query})  # the protocol lets a server take only GET
    except RefusedError as error:
        raise (QueryFailedError(str(error)) if error.status == 500 else error) from None
    if reply.headers.get("x-sql-state") == "S1TAT":  # Virtuoso's "anytime" results
        raise InputError(Message("remote.partial-result", url=endpoint.url))
    try:
        return _parsed(reply.body)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        refuse(reply)
        if _BROKEN_OFF in reply.body:
            words = reply.body.rpartition(_BROKEN_OFF)[2].decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(failure("remote.result-broken-off", words)) from None
        if reply.body.lstrip().startswith(b"{"):
            raise InputError(failure("remote.other-json", error)) from None
        raise client.unexpected(reply, Message("remote.expected-results")) from None


def _parsed(body: bytes) -> tuple[list[str], list[Row]] | bool:
    """Parse SPARQL results in JSON. The parser of pyoxigraph refuses keys that servers add, such as `meta`."""
    answer = json.loads(body, object_hook=_term)
    if isinstance(answer.get("boolean"), bool):
        return bool(answer["boolean"])
    names, rows = answer["head"]["vars"], answer["results"]["bindings"]
    rows = [{name: row[name] for name in names if row.get(name) is not None} for row in rows]
    if not all(isinstance(term, NamedNode | BlankNode | Literal | Triple) for row in rows for term in row.values()):
        raise ValueError("a value is no RDF term")
    return names, rows


def _term(node: dict[str, Any]) -> Any:
    match node:
        case {"type": "uri", "value": str(iri)}:
            return NamedNode(iri)
        case {"type": "literal" | "typed-literal", "value": str(text)}:
            if language := node.get("xml:lang"):
                return Literal(text, language=language)
            if node.get("datatype", "").endswith(("#gYear", "#gYearMonth", "#date")):
                text = _SHORT_YEAR_BC.sub("-0", text)
            return Literal(text, datatype=NamedNode(node["datatype"]) if "datatype" in node else None)
        case {"type": "bnode", "value": str(label)}:
            return BlankNode(label.removeprefix("nodeID://").removeprefix("_:"))  # Virtuoso's are no valid labels
        case {"type": "triple", "value": dict(terms)}:
            return Triple(terms["subject"], terms["predicate"], terms["object"])
    return node


def _page(endpoint: Endpoint, query: str) -> tuple[list[str], list[Row]]:
    answer = results(endpoint, query)
    if isinstance(answer, bool):
        raise InputError(Message("remote.yes-or-no", url=endpoint.url))
    return answer


def _count(endpoint: Endpoint, select: str, prologue: str, dataset: str) -> int:
    _, rows = _page(endpoint, f"{prologue}\nSELECT (COUNT(*) AS ?rowCount) {dataset} WHERE {{ {{\n{select}\n}} }}")
    try:
        return int(rows[0]["rowCount"].value) if rows else 0
    except (KeyError, ValueError):
        raise InputError(Message("remote.no-count", url=endpoint.url)) from None


def select(
    endpoint: Endpoint, query: str, prologue: str = "", order: str = "", dataset: str = ""
) -> tuple[list[str], Iterator[Row]]:
    """Return the variables and all rows. If the server cuts the result, it is fetched in pages, sorted by `order`."""
    names, rows = _page(endpoint, prologue + (f"SELECT * {dataset} WHERE {{ {query}\n}}" if dataset else query))
    total = _count(endpoint, query, prologue, dataset)

    def pages() -> Iterator[Row]:
        keys = " ".join([order, *(f"?{name}" for name in names)])
        # Virtuoso refuses a large OFFSET beside ORDER BY, but not round it.
        ordered = (
            f"{prologue}\nSELECT * {dataset} WHERE {{ {{ SELECT * WHERE {{ {{\n{query}\n}} }} ORDER BY {keys} }} }}"
        )
        done = 0
        while done < total:
            _, some = _page(endpoint, f"{ordered} LIMIT {min(len(rows), PAGE_ROWS) or PAGE_ROWS} OFFSET {done}")
            if not some:
                raise InputError(Message("remote.rows-missing", url=endpoint.url, total=total, count=done))
            done += len(some)
            yield from some

    return names, iter(rows) if len(rows) >= total else pages()
