"""This module adds to a network what only the records know: each person's facts, and the words for a kinship."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from gndgraph.matching.rows import row_at
from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import KinshipSentence, Link
from gndgraph.networks.kinship import kinships
from gndgraph.networks.kinship_words import in_words, with_in_laws
from gndgraph.networks.links import Person, person
from gndgraph.runtime.terminal import printable
from gndgraph.store.index import Index

Who = TypeVar("Who", Person, Member)


class NetworkDescriber:
    def __init__(self, index: Index) -> None:
        self._index, self._facts = index, lru_cache(maxsize=4096)(self._read_facts)

    def _read_facts(self, iri: str) -> Mapping[str, object]:
        """Return a person's facts as numbers and texts, which are all that GraphML can hold."""
        if not (row := row_at(self._index, iri)):
            return {}
        facts = {"birth_year": row.birth_year, "death_year": row.death_year, "gender": row.gender}
        facts["occupations"] = printable("; ".join(row.occupations))
        return {key: value for key, value in facts.items() if value}

    def _with_facts(self, who: Who) -> Who:
        return replace(who, facts=self._facts(who.iri)) if who.iri else who

    def link(self, link: Link) -> Link:
        return replace(link, source=self._with_facts(link.source), target=self._with_facts(link.target))

    def cluster(self, cluster: Cluster) -> Cluster:
        return replace(cluster, members=tuple(map(self._with_facts, cluster.members)))

    def with_kinship(self, path: list[Link], language: str) -> list[Link]:
        """Return a path whose links say what each target is to the start.

        The kinship is searched anew, since a shortest path may lead through a family's record or a friend.
        """
        relatives = {link.target.iri for link in path if link.target.iri and link.relation != "family"}
        start = path[0].source if path else None
        found = kinships(self._index, start.iri, relatives) if start and start.iri else {}
        on_path = {link.target.iri for link in path}

        def worded(link: Link) -> Link:
            if not (kinship := found.get(link.target.iri or "")):
                return link
            relations, between = with_in_laws(kinship.relations), kinship.persons[1:-1]
            words = in_words(relations, lambda key: str(self._facts(key).get("gender")), language)
            through = () if on_path.issuperset(between) else tuple(person(self._index, key) for key in between)
            return replace(link, kinship=words, _sentence=KinshipSentence(len(relations) > 1, through))

        return list(map(worded, path))
