"""The Reconciliation Service API 0.2, by which OpenRefine matches a column of names."""

import json
import re
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from gndgraph.api import GND, GNDO, Heading, Nodes, Served, gndo, iri_in, local_name, name_words, words
from gndgraph.web.http import parameters_of, site_of

QUERIES_A_REQUEST = 200
_CANDIDATES, _SURE = 30, 80
_TYPES = {"Person": "Person", "Family": "Family"}
_PROPERTIES = {"dateOfBirth": "Year of birth", "dateOfDeath": "Year of death"}
_SPELLINGS = {
    "dateOfBirth": re.compile("birth|born|geb", re.I),
    "dateOfDeath": re.compile("death|died|sterbe|tod", re.I),
}
_YEAR = re.compile(r"(?:\d\d?\.\d\d?\.)?([v-]?)(\d{1,4})(?![\dX])")


async def endpoint(request: Request) -> Response:
    if not (given := (await parameters_of(request)).get("queries")):
        if request.method == "POST":
            raise HTTPException(400, "post a form with the field queries")
        return JSONResponse(_manifest(str(request.base_url)))
    try:
        queries = json.loads(given[0])
    except (ValueError, RecursionError):
        raise HTTPException(400, "queries is no valid JSON") from None
    if not (isinstance(queries, dict) and all(isinstance(query, dict) for query in queries.values())):
        raise HTTPException(400, 'queries is an object such as {"q0": {"query": "Dönhoff, Marion"}}')
    if len(queries) > QUERIES_A_REQUEST:
        raise HTTPException(413, f"a request may have {QUERIES_A_REQUEST} queries")

    def answer() -> dict[str, Any]:
        return {key: {"result": _candidates(site_of(request), query)} for key, query in queries.items()}

    return Response(json.dumps(await run_in_threadpool(answer)), media_type="application/json")


def _manifest(base: str) -> dict[str, Any]:
    service = {"service_url": base + "reconcile"}
    return {
        "versions": ["0.2"],
        "name": "GND persons and families (gndgraph)",
        "identifierSpace": GND,
        "schemaSpace": GNDO,
        "defaultTypes": [{"id": key, "name": name} for key, name in _TYPES.items()],
        "view": {"url": base + "gnd/{{id}}"},
        "suggest": {kind: service | {"service_path": f"/suggest/{kind}"} for kind in ("entity", "property", "type")},
    }


def suggest(request: Request) -> Response:
    kind, prefix = request.path_params["kind"], request.query_params.get("prefix", "")[:300]
    if kind == "entity":
        site = site_of(request)
        return JSONResponse({"result": [_entity(site, match) for match in site.search(prefix, 10)]})
    if not (known := {"property": _PROPERTIES, "type": _TYPES}.get(kind)):
        raise HTTPException(404, "suggestions are for entity, property and type")
    fitting = [{"id": key, "name": name} for key, name in known.items() if prefix.lower() in f"{key} {name}".lower()]
    return JSONResponse({"result": fitting})


def _entity(site: Served, match: Heading) -> dict[str, Any]:
    known = site.index.known(match.iri)
    kind = "Family" if known and known.kind == "family" else "Person"
    name = (known and known.heading) or match.heading
    return {"id": match.id or match.iri, "name": name, "type": [{"id": kind, "name": _TYPES[kind]}]}


def _candidates(site: Served, query: dict[str, Any]) -> list[dict[str, Any]]:
    text, limit, years = str(query.get("query") or "")[:300], query.get("limit"), _years(query.get("properties"))
    kinds = {"Family" if "Family" in str(each) else "Person" for each in _listed(query.get("type"))}
    # Access points have the years, so asking for them finds the one among thousands of namesakes.
    texts = [f"{text} {'v' * (year < 0)}{abs(year)}" for year in years.values() if words(text)] + [text]
    matches = {match.iri: match for each in texts for match in site.search(each, _CANDIDATES)}
    scored: list[dict[str, Any]] = [
        _entity(site, match) | {"score": _score(site, match, text, years)} for match in matches.values()
    ]
    scored = [each for each in scored if not kinds or each["type"][0]["id"] in kinds]
    scored.sort(key=lambda each: -each["score"])
    is_clear = (
        bool(scored)
        and scored[0]["score"] >= _SURE
        and all(each["score"] <= scored[0]["score"] - 10 for each in scored[1:])
    )
    found = [each | {"match": is_clear and not position} for position, each in enumerate(scored)]
    return found[: limit if isinstance(limit, int) and limit > 0 else 10]


def _score(site: Served, match: Heading, text: str, years: dict[str, int]) -> float:
    """80 for the whole name, or its share of that; each year adds 10 if it agrees, and takes 40 if not."""
    asked, own = name_words(words(text)), name_words(words(match.heading))
    score = 100.0 if iri_in(text) else _SURE * (len(set(asked) & set(own)) or 0.5) / max(len(set(own)), 1)
    if years and (description := site.description(match.iri)):
        nodes = Nodes(description.triples)
        for name, year in years.items():
            if (recorded := _year(nodes.text(f"<{match.iri}>", gndo[name]))) is not None:
                score += 10 if recorded == year else -40
    return round(min(max(score, 1), 100), 1)


def _years(properties: object) -> dict[str, int]:
    years = {}
    for each in _listed(properties):
        if isinstance(each, dict):
            pid = local_name(str(each.get("pid", "")))
            name = next(
                (name for name, spelling in _SPELLINGS.items() if spelling.search(pid) and "lace" not in pid), None
            )
            if name and (year := _year(str(next(iter(_listed(each.get("v"))), "")))) is not None:
                years[name] = year
    return years


def _year(text: str) -> int | None:
    match = _YEAR.match(text.strip())
    return int(match[2]) * (-1 if match[1] else 1) if match else None


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value in (None, "") else [value]
