"""This module serves a record as a page or as linked data."""

from functools import partial

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

from gndgraph import Person
from gndgraph.api.served_records import MEDIA_TYPES, ServedRecord
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.messages import Message
from gndgraph.reports.record_page import role_label
from gndgraph.web.http import address_of, language_of, page, preferred, site_of
from gndgraph.web.origins import visible_to
from gndgraph.web.pictures import pictures_of

_BY_MEDIA_TYPE = {type: name for name, type in MEDIA_TYPES.items()} | {"application/json": "jsonld"}
_OFFERS = ("text/html", "text/turtle", *_BY_MEDIA_TYPE)


async def by_number(request: Request) -> Response:
    """Serve a record on the event loop. In a thread, each of its many small look-ups would wait for the interpreter."""
    if not (number := parse_number(request.path_params["number"])):
        raise HTTPException(404, Message("site.no-gnd-number"))
    return _record(request, iri_of(number))


def by_iri(request: Request) -> Response:
    """Serve a record by its IRI, which is the only name that a draft has."""
    return _record(request, request.query_params.get("iri", ""))


def _record(request: Request, iri: str) -> Response:
    site = site_of(request)
    syntax, current = request.query_params.get("format"), site.current_iri(iri)
    if current != iri:
        address = address_of(current)
        parameter = f"{'&' if '?' in address else '?'}format={syntax}" if syntax in (*MEDIA_TYPES, "pica3") else ""
        return RedirectResponse(address + parameter, 301)
    record = ServedRecord(site, found) if (found := site.index.description(iri)) else None
    if not record or record.status == "redirect":
        raise HTTPException(404, Message("site.broken-redirect" if record else "site.no-such-record"))
    if record.status == "deleted":
        raise HTTPException(410, Message("site.record-deleted"))
    if syntax == "pica3":
        return PlainTextResponse(record.as_pica3() + "\n", headers={"X-Content-Type-Options": "nosniff"})
    if syntax not in MEDIA_TYPES:
        if not (media_type := preferred(request.headers.get("accept", ""), _OFFERS)):
            raise HTTPException(406, Message("site.not-acceptable", types=tuple(dict.fromkeys(_OFFERS))))
        syntax = _BY_MEDIA_TYPE.get(media_type)
    if not syntax:
        return _page(request, record)
    return Response(record.as_rdf(syntax), headers={"Vary": "Accept"}, media_type=MEDIA_TYPES[syntax])


def _page(request: Request, record: ServedRecord) -> Response:
    site, language = site_of(request), language_of(request)

    def address(who: Person) -> str | None:
        return address_of(who.iri) if who.iri and site.has_record(who.iri) else None

    if not (values := record.page_values(language)):
        raise HTTPException(404, Message("site.no-such-record"))
    return page(
        request,
        "record.html",
        **values,
        pictures=pictures_of(request, record.iri),
        findings=visible_to(request, site.findings_of(record.iri, language)),
        address=address,
        role_label=partial(role_label, language=language),
    )
