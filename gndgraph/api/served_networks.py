"""This module chooses who is in the pictures of the site."""

from typing import Any

from gndgraph.api.serving import Served
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links, kind_of
from gndgraph.networks.pictures.svg import as_svg

MOST_DRAWN_LINKS = 800
_DIRECT_LINKS = {"contacts": "contact", "pseudonyms": "identity"}
"""These pictures show one kind of a record's direct links: its contacts, or a cluster that is too large to draw."""


class NetworkPicture:
    """This is the picture of the network around a record, with at most `most` links."""

    def __init__(self, site: Served, iri: str, kind: str, depth: int, most: int = MOST_DRAWN_LINKS) -> None:
        self._diagram, self.is_cut = _diagram(site, iri, kind, depth, most)
        self.is_empty = not self._diagram.edges

    def as_svg(self, language: str, **options: Any) -> str:
        return as_svg(self._diagram, language=language, **options)


def heading_in_network(site: Served, iri: str) -> tuple[bool, str | None]:
    """Return whether the site knows a person, if only from the links of others, and the person's heading."""
    if known := site.index.known(iri):
        return True, known.heading
    links = site.links(iri, "all", 1, 1) if iri else []
    return bool(links), links[0].source.heading if links else None


def _diagram(site: Served, iri: str, kind: str, depth: int, most: int) -> tuple[Diagram, bool]:
    """Return a diagram, and whether it was cut. A cut keeps whole steps, since a part of one would look complete."""
    if kind == "pseudonyms":
        diagram = diagram_of_clusters(site.clusters(iri), of=iri)
        if len(diagram.edges) <= most:
            return diagram, False
    if kind in _DIRECT_LINKS:
        own = site.links(iri, "all", 1, MOST_DRAWN_LINKS + 1)
        links = [link for link in own if kind_of(link.relation) == _DIRECT_LINKS[kind]]
        is_cut = kind == "pseudonyms" or len(links) > most or len(own) > MOST_DRAWN_LINKS
        return diagram_of_links(links[:most]), is_cut
    links = site.links(iri, kind, depth, most + 1)
    if len(links) <= most:
        return diagram_of_links(links), False
    return diagram_of_links([link for link in links[:most] if link.depth != links[most].depth] or links[:most]), True
