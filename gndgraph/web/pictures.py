"""The pictures of a record's networks."""

from typing import NamedTuple

from markupsafe import Markup
from starlette.requests import Request
from starlette.routing import Route

from gndgraph.api import Person, translations
from gndgraph.reports.picture import as_svg, diagram_of_clusters, diagram_of_links
from gndgraph.web.http import address_of, language_of, site_of

_MOST_DRAWN = 40
ROUTES: list[Route] = []


class Picture(NamedTuple):
    caption: str
    svg: Markup


def pictures_of(request: Request, iri: str) -> list[Picture]:
    """What `picture.html` shows."""
    site, words = site_of(request), translations(language_of(request))

    def address(who: Person) -> str | None:
        return address_of(who.iri) if who.iri and site.index.known(who.iri) else None

    diagrams = {
        "Pseudonym cluster": diagram_of_clusters(site.clusters(iri)),
        "Kin": diagram_of_links(site.links(iri, "family", 2, _MOST_DRAWN)),
    }
    return [
        Picture(caption, Markup(as_svg(diagram, address=address, word=lambda role: words.get(role, role), current=iri)))
        for caption, diagram in diagrams.items()
        if 1 < len(diagram.boxes) <= _MOST_DRAWN
    ]
