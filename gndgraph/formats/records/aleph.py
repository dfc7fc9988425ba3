"""This module translates the GND format of the Aleph library networks into the MARC 21 fields that it stands for."""

import re

from gndgraph.formats.records import marc
from gndgraph.formats.records.fields import ALEPH_MOVES, FIELDS, NAME_FIELDS, rows
from gndgraph.formats.records.marc_names import UNKNOWN_PERSONAL_NAME
from gndgraph.formats.records.model import RawField, Record, Subfields
from gndgraph.formats.records.subfields import first
from gndgraph.formats.records.text import clean
from gndgraph.messages import Message

DOLLAR = "{dollar}"
"""The notation has no way to write a dollar sign in a value, so MARCMaker's is used."""
_MARK = re.compile(r"\$\$?([A-Za-z0-9])")
_MAIN_SUBFIELD = {row.aleph.tag[1:]: row.aleph.code for row in rows("heading")}


def read_notation(fields: list[tuple[str, str, int]], file: str, line: int) -> Record:
    """Read a record as the cataloguing guides print it: `100 $p Merkel, Angela $d 1954-`."""
    return read_record([(tag, split_subfields(content, _MARK), number) for tag, content, number in fields], file, line)


def split_subfields(content: str, mark: re.Pattern[str]) -> Subfields:
    unmarked, *marked = mark.split(content)
    values = [value.replace(DOLLAR, "$") for value in marked[1::2]]
    subfields = [marc.subfield(code, value) for code, value in zip(marked[::2], values, strict=True)]
    return [("a", clean(unmarked)), *subfields] if unmarked.strip() else subfields


def read_record(fields: list[RawField], file: str, line: int) -> Record:
    leader = next((first(subfields, "a") for tag, subfields, _ in fields if tag == "LDR"), "")
    translated = [_in_marc(*field) for field in fields if field[0] not in ("LDR", "FMT")]
    record = marc.read_record("" if leader.strip(".… ") == "" else leader, translated, file, line)
    record.notation = "aleph"
    for tag, subfields, number in fields:
        if tag == FIELDS["008"].aleph.tag:
            record.lines["008"] = number
        elif tag in NAME_FIELDS and (title := first(subfields, "l")) and not first(subfields, "t"):
            record.notices.append((number, Message("fields.pica3-code-in-aleph", value=title)))
    return record


def _in_marc(tag: str, subfields: Subfields, line: int) -> RawField:
    text = first(subfields, "a")
    codes: dict[str, str] = {}
    if row := ALEPH_MOVES.get(tag):
        tag, codes[row.aleph.code] = row.marc.tag, row.marc.code
        if row.kind in ("stamp", "reference"):  # MARC 21 has both at fixed positions.
            return tag, [("a", text[-6:] if row.kind == "stamp" else " " * 9 + "b")], line
    elif tag == "001" and text.startswith("(DE-588)"):
        tag = "035"
    elif tag == "667" and text in ("rda", "rswk"):
        return "040", [("e" if text == "rda" else "f", text)], line
    elif tag == "678" and all(code != "b" for code, _ in subfields):
        codes = {"a": "b"}
    elif tag == "682":
        codes = {"9": "0"} | ({} if first(subfields, "i") else {"v": "i"})
    elif tag in NAME_FIELDS and (text == "" or first(subfields, "P")) and not first(subfields, "t"):
        codes = {"p": "a", "P": "a", "n": "b", "l": "c", "h": "g", "9": "0", "1": "0", "F": "0"}
        form = UNKNOWN_PERSONAL_NAME if first(subfields, "P") else "1"
        subfields = [("#", form), *(part for part in subfields if part[0] != "#")]
    elif tag[0] in "15" and tag != "548":
        codes = {"h": "g", "9": "0", "1": "0"}
        if tag in NAME_FIELDS and not first(subfields, "t"):
            codes["l"] = "c"
        if not text:
            codes |= {_MAIN_SUBFIELD.get(tag[1:], "p"): "a", "P": "a"} | ({"b": "e"} if tag[1:] == "11" else {})
        if tag in NAME_FIELDS and not first(subfields, "#"):
            subfields = [("#", "1" if ", " in text else UNKNOWN_PERSONAL_NAME), *subfields]
    return tag, [(codes.get(code, code), value) for code, value in subfields], line
