"""This module reads GND numbers in their many spellings, and makes IRIs of them."""

import re
from urllib.parse import quote, unquote

GND = "https://d-nb.info/gnd/"
DRAFT_BASE = "https://example.org/gndgraph/draft/"

_PREFIX = re.compile(r"\(DE-588\) *|gnd[/:] *|(?:https?://)?(?:www\.)?d-nb\.info/gnd/", re.IGNORECASE)
_SUFFIX = re.compile(r"/about(?:/.*)?\Z|/\Z", re.DOTALL)
_DASHES = dict.fromkeys(range(0x2010, 0x2016), "-")
_NUMBER = re.compile(r"[0-9]{8,9}[0-9X]|[0-9]{1,8}-[0-9X]")


def bare_number(spelling: str) -> str:
    """Return the number in `(DE-588)…`, `gnd/…` or an IRI. A malformed one stays as it is, for a rule to report."""
    if spelling.isdigit():
        return spelling
    number = spelling.strip("<> ")
    if not number.isascii():  # a word processor has changed the hyphen
        number = number.translate(_DASHES)
    if prefix := _PREFIX.match(number):
        number = _SUFFIX.sub("", number[prefix.end() :])
    return number[:-1] + "X" if number.endswith("x") else number


def parse_number(spelling: str) -> str | None:
    """Return the GND number that a user wrote, or None if the text does not have the form of one."""
    number = bare_number(spelling.strip())
    return number if _NUMBER.fullmatch(number) else None


def iri_of(number: str) -> str:
    return GND + (number if _NUMBER.fullmatch(number) else quote(number, safe=""))


def number_of(iri: str) -> str | None:
    """Return the GND number in an IRI, or None for a draft or any other IRI."""
    return unquote(iri[len(GND) :]) if iri.startswith(GND) else None


def has_valid_check_digit(number: str) -> bool:
    """Return whether a bare GND number is well formed and ends in the check digit that its other digits give."""
    if not _NUMBER.fullmatch(number):
        return False
    digits = number[:-1].rstrip("-")
    remainder = sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), 2)) % 11
    # The numbers with a hyphen come from the older files for subjects and bodies, which counted the other way.
    return number[-1] == ("0123456789X" if "-" in number else "0X987654321")[remainder]
