"""The home page, the search with its facets and downloads, and suggestions."""

from collections.abc import Iterator
from dataclasses import asdict
from difflib import get_close_matches
from typing import Any, NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse

from gndgraph.api import (
    FacetValue,
    Heading,
    Hits,
    PersonRow,
    PersonTables,
    Served,
    UsageError,
    row_at,
    search_persons,
    words,
)
from gndgraph.reports import tables, xlsx
from gndgraph.reports.persons import as_table
from gndgraph.web.captions import FILTERS, distinguishing, filter_label
from gndgraph.web.http import address_of, language_of, page, site_of
from gndgraph.web.paging import Paging, link_with, offset_of

MOST_DOWNLOADED = 50_000
_HITS_A_PAGE, _SUGGESTIONS, _UNFOLDED, _ROWS_AT_A_TIME = 25, 8, 6, 2000
_LONGEST_SEARCH, _MOST_WORDS, _MOST_FILTER_VALUES = 300, 12, 20
_TABLES = {"csv": "text/csv", "xlsx": xlsx.MEDIA_TYPE, "jsonl": "application/jsonl"}

Filters = dict[str, list[str]]


class Choice(NamedTuple):
    """A value of a facet. `link` chooses it, or drops it if it is chosen."""

    label: str
    persons: int
    link: str


def home(request: Request) -> Response:
    if _text_of(request) or _filters_of(request):
        return search(request)
    site = site_of(request)
    return page(request, "home.html", samples=[row for iri, _ in site.samples() if (row := row_at(site.index, iri))])


def _text_of(request: Request) -> str:
    return request.query_params.get("q", "").strip()[:_LONGEST_SEARCH]


def _filters_of(request: Request) -> Filters:
    given = {name: [each.strip()[:_LONGEST_SEARCH] for each in request.query_params.getlist(name)] for name in FILTERS}
    return {name: list(filter(None, values))[:_MOST_FILTER_VALUES] for name, values in given.items() if any(values)}


def hits_of(site: Served, text: str, filters: Filters, offset: int, limit: int, *, with_facets: bool = False) -> Hits:
    """While a large store is being prepared, only names are found."""
    if site.has(PersonTables):
        return search_persons(site.index, text, filters, offset=offset, limit=limit, with_facets=with_facets)
    rows = [row for each in site.search(text, 2 * _HITS_A_PAGE) if (row := row_at(site.index, each.iri))]
    return Hits(len(rows), rows[offset : offset + limit], {}, is_widened=False, are_facets_estimated=False)


def search(request: Request) -> Response:
    site, language, text, filters = site_of(request), language_of(request), _text_of(request), _filters_of(request)
    senseless = [name for name, values in filters.items() if not _makes_sense(site, name, values)]
    if format := request.query_params.get("format"):
        if format not in _TABLES or senseless:
            raise HTTPException(400, "a result comes as csv, xlsx or jsonl, and needs filters that make sense")
        return _download(site, text, filters, format)
    offset, used = offset_of(request), {name: values for name, values in filters.items() if name not in senseless}
    hits = hits_of(site, text, used, offset, _HITS_A_PAGE, with_facets=True)
    if hits.total and offset >= hits.total:
        offset = (hits.total - 1) // _HITS_A_PAGE * _HITS_A_PAGE
        hits = hits_of(site, text, used, offset, _HITS_A_PAGE, with_facets=True)

    def choice(name: str, value: str, persons: int, values: list[str]) -> Choice:
        return Choice(filter_label(name, value, language), persons, link_with(request, "/search", {name: values}))

    return page(
        request,
        "search.html",
        400 if senseless else 200,
        text=text,
        hits=hits,
        rows=[(row, _variant_meant(row, text, is_widened=hits.is_widened)) for row in hits.rows],
        filters=filters,
        senseless=senseless,
        captions=FILTERS,
        chosen=[
            (name, choice(name, value, hits.total, [other for other in values if other != value]))
            for name, values in used.items()
            for value in values
        ],
        facets={
            name: [choice(name, value, persons, [value]) for value, persons in _commonest_first(values)]
            for name, values in hits.facets.items()
            if values and name not in used
        },
        unfolded=_UNFOLDED,
        is_prepared=site.has(PersonTables),
        paging=Paging(request, offset, _HITS_A_PAGE, hits.total),
        downloads={
            format: link_with(request, "/search", {"format": [format]} | {name: [] for name in senseless})
            for format in _TABLES
        },
        most_downloaded=MOST_DOWNLOADED,
    )


def _commonest_first(values: list[FacetValue]) -> list[FacetValue]:
    """Those that are shown unfolded keep their own order, so that centuries follow each other."""
    shown = sorted(values, key=lambda each: -each.persons)[:_UNFOLDED] if len(values) > _UNFOLDED + 1 else values
    return sorted(values, key=lambda each: each not in shown)


def _makes_sense(site: Served, name: str, values: list[str]) -> bool:
    try:
        if name in ("born", "died", "gender", "country"):
            hits_of(site, "-", {name: values}, 0, 0)
    except UsageError:
        return False
    return True


def _variant_meant(row: PersonRow, text: str, *, is_widened: bool) -> str | None:
    """The variant name that explains a hit better than its heading does."""
    wanted = [word for word in words(text)[:_MOST_WORDS] if not word.isdigit()]

    def has(own: list[str], word: str) -> bool:
        return any(each.startswith(word) for each in own) or (
            is_widened and bool(get_close_matches(word, own, 1, 0.75))
        )

    def shared(name: str) -> int:
        return sum(has(words(name), word) for word in wanted)

    best = max(row.variants, key=lambda name: (shared(name), -len(name)), default="") if wanted else ""
    return best if shared(best) > shared(row.heading or "") else None


def _download(site: Served, text: str, filters: Filters, format: str) -> Response:
    def rows() -> Iterator[PersonRow]:
        for offset in range(0, MOST_DOWNLOADED, _ROWS_AT_A_TIME):
            hits = hits_of(site, text, filters, offset, _ROWS_AT_A_TIME)
            yield from hits.rows
            if offset + _ROWS_AT_A_TIME >= hits.total:
                return

    keys = tables.keys_of(PersonRow)
    return StreamingResponse(
        as_table(tables.as_rows(rows(), keys), keys, format, "persons"),
        headers={"Content-Disposition": f'attachment; filename="persons.{format}"'},
        media_type=_TABLES[format],
    )


def suggest(request: Request) -> Response:
    """`heading` is the name that matched, and `preferred` the record's authorized access point."""
    site, language, text = site_of(request), language_of(request), _text_of(request)
    matches = site.search(text, _SUGGESTIONS) if text else []
    if text and not matches:
        rows = hits_of(site, text, {}, 0, _SUGGESTIONS).rows
        matches = [Heading(row.id, row.iri, "authorized", row.heading) for row in rows if row.heading]

    def described(match: Heading) -> dict[str, Any]:
        row = row_at(site.index, match.iri)
        return asdict(match) | {
            "address": address_of(match.iri),
            "preferred": (row and row.heading) or match.heading,
            "summary": " · ".join(distinguishing(row, language)) if row else "",
        }

    return JSONResponse(list(map(described, matches)), headers={"Vary": "Accept-Language, Cookie"})
