"""The SPARQL 1.1 Protocol, for queries only."""

import json
import threading
from urllib.parse import quote

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.api import (
    SYNTAXES,
    USUAL_PREFIXES,
    GndgraphError,
    QueryTimeoutError,
    ResultTooLargeError,
    UsageError,
    Vocabulary,
    form_of,
    gg,
    join,
    queries,
    rdf,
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
_NAMES_OF_DEFAULT_GRAPH = {"", "urn:x-rdflib:default"}
_SD, _FORMATS = "http://www.w3.org/ns/sparql-service-description#", "http://www.w3.org/ns/formats/"
_FORMAT_NAMES = (
    "SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV", "Turtle", "N-Triples",
    "JSON-LD", "RDF_XML",
)  # fmt: skip
_running = threading.BoundedSemaphore(AT_A_TIME)


async def endpoint(request: Request) -> Response:
    parameters, posted = await parameters_of(request), media_type_of(request) if request.method == "POST" else None
    if "update" in parameters or posted == "application/sparql-update":
        raise HTTPException(403, "updates are refused: this endpoint is read-only")
    if posted not in (None, "application/sparql-query", "application/x-www-form-urlencoded"):
        raise HTTPException(415, "post a query as application/sparql-query, or as a form")
    asked = [await body_of(request)] if posted == "application/sparql-query" else parameters.get("query", [])
    if not asked and not posted:
        if (wanted := preferred(request.headers.get("accept", ""), [*_GRAPH_TYPES, "text/html"])) != "text/html":
            return _service_description(request, wanted or _GRAPH_TYPES[0])
        limits = {"seconds": site_of(request).timeout, "body": BODY_BYTES // 10**6, "result": RESULT_BYTES // 10**6}
        return page(request, "sparql.html", views=list(queries()), limits=limits, prefixes=USUAL_PREFIXES)
    if len(asked) != 1:
        raise HTTPException(400, "give exactly one parameter named query")
    if set(parameters.get("default-graph-uri", ())) - _NAMES_OF_DEFAULT_GRAPH or "named-graph-uri" in parameters:
        raise HTTPException(400, "this endpoint has only its default graph, so no other can be named")
    # Queries wait in threads of their own, so that no page waits for them.
    return await anyio.to_thread.run_sync(_answer, request, asked[0], limiter=request.app.state.queries)


def _service_description(request: Request, media_type: str) -> Response:
    sd, address = Vocabulary(_SD), f"<{quote(str(request.url.replace(query='')), safe=':/')}>"
    triples = [
        (address, rdf.type, sd.Service), (address, sd.endpoint, address),
        (address, sd.supportedLanguage, sd.SPARQL11Query),
        *((address, sd.resultFormat, f"<{_FORMATS}{name}>") for name in _FORMAT_NAMES),
        (address, sd.defaultDataset, "_:dataset"), ("_:dataset", rdf.type, sd.Dataset),
        ("_:dataset", sd.defaultGraph, "_:graph"), ("_:graph", rdf.type, sd.Graph),
    ]  # fmt: skip
    syntax = next(each for each in SYNTAXES.values() if each.media_type == media_type)
    return Response(syntax.document(join(triples)), headers={"Vary": "Accept"}, media_type=media_type)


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
