"""This module has the pictures on a record's page, and the page on which the user walks through a network."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import urlencode

from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.api.served_networks import NetworkPicture, heading_in_network
from gndgraph.identifiers import number_of
from gndgraph.messages import Message
from gndgraph.web.http import address_of, language_of, page, site_of

_KINDS = ("family", "all", "pseudonyms")
_DEPTHS, _USUAL_DEPTH = (1, 2, 3, 4, 6, 10, 20, 50), 2
_MOST_LINKS_BESIDE_A_RECORD = 80
_PAGE_WIDTH = 1080


class Picture(NamedTuple):
    name: str
    """The name is the picture's anchor on the page."""
    kind: str
    svg: Markup
    is_cut: bool
    larger: str | None = None


def _network_address(iri: str, kind: str, depth: int = _USUAL_DEPTH) -> str:
    return "/network?" + urlencode({"iri": iri, "kind": kind, "depth": depth})


def _drawn(request: Request, network: NetworkPicture, kind: str, address: Callable[[str], str]) -> Markup:
    options = {"address": lambda who: who.iri and address(who.iri), "caption": Message(f"site.network-{kind}")}
    return Markup(network.as_svg(language_of(request), width=_PAGE_WIDTH, **options))


def pictures_of(request: Request, iri: str) -> list[Picture]:
    """Return the pictures that the page of a record shows."""
    site = site_of(request)

    def picture(name: str, kind: str, depth: int) -> Picture | None:
        def address(other: str) -> str:
            # Somebody without a record here has no page, but may be linked with others.
            return f"{address_of(other)}#{name}" if site.has_record(other) else _network_address(other, kind, depth)

        network = NetworkPicture(site, iri, name, depth, _MOST_LINKS_BESIDE_A_RECORD)
        if network.is_empty:
            return None
        svg = _drawn(request, network, name, address)
        return Picture(name, name, svg, network.is_cut, _network_address(iri, kind, depth))

    found = (
        picture("pseudonyms", "pseudonyms", _USUAL_DEPTH),
        picture("family", "family", _USUAL_DEPTH),
        picture("contacts", "all", 1),
    )
    return [each for each in found if each]


def network(request: Request) -> Response:
    site, asked = site_of(request), request.query_params
    kind, steps = asked.get("kind", "family"), asked.get("depth", str(_USUAL_DEPTH))
    if kind not in _KINDS or steps not in map(str, _DEPTHS):
        raise HTTPException(400, Message("site.no-such-network"))
    iri, depth = site.current_iri(asked.get("iri", "")), int(steps)
    is_known, heading = heading_in_network(site, iri)
    if not is_known:
        raise HTTPException(404, Message("site.no-such-record"))
    picture = NetworkPicture(site, iri, kind, depth)
    if asked.get("format") == "svg":
        headers = {"Content-Disposition": 'attachment; filename="network.svg"', "Vary": "Accept-Language, Cookie"}
        return Response(picture.as_svg(language_of(request)), headers=headers, media_type="image/svg+xml")
    svg = _drawn(request, picture, kind, lambda other: _network_address(other, kind, depth) + "#network")
    return page(
        request,
        "network.html",
        iri=iri,
        heading=heading,
        number=number_of(iri),
        has_record=site.has_record(iri),
        chosen={"kind": kind, "depth": depth},
        networks=_KINDS,
        depths=_DEPTHS,
        download=_network_address(iri, kind, depth) + "&format=svg",
        pictures=[Picture("network", kind, svg, picture.is_cut)],
    )
