"""This module chooses the part of a large family that one picture can show: some generations, and opened branches."""

from collections.abc import Iterable
from dataclasses import replace

from gndgraph.formats.rdf.ontology import generations
from gndgraph.formats.rdf.terms import gndo
from gndgraph.networks.kin import PROPERTIES, Link, around
from gndgraph.store.index import Index

KIN = PROPERTIES["family"] - {gndo.memberOfTheFamily}
"""Through the record of their family, all members would be only two steps apart."""


class FamilyTree:
    """A tree has a person's direct kin, and the ancestors and descendants of `depth` generations.

    Each person in `opened` adds his or her own direct kin. A generation that would bring the tree above `most` persons
    stays folded, and `is_cut` says so.
    """

    def __init__(self, index: Index, start: str, depth: int, opened: Iterable[str], most: int) -> None:
        self._index, self._links = index, dict[str, list[Link]]()
        self._shown, self._whole = {start: None}, {start}
        self.is_cut = False
        self._show(self._kin_of(start)[: 4 * most])
        for direction in (-1, 1):
            self._follow(start, direction, depth, most)
        for iri in opened:
            if iri in self._shown:
                self._whole.add(iri)
                self._show(self._kin_of(iri)[: 4 * most])

    def _kin_of(self, iri: str) -> list[Link]:
        if iri not in self._links:
            self._links[iri] = list(around(self._index, iri, KIN, 1))
        return self._links[iri]

    def _show(self, links: Iterable[Link]) -> None:
        self._shown |= dict.fromkeys(link.target.iri for link in links if link.target.iri)

    def _follow(self, start: str, direction: int, depth: int, most: int) -> None:
        level, reached = [start], {start}
        for _ in range(depth):
            links = [x for iri in level for x in self._kin_of(iri) if generations().get(x.relation) == direction]
            level = sorted({link.target.iri for link in links if link.target.iri} - reached)
            if set(level) - self._shown.keys() and len(self._shown.keys() | level) > most:
                self.is_cut = True
                return
            reached.update(level)
            self._show(links)

    def links(self) -> list[Link]:
        """Return every link among the persons shown, each once. The first leads from the start."""
        found, done = [], set()
        for iri in self._shown:
            done.add(iri)
            found += [x for x in self._kin_of(iri) if self._is_shown(x) and x.target.iri not in done]
        return [replace(link, depth=1) for link in found]

    def _is_shown(self, link: Link) -> bool:
        """Somebody who is only named has no IRI, and is shown beside those whose kin are all shown."""
        return link.target.iri in self._shown if link.target.iri else link.source.iri in self._whole

    def hidden(self) -> dict[str, int]:
        """Return how many relatives each person has beyond the picture."""
        return {iri: len({x.target for x in self._kin_of(iri) if not self._is_shown(x)}) for iri in self._shown}
