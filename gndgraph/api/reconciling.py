"""This module finds the candidates and suggestions of the site's reconciliation service."""

from collections.abc import Iterable
from typing import NamedTuple

from gndgraph.api.serving import Served
from gndgraph.matching.browsing import browse
from gndgraph.matching.facts import Entity
from gndgraph.matching.matcher import best_by_words, best_for, by_number
from gndgraph.matching.properties import by_role, sought_with
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.terms import facet_term


class Candidate(NamedTuple):
    row: PersonRow
    score: int
    is_match: bool


def reconcile(
    site: Served, text: str, properties: Iterable[tuple[str, Entity]], kinds: set[str] | None, limit: int
) -> list[Candidate]:
    """Return the candidates for a name, best first. Whether the first is a match does not depend on `limit`."""
    index, roles = site.index, by_role(properties)
    sought = sought_with(text, roles)
    sought.is_family |= kinds == {"family"}
    numbers = (by_number(index, each) for each in (text, *(x.number or x.label for x in roles.get("number", ()))))
    outcome = next(filter(None, numbers), None)
    if not outcome and site.is_searchable:
        only = [] if kinds is None else [[facet_term("kind", kind) for kind in sorted(kinds)]]
        outcome = best_for(Register(index), sought, only, at_least=limit)
        outcome = outcome if outcome.candidates else None
    outcome = outcome or best_by_words(index, text, sought, kinds)
    return [
        Candidate(row, verdict.score, outcome.status == "match" and not at)
        for at, (entry, verdict) in enumerate(outcome.candidates[:limit])
        if (row := row_at(index, entry.iri)) and (kinds is None or row.kind in kinds)
    ]


def suggested(site: Served, text: str, kinds: set[str] | None, offset: int, limit: int) -> list[PersonRow]:
    index = site.index
    if not text.strip() or kinds == set():
        return []
    if site.is_searchable:
        filters = {"kind": sorted(kinds)} if kinds else {}
        return browse(Register(index), text, filters, offset, limit, with_facets=False).rows
    rows = (row_at(index, each.iri) for each in site.search(text, offset + limit))
    return [row for row in rows if row and (kinds is None or row.kind in kinds)][offset:]
