"""This module reads, writes and patches ISO 2709, the binary exchange format of MARC 21."""

import re
from unicodedata import is_normalized

from gndgraph.errors import GndgraphError, excerpt
from gndgraph.formats.records import marc, marc8
from gndgraph.formats.records.format import RecordFormat, Results, cut_at_terminator
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record
from gndgraph.formats.records.patching.layout import DELIMITED_SUBFIELD, TextLayout
from gndgraph.formats.records.subfields import first
from gndgraph.formats.records.text import decode
from gndgraph.formats.syntax.format import Head
from gndgraph.formats.syntax.patterns import compiled
from gndgraph.messages import Message, located

_BIBLIOGRAPHIC_LEADER = re.compile(rb"\d{5}[a-z][a-t].{13}4500")
LONGEST_FIELD, LONGEST_RECORD = 9_999, 99_999
_AUTHORITY_LEADER = re.compile(rb"\d{5}[a-z]z.{13}4500")
_UNCLEAN = r"[\x00-\x1c\x7f]|\x1f[^0-9A-Za-z]|\x1f[^\x1e\x1f](?: |[^\x1e\x1f]*(?:  | [\x1e\x1f]))"
"""This pattern finds a control character, an invalid code, and blanks that are doubled or at the end of a value."""


def _read(data: bytes, file: str, position: int) -> Results:
    # pymarc's own reader trusts each length, and loses the rest of the file after a wrong one.
    raws = data.split(b"\x1d")
    for number, raw in enumerate(raws, position):
        if raw := raw.lstrip(b"\r\n\t\f \x1a\xef\xbb\xbf"):
            try:
                if number == position + len(raws) - 1:
                    raise DamagedRecordError(number, Message("syntax.no-terminator"))
                yield _record(raw + b"\x1d", file, number)
            except DamagedRecordError as damage:
                yield damage


def _record(raw: bytes, file: str, position: int) -> Record:
    is_marc8 = raw[9:10] != b"a" and marc8.is_used_in(raw)
    text = raw.decode("latin-1") if is_marc8 else decode(raw, position)
    if raw[:5] != b"%05d" % len(raw):
        fault = Message("syntax.wrong-length", stated=excerpt(text[:5]), length=len(raw))
        # A record that would be skipped anyway loses nothing by a wrong length, unless it has swallowed the next.
        if _BIBLIOGRAPHIC_LEADER.match(raw) and not _AUTHORITY_LEADER.search(raw):
            notice = Message("syntax.skipped-record", fault=fault)
            return Record(file, position, type="bibliographic", notices=[(position, notice)])
        raise DamagedRecordError(position, fault)
    is_clean = not is_marc8 and _is_clean(raw, text)
    fields: list[RawField] = []
    second_indicators = {}
    for tag, data in fields_of(raw, position):
        text = marc8.decode(data, position) if is_marc8 else data.decode()
        if marc.is_control_field(tag):
            fields.append(marc.control_field(tag, text, position))
            continue
        parts = text.split("\x1f")
        indicators = parts.pop(0)
        if len(indicators) > 2:
            raise DamagedRecordError(position, Message("syntax.text-before-subfield", tag=excerpt(tag)))
        if len(indicators) == 2 and not indicators[1].isspace():
            second_indicators[len(fields)] = indicators[1]
        subfields = [(part[0], part[1:]) for part in parts if part]
        if is_clean and "\x1f9" not in text and (text.isascii() or text.replace("\x1f", "").isprintable()):
            subfields.insert(0, ("#", indicators[:1]))
            fields.append((tag, subfields, position))
        else:
            fields.append(marc.data_field(tag, indicators[:1], subfields, position))
    return marc.read_record(raw[:24].decode("latin-1"), fields, file, position, second_indicators)


def _is_clean(raw: bytes, text: str) -> bool:
    """Return whether the subfields of a record have valid codes, and need no cleaning if they are printable."""
    return not compiled(_UNCLEAN).search(raw) and is_normalized("NFC", text)


