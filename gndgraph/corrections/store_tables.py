"""A store holds its findings together with their corrections."""

from gndgraph.corrections.offers import OFFERS
from gndgraph.validation.link_groups import LinkTables
from gndgraph.validation.stored_findings import FindingTables


class CorrectedFindingTables(FindingTables):
    corrector = OFFERS


CHECKS = (LinkTables, CorrectedFindingTables)
"""A store needs these tables, in this order, to have its findings ready."""
