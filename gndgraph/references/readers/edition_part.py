"""This module repairs an element of TEI, EAD or MODS, while all other bytes stay."""

import re
from typing import NamedTuple

from gndgraph.identifiers import GND
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Change, Occurrence, Part, Repair, with_changes
from gndgraph.references.readers.xml_elements import ATTRIBUTE, START_TAG, Element
from gndgraph.references.spellings import Spelling, respelt
from gndgraph.references.user_file import UserFile

_URI_START = re.compile(rb"https?://d-nb\.info/gnd/")
_IDNO = re.compile(
    rb"""<(?:\w+:)?idno((?:\s+\w+="\w+")*?\s+(?:sub)?type="[gGpP][nN][dD]"(?:\s+\w+="\w+")*)>(https?://d-nb\.info/gnd/)?"""
)
_BEFORE_IDNO = ("idno", "persName", "name")


class Written(NamedTuple):
    """A number is written in an attribute, or else in the element's text."""

    element: Element
    attribute: str | None
    spellings: list[Spelling]


class NewAttribute(NamedTuple):
    """A name without a number would get it in this attribute."""

    element: Element
    attribute: str
    is_uri: bool
    needs_source: bool = False


class NewIdno(NamedTuple):
    """A person in a register would get the number in an `idno`."""

    element: Element


class EditionPart(Part):
    """This part is an outermost element that names persons, from its start tag up to its end tag."""

    def __init__(self, file: UserFile, raw: bytes, offset: int, occurrences: list[Occurrence]) -> None:
        self._file, self.raw, self.offset, self.occurrences = file, raw, offset, occurrences
        self._edits: dict[tuple[int, int], bytes] = {}

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        address = occurrence.address
        if not (tag := START_TAG.match(self.raw, address.element.start - self.offset)):
            raise CannotRepairError(Message("references.written-with-markup"))
        if isinstance(address, Written):
            span = self._place_of(address, tag, occurrence.mention.number)
            old = self._edits.get(span, self.raw[slice(*span)])
            new = respelt(old, address.spellings, occurrence.mention.number, repair.number)
        elif isinstance(address, NewAttribute):
            span, new = self._with_attribute(address, tag, repair.number.encode())
            old = self.raw[slice(*span)]
        else:
            span, new = self._with_idno(address.element, tag, repair.number.encode())
            old = b""
        self._edits[span] = new
        return " ".join(old.decode().split()), " ".join(new.decode().split())

    def _place_of(self, address: Written, tag: re.Match[bytes], number: str) -> tuple[int, int]:
        is_pointer = any(each.number == number and each.lead.startswith("#") for each in address.spellings)
        if is_pointer or address.attribute == "xml:id":
            raise CannotRepairError(Message("references.xml-id"))
        if not address.attribute:
            return tag.end(), address.element.end - self.offset
        return self._attributes(tag)[address.attribute].span("value")

    def _attributes(self, tag: re.Match[bytes]) -> dict[str, re.Match[bytes]]:
        return {each["name"].decode(): each for each in ATTRIBUTE.finditer(self.raw, *tag.span())}

    def _with_attribute(self, new: NewAttribute, tag: re.Match[bytes], number: bytes) -> tuple[tuple[int, int], bytes]:
        """Return the place and text of an attribute with the number, after any URIs that it has already."""
        usual = _URI_START.search(self._file.head)
        value = (usual[0] if usual else GND.encode()) + number if new.is_uri else number
        attributes, added = self._attributes(tag), b""
        quote = next((each["quote"] for each in attributes.values()), b'"')
        if new.needs_source and "source" not in attributes:
            added = b" source=%sGND%s" % (quote, quote)
        if present := attributes.get(new.attribute):
            others, opening = present["value"].strip(), self.raw[present.start() : present.start("value")]
            value = present["value"] + b" " * bool(others) + value
            return present.span(), opening + value + present["quote"] + added
        end = tag.start() + len(tag[0].rstrip(b"/>").rstrip())
        return (end, end), b"%s %s=%s%s%s" % (added, new.attribute.encode(), quote, value, quote)

    def _with_idno(self, person: Element, tag: re.Match[bytes], number: bytes) -> tuple[tuple[int, int], bytes]:
        """Return a new `idno` like the file's others, and its place after the person's last identifier or name."""
        last = (person.children("idno") or person.children(*_BEFORE_IDNO))[-1]
        start = last.start - self.offset
        if not (its_tag := START_TAG.match(self.raw, start)):
            raise CannotRepairError(Message("references.written-with-markup"))
        end = its_tag.end() if its_tag[0].endswith(b"/>") else self.raw.index(b">", last.end - self.offset) + 1
        indent = self.raw[len(self.raw[:start].rstrip()) : start]
        name = tag[0][1 : tag[0].index(b"person")] + b"idno"
        usual = _IDNO.search(self._file.head)
        attributes, lead = usual.groups(b"") if usual else (b' type="gnd"', b"")
        return (end, end), b"%s<%s%s>%s%s</%s>" % (indent, name, attributes, lead, number, name)

    def rewritten(self) -> bytes:
        return with_changes(self.raw, (Change(*span, new) for span, new in self._edits.items()))
