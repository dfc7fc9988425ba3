"""This module has the home page, the search with its facets and downloads, and the suggestions."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from gndgraph import Heading, PersonRow
from gndgraph.api.browsing import Filters, fate_of, hits_of, is_valid_filter, suggestions, variant_meant
from gndgraph.api.serving import Served
from gndgraph.messages import Message
from gndgraph.reports import tables
from gndgraph.reports.captions import distinguishing, filter_label
from gndgraph.reports.persons import as_table
from gndgraph.web.downloads import asked_format, download
from gndgraph.web.http import (
    LONGEST_SEARCH,
    Paging,
    address_of,
    language_of,
    link_with,
    offset_of,
    page,
    site_of,
    text_of,
)

MOST_DOWNLOADED = 50_000
_HITS_A_PAGE, _SUGGESTIONS, _UNFOLDED, _ROWS_AT_A_TIME = 25, 8, 6, 2000
_MOST_FILTER_VALUES = 20
FILTERS = ("kind", "century", "occupation", "place", "gender", "country", "born", "died")
_FORMATS = ("csv", "xlsx", "jsonl")


class FacetLink(NamedTuple):
    """A facet link chooses one value of a facet, or drops the value if it is already chosen."""

    label: str
    persons: int
    link: str


def home(request: Request) -> Response:
    if text_of(request) or _filters_of(request):
        return search(request)
    return page(request, "home.html", samples=site_of(request).samples())


def _filters_of(request: Request) -> Filters:
    given = {name: [each.strip()[:LONGEST_SEARCH] for each in request.query_params.getlist(name)] for name in FILTERS}
    return {name: list(filter(None, values))[:_MOST_FILTER_VALUES] for name, values in given.items() if any(values)}


def search(request: Request) -> Response:
    site, language, text, filters = site_of(request), language_of(request), text_of(request), _filters_of(request)
    invalid = [name for name, values in filters.items() if not is_valid_filter(site, name, values)]
    if format := asked_format(request, _FORMATS):
        if invalid:
            raise HTTPException(400, Message("site.wrong-download"))
        with site.one_state() as fixed:
            return _download(fixed, text, filters, format, language)
    offset, used = offset_of(request), {name: values for name, values in filters.items() if name not in invalid}
    hits = hits_of(site, text, used, offset, _HITS_A_PAGE, with_facets=True)
    if hits.total and offset >= hits.total:
        offset = (hits.total - 1) // _HITS_A_PAGE * _HITS_A_PAGE
        hits = hits_of(site, text, used, offset, _HITS_A_PAGE, with_facets=True)

    def choice(name: str, value: str, persons: int, values: list[str]) -> FacetLink:
        return FacetLink(filter_label(name, value, language), persons, link_with(request, "/search", {name: values}))

    return page(
        request,
        "search.html",
        400 if invalid else 200,
        text=text,
        fate=fate_of(site, text),
        hits=hits,
        rows=[(row, variant_meant(row, text, is_widened=hits.is_widened)) for row in hits.rows],
        filters=filters,
        invalid_filters=invalid,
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
        is_prepared=site.is_searchable,
        paging=Paging(request, offset, _HITS_A_PAGE, hits.total),
        downloads={
            format: link_with(request, "/search", {"format": [format]} | {name: [] for name in invalid})
            for format in _FORMATS
        },
        most_downloaded=MOST_DOWNLOADED,
    )


def _commonest_first(values: Sequence[tuple[str, int]]) -> list[tuple[str, int]]:
    """Move the commonest values to the front. They keep their own order, so that centuries follow each other."""
    first = sorted(values, key=lambda each: -each[1])[:_UNFOLDED] if len(values) > _UNFOLDED + 1 else values
    return sorted(values, key=lambda each: each not in first)


def _download(site: Served, text: str, filters: Filters, format: str, language: str) -> Response:
    def rows() -> Iterator[PersonRow]:
        for offset in range(0, MOST_DOWNLOADED, _ROWS_AT_A_TIME):
            hits = hits_of(site, text, filters, offset, _ROWS_AT_A_TIME)
            yield from hits.rows
            if offset + _ROWS_AT_A_TIME >= hits.total:
                return

    keys = tables.keys_of(PersonRow)
    return download("persons", format, as_table(tables.as_rows(rows(), keys), keys, format, "persons", language))


def suggest(request: Request) -> Response:
    """Serve suggestions, in which `heading` is the name that matched and `preferred` the authorized access point."""
    site, language, text = site_of(request), language_of(request), text_of(request)
    matches = suggestions(site, text, _SUGGESTIONS) if text else []

    def described(match: Heading) -> dict[str, Any]:
        row = site.row(match.iri)
        return asdict(match) | {
            "address": address_of(match.iri),
            "preferred": (row and row.heading) or match.heading,
            "summary": " · ".join(distinguishing(row, language)) if row else "",
        }

    return JSONResponse(list(map(described, matches)), headers={"Vary": "Accept-Language, Cookie"})
