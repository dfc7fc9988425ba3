"""These corrections add links, and update those whose target has a new number or name. They need other records."""

from dataclasses import replace
from typing import NamedTuple

from gndgraph.corrections.remedies.registry import may_lose_text
from gndgraph.formats.records.edits import Correction, Edit, change, completed
from gndgraph.formats.records.model import Name, Record, Relation
from gndgraph.store.link_targets import LinkTarget

LINK_RULE, NAME_RULE, UNLINKED_RULE = "link-to-retired", "link-name-stale", "possible-link"


class Redirect(NamedTuple):
    """A redirect leads from a retired GND number to its successor's number."""

    old: str
    new: str


def relinked(record: Record, redirect: Redirect, name: Name | None) -> Correction | None:
    """Return the correction that links to the successor, and gives the link the successor's `name` if known."""
    linked = {(each.number, each.code) for each in record.relations}
    edits = []
    for relation in record.relations:
        if relation.field != "500" or relation.number != redirect.old:
            continue
        # Only the IDN of a number without a hyphen is known, and no number in another catalogue is.
        needs_more = relation.other_numbers or (relation.idn and "-" in redirect.new)
        # The link also stays if it would lead to its own record, or be there twice.
        if needs_more or redirect.new == record.number or (redirect.new, relation.code) in linked:
            return None
        named = renamed(relation, name).new if name else relation
        assert isinstance(named, Relation)
        edits.append(Edit(relation, replace(named, number=redirect.new, idn=relation.idn and redirect.new)))
    return Correction(LINK_RULE, completed(record, edits)) if edits else None


def renamed(relation: Relation, name: Name) -> Edit:
    """Return the edit that gives a link this name. A link that shows no name stays as it is."""
    if not relation.name or relation.label in ("", name.label):
        return change(relation)
    parts = ("surname", "forename", "personal_name", "prefix", "numbering", "addition")
    return change(relation, name=replace(relation.name, **{part: getattr(name, part) for part in parts}))


def linked(relation: Relation, target: LinkTarget, record: Record) -> Correction | None:
    """Return the proposal to link a name, or None if the number by which this record would link is not known."""
    if record.control_number:  # that catalogue links by numbers of its own
        target = target._replace(idn="")
    edit = Edit(relation, target.linking(relation), relation.field, is_rewrite=True)
    is_writable = target.idn if record.notation.startswith("pica") else target.number
    return (
        Correction(UNLINKED_RULE, (edit,), is_proposal=True)
        if is_writable and not may_lose_text(edit, record)
        else None
    )
