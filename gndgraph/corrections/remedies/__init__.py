"""What may correct a finding, rule by rule. A remedy proposes only where one right record can have been meant."""

from gndgraph.corrections.remedies import (
    codes,  # noqa: F401 - they register
    dates,  # noqa: F401 - they register
    designations,  # noqa: F401 - they register
    families,  # noqa: F401 - they register
    fields,  # noqa: F401 - they register
    name_parts,  # noqa: F401 - they register
    titles,  # noqa: F401 - they register
)
from gndgraph.corrections.remedies.links import LINK_RULE
from gndgraph.corrections.remedies.registry import REMEDIES

__all__ = ["LINK_RULE", "REMEDIES", "has_correction"]


def has_correction(rule: str) -> bool:
    """Whether at least some of the rule's findings come with one."""
    return rule in REMEDIES or rule == LINK_RULE
