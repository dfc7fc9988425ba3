"""This module serves a record as a page, as linked data, or in a catalogue's format."""

from functools import partial
from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from gndgraph import GndgraphError
from gndgraph.api.served_records import CATALOGUE_TYPES, MEDIA_TYPES, ServedRecord, absence_of
from gndgraph.identifiers import iri_of, number_of, parse_number
from gndgraph.messages import Message
from gndgraph.web.http import NO_SNIFFING, address_of, language_of, page, preferred, site_of, wants_page, with_one_index
from gndgraph.web.pictures import pictures_of

_TYPES = MEDIA_TYPES | CATALOGUE_TYPES
_BY_MEDIA_TYPE = {type: name for name, type in _TYPES.items() if name != "pica3"} | {"application/json": "jsonld"}
_OFFERS = ("text/html", "text/turtle", *_BY_MEDIA_TYPE)
_FORMAT_NAMES = {
    "pica3": "PICA3", "marcxml": "MARC 21 (XML)", "marc": "MARC 21 (ISO 2709)", "ttl": "Turtle", "jsonld": "JSON-LD",
    "nt": "N-Triples", "rdfxml": "RDF/XML",
}  # fmt: skip
_EXTENSIONS = {"marcxml": "xml", "marc": "mrc"}


async def by_number(request: Request) -> Response:
    """Serve a record on the event loop. In a thread, each of its many small look-ups would wait for the interpreter."""
    given = request.path_params["number"]
    return _record(request, iri_of(parse_number(given) or parse_number(f"gnd/{given}") or given))


def by_iri(request: Request) -> Response:
    """Serve a record by its IRI, which is the only name that a draft has."""
    return _record(request, request.query_params.get("iri", ""))


def _record(request: Request, iri: str) -> Response:
    site, format = with_one_index(request), request.query_params.get("format", "")
    if (current := site.current_iri(iri)) != iri:
        address, merged = address_of(current), number_of(iri) if wants_page(request) else None
        kept = {"format": format} if format in _TYPES else {"merged": merged, "lang": request.query_params.get("lang")}
        query = urlencode({name: value for name, value in kept.items() if value})
        return RedirectResponse(address + (query and ("&" if "?" in address else "?") + query), 301, {"Vary": "Accept"})
    description = site.description(iri)
    if not description or description.status != "live":
        absent = absence_of(site, iri)
        status = 410 if absent.is_deleted or absent.is_split else 404
        if not wants_page(request):
            raise HTTPException(status, " ".join([absent.reason, *(str(each.iri) for each in absent.split_into)]))
        values = {"absent": absent, "merged": _merged(request, iri), "address": partial(_address, request)}
        return page(request, "no_record.html", status, **values)
    record = ServedRecord(site, description)
    if format not in _TYPES:
        if not (media_type := preferred(request.headers.get("accept", ""), _OFFERS)):
            raise HTTPException(406, Message("site.not-acceptable", types=tuple(dict.fromkeys(_OFFERS))))
        format = _BY_MEDIA_TYPE.get(media_type, "")
    return _file(record, format) if format else _page(request, record)


def _file(record: ServedRecord, format: str) -> Response:
    headers = {"Vary": "Accept", **NO_SNIFFING}
    if format in _EXTENSIONS:
        name = parse_number(record.iri) or "draft"
        headers["Content-Disposition"] = f'attachment; filename="{name}.{_EXTENSIONS[format]}"'
    try:
        return Response(record.written(format), headers=headers, media_type=_TYPES[format])
    except GndgraphError as error:  # ISO 2709 has no room for a very long record
        raise HTTPException(406, str(error)) from None


def _merged(request: Request, iri: str) -> str | None:
    """Return the retired number by which the visitor came here."""
    number = parse_number(request.query_params.get("merged", ""))
    return number if number and iri_of(number) != iri == site_of(request).current_iri(iri_of(number)) else None


def _address(request: Request, iri: str) -> str | None:
    return address_of(iri) if site_of(request).has_record(iri) else None


def _page(request: Request, record: ServedRecord) -> Response:
    language, address = language_of(request), partial(_address, request)
    values = record.page_values(language, address, lambda facet, value: "/search?" + urlencode({facet: value}))
    return page(
        request,
        "record.html",
        **values,
        layout="base.html",
        merged=_merged(request, record.iri),
        formats=_FORMAT_NAMES,
        pictures=pictures_of(request, record.iri) if values["relations"] else [],
        findings=site_of(request).findings_of(record.iri, language),
    )