def fields_of(raw: bytes, position: int) -> list[tuple[str, bytes]]:
    """Return each field's tag and content. The directory is checked, since a wrong entry would garble them."""
    directory, *contents, _ = raw[24:].split(b"\x1e") if b"\x1e" in raw[24:] else (b"?", b"")
    offset, places = 0, []
    for content in contents:
        places.append(b"%04d%05d" % (len(content) + 1, offset))
        offset += len(content) + 1
    tags = directory.decode("latin-1")
    stated = [directory[start + 3 : start + 12] for start in range(0, len(directory), 12)]
    if raw[12:17] != b"%05d" % (len(directory) + 25) or (stated != places and sorted(stated) != sorted(places)):
        raise DamagedRecordError(position, Message("syntax.wrong-directory"))
    if stated != places:
        by_place = dict(zip(places, contents, strict=True))
        contents = [by_place[place] for place in stated]
    return [(tags[12 * at : 12 * at + 3], content) for at, content in enumerate(contents)]


def _write(record: Record, is_family: bool) -> bytes:
    """Return a record as ISO 2709. Raise GndgraphError if it is too long for the format."""
    from gndgraph.formats.records.marc_writer import marc_record

    leader, fields = marc_record(record, is_family)
    directory, contents, length, longest = [], [], 0, 0
    for tag, indicators, subfields in fields:
        if marc.is_control_field(tag):
            text = first(subfields, "a")
        else:
            text = indicators + "".join([f"\x1f{code}{value}" for code, value in subfields])
        contents.append(content := f"{text}\x1e".encode())
        directory.append(b"%b%04d%05d" % (tag.encode(), len(content), length))
        length, longest = length + len(content), max(longest, len(content))
    base = 25 + 12 * len(fields)
    if base + length >= LONGEST_RECORD or longest > LONGEST_FIELD:
        raise GndgraphError(located(f"{record.file}:{record.line}", Message("syntax.too-long-for-iso-2709")))
    leader = f"{base + length + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return b"".join([leader.encode(), *directory, b"\x1e", *contents, b"\x1d"])


def _fit(head: Head) -> float:
    return bool(re.search(rb"4500\d{12}|\A\s*+\d{5}[a-z]{2}", head.data))


def _without_directory(text: str) -> str:
    """Return a record's text without its directory, and with each tag before its field."""
    start = len(text) - len(text.lstrip("\ufeff\r\n\t ")) + 24
    directory, *fields, end = text[start:].split("\x1e")
    tags = (directory[at : at + 3] for at in range(0, len(directory), 12))
    return "\x1e".join([text[:start], *(tag + field for tag, field in zip(tags, fields, strict=False)), end])


def _with_directory(text: str) -> str:
    """Undo `_without_directory`, and work out the lengths in the directory and in the leader again."""
    head, *fields, end = text.split("\x1e")
    directory, length = "", 0
    for field in fields:
        size = len(field.encode(errors="surrogateescape")) - 2
        directory, length = f"{directory}{field[:3]}{size:04}{length:05}", length + size
    base = 25 + len(directory)
    leader = f"{base + length + 1:05}{head[-19:-12]}{base:05}{head[-7:]}"
    return "\x1e".join([head[:-24] + leader + directory, *(field[3:] for field in fields), end])


_LAYOUT = TextLayout(
    r"(?P<separator>\x1e)(?P<tag>\w{3})(?P<ind1>.).(?P<body>\x1f[^\x1e]*+)",
    DELIMITED_SUBFIELD,
    ("\x1e", ""),
    unpack=_without_directory,
    pack=_with_directory,
)

FORMATS = [
    RecordFormat(
        name="marc", kind="delimited", fit=_fit, cut=cut_at_terminator, read=_read, write=_write, record_bytes=1200,
        counted=b"\x1d", extensions=("mrc", "marc"), layouts=(_LAYOUT,), record_end="\x1d",
    )
]  # fmt: skip
