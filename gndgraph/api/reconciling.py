"""This module gives the answers of the Reconciliation Service API 0.2, as the JSON that the protocol asks for."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from gndgraph.api.browsing import hits_of
from gndgraph.api.serving import Served
from gndgraph.formats.rdf.terms import GNDO, local_name
from gndgraph.identifiers import GND
from gndgraph.matching.facts import Entity
from gndgraph.matching.finding import iri_in
from gndgraph.matching.matcher import best_by_words, best_for, by_number
from gndgraph.matching.properties import PROPERTIES, by_role, kinds_of, proposed, sought_with, values_of
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.terms import facet_term
from gndgraph.messages import Message
from gndgraph.reports.persons import life_of, summary_of

MOST_VALUES = 50
BATCH_SIZE = 200
"""A request may have this many queries."""
_USUAL_LIMIT, _MOST_CANDIDATES, _LONGEST_TEXT, _LAST_CURSOR = 10, 100, 300, 100_000
_TYPES = {"Person": Message("site.kind-person"), "Family": Message("site.kind-family")}
_NAMES: dict[str, Mapping[str, str]] = {"property": {key: x.name for key, x in PROPERTIES.items()}, "type": _TYPES}
SUGGESTED_KINDS = ("entity", *_NAMES)
_SETTINGS = [
    {
        "name": "limit", "label": Message("site.setting-limit"), "type": "number", "default": 0,
        "help_text": Message("site.setting-limit-help"),
    },
    {
        "name": "content", "label": Message("site.setting-content"), "type": "select", "default": "entity",
        "help_text": Message("site.setting-content-help"),
        "choices": [{"value": each, "name": Message(f"site.content-{each}")} for each in ("entity", "literal", "id")],
    },
]  # fmt: skip


class Candidate(NamedTuple):
    row: PersonRow
    score: int
    is_match: bool


def reconcile(
    site: Served, text: str, properties: Iterable[tuple[str, Entity]], kinds: set[str] | None, limit: int
) -> list[Candidate]:
    """Return the candidates for a name, best first. Whether the first is a match does not depend on `limit`."""
    index, roles = site.index, by_role(properties)
    sought = sought_with(text, roles)
    sought.is_family |= kinds == {"family"}
    numbers = (by_number(index, each) for each in (text, *(x.number or x.label for x in roles.get("number", ()))))
    outcome = next(filter(None, numbers), None)
    if not outcome and site.is_searchable:
        only = [] if kinds is None else [[facet_term("kind", kind) for kind in sorted(kinds)]]
        outcome = best_for(Register(index), sought, only, at_least=limit)
        outcome = outcome if outcome.candidates else None
    outcome = outcome or best_by_words(index, text, sought, kinds)
    return [
        Candidate(row, verdict.score, outcome.status == "match" and not at)
        for at, (entry, verdict) in enumerate(outcome.candidates[:limit])
        if (row := row_at(index, entry.iri)) and (kinds is None or row.kind in kinds)
    ]


def manifest(base: str) -> dict[str, Any]:
    service = base + "reconcile"
    return {
        "versions": ["0.2"],
        "name": Message("site.service-name"),
        "batchSize": BATCH_SIZE,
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
            for kind in SUGGESTED_KINDS
        },
        "extend": {
            "propose_properties": {"service_url": service, "service_path": "/properties"},
            "property_settings": _SETTINGS,
        },
    }


def candidates(site: Served, query: dict[str, Any]) -> list[dict[str, Any]]:
    types = [_value(each).number or _value(each).label for each in _listed(query.get("type"))]
    kinds = kinds_of(filter(None, types), needs_all=query.get("type_strict") == "all")
    limit = _count(query.get("limit"), _MOST_CANDIDATES) or _USUAL_LIMIT
    found = reconcile(site, _text(query.get("query")), _properties(query.get("properties")), kinds, limit)
    return [_entity(each.row) | {"score": each.score, "match": each.is_match} for each in found]


def _properties(given: object) -> Iterator[tuple[str, Entity]]:
    for each in _listed(given)[:MOST_VALUES]:
        if isinstance(each, dict):
            values = map(_value, _listed(each.get("v"))[:MOST_VALUES])
            yield from ((_text(each.get("pid")), value) for value in values if any(value))


def _value(given: object) -> Entity:
    """Return the entity in a cell. A cell that was reconciled before comes as its id and name."""
    if isinstance(given, dict):
        return Entity(_text(given.get("id")), _text(given.get("name")))
    return Entity("", _text(given))


def _text(given: object) -> str:
    text = str(given) if isinstance(given, str | int | float) else ""
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()


def _count(given: object, most: int) -> int:
    """Return a client's number, but at most `most`, and 0 for anything that is no positive number."""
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


def extension(site: Served, ids: list[object], properties: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the values of some properties for some records, to be added to a table as columns."""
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


def proposals(type: str, given_limit: str | None) -> dict[str, Any]:
    """Return the properties by which a column of this type can be extended."""
    limit = _count(given_limit, len(PROPERTIES))
    properties = [{"id": key, "name": PROPERTIES[key].name} for key in proposed(type)[: limit or None]]
    return {"type": type, "properties": properties} | ({"limit": limit} if limit else {})


def suggestions(site: Served, kind: str, given: Mapping[str, str], types: list[str]) -> list[dict[str, Any]]:
    """Return the entities, properties or types that fit the parameters `prefix`, `cursor` and `limit`."""
    prefix, cursor = _text(given.get("prefix")), _count(given.get("cursor"), _LAST_CURSOR)
    limit = _count(given.get("limit"), _MOST_CANDIDATES) or _USUAL_LIMIT
    if kind == "entity":
        kinds = kinds_of(filter(None, types), needs_all=False)
        filters = {} if kinds is None else {"kind": sorted(kinds)}
        rows = hits_of(site, prefix, filters, cursor, limit).rows if prefix.strip() and kinds != set() else []
        return [each | {"notable": each["type"]} for each in map(_entity, rows)]
    fitting = [
        {"id": id, "name": name} for id, name in _NAMES[kind].items() if prefix.lower() in f"{id} {name}".lower()
    ]
    return fitting[cursor : cursor + limit]


def card(site: Served, kind: str, given_id: str | None) -> dict[str, Any] | None:
    """Return what a preview or flyout shows of an entity, property or type, or None if there is no such one."""
    if (key := _text(given_id)) in _NAMES.get(kind, ()):
        return {"title": _NAMES[kind][key], "iri": None, "number": None, "lines": [GNDO + key]}
    if not (kind == "entity" and (iri := iri_in(key)) and (row := site.row(site.current_iri(iri)))):
        return None
    events = ("*", row.birth_date, row.birth_place), ("†", row.death_date, row.death_place)
    life = "; ".join(" ".join(filter(None, each)) for each in events if any(each[1:])) or life_of(row)
    lines = [life, ", ".join(row.occupations), ", ".join((*row.places, *row.country_names)), row.biography]
    return {"title": row.heading or row.iri, "iri": row.iri, "number": row.id, "lines": lines}
