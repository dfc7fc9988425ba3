"""This module finds GND numbers in text, and tells a right spelling from a wrong one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gndgraph.identifiers import GND, has_valid_check_digit
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Mention

_USUAL = re.compile(r"(\(DE-588\)|https?://d-nb\.info/gnd/)([0-9-]+X?)")
_SIGN = re.compile("[nN][bBdD]|588")
"""Each prefix has this, and the links to other files have not."""
_URI = re.compile(
    r"(?P<lead>\(uri\)|<)?(?:\(DE-588\))?"
    r"(?:(?:(?P<scheme>h?t+ps?)?[:/]*(?:www\.)?(?:d-?nb\.info|d-nb\.de(?=/gnd))/*+(?:gnd[/:]*+)*+)++)"
    r"(?:\(DE-588\))?(?P<number>[^/#?>]*)[^>]*(?P<tail>>)?",
    re.IGNORECASE,
)
_ISIL = re.compile(r"(?:\(?DE-?588(?P<pnd>a)?(?![bc])\)?)+(?P<number>.*)", re.IGNORECASE)
# These prefixes are the user's own convention, or the address of another service for the same number.
_OWN_PREFIX = re.compile(
    r"(?P<lead>https?://(?:www\.)?(?:lobid\.org|explore\.gnd\.network)/gnd/|#?[gp]nd(?:-?(?:id|nr\.?))?[-_:/]? ?)"
    r"(?P<number>\s*[0-9][^/#?]*)(?P<tail>.*)",
    re.IGNORECASE,
)
_BARE = re.compile(r"""(?P<lead>'|="|<)?(?P<number>[0-9][-0-9\s.,'’‐-―Xx]{3,}?(?:[Ee]\+?[0-9]+)?)(?P<tail>[">])?""")
_BLANK = re.compile(r"\s|%20|[\xad\u200b-\u200f\u2060\ufeff]")
_DASH = re.compile("[\u2010-\u2015\u2212]")
_FORMATTING = re.compile(r"[.,]00?\Z|[.,;'’]")
"""A spreadsheet adds these marks to what it takes for an amount."""
_WORD = re.compile(r"(?:[^\s,;|]|(?<=[0-9]),(?=[0-9]{2,5}(?![0-9])))+")
_LONGEST, _MOST_WORDS = 300, 4


class Spelling(NamedTuple):
    """A spelling is a GND number as somebody wrote it, with the parts of which the right form consists.

    For `d-nb.info/11649056x`, the number is `11649056X` and the lead is `https://d-nb.info/gnd/`.
    """

    written: str
    number: str
    lead: str = ""
    tail: str = ""
    """The lead should stand before the number, and the tail after it."""

    def of(self, number: str) -> str:
        """Return a number rightly written in this manner."""
        return self.lead + number + self.tail

    @property
    def is_wrong(self) -> bool:
        return self.written != self.lead + self.number + self.tail


def spelling_of(text: str, *, may_be_bare: bool = False) -> Spelling | None:
    """Return None unless the text is meant as a GND number. The number need not be valid."""
    if usual := _USUAL.fullmatch(text):
        return Spelling(text, usual[2], usual[1])
    if len(text) > _LONGEST or not (may_be_bare or _SIGN.search(text)):
        return None
    compact = _BLANK.sub("", text)
    if uri := _URI.fullmatch(compact):
        base = GND.replace("https", "http") if (uri["scheme"] or "").lower() == "http" else GND
        return Spelling(text, _number(uri["number"]), (uri["lead"] or "") + base, uri["tail"] or "")
    if isil := _ISIL.fullmatch(compact):
        return Spelling(text, _number(isil["number"]), "(DE-588a)" if isil["pnd"] else "(DE-588)")
    if other := _OWN_PREFIX.fullmatch(text) or (may_be_bare and _BARE.fullmatch(text)):
        return Spelling(text, _number(other["number"]), other["lead"] or "", other["tail"] or "")
    return None


def spellings_or_mistake(text: str, found: list[Spelling]) -> list[Spelling]:
    """Return the numbers found in a place for GND numbers. Other text with a digit is a failed attempt at one."""
    return found or ([Spelling(text, text)] if re.search(r"\d", text) else [])


def _number(text: str) -> str:
    return _FORMATTING.sub("", _DASH.sub("-", _BLANK.sub("", text))).upper()


def spellings_in(text: str, *, may_be_bare: bool = False) -> Iterator[Spelling]:
    """Yield the numbers of a cell or attribute, in which other words and URIs may stand beside them."""
    words, at = list(_WORD.finditer(text)), 0
    while at < len(words):
        # A stray space makes several words of one number.
        longer = (text[words[at].start() : word.end()] for word in words[at : at + _MOST_WORDS])
        readings = (spelling_of(each, may_be_bare=may_be_bare) for each in longer)
        possible = []
        for count, reading in enumerate(readings, 1):
            if reading and has_valid_check_digit(reading.number):
                possible = [(count, reading)]
                break
            is_marked = reading and (reading.lead or not at)  # a bare number after other words may be a year
            if reading and is_marked and (count == 1 or words[at + count - 1][0][0].isdigit()):
                possible.append((count, reading))
        count, found = possible[-1] if possible else (1, None)
        if found:
            yield found
        at += count


def linked(mention: Mention, spellings: list[Spelling]) -> list[Mention]:
    """Return a mention for each distinct number among the spellings, or else the mention without a number."""
    if not spellings:
        return [mention]
    by_number: dict[str, Spelling] = {}
    for each in spellings:
        if each.number not in by_number or each.is_wrong:
            by_number[each.number] = each
    return [
        Mention(
            mention.name, each.written, number, each.is_wrong, mention.setting, mention.forms, mention.life,
            tuple([other for other in by_number if other != number]), mention.letter, mention.is_subject,
        )
        for number, each in by_number.items()
    ]  # fmt: skip


def respelt(raw: bytes, spellings: list[Spelling], old: str, new: str) -> bytes:
    """Return UTF-8 text with the new number, rightly spelt, in the place of each spelling of the old one."""
    at = 0
    for each in spellings:
        if each.number != old:
            continue
        words = rb"\s+".join(map(re.escape, each.written.encode().split()))
        found, right = re.compile(rb"(?<![\w/])%s(?![\w/-])" % words).search(raw, at), each.of(new)
        if not found and not each.is_wrong:  # an entity stands for a part of the prefix
            found, right = re.compile(rb"(?<![0-9])%s(?![0-9])" % re.escape(old.encode())).search(raw, at), new
        if not found:
            raise CannotRepairError(Message("references.written-with-markup"))
        raw, at = raw[: found.start()] + right.encode() + raw[found.end() :], found.start() + len(right.encode())
    return raw
