"""This module divides the qualifier of a family into type, date, place and prominent member."""

import re

from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.records.families import FAMILY_TYPE
from gndgraph.formats.records.model import Name, Record
from gndgraph.formats.records.text import with_hyphens
from gndgraph.formats.vocabularies import with_word_lists
from gndgraph.mapping.builder import texts

_DATE_WORDS = re.compile(with_word_lists("{DateWord}|X+"))
_WORD = re.compile(r"[^\W\d]+")


def qualifier_parts(name: Name, record: Record) -> list[str]:
    """Return statements for `type : date : place : member`. A part's content decides, not its place."""
    parts = [part.strip() for part in name.addition.split(":") if part.strip()]
    roles = [_role(part, index, name, record) for index, part in enumerate(parts)]
    predicates = {"type": gg.familyType, "date": gg.familyDate, "place": gg.familyPlace, "member": gg.familyMember}
    statements = [
        statement
        for role, part in zip(roles, parts, strict=True)
        for statement in texts(predicates[role], [with_hyphens(part) if role == "date" else part])
    ]
    return [*dict.fromkeys(statements), *texts(gg.qualifierOrder, [" : ".join(roles)])]


def _role(part: str, index: int, name: Name, record: Record) -> str:
    if FAMILY_TYPE.match(part):
        return "type"
    if any(map(str.isdigit, part)) and all(_DATE_WORDS.fullmatch(word) for word in _WORD.findall(part)):
        return "date"
    for relation in record.relations:
        if relation.field == "551" and relation.label == part:
            return "place"
        if relation.code == "mitg" and f"{part},".startswith(f"{relation.label},"):
            return "member"
    if index > 2 or re.search(r"\d", part.partition(", ")[2]) or part.startswith(f"{name.without_addition}, "):
        return "member"
    return "place" if index else "type"
