"""What may correct a finding, rule by rule. A remedy proposes only where one right record can have been meant."""

from gndgraph.remedies import codes, dates, designations, families, fields, names, titles  # noqa: F401 - they register
from gndgraph.remedies.links import LINK_RULE
from gndgraph.remedies.registry import REMEDIES

__all__ = ["LINK_RULE", "REMEDIES", "has_correction"]


def has_correction(rule: str) -> bool:
    """Whether at least some of the rule's findings come with one."""
    return rule in REMEDIES or rule == LINK_RULE
