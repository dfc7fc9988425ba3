"""This module reads titles in PICA+, and MARC 21 titles with a field on each line: Aleph's and MarcEdit's."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from gndgraph.formats.records.marc_lines import with_mnemonics, without_mnemonics
from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.formats.records.text import decode
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError
from gndgraph.references.readers.iso2709 import UTF_8
from gndgraph.references.readers.marc_fields import TAGS
from gndgraph.references.readers.style import FileStyle
from gndgraph.references.readers.titles import Notation, Title
from gndgraph.references.user_file import UserFile

_START = rb"(?m)(?:^|(?<=\r)|(?<=\A\xef\xbb\xbf))"
PICA_FIELD = re.compile(rb"(?P<tag>[0-2][0-9]{2}[A-Z@])(?:/[0-9]+)? (?P<field>\x1f[^\x1e\x1d\r\n]*)")
PLAIN_PICA_FIELD = re.compile(_START + rb"(?P<tag>[0-2][0-9]{2}[A-Z@])(?:/[0-9]+)? *(?P<field>(?:\$|\xc6\x92)[^\r\n]*)")
ALEPH_FIELD = re.compile(_START + rb"(?P<number>[0-9]{9}) (?P<tag>\w{3})(?P<field>.. \S [^\r\n]*)")
MNEMONIC_FIELD = re.compile(_START + rb"=(?P<tag>\w{3})  (?P<field>[^\r\n]*)")
_FIRST = re.compile(rb"\A(.)")
_UNICODE_LEADER = re.compile(rb"=LDR  .{9}a")
_MAY_NAME_A_PERSON = re.compile(rb"[7V]T[pn]")

_Records = Iterator[tuple[int, int, bytes]]
"""Each record comes with its offset and its line."""


def read_pica(file: UserFile) -> Iterator[Title]:
    return _titles(file, _delimited(file), PICA_FIELD, UTF_8)


def read_plain_pica(file: UserFile) -> Iterator[Title]:
    mark = rb"\xc6\x92" if b"\xc6\x92" in file.head else rb"\$"
    subfield = re.compile(rb"%s(?P<code>\w)(?P<value>(?:\$\$|(?!%s).)*)" % (mark, mark))
    notation = Notation(subfield, _FIRST, lambda value: value.decode().replace("$$", "$"), str.encode)
    return _titles(
        file, _paragraphs(file, lambda line, _: line.startswith((b"001@", b"SET:"))), PLAIN_PICA_FIELD, notation
    )


def read_aleph(file: UserFile) -> Iterator[Title]:
    subfield = re.compile(rb"\$\$(?P<code>\w)(?P<value>(?:(?!\$\$\w).)*)")
    notation = Notation(subfield, _FIRST, bytes.decode, partial(_encodable, file))
    if link := re.search(rb"\$\$([019])\(DE-588\)", file.head):
        notation = replace(notation, link_code=link[1].decode())
    records = _paragraphs(file, lambda line, first: line[:9] != first.removeprefix(b"\xef\xbb\xbf")[:9])
    return _titles(file, records, ALEPH_FIELD, notation)


def read_mnemonic(file: UserFile) -> Iterator[Title]:
    """MarcEdit writes `M{uml}uller` for a record in MARC-8, and sometimes for one whose leader says Unicode."""
    is_spelt_out = file.head.isascii() and not (
        _UNICODE_LEADER.search(file.head) and without_mnemonics(file.head.decode()).isascii()
    )
    notation = Notation(
        re.compile(rb"\$(?P<code>\w)(?P<value>[^$]*)"),
        _FIRST,
        lambda value: without_mnemonics(value.decode()),
        lambda text: _encodable(file, with_mnemonics(text) if is_spelt_out else text.replace("$", "{dollar}")),
    )
    return _titles(file, _paragraphs(file, lambda line, _: line.startswith(b"=LDR")), MNEMONIC_FIELD, notation)


def _encodable(file: UserFile, text: str) -> bytes:
    """Return the text in UTF-8. Raises CannotRepairError if the file's own encoding lacks one of its letters."""
    try:
        text.encode(file.codec)
    except UnicodeError:
        raise CannotRepairError(Message("references.cannot-encode", encoding=file.codec, text=text)) from None
    return text.encode()


def _delimited(file: UserFile) -> _Records:
    terminator = b"\x1d" if b"\x1d" in file.head else b"\n"
    has_lines, line = b"\n\x1e" in file.head, 1
    for offset, raw in file.ended_by(terminator):
        if has_lines or raw.rstrip(b"\r\n\x1d\x1a ").endswith(b"\x1e"):
            yield offset, line, raw
        elif raw.strip(b"\r\n\x1d\x1a "):
            file.damage(line, Message("references.breaks-off"))
        line += raw.count(b"\n") if has_lines else 1


def _paragraphs(file: UserFile, starts_record: Callable[[bytes, bytes], bool]) -> _Records:
    """Yield the records with the blank lines after them. The function gets a line, and the first of the record."""
    lines: list[bytes] = []
    start = 0, 1
    for number, (offset, line) in enumerate(file.lines(), 1):
        if lines and line.strip() and (not lines[-1].strip() or starts_record(line, lines[0])):
            yield *start, b"".join(lines)
            lines, start = [], (offset, number)
        lines.append(line)
    yield *start, b"".join(lines)


def _titles(file: UserFile, records: _Records, pattern: re.Pattern[bytes], notation: Notation) -> Iterator[Title]:
    style, file.frame = FileStyle(file), (b"", b"")
    for offset, line, raw in records:
        try:
            decode(raw, line)
        except DamagedRecordError as damage:
            file.damage(line, damage.reason)
            continue
        if not (fields := list(pattern.finditer(raw))):
            continue
        values = {each["tag"]: each["field"].decode() for each in reversed(fields)}
        control = {tag: value[5:] if "number" in pattern.groupindex else value for tag, value in values.items()}
        if control.get(b"LDR", "")[6:7] == "z" or values.get(b"002@", "")[2:3] == "T":
            continue
        number = control.get(b"001") or values.get(b"003@", "")[2:] or fields[0].groupdict().get("number", b"").decode()
        wanted = [
            (tag, each["field"], line + raw.count(b"\n", 0, each.start()), each.start("field"))
            for each in fields
            if (tag := each["tag"].decode()) in TAGS or tag[:3] == "028" or _MAY_NAME_A_PERSON.search(each["field"])
            if tag in TAGS or len(tag) > 3
        ]
        yield Title(raw, offset, number.strip(), wanted, notation, style)
