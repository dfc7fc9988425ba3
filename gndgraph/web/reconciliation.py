"""This module has the routes of the Reconciliation Service API 0.2, by which OpenRefine matches a column of names."""

import json
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from gndgraph.api import reconciling
from gndgraph.api.serving import Served
from gndgraph.messages import Message
from gndgraph.reports.pages import render
from gndgraph.web.http import TEMPLATES, address_of, parameters_of, site_of

IDS_A_REQUEST = 1000
_PREVIEW_HEADERS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}


def _json(content: object) -> Response:
    """Return a JSON response in ASCII, since a client's key may be half a surrogate pair."""
    return Response(json.dumps(content), media_type="application/json")


async def endpoint(request: Request) -> Response:
    parameters = await parameters_of(request)
    for name, answer in (("queries", _results), ("extend", _extension)):
        if given := parameters.get(name):
            try:
                asked = json.loads(given[0])
            except (ValueError, RecursionError):
                raise HTTPException(400, Message("site.invalid-json", name=name)) from None
            return _json(await run_in_threadpool(answer, site_of(request), asked))
    if request.method == "POST":
        raise HTTPException(400, Message("site.post-a-form"))
    return _json(reconciling.manifest(str(request.base_url)))


def _results(site: Served, queries: object) -> dict[str, Any]:
    if not (isinstance(queries, dict) and all(isinstance(query, dict) for query in queries.values())):
        example = '{"q0": {"query": "Dönhoff, Marion"}}'
        raise HTTPException(400, Message("site.wrong-object", name="queries", example=example))
    if len(queries) > reconciling.BATCH_SIZE:
        raise HTTPException(413, Message("site.too-many-queries", count=reconciling.BATCH_SIZE))
    return {key: {"result": reconciling.candidates(site, query)} for key, query in queries.items()}


def _extension(site: Served, asked: object) -> dict[str, Any]:
    ids, properties = (asked.get(key) if isinstance(asked, dict) else None for key in ("ids", "properties"))
    if not (isinstance(ids, list) and isinstance(properties, list) and all(isinstance(x, dict) for x in properties)):
        example = '{"ids": ["118540238"], "properties": [{"id": "gender"}]}'
        raise HTTPException(400, Message("site.wrong-object", name="extend", example=example))
    if len(ids) > IDS_A_REQUEST or len(properties) > reconciling.MOST_VALUES:
        raise HTTPException(413, Message("site.too-many-ids", ids=IDS_A_REQUEST, properties=reconciling.MOST_VALUES))
    return reconciling.extension(site, ids, properties)


def propose(request: Request) -> Response:
    return _json(reconciling.proposals(request.query_params.get("type", ""), request.query_params.get("limit")))


def suggest(request: Request) -> Response:
    given = request.query_params
    return _json({"result": reconciling.suggestions(site_of(request), _kind(request), given, given.getlist("type"))})


def _kind(request: Request) -> str:
    if (kind := str(request.path_params["kind"])) not in reconciling.SUGGESTED_KINDS:
        raise HTTPException(404, Message("site.no-such-suggestion"))
    return kind


def preview(request: Request) -> Response:
    return HTMLResponse(_card(request, "entity", is_page=True), headers=_PREVIEW_HEADERS)


def flyout(request: Request) -> Response:
    return _json({"id": request.query_params.get("id", ""), "html": _card(request, _kind(request), is_page=False)})


def _card(request: Request, kind: str, *, is_page: bool) -> str:
    if not (card := reconciling.card(site_of(request), kind, request.query_params.get("id"))):
        raise HTTPException(404, Message("site.no-such-card", kind=kind))
    address = card["iri"] and str(request.base_url).rstrip("/") + address_of(card["iri"])
    return render("preview.html", "en", TEMPLATES, is_page=is_page, address=address, **card)


ROUTES = [
    Route("/reconcile", endpoint, methods=["GET", "POST"]),
    Route("/reconcile/suggest/{kind}", suggest),
    Route("/reconcile/flyout/{kind}", flyout),
    Route("/reconcile/preview", preview),
    Route("/reconcile/properties", propose),
]
