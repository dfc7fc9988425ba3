"""Search, and a record as a page or as linked data."""

from dataclasses import asdict

from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response

from gndgraph.api import (
    SYNTAXES,
    Description,
    Person,
    Record,
    Served,
    iri_of,
    is_web_address,
    number_of,
    parse_number,
    record_of,
    translations,
)
from gndgraph.reports.german import translator
from gndgraph.reports.picture import Diagram, as_svg, diagram_of_clusters, diagram_of_links
from gndgraph.web.http import address_of, language_of, page, preferred, site_of
from gndgraph.web.origins import shown_to

_RESULTS, _SUGGESTIONS, _LONGEST_SEARCH = 50, 8, 300
_MOST_DRAWN, _MOST_LISTED = 40, 500
_BY_MEDIA_TYPE = {syntax.media_type: name for name, syntax in SYNTAXES.items()} | {"application/json": "jsonld"}
_OFFERS = ("text/html", "text/turtle", *_BY_MEDIA_TYPE)

FACTS = {
    "datl": "Life years", "datx": "Exact life dates", "datw": "Active", "datz": "Active", "548": "Date",
    "ortg": "Place of birth", "orts": "Place of death", "ortw": "Place of activity", "ortx": "Place of exile",
    "551": "Place", "berc": "Occupation", "beru": "Occupation", "adel": "Title of nobility", "akad": "Degree",
    "obin": "Is a", "funk": "Role", "istr": "Instrument", "stud": "Studied", "550": "Subject",
    "affi": "Affiliation", "510": "Corporate body", "511": "Conference", "530": "Work",
}  # fmt: skip
"""The caption of a date or relation, by its code or else by its field."""
KINDS = {
    "person": "Person", "family": "Family", "pseudonym": "Pseudonym", "collective-pseudonym": "Collective pseudonym",
    "real-name": "Real name",
}  # fmt: skip


def home(request: Request) -> Response:
    text, site = request.query_params.get("q", "").strip()[:_LONGEST_SEARCH], site_of(request)
    matches = site.search(text, _RESULTS) if text else []
    return page(
        request,
        "search.html",
        text=text,
        matches=[(match, (site.index.known(match.iri) or match).heading) for match in matches],
        is_cut=len(matches) == _RESULTS,
        samples=[] if text else site.samples(),
    )


def suggest(request: Request) -> Response:
    text, site = request.query_params.get("q", "").strip()[:_LONGEST_SEARCH], site_of(request)
    matches = site.search(text, _SUGGESTIONS) if text else []
    return JSONResponse([asdict(match) | {"address": address_of(match.iri)} for match in matches])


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
        return RedirectResponse(address + f"{'?&'['?' in address]}format={syntax}" * (syntax in SYNTAXES), 301)
    description = site.description(iri)
    if not description or description.status == "redirect":
        raise HTTPException(
            404, "the redirect of this number reaches no record" if description else "no record here has this number"
        )
    if description.status == "deleted":
        raise HTTPException(410, "this record was deleted")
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

    def picture(diagram: Diagram) -> Markup | None:
        if not 1 < len(diagram.boxes) <= _MOST_DRAWN:
            return None
        return Markup(
            as_svg(diagram, address=address, word=lambda role: words.get(role, role), current=iri, per_line=5)
        )

    links = site.links(iri, "all", 1, _MOST_LISTED)
    clusters = site.clusters(iri) if links else []
    relatives = site.links(iri, "family", 2, _MOST_DRAWN) if links else []
    if len(relatives) == _MOST_DRAWN:
        relatives = [link for link in relatives if link.depth == 1][:-1]
    known = index.known(iri)
    return page(
        request,
        "record.html",
        iri=iri,
        number=number_of(iri),
        heading=known and known.heading,
        kind=KINDS[known.kind if known else "person"],
        is_basic_heading=known and known.is_basic_heading,
        record=record,
        facts=_facts(record),
        variants=[heading for kind, heading in index.names(iri) if kind == "variant"],
        links=links,
        is_cut=len(links) == _MOST_LISTED,
        clusters=clusters,
        cluster_picture=picture(diagram_of_clusters(clusters)),
        kin_picture=picture(diagram_of_links(relatives)),
        findings=shown_to(request, site.findings_of(iri, language)),
        address=address,
        words=words,
        kinds=KINDS,
    )


def _facts(record: Record) -> dict[str, list[tuple[str, str | None, str]]]:
    """Text, web address and remark of each value, under its caption."""
    facts: dict[str, list[tuple[str, str | None, str]]] = {}
    for date in record.dates:
        facts.setdefault(FACTS.get(date.code, FACTS["548"]), []).append((date.text, None, "; ".join(date.remarks)))
    for relation in record.relations:
        if relation.field in FACTS:
            address = iri_of(relation.number) if relation.number else None
            remark = "; ".join(filter(None, (relation.period, *relation.remarks)))
            caption = FACTS.get(relation.code, FACTS[relation.field])
            facts.setdefault(caption, []).append((relation.label or relation.number, address, remark))
    for caption, codes in (("Country", record.countries), ("Language", record.languages)):
        facts |= {caption: [(", ".join(codes), None, "")]} if codes else {}
    for note in record.notes:
        if caption := {"678": "Biography", "670": "Source", "672": "Publication"}.get(note.field, ""):
            address = next(filter(is_web_address, note.urls), None)
            text = ", ".join((*note.texts, *note.details)) or " ".join(note.urls)
            facts.setdefault(caption, []).append((text, address, ""))
    return facts
