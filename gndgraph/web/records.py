"""A record as a page or as linked data."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

from gndgraph.api import (
    SYNTAXES,
    Description,
    Person,
    Served,
    as_pica3,
    iri_of,
    namesakes,
    parse_number,
    record_of,
    row_at,
    translations,
)
from gndgraph.reports.german import translator
from gndgraph.web import facts
from gndgraph.web.captions import KINDS
from gndgraph.web.http import address_of, language_of, page, preferred, site_of
from gndgraph.web.origins import shown_to
from gndgraph.web.pictures import pictures_of

_MOST_LISTED, _NAMESAKES = 500, 5
_BY_MEDIA_TYPE = {syntax.media_type: name for name, syntax in SYNTAXES.items()} | {"application/json": "jsonld"}
_OFFERS = ("text/html", "text/turtle", *_BY_MEDIA_TYPE)


async def by_number(request: Request) -> Response:
    """Runs on the event loop: in threads, each of its many small lookups would hand the interpreter to another."""
    if not (number := parse_number(request.path_params["number"])):
        raise HTTPException(404, "this is no GND number")
    return _record(request, iri_of(number))


def by_iri(request: Request) -> Response:
    """Drafts have no number."""
    return _record(request, request.query_params.get("iri", ""))


def _record(request: Request, iri: str) -> Response:
    site = site_of(request)
    syntax, current = request.query_params.get("format"), site.index.resolve(iri)
    if current and current != iri:
        address = address_of(current)
        return RedirectResponse(
            address + f"{'?&'['?' in address]}format={syntax}" * (syntax in (*SYNTAXES, "pica3")), 301
        )
    description = site.description(iri)
    if not description or description.status == "redirect":
        raise HTTPException(
            404, "the redirect of this number reaches no record" if description else "no record here has this number"
        )
    if description.status == "deleted":
        raise HTTPException(410, "this record was deleted")
    if syntax == "pica3":
        return PlainTextResponse(as_pica3(record_of(description)) + "\n", headers={"X-Content-Type-Options": "nosniff"})
    if syntax not in SYNTAXES:
        if not (media_type := preferred(request.headers.get("accept", ""), _OFFERS)):
            raise HTTPException(406, f"a record comes as {', '.join(dict.fromkeys(_OFFERS))}")
        syntax = _BY_MEDIA_TYPE.get(media_type)
    if not syntax:
        return _page(request, site, description)
    return Response(
        site.document(description, syntax), headers={"Vary": "Accept"}, media_type=SYNTAXES[syntax].media_type
    )


def _page(request: Request, site: Served, description: Description) -> Response:
    index, iri, language, record = site.index, description.iri, language_of(request), record_of(description)
    words = translations(language) | {
        role: translator(language)(caption) for role, caption in KINDS.items() if "-" in role
    }

    def address(who: Person) -> str | None:
        return address_of(who.iri) if who.iri and index.known(who.iri) else None

    links = site.links(iri, "all", 1, _MOST_LISTED)
    known, row = index.known(iri), row_at(index, iri)
    if not (known and row):
        raise HTTPException(404, "no record here has this number")
    elsewhere = facts.elsewhere(record, row)
    return page(
        request,
        "record.html",
        row=row,
        kind=facts.kind_of(record, row, language),
        is_basic_heading=known.is_basic_heading,
        facts=facts.facts_of(record, row, language),
        about=facts.about(record, language),
        elsewhere=elsewhere,
        look_ups=facts.look_ups(row, elsewhere),
        variants=[heading for kind, heading in index.names(iri) if kind == "variant"],
        other_names=record.other_names,
        relations=facts.grouped(links, language),
        is_cut=len(links) == _MOST_LISTED,
        clusters=site.clusters(iri) if links else [],
        pictures=pictures_of(request, iri),
        namesakes=namesakes(index, row.name or "", iri, _NAMESAKES),
        findings=shown_to(request, site.findings_of(iri, language)),
        pica3=as_pica3(record),
        lacks_idns=any("-" in each.number and not each.idn for each in record.relations),
        is_plain=not description.has_catalogue_layer,
        address=address,
        words=words,
    )
