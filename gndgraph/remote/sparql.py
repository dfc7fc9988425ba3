"""A remote SPARQL endpoint. No result is taken for whole until the server's own count confirms it."""

import http.client
import time
import urllib.error
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import pyoxigraph

from gndgraph.errors import InputError, QueryTimeoutError, UsageError
from gndgraph.rdf.graphs import Row

PAGE_ROWS = 10_000
_LONGEST_PAUSE = 30.0


class QueryFailedError(InputError):
    """The server is there, but cannot run this query."""


@dataclass(frozen=True)
class Endpoint:
    """A source: the SPARQL endpoint at `url`. A request gets `timeout` seconds, and `retries` after 429 or 5xx."""

    url: str
    timeout: float = 60.0
    retries: int = 3

    def __post_init__(self) -> None:
        if not self.url.startswith(("http://", "https://")):
            raise UsageError(f"an endpoint's URL starts with http:// or https://, unlike {self.url!r}")


def request(endpoint: Endpoint, query: str, accept: str) -> tuple[bytes, str]:
    """The body and its media type. Raises InputError, or QueryTimeoutError."""
    from SPARQLWrapper import POST, SPARQLWrapper
    from SPARQLWrapper.SPARQLExceptions import EndPointInternalError, SPARQLWrapperException

    client = SPARQLWrapper(endpoint.url, agent="gndgraph")
    client.setMethod(POST)
    client.setOnlyConneg(True)
    client.addCustomHttpHeader("Accept", accept)
    client.timeout = endpoint.timeout  # type: ignore[assignment]  # setTimeout would round it down
    client.setQuery(query)
    client.queryType = "SELECT"  # it guesses by a regular expression, and would send a wrong guess as an update
    late = QueryTimeoutError(f"{endpoint.url} did not answer within {endpoint.timeout:g} seconds")
    kind: type[InputError]
    for attempt in range(endpoint.retries + 1):
        pause, deadline = 0.5 * 2**attempt, time.monotonic() + endpoint.timeout
        try:
            with warnings.catch_warnings(action="ignore"), client.query().response as response:
                body = bytearray()
                while chunk := response.read1(1 << 16):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise late
                if response.length:
                    raise http.client.IncompleteRead(b"")
                if response.headers.get("X-SQL-State") == "S1TAT":  # Virtuoso's "anytime" results
                    raise InputError(f"{endpoint.url} ran out of time and sent only a part of the result")
                return bytes(body), response.headers.get_content_type()
        except EndPointInternalError as error:
            failure, kind = f"HTTP 500: {_reason(error)}", QueryFailedError
        except SPARQLWrapperException as error:
            raise QueryFailedError(f"{endpoint.url} refused the query: {_reason(error)}") from None
        except urllib.error.HTTPError as error:
            failure, kind = f"HTTP {error.code} {error.reason}", InputError
            if error.code != 429 and error.code < 500:
                raise InputError(f"{endpoint.url} answered {failure}") from None
            asked = error.headers.get("Retry-After", "")
            pause = float(asked) if asked.isdigit() else pause
        except (OSError, http.client.HTTPException, ValueError) as error:
            if isinstance(getattr(error, "reason", error), TimeoutError):
                raise late from None
            raise InputError(f"cannot read from {endpoint.url}: {getattr(error, 'reason', error)}") from None
        if attempt < endpoint.retries:
            time.sleep(min(pause, _LONGEST_PAUSE))
    raise kind(f"{endpoint.url} answered {failure}, {endpoint.retries + 1} times")


def _reason(error: Exception) -> str:
    general, _, response = str(error).partition("Response:")
    first_line = response.strip().removeprefix("b").strip("'\"").partition("\\n")[0]  # it is the repr of bytes
    return " ".join((first_line or general).split())[:300]


def results(endpoint: Endpoint, query: str) -> tuple[list[str], list[Row]] | bool:
    """The answer to one request: that of an ASK, or the variables and as many rows as the server chose to send."""
    body, media_type = request(endpoint, query, "application/sparql-results+json")
    try:
        # Virtuoso's labels for blank nodes are no valid labels.
        answer = pyoxigraph.parse_query_results(body.replace(b'"nodeID://', b'"'), pyoxigraph.QueryResultsFormat.JSON)
        if isinstance(answer, pyoxigraph.QueryBoolean):
            return bool(answer)
        names = [variable.value for variable in answer.variables]
        return names, [
            {name: term for name, term in zip(names, row, strict=True) if term is not None} for row in answer
        ]
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{endpoint.url} sent no SPARQL results but {media_type}: {error}") from None


def _page(endpoint: Endpoint, query: str) -> tuple[list[str], list[Row]]:
    answer = results(endpoint, query)
    if isinstance(answer, bool):
        raise InputError(f"{endpoint.url} answered a SELECT query with yes or no")
    return answer


def _count(endpoint: Endpoint, select: str, prologue: str, dataset: str) -> int:
    _, rows = _page(endpoint, f"{prologue}\nSELECT (COUNT(*) AS ?rowCount) {dataset} WHERE {{ {{\n{select}\n}} }}")
    try:
        return int(rows[0]["rowCount"].value) if rows else 0
    except (KeyError, ValueError):
        raise InputError(f"{endpoint.url} did not count the rows of a result, so it might be cut") from None


def select(
    endpoint: Endpoint, query: str, prologue: str = "", order: str = "", dataset: str = ""
) -> tuple[list[str], Iterator[Row]]:
    """The variables and all rows. If the server cuts the result, it is fetched again in pages, sorted by `order`."""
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
                raise InputError(f"{endpoint.url} counts {total} rows, but sends only {done}")
            done += len(some)
            yield from some

    return names, iter(rows) if len(rows) >= total else pages()
