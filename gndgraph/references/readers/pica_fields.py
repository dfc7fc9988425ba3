"""This module knows the fields for persons in PICA+ titles, as the DNB and K10plus write them."""

import re

from gndgraph.formats.records.model import Subfields
from gndgraph.formats.records.text import clean, without_pica_marks
from gndgraph.matching.facts import PREFERRED, Name
from gndgraph.references.model import Mention
from gndgraph.references.spellings import Spelling, linked, spelling_of

_TYPE = re.compile(r"T[a-z]v?[0-9z]?[a-z]?")
_DISPLAY = re.compile(r"(?P<name>[^*;]*)(?:\*(?P<years>[^*]*)\*)?.*?ID: ?(?P<number>gnd/\S+)")
_K10PLUS_CODES = {"A": "a", "D": "d", "C": "c", "N": "n", "L": "l", "M": "G"}
_NAME_CODES = "aPdcnl"


def mentions(tag: str, subfields: Subfields) -> list[Mention]:
    """Return what a field says of a person, or nothing if the field links to a work or to another title."""
    types = [value for code, value in subfields if code in "7V" and _TYPE.fullmatch(value)]
    values = dict(reversed(subfields))
    is_name_field, is_subject = tag.startswith("028"), tag.startswith(("041", "044"))
    if len(types) > 1 or "t" in values or not (types[0][1] in "pn" if types else is_name_field):
        return []
    # A link to another title is expanded with that title's author.
    if not (is_name_field or is_subject or values.get("9") == values.get("0", "")):
        return []
    spellings = [each for code, value in subfields if (each := _spelling(code, value.strip(), values))]
    if not spellings and (display := _DISPLAY.match(values.get("8", ""))):
        name, years = clean(without_pica_marks(re.sub(r"\$.", " ", display["name"]))), display["years"] or ""
        return linked(Mention(name, forms=(name,), life=years), list(filter(None, [spelling_of(display["number"])])))
    if not spellings and "9" in values:  # $9 alone may as well be a PPN
        return []
    if values.get("A", "gnd") != "gnd" or any(code == "V" and value in types for code, value in subfields):
        subfields = [(_K10PLUS_CODES.get(code, code), value) for code, value in subfields]
    heading, form, years = _name(subfields)
    if not (heading or spellings):
        return []
    return linked(Mention(heading, setting="heading", forms=(form,), life=years, is_subject=is_subject), spellings)


def _spelling(code: str, value: str, values: dict[str, str]) -> Spelling | None:
    return spelling_of(value, may_be_bare=code == "0" and values.get("A") == "gnd") if code in "067" else None


def _name(subfields: Subfields) -> tuple[str, Name, str]:
    """Return the heading, the name in it, and its years."""
    parts: dict[str, str] = {}
    for code, value in subfields:
        if code == "B" and parts.keys().isdisjoint(_NAME_CODES):  # after the name, $B is the person's role
            code = "G"
        parts.setdefault(code, clean(without_pica_marks(value)))
    surname, personal, forename, prefix, numbering, addition = (parts.get(code, "") for code in _NAME_CODES)
    born, died = (parts.get(code, "").replace("v. ", "v") for code in "EG")
    years = f"{born}-{died}" if born or died else parts.get("C") or ("ca. " + parts["D"] if "D" in parts else "")
    given = " ".join(filter(None, (personal, forename, prefix, numbering)))
    return ", ".join(filter(None, (surname, given, addition, years))), Name(PREFERRED, surname, given, addition), years
