"""This module tells which cataloguing level the facts of a draft reach, and what the next one needs."""

from gndgraph.drafting.codes import NO_COUNTRY
from gndgraph.formats.records.model import Record
from gndgraph.messages import Message

_MAIN_CODES = ("datl", "datw", "berc")
_IMPLIED = ("Familie", "Adel")
_FOR_LEVEL_1, _FOR_LEVEL_3 = 3, 2


def level_of(record: Record, *, is_family: bool) -> tuple[str, list[str]]:
    """Return 1, 3 or 6, and what is missing for the next of these levels.

    Level 1 needs three identifying features, with dates or an occupation among them. Level 3 needs one of these, or
    two others. Gender and language are not counted, since they tell few namesakes apart.
    """
    dates = [each for each in record.dates if each.code not in ("datx", "datz")]
    relations = [each for each in record.relations if each.label not in _IMPLIED]
    count = len(dates) + len(relations) + len(record.identifiers) + sum(x.field == "678" for x in record.notes)
    has_main = any(x.code in _MAIN_CODES for x in (*dates, *relations)) or (is_family and bool(dates))
    fields = {x.field for x in relations} | {x.field for x in record.notes} | ({"548"} if dates else set())
    offered = ("548", "551", "500", "678") if is_family else ("548", "550", "551", "510", "678")
    features = tuple(Message(f"drafting.feature-{field}") for field in offered if field not in fields)
    missing: list[str] = []
    if has_main and count >= _FOR_LEVEL_1:
        level = "1"
    elif has_main or count >= _FOR_LEVEL_3:
        level = "3"
        missing += [] if has_main else [Message("drafting.needs-main-feature", level=1)]
        if lacking := max(_FOR_LEVEL_1 - count - (not has_main), 0):
            missing.append(Message("drafting.needs-features", count=lacking, features=features))
    else:
        level, missing = "6", [Message("drafting.needs-main-feature", level=3)]
    return level, missing + [Message("drafting.needs-country")] * (record.countries == (NO_COUNTRY,))
