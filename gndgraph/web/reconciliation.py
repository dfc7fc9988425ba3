"""The Reconciliation Service API 0.2, by which OpenRefine matches a column of names and adds facts to it."""

import json
from collections.abc import Iterator
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from gndgraph.api import (
    GND,
    GNDO,
    PROPERTIES,
    Entity,
    PersonRow,
    Served,
    iri_in,
    kinds_of,
    local_name,
    proposed,
    reconcile,
    row_at,
    suggested,
    values_of,
)
from gndgraph.reports.pages import render
from gndgraph.reports.persons import life_of, summary_of
from gndgraph.web.http import TEMPLATES, address_of, parameters_of, site_of

QUERIES_A_REQUEST, IDS_A_REQUEST = 200, 1000
_USUAL_LIMIT, _MOST_CANDIDATES, _LONGEST_TEXT, _MOST_VALUES, _LAST_CURSOR = 10, 100, 300, 50, 100_000
_TYPES = {"Person": "Person", "Family": "Family"}
_NAMES = {"property": {key: each.name for key, each in PROPERTIES.items()}, "type": _TYPES}
_PREVIEW_HEADERS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
_SETTINGS = [
    {"name": "limit", "label": "Limit", "type": "number", "default": 0, "help_text": "The most values; 0 for all"},
    {
        "name": "content",
        "label": "Content",
        "type": "select",
        "default": "entity",
        "help_text": "What to give for a place, occupation, person, country or language",
        "choices": [
            {"value": "entity", "name": "Name, linked"},
            {"value": "literal", "name": "Name"},
            {"value": "id", "name": "GND number or code"},
        ],
    },
]


def _json(content: object) -> Response:
    """In ASCII, since a client's key may be half a surrogate pair."""
    return Response(json.dumps(content), media_type="application/json")


async def endpoint(request: Request) -> Response:
    parameters = await parameters_of(request)
    for name, answer in (("queries", _results), ("extend", _extension)):
        if given := parameters.get(name):
            try:
                asked = json.loads(given[0])
            except (ValueError, RecursionError):
                raise HTTPException(400, f"{name} is no valid JSON") from None
            return _json(await run_in_threadpool(answer, site_of(request), asked))
    if request.method == "POST":
        raise HTTPException(400, "post a form with the field queries or extend")
    return _json(_manifest(str(request.base_url)))


def _manifest(base: str) -> dict[str, Any]:
    service = base + "reconcile"
    return {
        "versions": ["0.2"],
        "name": "GND persons and families (gndgraph)",
        "identifierSpace": GND,
        "schemaSpace": GNDO,
        "defaultTypes": [{"id": key, "name": name} for key, name in _TYPES.items()],
        "view": {"url": base + "gnd/{{id}}"},
        "preview": {"url": service + "/preview?id={{id}}", "width": 400, "height": 140},
        "suggest": {
            kind: {
                "service_url": service,
                "service_path": f"/suggest/{kind}",
                "flyout_service_url": service,
                "flyout_service_path": f"/flyout/{kind}?id=${{id}}",
            }
            for kind in ("entity", *_NAMES)
        },
        "extend": {
            "propose_properties": {"service_url": service, "service_path": "/properties"},
            "property_settings": _SETTINGS,
        },
    }


def _results(site: Served, queries: object) -> dict[str, Any]:
    if not (isinstance(queries, dict) and all(isinstance(query, dict) for query in queries.values())):
        raise HTTPException(400, 'queries is an object such as {"q0": {"query": "Dönhoff, Marion"}}')
    if len(queries) > QUERIES_A_REQUEST:
        raise HTTPException(413, f"a request may have {QUERIES_A_REQUEST} queries")
    return {key: {"result": _candidates(site, query)} for key, query in queries.items()}


def _candidates(site: Served, query: dict[str, Any]) -> list[dict[str, Any]]:
    types = [_value(each).number or _value(each).label for each in _listed(query.get("type"))]
    kinds = kinds_of(filter(None, types), needs_all=query.get("type_strict") == "all")
    limit = _count(query.get("limit"), _MOST_CANDIDATES) or _USUAL_LIMIT
    found = reconcile(site, _text(query.get("query")), _properties(query.get("properties")), kinds, limit)
    return [_entity(each.row) | {"score": each.score, "match": each.is_match} for each in found]


def _properties(given: object) -> Iterator[tuple[str, Entity]]:
    for each in _listed(given)[:_MOST_VALUES]:
        if isinstance(each, dict):
            values = map(_value, _listed(each.get("v"))[:_MOST_VALUES])
            yield from ((_text(each.get("pid")), value) for value in values if any(value))


def _value(given: object) -> Entity:
    """A cell that was reconciled before comes as its id and name."""
    if isinstance(given, dict):
        return Entity(_text(given.get("id")), _text(given.get("name")))
    return Entity("", _text(given))


def _text(given: object) -> str:
    text = str(given) if isinstance(given, str | int | float) else ""
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()


def _count(given: object, most: int) -> int:
    """0 for what is no positive number."""
    digits = _text(given).partition(".")[0]
    return min(int(digits), most) if digits.isdecimal() else 0


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def _entity(row: PersonRow) -> dict[str, Any]:
    kind = "Family" if row.kind == "family" else "Person"
    return {
        "id": row.id or row.iri,
        "name": row.heading or row.name or row.iri,
        "description": summary_of(row) or kind,
        "type": [{"id": kind, "name": _TYPES[kind]}],
    }


