"""What OAI-PMH and SRU put round the records of a response."""

import re
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from gndgraph.syntax.xml_tree import Element

# Only numbers given since about 2011, and those of persons, equal the IDN that OAI-PMH identifies records by.
_OAI_NUMBER = re.compile(r"[/:]([13][0-9]{7,8}[0-9X])$", re.IGNORECASE)


class Deletion(NamedTuple):
    """An OAI-PMH header with `status="deleted"`. It has a `number` only if it may be a person's."""

    number: str
    datestamp: str
    line: int


def deletion_in(header: "Element", line: int) -> Deletion:
    number = _OAI_NUMBER.search(header.findtext("{*}identifier", "").strip())
    sets = [(spec.text or "").strip() for spec in header.iter("{*}setSpec")]
    kinds = [spec.partition(":")[2] for spec in sets if spec.startswith("authorities:")]
    is_person = "person" in kinds or not kinds
    return Deletion(number[1].upper() if number and is_person else "", header.findtext("{*}datestamp", ""), line)
