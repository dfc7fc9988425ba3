"""Cleaning of the text in subfields, the same for every format."""

import re
from unicodedata import normalize

from gndgraph.records.model import DamagedRecordError

NON_SORT_BEGIN, NON_SORT_END = "\x98", "\x9c"

_BLANKS = re.compile(r"[\t\n\r \x85\xa0\u2007\u2028\u2029\u202f]+")
_INVISIBLE = re.compile("[\ufeff\u200b]")
# XML cannot hold these, and a terminal would obey them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff]")
_PICA_MARKS = re.compile(r"(?<!\w)@(?=\S)|(?<!\S)\{(?=[^\s}][^}]*$)")
_MARC_MARKS = re.compile(r"<<(.*?)>>")
_DASHES = re.compile("[\u2010-\u2015\u2212]")


def clean(value: str) -> str:
    """NFC, single spaces, and U+FFFD in place of control characters."""
    if not value.isprintable() or "  " in value:
        value = _CONTROLS.sub("\ufffd", _BLANKS.sub(" ", _INVISIBLE.sub("", value)))
    return (value if value.isascii() else normalize("NFC", value)).strip()


def without_pica_marks(value: str) -> str:
    """Drops `@` before the first word that sorts, `{` before a word that does not, and stray marks of MARC."""
    if not value.isascii():
        value = value.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")
    return _PICA_MARKS.sub("", value) if "@" in value or "{" in value else value


def without_marc_marks(value: str) -> str:
    """Drops the marks round text that does not sort. Single angle brackets are text."""
    if "<<" in value:
        value = _MARC_MARKS.sub(r"\1", value)
    return value if value.isascii() else value.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")


def with_hyphens(date: str) -> str:
    """Word processors turn the hyphen of a range into a dash."""
    return date if date.isascii() else _DASHES.sub("-", date)


def decode(data: bytes, line: int) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        raise DamagedRecordError(
            line, f"byte 0x{data[error.start]:02X} is not valid UTF-8; if the file has another encoding, use --encoding"
        ) from None