def _extension(site: Served, asked: object) -> dict[str, Any]:
    ids, properties = (asked.get(key) if isinstance(asked, dict) else None for key in ("ids", "properties"))
    if not (isinstance(ids, list) and isinstance(properties, list) and all(isinstance(x, dict) for x in properties)):
        raise HTTPException(400, 'extend is an object such as {"ids": ["118540238"], "properties": [{"id": "gender"}]}')
    if len(ids) > IDS_A_REQUEST or len(properties) > _MOST_VALUES:
        raise HTTPException(413, f"a request may have {IDS_A_REQUEST} ids and {_MOST_VALUES} properties")
    keys = [_text(each.get("id")) for each in properties]
    settings: list[dict[str, Any]] = [
        each["settings"] if isinstance(each.get("settings"), dict) else {} for each in properties
    ]
    rows = {}
    for number in map(_text, ids):
        values = values_of(site.index, iri_in(number) or "", keys)
        rows[number] = {key: _cells(key, values[key], its) for key, its in zip(keys, settings, strict=True)}
    return {"meta": list(map(_meta, keys, settings)), "rows": rows}


def _linked_type(key: str, settings: dict[str, Any]) -> str:
    known = PROPERTIES.get(local_name(key))
    return known.type if known and settings.get("content") not in ("literal", "id") else ""


def _meta(key: str, settings: dict[str, Any]) -> dict[str, Any]:
    meta: dict[str, Any] = {"id": key, "name": _NAMES["property"].get(local_name(key), key)}
    return meta | {"type": {"id": type, "name": type}} if (type := _linked_type(key, settings)) else meta


def _cells(key: str, values: list[Entity], settings: dict[str, Any]) -> list[dict[str, str]]:
    values = values[: _count(settings.get("limit"), len(values)) or None]
    if settings.get("content") == "id":
        return [{"str": each.number or each.label} for each in values]
    is_linked = _linked_type(key, settings)
    return [{"id": x.number, "name": str(x)} if is_linked and x.number else {"str": str(x)} for x in values]


def propose(request: Request) -> Response:
    type, limit = request.query_params.get("type", ""), _count(request.query_params.get("limit"), len(PROPERTIES))
    properties = [{"id": key, "name": PROPERTIES[key].name} for key in proposed(type)[: limit or None]]
    return _json({"type": type, "properties": properties} | ({"limit": limit} if limit else {}))


def suggest(request: Request) -> Response:
    given, kind = request.query_params, _kind(request)
    prefix, cursor = _text(given.get("prefix")), _count(given.get("cursor"), _LAST_CURSOR)
    limit = _count(given.get("limit"), _MOST_CANDIDATES) or _USUAL_LIMIT
    if kind == "entity":
        kinds = kinds_of(filter(None, given.getlist("type")), needs_all=False)
        entities = map(_entity, suggested(site_of(request), prefix, kinds, cursor, limit))
        return _json({"result": [each | {"notable": each["type"]} for each in entities]})
    fitting = [
        {"id": key, "name": name} for key, name in _NAMES[kind].items() if prefix.lower() in f"{key} {name}".lower()
    ]
    return _json({"result": fitting[cursor : cursor + limit]})


def _kind(request: Request) -> str:
    if (kind := str(request.path_params["kind"])) not in ("entity", *_NAMES):
        raise HTTPException(404, "suggestions and flyouts are for entity, property and type")
    return kind


def preview(request: Request) -> Response:
    return HTMLResponse(_card(request, "entity", is_page=True), headers=_PREVIEW_HEADERS)


def flyout(request: Request) -> Response:
    return _json({"id": request.query_params.get("id", ""), "html": _card(request, _kind(request), is_page=False)})


def _card(request: Request, kind: str, *, is_page: bool) -> str:
    key, index = _text(request.query_params.get("id")), site_of(request).index
    card: dict[str, Any]
    if key in _NAMES.get(kind, ()):
        card = {"title": _NAMES[kind][key], "address": None, "number": None, "lines": [GNDO + key]}
    elif kind == "entity" and (iri := iri_in(key)) and (row := row_at(index, index.resolve(iri) or iri)):
        events = ("*", row.birth_date, row.birth_place), ("†", row.death_date, row.death_place)
        life = "; ".join(" ".join(filter(None, each)) for each in events if any(each[1:])) or life_of(row)
        lines = [life, ", ".join(row.occupations), ", ".join((*row.places, *row.country_names)), row.biography]
        address = str(request.base_url).rstrip("/") + address_of(row.iri)
        card = {"title": row.heading or row.iri, "address": address, "number": row.id, "lines": lines}
    else:
        raise HTTPException(404, f"there is no such {kind} here")
    return render("preview.html", "en", TEMPLATES, is_page=is_page, **card)


ROUTES = [
    Route("/reconcile", endpoint, methods=["GET", "POST"]),
    Route("/reconcile/suggest/{kind}", suggest),
    Route("/reconcile/flyout/{kind}", flyout),
    Route("/reconcile/preview", preview),
    Route("/reconcile/properties", propose),
]
