"""This module has the pictures on a record's page, and the page on which the user walks through a network."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from lxml import etree
from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import Person
from gndgraph.api.served_networks import NetworkPicture, heading_in_network
from gndgraph.identifiers import iri_of, number_of, parse_number
from gndgraph.messages import Message, wording
from gndgraph.web.http import address_of, language_of, page, site_of

_KINDS = ("tree", "family", "all", "pseudonyms")
_DEPTHS, _USUAL_DEPTH = (1, 2, 3, 4, 6, 10, 20, 50), 2
_MOST_LINKS_BESIDE_A_RECORD, _MOST_OPENED = 80, 200
_PAGE_WIDTH, _HANDLE_WIDTH, _HANDLE_HEIGHT = 1080, 34, 24
_SVG = "{http://www.w3.org/2000/svg}"


class Picture(NamedTuple):
    name: str
    """The name is the picture's anchor on the page."""
    kind: str
    svg: Markup
    network: NetworkPicture
    larger: str | None = None


class _View(NamedTuple):
    """A view is what the address of a large picture says."""

    iri: str
    kind: str
    depth: int = _USUAL_DEPTH
    opened: Sequence[str] = ()

    def address(self, **more: str) -> str:
        values = {"iri": self.iri, "kind": self.kind, "depth": self.depth, "open": list(map(_short, self.opened))}
        return "/network?" + urlencode(values | more, doseq=True)

    def toggled(self, iri: str) -> str:
        opened = [each for each in self.opened if each != iri] + [iri] * (iri not in self.opened)
        return self._replace(opened=opened).address(at=_short(iri)) + "#network"


def _short(iri: str) -> str:
    return parse_number(iri) or iri


def _full(given: str) -> str:
    return iri_of(number) if (number := parse_number(given)) else given


def _drawn(request: Request, network: NetworkPicture, view: _View, title: str, address: Callable[[str], str]) -> Markup:
    """Return the picture, with a handle on each box whose branch can be unfolded or folded."""
    language, persons = language_of(request), dict[str | None, Person]()

    def link(who: Person) -> str | None:
        persons[found := who.iri and address(who.iri)] = who
        return found

    caption = Message(f"site.network-{title}")
    svg = etree.fromstring(network.as_svg(language, address=link, width=_PAGE_WIDTH, caption=caption))
    for box in list(svg.iter(f"{_SVG}a")):
        who = persons[box.get("href")]
        iri, name = who.iri or "", who.heading or who.id
        if iri == _full(request.query_params.get("at", "")):
            box.set("data-in-focus", "")
        if hidden := network.hidden.get(iri):
            _add_handle(box, f"+{hidden}", wording("site.unfold", language, count=hidden, name=name), view.toggled(iri))
        elif iri in view.opened:
            _add_handle(box, "−", wording("site.fold", language, name=name), view.toggled(iri))
    return Markup(etree.tostring(svg, encoding="unicode"))


def _add_handle(box: etree._Element, sign: str, title: str, address: str) -> None:
    """Put a handle on the lower right corner of a box."""
    frame = next(box.iter(f"{_SVG}rect"))
    x, y, width, height = (float(frame.attrib[name]) for name in ("x", "y", "width", "height"))
    place = f"translate({x + width - _HANDLE_WIDTH + 6} {y + height - 9})"
    handle = etree.Element(f"{_SVG}a", {"class": "handle", "href": address, "rel": "nofollow", "transform": place})
    etree.SubElement(handle, f"{_SVG}title").text = title
    etree.SubElement(handle, f"{_SVG}rect", width=str(_HANDLE_WIDTH), height=str(_HANDLE_HEIGHT), rx="12")
    etree.SubElement(handle, f"{_SVG}text", x=str(_HANDLE_WIDTH // 2), y="17").text = sign
    box.addnext(handle)


def pictures_of(request: Request, iri: str) -> list[Picture]:
    """Return the pictures that the page of a record shows."""
    site = site_of(request)

    def picture(name: str, view: _View) -> Picture | None:
        def address(other: str) -> str:
            # Somebody without a record here has no page, but may be linked with others.
            return f"{address_of(other)}#{name}" if site.has_record(other) else view._replace(iri=other).address()

        kind = name if name == "contacts" else view.kind
        network = NetworkPicture(site, iri, kind, view.depth, _MOST_LINKS_BESIDE_A_RECORD)
        if network.is_empty:
            return None
        return Picture(name, kind, _drawn(request, network, view, kind, address), network, view.address())

    views = {"pseudonyms": _View(iri, "pseudonyms"), "family": _View(iri, "tree"), "contacts": _View(iri, "all", 1)}
    return [found for name, view in views.items() if (found := picture(name, view))]


def network(request: Request) -> Response:
    site, asked = site_of(request), request.query_params
    kind, steps = asked.get("kind", "family"), asked.get("depth", str(_USUAL_DEPTH))
    if kind not in _KINDS or steps not in map(str, _DEPTHS):
        raise HTTPException(400, Message("site.no-such-network"))
    iri, depth = site.current_iri(asked.get("iri", "")), int(steps)
    is_known, heading = heading_in_network(site, iri)
    if not is_known:
        raise HTTPException(404, Message("site.no-such-record"))
    view = _View(iri, kind, depth, list(map(_full, asked.getlist("open")[:_MOST_OPENED])))
    picture = NetworkPicture(site, iri, kind, depth, opened=view.opened)
    if asked.get("format") == "svg":
        headers = {"Content-Disposition": 'attachment; filename="network.svg"', "Vary": "Accept-Language, Cookie"}
        return Response(picture.as_svg(language_of(request)), headers=headers, media_type="image/svg+xml")
    svg = _drawn(request, picture, view, kind, lambda other: _View(other, kind, depth).address() + "#network")
    return page(
        request,
        "network.html",
        iri=iri,
        heading=heading,
        number=number_of(iri),
        has_record=site.has_record(iri),
        chosen=view,
        networks=_KINDS,
        depths=_DEPTHS,
        download=view.address(format="svg"),
        pictures=[Picture("network", kind, svg, picture)],
    )
