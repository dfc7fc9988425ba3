"""This module splits a name that the graph has only as one string into its parts."""

import re

from gndgraph.formats.records.model import Name

GUESSED_PARTS = ("surname", "forename", "personal_name", "prefix", "numbering", "addition")

_NUMBERING = re.compile(r" (?=[IVXL]++\.(?: |$))")
_FAMILY = re.compile(r"(?:Familie|Dynastie|Clan)\b")


def name_from_label(label: str, *, is_family: bool = False) -> Name:
    """Guess the parts of a name from its commas, a ruler's numbering and the small letters of a prefix.

    The name's `label` is the given one. The IRIs of drafts depend on this guess, so it must not change.
    """
    head, _, rest = label.partition(", ")
    if is_family or not rest or _FAMILY.match(rest):
        return Name(personal_name=head if rest else label, addition=rest)
    if numbering := _NUMBERING.search(head):
        return Name(personal_name=head[: numbering.start()], numbering=head[numbering.end() :], addition=rest)
    given, _, addition = rest.partition(", ")
    words = given.split(" ")
    end = len(words)
    while end > 1 and words[end - 1].islower():
        end -= 1
    return Name(surname=head, forename=" ".join(words[:end]), prefix=" ".join(words[end:]), addition=addition)
