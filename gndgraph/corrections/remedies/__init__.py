"""A remedy suggests a fix or a proposal for a rule's finding."""

# Importing these modules registers their remedies.
from gndgraph.corrections.remedies import codes, dates, designations, families, fields, name_parts, titles  # noqa: F401
from gndgraph.corrections.remedies.links import LINK_RULE, UNLINKED_RULE
from gndgraph.corrections.remedies.registry import REMEDIES

__all__ = ["LINK_RULE", "REMEDIES", "has_correction"]


def has_correction(rule: str) -> bool:
    """Return whether at least some of the rule's findings come with a correction."""
    return rule in REMEDIES or rule in (LINK_RULE, UNLINKED_RULE)
