"""The fields and subfields that a person's or family's record may have, from `ontology/fields.ttl`."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import pyoxigraph

from gndgraph.runtime.resources import ONTOLOGY


class FieldKind(NamedTuple):
    number: str
    """That of PICA3, if there is one."""
    is_repeatable: bool
    once: str = ""
    """The codes of the subfields that it may have once."""
    repeatable: str = ""

    def allows(self, code: str) -> bool:
        codes = self.once + self.repeatable
        return not codes or code in codes


@cache
def schedule(notation: str) -> dict[str, FieldKind]:
    """By the tags in `Record.fields`."""
    if notation == "pica3":  # a number that the reader has no PICA+ tag for stays, and its text is not divided
        tags = schedule("pica+")
        return tags | {kind.number: FieldKind(kind.number, kind.is_repeatable) for kind in tags.values()}
    if notation == "aleph":  # its 9XX are numbered as in PICA3, and 970 has the record's numbers in older files
        own = {tag: kind for tag, kind in schedule("pica3").items() if tag.startswith("9")}
        return own | {"970": FieldKind("", is_repeatable=True)} | schedule("marc")
    lines: defaultdict[object, defaultdict[str, str]] = defaultdict(lambda: defaultdict(str))
    for subject, predicate, value, _ in pyoxigraph.parse(path=ONTOLOGY / "fields.ttl"):
        lines[subject][predicate.value.rpartition("#")[2]] = value.value
    key = "marcTag" if notation == "marc" else "picaTag"
    return {
        said[key]: FieldKind(said["field"], "repeatable" in said, said["subfieldsOnce"], said["subfieldsRepeatable"])
        for said in lines.values()
        if key in said
    }


def is_scheduled(name: str, notation: str) -> bool:
    """Whether a field or subfield such as `670 $C`, named as in PICA3 or Aleph, is a valid one."""
    tag, _, code = name.partition(" $")
    if notation == "pica3":
        kinds = [kind for kind in schedule("pica+").values() if kind.number == tag]
    else:
        kinds = [kind for its, kind in schedule(notation).items() if its == tag]
    return len(code) <= 1 and any(kind.allows(code) for kind in kinds)
