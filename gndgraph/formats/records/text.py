"""This module cleans the text of subfields, in the same way for every format."""

import re
from unicodedata import normalize

from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.messages import Message

NON_SORT_BEGIN, NON_SORT_END = "\x98", "\x9c"

_BLANKS = re.compile(r"[\t-\r \x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f]+")
# The soft hyphen, the marks of direction, spaces without width, and the colours of a terminal.
_INVISIBLE = re.compile(r"[\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]|\x1b\[[0-9;]*+m")
# Arabic, Indic and other scripts need joiners, and so do emoji.
_IDLE_JOINERS = re.compile(
    r"(?<![\u0600-\u1cff\u200c\u200d\ua800-\uabff\ufb50-\U0010ffff])[\u200c\u200d]++(?![\u0600-\u1cff])"
)
# XML cannot hold these, and a terminal would obey them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff]")
_SORTING_MARK = re.compile(r"(?<!\w)@(?=\S)")
_SKIPPING_MARK = re.compile(r"(?<!\S)\{(?=\S)")
_CHUNK = re.compile(r".{1,1000}(?=[ \x1f]|\Z)|.{1,1000}", re.DOTALL)
_DASHES = re.compile("[\u2010-\u2015\u2212]")


def clean(value: str) -> str:
    """Return the text in NFC, with single spaces, no invisible marks, and U+FFFD in place of control characters."""
    if not value.isprintable() or "  " in value:
        value = _IDLE_JOINERS.sub("", _INVISIBLE.sub("", value.rstrip("\0\x1a\r")))
        value = _CONTROLS.sub("\ufffd", _BLANKS.sub(" ", value))
    return (value if value.isascii() else normalize("NFC", value) if len(value) < 1000 else composed(value)).strip()


def composed(text: str) -> str:
    """Return the text in NFC. A long text goes in chunks, since Python takes quadratic time for a row of accents."""
    if len(text) <= 4000:
        return normalize("NFC", text)
    return "".join([normalize("NFC", chunk) for chunk in _CHUNK.findall(text)])


def without_pica_marks(value: str) -> str:
    """Drop `@` before the first word that sorts, `{` before a word that does not, and stray marks of MARC."""
    if not value.isascii():
        value = value.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")
    if "{" in value:
        closed, brace, rest = value.rpartition("}")  # a brace that is closed is text
        value = closed + _SKIPPING_MARK.sub("", brace + rest)
    return _SORTING_MARK.sub("", value) if "@" in value else value


def without_marc_marks(value: str) -> str:
    """Drop the marks round text that does not sort. Single angle brackets are text."""
    if "<<" in value:
        *closed, rest = value.split(">>")
        value = "".join(part.replace("<<", "", 1) if "<<" in part else part + ">>" for part in closed) + rest
    return value if value.isascii() else value.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")


def with_hyphens(date: str) -> str:
    """Return a date with hyphens for dashes, which word processors put into a range."""
    return date if date.isascii() else _DASHES.sub("-", date)


def decode(data: bytes, line: int) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        raise DamagedRecordError(line, Message("fields.not-utf-8", byte=data[error.start])) from None
