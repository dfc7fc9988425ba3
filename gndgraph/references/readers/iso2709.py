"""This module reads and repairs MARC 21 titles in the binary exchange format."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import accumulate
from struct import Struct
from unicodedata import normalize

from gndgraph.errors import excerpt
from gndgraph.formats.records import marc8
from gndgraph.formats.records.iso2709 import LONGEST_FIELD, LONGEST_RECORD, fields_of
from gndgraph.formats.records.model import DamagedRecordError, Subfields
from gndgraph.formats.records.text import decode
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError
from gndgraph.references.readers.marc_fields import TAGS
from gndgraph.references.readers.style import FileStyle
from gndgraph.references.readers.titles import Notation, Title
from gndgraph.references.user_file import UserFile

SUBFIELD = re.compile(rb"\x1f(?P<code>[^\x1f])(?P<value>[^\x1f]*)")
_INDICATOR = re.compile(rb"\A([^\x1f])")
_TAGS = {tag.encode(): tag for tag in TAGS}
_FILLING = b"\r\n\t\f \0\x1a\xef\xbb\xbf"


def _split(field: bytes) -> Subfields:
    return [(part[0], part[1:]) for part in field.decode().split("\x1f")[1:] if part]


def _encoded(codec: str, text: str) -> bytes:
    try:
        return normalize("NFC", text).encode(codec)
    except UnicodeError:
        raise CannotRepairError(Message("references.cannot-encode", encoding=codec, text=text)) from None


@cache
def _marc8_bytes() -> dict[str, tuple[int, bool]]:
    """Return the byte of each Latin character, and whether the character is an accent."""
    from pymarc.marc8_mapping import CODESETS

    tables = CODESETS[ord("E")], CODESETS[ord("B")]
    return {chr(point): (byte, bool(is_accent)) for table in tables for byte, (point, is_accent) in table.items()}


def _as_marc8(text: str) -> bytes:
    known, written, letter = _marc8_bytes(), bytearray(), 0
    # MARC-8 has letters of its own for O and U with a horn.
    for character in re.sub("[OoUu]\u031b", lambda found: normalize("NFC", found[0]), normalize("NFD", text)):
        if character not in known:
            raise CannotRepairError(Message("references.cannot-encode", encoding="MARC-8", text=text))
        byte, is_accent = known[character]
        letter = letter + 1 if is_accent else len(written)  # an accent comes before its letter
        written.insert(letter - is_accent, byte)
    return bytes(written)


UTF_8 = Notation(SUBFIELD, _INDICATOR, bytes.decode, str.encode, split=_split)
_MARC_8 = Notation(SUBFIELD, _INDICATOR, lambda value: marc8.decode(value, 0), _as_marc8)


class _BinaryTitle(Title):
    """The address of a field is its place in the directory."""

    def check_length(self, replaced: dict[int, tuple[bytes, bytes]]) -> None:
        growth = sum(len(new) - len(old) for old, new in replaced.values())
        if len(self.raw) + growth > LONGEST_RECORD or any(len(new) >= LONGEST_FIELD for _, new in replaced.values()):
            raise CannotRepairError(Message("references.too-long"))
        if any(b"\x1b" in old for old, _ in replaced.values()):
            raise CannotRepairError(Message("references.marc8-escapes"))

    def rewritten(self) -> bytes:
        raw, base = self.raw, int(self.raw[12:17])
        entries = [
            (raw[at : at + 3], int(raw[at + 3 : at + 7]), int(raw[at + 7 : at + 12])) for at in range(24, base - 1, 12)
        ]
        changes = sorted(((entries[at][2], *pair) for at, pair in self.replaced.items()), reverse=True)
        data = raw[base:]
        for start, old, new in changes:
            data, growth = data[:start] + new + data[start + len(old) :], len(new) - len(old)
            entries = [(tag, size + growth * (at == start), at + growth * (at > start)) for tag, size, at in entries]
        directory = b"".join([b"%s%04d%05d" % entry for entry in entries])
        return b"%05d%s%s\x1e%s" % (base + len(data), raw[5:24], directory, data)


def read(file: UserFile) -> Iterator[Title]:
    # Lengths count the file's own bytes, so only single values are decoded.
    codec, file.codec, file.frame = file.codec, "utf-8", (b"", b"")
    named = Notation(SUBFIELD, _INDICATOR, lambda value: value.decode(codec, "replace"), partial(_encoded, codec))
    style, position = FileStyle(file), 0
    is_utf8 = cache(lambda: _is_utf8_unannounced(style.sample))
    for offset, piece in file.ended_by(b"\x1d"):
        if not (raw := piece.lstrip(_FILLING)):
            continue
        position += 1
        try:
            tags, fields = _checked_fields(raw, position)
            if raw[6:7] == b"z":
                continue
            if codec != "utf-8":
                notation = named
            elif raw[9:10] != b"a" and (marc8.is_used_in(raw) or (raw.isascii() and not is_utf8())):
                notation = _MARC_8
            else:
                notation = UTF_8
                decode(raw, position)
            number = fields[tags.index(b"001")].decode(errors="replace").strip() if b"001" in tags else ""
            wanted = [(_TAGS[tag], fields[at], position, at) for at, tag in enumerate(tags) if tag in _TAGS]
            title = _BinaryTitle(raw, offset + len(piece) - len(raw), number, wanted, notation, style)
        except DamagedRecordError as damage:
            file.damage(position, damage.reason)
        else:
            yield title


def _checked_fields(raw: bytes, position: int) -> tuple[Sequence[bytes], Sequence[bytes]]:
    """Return the tags and the fields. Raises DamagedRecordError if a length or the directory is wrong."""
    if not raw.endswith(b"\x1d"):
        raise DamagedRecordError(position, Message("syntax.no-terminator"))
    if raw[:5] != b"%05d" % len(raw):
        stated = excerpt(raw[:5].decode("latin-1"))
        raise DamagedRecordError(position, Message("syntax.wrong-length", stated=stated, length=len(raw)))
    # Most of the time would go here, so the usual directory is checked without a loop in Python.
    directory, *fields, _ = raw[24:].split(b"\x1e") if b"\x1e" in raw[24:] else (b"?", b"")
    if len(directory) == 12 * len(fields) and raw[12:17] == b"%05d" % (len(directory) + 25):
        entries, lengths = _entries(len(fields)).unpack(directory), list(map((1).__add__, map(len, fields)))
        digits = _digits().__getitem__
        if b"0" + b"0".join(entries[1::3]) == b"".join(map(digits, lengths)) and entries[2::3] == tuple(
            map(digits, accumulate(lengths[:-1], initial=0))
        ):
            return entries[::3], fields
    checked = fields_of(raw, position)
    return [tag.encode("latin-1") for tag, _ in checked], [field for _, field in checked]


@lru_cache(maxsize=256)
def _entries(count: int) -> Struct:
    return Struct("3s4s5s" * count)


@cache
def _digits() -> list[bytes]:
    return [b"%05d" % number for number in range(LONGEST_RECORD)]


def _is_utf8_unannounced(sample: bytes) -> bool:
    """Return whether the records whose leader says MARC-8 are UTF-8 all the same, as many systems export them."""
    records = (raw.lstrip(_FILLING) for raw in sample.split(b"\x1d")[:-1])
    return not next((marc8.is_used_in(raw) for raw in records if raw[9:10] != b"a" and not raw.isascii()), True)
