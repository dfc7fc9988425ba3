"""This module chooses who is in the pictures of the site."""

from collections.abc import Sequence
from typing import Any

from gndgraph.api.serving import Served
from gndgraph.networks.family_tree import KIN, FamilyTree
from gndgraph.networks.kin import around
from gndgraph.networks.links import Person
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links, kind_of
from gndgraph.networks.pictures.svg import as_svg

MOST_DRAWN_LINKS = 800
_FEW_LINKS = 16
_DIRECT_LINKS = {"contacts": "contact", "pseudonyms": "identity"}
"""These pictures show one kind of a record's direct links: its contacts, or a cluster that is too large to draw."""


class NetworkPicture:
    """This is the picture of the network around a record, with at most `most` links.

    The kind `tree` counts `depth` in generations and has branches that can be `opened`, unless the whole kin is small
    enough to be read. The other kinds count steps.
    """

    def __init__(
        self, site: Served, iri: str, kind: str, depth: int, most: int = MOST_DRAWN_LINKS, opened: Sequence[str] = ()
    ) -> None:
        self.hidden: dict[str, int] = {}
        """These persons have so many further relatives."""
        self.first_member: Person | None = None
        """The tree of a large family's own record opens on this person."""
        if kind != "tree":
            self._diagram, self.is_cut = _diagram(site, iri, kind, depth, most)
        elif len(links := site.links(iri, "family", _FEW_LINKS + 1, _FEW_LINKS + 1)) <= _FEW_LINKS and depth > 1:
            self._diagram, self.is_cut = diagram_of_links(links), False
        else:
            self.first_member = _earliest_member(site, iri)
            start = (self.first_member and self.first_member.iri) or iri
            tree = FamilyTree(site.index, start, depth, opened, most // 2)
            self._diagram, self.is_cut, self.hidden = diagram_of_links(tree.links()), tree.is_cut, tree.hidden()
            if not self._diagram.edges:  # the members of a family need not be linked with each other
                self.first_member, (self._diagram, self.is_cut) = None, _diagram(site, iri, "family", 1, most)
        self.is_empty = not self._diagram.edges

    def as_svg(self, language: str, **options: Any) -> str:
        return as_svg(self._diagram, language=language, **options)


def _earliest_member(site: Served, iri: str) -> Person | None:
    """Return the member of a family who was born first, among those who have kin."""
    if not (row := site.row(iri)) or row.kind != "family":
        return None
    members = [link.target for link in site.links(iri, "family", 1, MOST_DRAWN_LINKS) if link.target.iri]
    rows = [(member, site.row(member.iri or "")) for member in members]
    with_kin = [
        (x, its)
        for x, its in rows
        if not (its and its.kind == "family") and any(around(site.index, x.iri or "", KIN, 1))
    ]
    return min(with_kin, key=lambda pair: (pair[1] and pair[1].birth_year) or 9999, default=(None,))[0]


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
    links = site.links(iri, kind, depth, most + 1, cross_links=True)
    if len(links) <= most:
        return diagram_of_links(links), False
    steps = min(links[most].depth or 1, depth) - 1
    return diagram_of_links(
        site.links(iri, kind, steps, MOST_DRAWN_LINKS, cross_links=True) if steps else links[:most]
    ), True
