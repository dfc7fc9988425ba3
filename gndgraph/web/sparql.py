"""This module speaks the SPARQL 1.1 Protocol, for queries only."""

import asyncio
import threading
from collections.abc import Callable
from functools import partial

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import GndgraphError, QueryTimeoutError, UsageError, queries
from gndgraph.api import sparql_endpoint as api
from gndgraph.api.served_records import MEDIA_TYPES
from gndgraph.messages import Message
from gndgraph.web.downloads import TABLES, table_download
from gndgraph.web.http import (
    BODY_BYTES,
    NO_SNIFFING,
    body_of,
    language_of,
    media_type_of,
    page,
    parameters_of,
    preferred,
    site_of,
    wants_page,
)

AT_A_TIME = 4

_XML = "application/sparql-results+xml"
_ROW_TYPES = (api.RESULTS_JSON, _XML, "text/csv", "text/tab-separated-values", "application/json", "application/xml")
_GRAPH_TYPES = ("text/turtle", *MEDIA_TYPES.values())
_STANDARD_NAMES = {"application/json": api.RESULTS_JSON, "application/xml": _XML}
_NAMES_OF_DEFAULT_GRAPH = {"", "urn:x-rdflib:default"}
_STATUSES = {UsageError: 400, api.ResultTooLargeError: 413, QueryTimeoutError: 504}
_running = threading.BoundedSemaphore(AT_A_TIME)


async def endpoint(request: Request) -> Response:
    parameters, posted = await parameters_of(request), media_type_of(request) if request.method == "POST" else None
    if "update" in parameters or posted == "application/sparql-update":
        raise HTTPException(403, Message("site.read-only"))
    if posted not in (None, "application/sparql-query", "application/x-www-form-urlencoded"):
        raise HTTPException(415, Message("site.wrong-media-type"))
    asked = [await body_of(request)] if posted == "application/sparql-query" else parameters.get("query", [])
    # Clients send a parameter `format` of their own, so a download has another.
    format = parameters.get("download", [""])[0]
    if not (posted or format) and wants_page(request):
        limits = {"seconds": site_of(request).timeout, "body": BODY_BYTES // 10**6, "result": api.RESULT_BYTES // 10**6}
        values = {"views": list(queries()), "prefixes": api.USUAL_PREFIXES, "terms": api.vocabulary()}
        return page(request, "sparql.html", query="".join(asked[:1]), limits=limits, **values)
    if not asked and not posted:
        return _service_description(
            request, preferred(request.headers.get("accept", ""), _GRAPH_TYPES) or _GRAPH_TYPES[0]
        )
    if format not in ("", *TABLES):
        raise HTTPException(400, Message("site.wrong-format", formats=TABLES))
    if len(asked) != 1:
        raise HTTPException(400, Message("site.one-query"))
    if set(parameters.get("default-graph-uri", ())) - _NAMES_OF_DEFAULT_GRAPH or "named-graph-uri" in parameters:
        raise HTTPException(400, Message("site.only-default-graph"))
    cancellation = api.Cancellation()
    return await _while_awaited(request, partial(_answer, request, asked[0], format, cancellation), cancellation.cancel)


async def _while_awaited(request: Request, work: Callable[[], Response], cancel: Callable[[], None]) -> Response:
    """Do the work in one of the threads for queries, so that no page waits for it. Cancel it if the client leaves."""

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        cancel()

    watching = asyncio.create_task(watch())
    try:
        return await anyio.to_thread.run_sync(work, limiter=request.app.state.queries)
    finally:
        watching.cancel()


def _service_description(request: Request, media_type: str) -> Response:
    description = api.service_description(str(request.url.replace(query="")), media_type)
    return Response(description, headers={"Vary": "Accept"}, media_type=media_type)


def _answer(request: Request, query: str, format: str, cancellation: api.Cancellation) -> Response:
    site = site_of(request)
    if not _running.acquire(timeout=site.timeout / 2):
        raise HTTPException(503, Message("site.busy", count=AT_A_TIME), {"Retry-After": "2"})
    try:
        if format:
            return table_download(
                *api.answer_as_table(site, query, cancellation), format, "query", language_of(request)
            )
        offers = _ROW_TYPES if api.gives_rows(query) else _GRAPH_TYPES
        media_type = preferred(request.headers.get("accept", ""), offers) or offers[0]
        media_type = _STANDARD_NAMES.get(media_type, media_type)
        headers = {"Vary": "Accept", **NO_SNIFFING}
        return Response(api.answer(site, query, media_type, cancellation), headers=headers, media_type=media_type)
    except GndgraphError as error:
        status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 500)
        place = {"Error-Position": "{}:{}".format(*found)} if (found := api.place_of(error)) else {}
        raise HTTPException(status, str(error), place) from None
    finally:
        _running.release()
