"""The pictures on a record's page, and the page on which one walks through a network."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import urlencode

from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from gndgraph.api import Person, Served, number_of
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links, kind_of
from gndgraph.networks.pictures.panels import CONTACTS, NAMES
from gndgraph.networks.pictures.svg import as_svg
from gndgraph.web.http import address_of, language_of, page, site_of

_KINDS = {"family": "Kin", "all": "All relations", "pseudonyms": NAMES}
_OWN_LINKS = {"contacts": "contact", "pseudonyms": "identity"}
"""Pictures of only one kind of a record's own links: its contacts, and a cluster that is too large."""
_DEPTHS, _USUAL_DEPTH = (1, 2, 3, 4, 6, 10, 20, 50), 2
_MOST_BESIDE_A_RECORD, _MOST_ALONE = 80, 800
"""In links."""
_PAGE_WIDTH = 1080


class Picture(NamedTuple):
    name: str
    """Its place on the page."""
    caption: str
    svg: Markup
    is_cut: bool
    larger: str | None = None


def _network_address(iri: str, kind: str, depth: int = _USUAL_DEPTH) -> str:
    return "/network?" + urlencode({"iri": iri, "kind": kind, "depth": depth})


def _diagram(site: Served, iri: str, kind: str, depth: int, most: int) -> tuple[Diagram, bool]:
    """And whether it was cut. A cut keeps whole steps if it can, since a part of one would look complete."""
    if kind == "pseudonyms":
        diagram = diagram_of_clusters(site.clusters(iri), of=iri)
        if len(diagram.edges) <= most:
            return diagram, False
    if kind in _OWN_LINKS:
        own = site.links(iri, "all", 1, _MOST_ALONE + 1)
        links = [link for link in own if kind_of(link.relation) == _OWN_LINKS[kind]]
        return diagram_of_links(links[:most]), kind == "pseudonyms" or len(links) > most or len(own) > _MOST_ALONE
    links = site.links(iri, kind, depth, most + 1)
    if len(links) <= most:
        return diagram_of_links(links), False
    return diagram_of_links([link for link in links[:most] if link.depth != links[most].depth] or links[:most]), True


def _drawn(request: Request, diagram: Diagram, caption: str, address: Callable[[str], str]) -> Markup:
    def of_person(who: Person) -> str | None:
        return who.iri and address(who.iri)

    return Markup(as_svg(diagram, language=language_of(request), address=of_person, width=_PAGE_WIDTH, caption=caption))


def pictures_of(request: Request, iri: str) -> list[Picture]:
    """What `picture.html` shows on the page of a record."""
    site = site_of(request)

    def picture(name: str, caption: str, kind: str, depth: int) -> Picture | None:
        def address(other: str) -> str:
            # Somebody without a record here has no page, but may be linked with others.
            return f"{address_of(other)}#{name}" if site.index.known(other) else _network_address(other, kind, depth)

        diagram, is_cut = _diagram(site, iri, name, depth, _MOST_BESIDE_A_RECORD)
        if not diagram.edges:
            return None
        svg = _drawn(request, diagram, caption, address)
        return Picture(name, caption, svg, is_cut, _network_address(iri, kind, depth))

    found = (
        picture("pseudonyms", NAMES, "pseudonyms", _USUAL_DEPTH),
        picture("family", _KINDS["family"], "family", _USUAL_DEPTH),
        picture("contacts", CONTACTS, "all", 1),
    )
    return [each for each in found if each]


def network(request: Request) -> Response:
    site, asked = site_of(request), request.query_params
    kind, steps = asked.get("kind", "family"), asked.get("depth", str(_USUAL_DEPTH))
    if kind not in _KINDS or steps not in map(str, _DEPTHS):
        raise HTTPException(400, "there is no such kind or depth of network")
    iri, depth = site.index.resolve(asked.get("iri", "")) or asked.get("iri", ""), int(steps)
    known, links = site.index.known(iri), site.links(iri, "all", 1, 1) if iri else []
    if not known and not links:
        raise HTTPException(404, "no record here has this number")
    diagram, is_cut = _diagram(site, iri, kind, depth, _MOST_ALONE)
    if asked.get("format") == "svg":
        headers = {"Content-Disposition": 'attachment; filename="network.svg"', "Vary": "Accept-Language, Cookie"}
        return Response(as_svg(diagram, language=language_of(request)), headers=headers, media_type="image/svg+xml")
    svg = _drawn(request, diagram, _KINDS[kind], lambda other: _network_address(other, kind, depth) + "#network")
    return page(
        request,
        "network.html",
        iri=iri,
        heading=known.heading if known else links[0].source.heading,
        number=number_of(iri),
        has_record=bool(known),
        chosen={"kind": kind, "depth": depth},
        networks=_KINDS,
        depths=_DEPTHS,
        download=_network_address(iri, kind, depth) + "&format=svg",
        pictures=[Picture("network", _KINDS[kind], svg, is_cut)],
    )


ROUTES = [Route("/network", network)]
