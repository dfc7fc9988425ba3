"""This module finds out how a file of titles writes names, so that a renewed heading looks like the others."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import islice
from typing import TypeVar
from unicodedata import normalize

from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END
from gndgraph.references.user_file import UserFile

T = TypeVar("T")

_SAMPLED_MEGABYTES = 16
_MARKS = {
    ("<<", ">>"): re.compile(rb"(?:<<|&lt;&lt;|&#60;&#60;)[^<>&\x1f]{1,40}(?:>>|&gt;|&#62;|&#?\w+;)"),
    (NON_SORT_BEGIN, NON_SORT_END): re.compile(rb"\xc2\x98|&#(?:152|x0*98);|\x88(?<![\x80-\xff]\x88)[ -~]{1,40}\x89"),
    ("¬", "¬"): re.compile(rb"\xc2\xac[ -~]{1,40}\xc2\xac"),
}
_ACCENTS = {
    "NFC": re.compile(
        rb"\xc3[\x80-\x85\x87-\x8f\x91-\x96\x99-\x9d\xa0-\xa5\xa7-\xaf\xb1-\xb6\xb9-\xbd]"
        rb"|&#(?:x0*[eEfF][0-5789a-dA-D]|2(?:2[4-9]|3[1-9]|4[1-6]|5[0-3]));"
    ),
    "NFD": re.compile(rb"\xcc(?<=[A-Za-z]\xcc)|&#(?:x0*3[0-2][0-9a-fA-F]|7[6-9][0-9]);"),
}
_CHARACTER_REFERENCE = re.compile(rb"&#(x?)(?:(?<=x)0*(?:[89a-fA-F]\w|\w{3,})|1[3-9][0-9]|[2-9][0-9]{2}|[0-9]{4,});")


def _commonest(patterns: dict[T, re.Pattern[bytes]], sample: bytes) -> T | None:
    counts = {key: len(pattern.findall(sample)) for key, pattern in patterns.items()}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


class FileStyle:
    """The style of a file is taken from its start, and only when a repair needs it."""

    def __init__(self, file: UserFile) -> None:
        self.file = file

    @cached_property
    def sample(self) -> bytes:
        return b"".join(islice(self.file.chunks(1 << 20), _SAMPLED_MEGABYTES))

    @cached_property
    def marks(self) -> tuple[str, str] | None:
        return _commonest(_MARKS, self.sample)

    @cached_property
    def accents(self) -> str | None:
        return _commonest(_ACCENTS, self.sample)

    @cached_property
    def xml_escape(self) -> Callable[[str], bytes]:
        """The function escapes what the file escapes, and whatever its encoding cannot hold."""
        found, codec = _CHARACTER_REFERENCE.search(self.sample), self.file.codec
        form = "&#x{:X};" if found and found[1] else "&#{};"
        escapes_marks = bool(re.search(rb"&#(?:152|x0*98);", self.sample))
        escapes_letters = self.sample.isascii() and any(
            each[0].lower() not in (b"&#152;", b"&#156;", b"&#x98;", b"&#x9c;")
            for each in _CHARACTER_REFERENCE.finditer(self.sample)
        )
        has_bare_bracket = bool(re.search(rb"&lt;&lt;[^<&]{1,40}>>", self.sample))
        fixed = {"&": "&amp;", "<": "&lt;", ">": ">" if has_bare_bracket else "&gt;"}

        def escaped(character: str) -> str:
            if character.isascii():
                return fixed.get(character, character)
            is_escaped = escapes_marks if character in (NON_SORT_BEGIN, NON_SORT_END) else escapes_letters
            return form.format(ord(character)) if is_escaped or not character.encode(codec, "ignore") else character

        return lambda text: "".join(map(escaped, text)).encode()


class Style:
    """The style of a field is its own, or else that of its record, or else that of its file."""

    def __init__(self, field: bytes, record: bytes, file: FileStyle) -> None:
        self._field, self._record, self._file = field, record, file

    def marked(self, prefix: str) -> str:
        """Return a name's prefix between the marks for words that do not sort."""
        own = _commonest(_MARKS, self._field) or _commonest(_MARKS, self._record)
        of_dnb = (NON_SORT_BEGIN, NON_SORT_END) if b"(DE-101)" in self._field else ("", "")
        begin, end = own or self._file.marks or of_dnb
        return begin + prefix + end

    def normalized(self, text: str) -> str:
        if text.isascii():
            return text
        own = _commonest(_ACCENTS, self._field) or _commonest(_ACCENTS, self._record)
        form = own or self._file.accents or ("NFD" if b"(DE-101)" in self._field else "NFC")
        return normalize("NFD" if form == "NFD" else "NFC", text)
