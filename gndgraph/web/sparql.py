"""The SPARQL 1.1 Protocol, for queries only."""

import json
import threading

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.api import (
    SYNTAXES,
    GndgraphError,
    QueryTimeoutError,
    ResultTooLargeError,
    UsageError,
    form_of,
    gg,
    queries,
)
from gndgraph.web.http import BODY_BYTES, body_of, media_type_of, page, parameters_of, preferred, site_of
from gndgraph.web.origins import is_trusted

RESULT_BYTES = 50_000_000
MEMORY_BYTES = 2_000_000_000
AT_A_TIME = 4

_JSON, _XML = "application/sparql-results+json", "application/sparql-results+xml"
_ROW_TYPES = (_JSON, _XML, "text/csv", "text/tab-separated-values", "application/json", "application/xml")
_GRAPH_TYPES = ("text/turtle", *(syntax.media_type for syntax in SYNTAXES.values()))
_STANDARD_NAMES = {"application/json": _JSON, "application/xml": _XML}
_HAS_NOTES = f'ASK {{ ?note {gg.field} "667" }}'
_running = threading.BoundedSemaphore(AT_A_TIME)


async def endpoint(request: Request) -> Response:
    parameters, posted = await parameters_of(request), media_type_of(request) if request.method == "POST" else None
    if "update" in parameters or posted == "application/sparql-update":
        raise HTTPException(403, "updates are refused: this endpoint is read-only")
    if posted not in (None, "application/sparql-query", "application/x-www-form-urlencoded"):
        raise HTTPException(415, "post a query as application/sparql-query, or as a form")
    asked = [await body_of(request)] if posted == "application/sparql-query" else parameters.get("query", [])
    if not asked and not posted and preferred(request.headers.get("accept", ""), ["text/html"]):
        limits = {"seconds": site_of(request).timeout, "body": BODY_BYTES // 10**6, "result": RESULT_BYTES // 10**6}
        return page(request, "sparql.html", views=list(queries()), limits=limits)
    if len(asked) != 1:
        raise HTTPException(400, "give exactly one parameter named query")
    if "default-graph-uri" in parameters or "named-graph-uri" in parameters:
        raise HTTPException(400, "this endpoint has only its default graph, so no other can be named")
    # Queries wait in threads of their own, so that no page waits for them.
    return await anyio.to_thread.run_sync(_answer, request, asked[0], limiter=request.app.state.queries)


def _answer(request: Request, query: str) -> Response:
    site = site_of(request)
    if not _running.acquire(timeout=site.timeout / 2):
        raise HTTPException(503, f"{AT_A_TIME} queries are running already", {"Retry-After": "2"})
    try:
        may_read = is_trusted(request) or not json.loads(site.answer(_HAS_NOTES, _JSON, 1000, MEMORY_BYTES))["boolean"]
        if not may_read:
            raise HTTPException(
                403,
                "the records have editorial notes (667), so a page from elsewhere may "
                "query them only if --allow-origin names it",
            )
        offers = _ROW_TYPES if form_of(query).text in ("SELECT", "ASK") else _GRAPH_TYPES
        media_type = preferred(request.headers.get("accept", ""), offers) or offers[0]
        media_type = _STANDARD_NAMES.get(media_type, media_type)
        result = site.answer(query, media_type, RESULT_BYTES, MEMORY_BYTES)
        return Response(
            result, headers={"Vary": "Accept, Origin", "X-Content-Type-Options": "nosniff"}, media_type=media_type
        )
    except UsageError as error:
        raise HTTPException(400, str(error)) from None
    except ResultTooLargeError as error:
        raise HTTPException(413, f"{error}; ask for it in parts, with LIMIT and OFFSET") from None
    except QueryTimeoutError as error:
        raise HTTPException(504, str(error)) from None
    except GndgraphError as error:
        raise HTTPException(500, str(error)) from None
    finally:
        _running.release()
