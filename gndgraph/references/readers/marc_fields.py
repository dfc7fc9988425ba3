"""This module knows the fields for persons in MARC 21 titles, whichever way the record is written."""

import re
from typing import NamedTuple

from gndgraph.formats.records.model import Subfields
from gndgraph.matching.facts import PREFERRED, Name
from gndgraph.references.headings import plain
from gndgraph.references.model import AuthorizedHeading, Mention
from gndgraph.references.readers.style import Style
from gndgraph.references.spellings import Spelling, linked, spelling_of

TAGS = frozenset(["100", "600", "689", "700", "800", "880"])
_HEADING_CODES = "abcd"
_LINK_CODES = frozenset("019")
# A person's IDN equals the GND number. VIAF's address and a PPN belong to other files, and stay.
_IDN = re.compile(r"\s*(?:\(DE-101\)|GND-|https?://portal\.dnb\.de/\S*(?:idn|nid)(?:=|%3[Dd]))([0-9]+[Xx]?)\s*")
_FULL_STOP = re.compile(r"(?:[a-zäöüß]{4}|[0-9]{3})\.\Z")
"""This full stop ends a heading, and not an initial or a ruler's number."""


class Edited(NamedTuple):
    """An edited subfield has the index of the one that it was, or None if it is new."""

    origin: int | None
    code: str
    value: str


def mentions(tag: str, subfields: Subfields) -> list[Mention]:
    """Return what a field says of a person, or nothing if the field names a work or a subject."""
    values = dict(subfields)
    if "t" in values or (tag == "689" and values.get("D", "").strip() != "p"):
        return []
    if tag == "880" and values.get("6", "")[:3] not in TAGS - {"689"}:
        return []
    spellings = [each for _, each in numbers_of(subfields)] if not _LINK_CODES.isdisjoint(values) else []
    is_foreign = tag == "880" or ("2" in values and not values["2"].strip().lower().startswith("gnd"))
    if not spellings and (is_foreign or "a" not in values):
        return []
    parts = {"a": "", "b": "", "c": "", "d": ""}
    for code, value in subfields:
        if code in parts:
            text = plain(value).rstrip(",;: ")
            parts[code] = f"{parts[code]}, {text}" if parts[code] else text
    name, numbering, addition, years = parts.values()
    heading = ", ".join(filter(None, (f"{name} {numbering}".strip(), addition, years)))
    if is_foreign:  # the name is in another script, or the heading of another authority file
        return linked(Mention(heading), spellings)
    surname, comma, forename = name.partition(",")
    if not comma and (addition or numbering):
        surname, forename = "", surname
    form = Name(PREFERRED, surname, f"{forename} {numbering}".strip(), addition)
    is_subject = tag[0] == "6"
    return linked(Mention(heading, "", "", False, "heading", (form,), years, (), None, is_subject), spellings)


def numbers_of(subfields: Subfields) -> list[tuple[int, Spelling]]:
    """Return the GND numbers of a field, each after the index of its subfield."""
    found = [
        (at, spelling)
        for at, (code, value) in enumerate(subfields)
        if code in _LINK_CODES and not value.startswith("(DE-101)") and (spelling := spelling_of(value.strip()))
    ]
    if found or ("2", "gnd") not in subfields:
        return found
    links = ((at, value.strip()) for at, (code, value) in enumerate(subfields) if code == "0")
    return [(at, spelling) for at, value in links if (spelling := spelling_of(value, may_be_bare=True))]


def with_number(subfields: Subfields, old: str, new: str, link_code: str) -> list[Edited]:
    """Return the subfields with the new number in each spelling that the old one has."""
    edited = [Edited(at, code, value) for at, (code, value) in enumerate(subfields)]
    if not (numbers := numbers_of(subfields)):
        after = max(at for at, (code, _) in enumerate(subfields) if code in _HEADING_CODES + "q")
        return [*edited[: after + 1], Edited(None, link_code, f"(DE-588){new}"), *edited[after + 1 :]]
    for at, spelling in numbers:
        if spelling.number == old:
            edited[at] = edited[at]._replace(value=subfields[at][1].replace(spelling.written, spelling.of(new)))
    for at, (code, value) in enumerate(subfields):
        if code in "0B" and (idn := _IDN.fullmatch(value)) and idn[1].upper() == old and "-" not in new:
            edited[at] = edited[at]._replace(value=value.replace(idn[1], new))
    # The field may have had the new number beside the old one.
    return [each for each, was in zip(edited, subfields, strict=True) if each[1:] == was or each[1:] not in subfields]


def with_heading(subfields: list[Edited], heading: AuthorizedHeading, style: Style) -> list[Edited]:
    """Return the subfields with a new group of $a $b $c $d. A subfield that says the same as before stays."""
    old = [each for each in subfields if each.code in _HEADING_CODES]
    is_unmarked = any(each.code == "a" and each.value.rstrip(" ,.").endswith(f" {heading.prefix}") for each in old)
    prefix = heading.prefix and (heading.prefix if is_unmarked else style.marked(heading.prefix))
    values = f"{heading.name} {prefix}".strip(), heading.numbering, heading.addition, heading.years
    new = _punctuated({code: value for code, value in zip(_HEADING_CODES, values, strict=True) if value}, subfields)

    first = {each.code: each for each in reversed(old)}
    edited = [each for each in subfields if each not in old or (each.code in new and each is first[each.code])]
    position = subfields.index(old[0]) if old else len(edited)
    for code, value in new.items():
        if was := first.get(code):
            position = edited.index(was)
            if plain(was.value) != plain(value):
                edited[position] = was._replace(value=style.normalized(value))
        else:
            position += code == "d" and position < len(edited) and edited[position].code == "q"
            edited.insert(position, Edited(None, code, style.normalized(value)))
        position += 1
    return edited


def _punctuated(new: dict[str, str], subfields: list[Edited]) -> dict[str, str]:
    """Return the parts of a heading with the punctuation of ISBD, if the old heading has that."""
    *inner, last = [each.value.rstrip() for each in subfields if each.code in _HEADING_CODES + "q"] or [""]
    end = "," if last.endswith(",") else "." if _FULL_STOP.search(last) else ""
    if not (end or any(each.endswith(",") for each in inner)):
        return new
    if last.endswith("-"):  # an open date takes no mark, so what follows it tells
        end = "," if any(each.code == "e" for each in subfields) else "."
    has_fuller_form = any(each.code == "q" for each in subfields)
    marks = ["" if following == "b" else "," for following in list(new)[1:]] + [end]
    if has_fuller_form and "c" not in new:
        marks[0] = ""
    return {
        code: value if value.endswith(("-", mark)) else value + mark
        for (code, value), mark in zip(new.items(), marks, strict=True)
    }
