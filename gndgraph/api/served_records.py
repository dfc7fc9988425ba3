"""This module gives the site one record: as linked data, as PICA3, as the facts of its page, and as pictures."""

from dataclasses import replace
from typing import Any

from gndgraph.api.browsing import namesakes
from gndgraph.api.serving import Served
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.pica3_writer import write_record
from gndgraph.mapping.codes import FAMILY_CODE
from gndgraph.mapping.reverse import record_of
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links, kind_of
from gndgraph.networks.pictures.svg import as_svg
from gndgraph.publishing.public import with_access_points, without_editorial_notes
from gndgraph.reports import record_page

MEDIA_TYPES = {name: syntax.media_type for name, syntax in SYNTAXES.items()}
MOST_DRAWN_LINKS = 800
_MOST_LISTED_LINKS, _NAMESAKES = 500, 5
_DIRECT_LINKS = {"contacts": "contact", "pseudonyms": "identity"}
"""These pictures show one kind of a record's direct links: its contacts, or a cluster that is too large to draw."""


class ServedRecord:
    """A served record has no editorial notes."""

    def __init__(self, site: Served, description: Description) -> None:
        self._site, self.iri, self.status = site, description.iri, description.status
        self._description = replace(description, triples=without_editorial_notes(description.triples))

    def as_rdf(self, syntax: str) -> bytes:
        names = self._site.index.names(self.iri)
        return SYNTAXES[syntax].document(with_access_points(self.iri, self._description.triples, names))

    def as_pica3(self) -> str:
        return _as_pica3(record_of(self._description))

    def page_values(self, language: str) -> dict[str, Any] | None:
        """Return what the record's page shows, or None if an update has just removed the record."""
        site, iri, record = self._site, self.iri, record_of(self._description)
        known, row = site.index.known(iri), site.row(iri)
        if not (known and row):
            return None
        links, elsewhere = site.links(iri, "all", 1, _MOST_LISTED_LINKS), record_page.elsewhere(record, row)
        return {
            "row": row,
            "kind": record_page.kind_of(record, row, language),
            "is_basic_heading": known.is_basic_heading,
            "facts": record_page.facts_of(record, row, language),
            "about": record_page.record_facts(record, language),
            "elsewhere": elsewhere,
            "look_ups": record_page.look_ups(row, elsewhere),
            "variants": [heading for kind, heading in site.index.names(iri) if kind == "variant"],
            "other_names": record.other_names,
            "relations": record_page.grouped_links(links, language),
            "is_cut": len(links) == _MOST_LISTED_LINKS,
            "clusters": site.clusters(iri) if links else [],
            "namesakes": namesakes(site.index, row.name or "", iri, _NAMESAKES),
            "pica3": _as_pica3(record),
            "lacks_idns": any("-" in each.number and not each.idn for each in record.relations),
            "is_plain": not self._description.has_catalogue_layer,
        }


def _as_pica3(record: Record) -> str:
    return write_record(replace(record, unmapped=[]), FAMILY_CODE in record.entity_codes).decode().rstrip("\n")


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
