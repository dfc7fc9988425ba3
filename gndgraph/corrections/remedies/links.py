"""Links whose target has another number or name now. These corrections need the rest of the input."""

from dataclasses import replace
from typing import NamedTuple

from gndgraph.formats.records.edits import Correction, Edit, change, completed
from gndgraph.formats.records.model import Name, Record, Relation

LINK_RULE, NAME_RULE = "link-to-retired", "link-name-stale"


class Redirect(NamedTuple):
    """From one GND number to another."""

    old: str
    new: str


def relinked(record: Record, redirect: Redirect, name: Name | None) -> Correction | None:
    """`name` is the successor's, if known. A link that would be there twice, or lead to its own record, stays."""
    linked = {(each.number, each.code) for each in record.relations}
    edits = []
    for relation in record.relations:
        if relation.field != "500" or relation.number != redirect.old:
            continue
        # Only the IDN of a number without a hyphen is known, and no number in another catalogue is.
        needs_more = relation.other_numbers or (relation.idn and "-" in redirect.new)
        if needs_more or redirect.new == record.number or (redirect.new, relation.code) in linked:
            return None
        named = renamed(relation, name).new if name else relation
        assert isinstance(named, Relation)
        edits.append(Edit(relation, replace(named, number=redirect.new, idn=relation.idn and redirect.new)))
    return Correction(LINK_RULE, completed(record, edits)) if edits else None


def renamed(relation: Relation, name: Name) -> Edit:
    """A link that shows no name, or the right one, stays as it is."""
    if not relation.name or relation.label in ("", name.label):
        return change(relation)
    parts = ("surname", "forename", "personal_name", "prefix", "numbering", "addition")
    return change(relation, name=replace(relation.name, **{part: getattr(name, part) for part in parts}))
