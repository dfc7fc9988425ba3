"""MARCXML, PICA-XML and PPXML come as documents of their own or inside an OAI-PMH or SRU response."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta, timezone, tzinfo
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from gndgraph.formats.records import marc, pica
from gndgraph.formats.records.format import RecordFormat, Results
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.records.pica import checked_field
from gndgraph.formats.records.plain_marcxml import is_plain, read_plain
from gndgraph.formats.records.subfields import first, timestamp
from gndgraph.formats.records.text import clean
from gndgraph.formats.syntax.envelopes import Deletion, deletion_in, local_name
from gndgraph.formats.syntax.xml_pieces import cut_xml
from gndgraph.messages import Message

if TYPE_CHECKING:
    from gndgraph.formats.syntax.xml_tree import Element

_RECORD_TAG = re.compile(r"<!--(?s:.*?)(-->|\Z)|<(/?)(?:[\w.-]++:)?record(?=[\s>])[^<>]*+>")


def _read(data: bytes, file: str, line: int) -> Results:
    return read_plain(data, file, line) if is_plain(data) else _read_tree(data, file, line)


def _read_tree(data: bytes, file: str, line: int) -> Results:
    from gndgraph.formats.syntax.xml_tree import parse_xml

    for element in parse_xml(data, file, line).iter("{*}record"):
        try:
            if record := _record(element, file, line - 1):
                yield record
        except DamagedRecordError as damage:
            yield damage


def _record(element: "Element", file: str, offset: int) -> Record | None:
    """Read a `record` element. Return None for the one that OAI-PMH and SRU put round the real record."""
    line = offset + (element.sourceline or 1)
    if not len(element):
        raise DamagedRecordError(line, Message("syntax.no-fields"))
    match local_name(element[0]):
        case "datafield" if not element[0].get("tag", "").isdigit():
            return pica.read_record([_pica_field(field, offset) for field in element], file, line)
        case "leader" | "controlfield" | "datafield":
            return _marc_record(element, file, line, offset)
        case "global" | "owner":
            # Real PPXML holds empty fields with invalid tags.
            fields = [_pica_field(field, offset) for field in element.iter("{*}tag") if len(field)]
            return pica.read_record(fields, file, line)
        case "header" if element[0].get("status") == "deleted":
            return stub_of(deletion_in(element[0], line), file)
    if next(element.iterdescendants("{*}record"), None) is None:
        raise DamagedRecordError(line, Message("syntax.unknown-xml-record"))
    return None


def _marc_record(element: "Element", file: str, line: int, offset: int) -> Record:
    leader = ""
    fields: list[RawField] = []
    second_indicators = {}
    for field in element:
        tag = field.get("tag")
        field_line = offset + (field.sourceline or 1)
        if tag is None and local_name(field) != "leader":
            raise DamagedRecordError(field_line, Message("syntax.no-tag"))
        if tag is None or tag == "LDR":
            leader = field.text or ""
        elif len(field):
            if tag not in marc.WITHOUT_SECOND_INDICATOR and (second := field.get("ind2", " ")) != " ":
                second_indicators[len(fields)] = second
            parts = [(part.get("code", ""), _text(part) if len(part) else part.text or "") for part in field]
            fields.append(marc.data_field(tag, field.get("ind1", ""), parts, field_line))
        else:
            fields.append(marc.control_field(tag, field.text or "", field_line))
    return marc.read_record(leader, fields, file, line, second_indicators)


def _text(element: "Element") -> str:
    return "".join(map(str, element.itertext()))


def _pica_field(field: "Element", offset: int) -> RawField:
    tag = field.get("tag") or field.get("id", "")
    if occurrence := field.get("occurrence") or field.get("occ"):
        tag += "/" + occurrence.zfill(2)
    subfields = [(part.get("code") or part.get("id", ""), clean(_text(part))) for part in field]
    return checked_field(tag, subfields, offset + (field.sourceline or 1))


def stub_of(deletion: Deletion, file: str) -> Record:
    if not deletion.is_authority:
        return Record(file, deletion.line, type="bibliographic")
    if not deletion.number:
        return Record(file, deletion.line, type="Ts")  # a GND record, but no person's
    record = Record(file, deletion.line, type="Tp", number=deletion.number, change_code="zd")
    if stamp := re.sub(r"\D", "", deletion.datestamp):
        record.modified = timestamp((stamp + "235959")[:14], deletion.line, record)
    if "T" in deletion.datestamp and record.modified.startswith("2"):
        record.modified = _in_german_time(record.modified)
    return record


def _in_german_time(utc: str) -> str:
    """OAI-PMH has UTC, but the dates in records, with which a deletion is compared, are the DNB's local time."""
    try:
        zone: tzinfo = ZoneInfo("Europe/Berlin")
    except ZoneInfoNotFoundError:  # Windows has no zones, and with summer time no deletion comes too early
        zone = timezone(timedelta(hours=2))
    return datetime.fromisoformat(utc + "Z").astimezone(zone).isoformat()[:19]


def _write(record: Record, is_family: bool) -> bytes:
    from gndgraph.formats.records.marc_writer import marc_record

    leader, fields = marc_record(record, is_family)
    parts = [f"<record><leader>{leader}</leader>"]
    for tag, indicators, subfields in fields:
        if marc.is_control_field(tag):
            parts.append(_written("controlfield", f'tag="{tag}"', html.escape(first(subfields, "a"), quote=False)))
        else:
            inner = [_written("subfield", f'code="{code}"', html.escape(text, quote=False)) for code, text in subfields]
            attributes = f'ind1="{indicators[0]}" ind2="{indicators[1]}" tag="{tag}"'
            parts.append(_written("datafield", attributes, "".join(inner)))
    return "".join([*parts, "</record>\n"]).encode()


def _written(name: str, attributes: str, content: str) -> str:
    return f"<{name} {attributes}>{content}</{name}>" if content else f"<{name} {attributes} />"


def _find_records(text: str) -> Iterator[tuple[int, int]]:
    """Yield the innermost `record` elements, since OAI-PMH and SRU put one of the same name round them."""
    start = None
    for mark in _RECORD_TAG.finditer(text):
        if mark[2] == "":
            start = mark.start()
        elif mark[2] and start is not None:
            yield start, mark.end()
            start = None


def _standalone(text: str) -> str:
    """Wrap a record in an element that declares its prefixes, which the file declares outside the record."""
    prefixes = set(re.findall(r"[<\s]([A-Za-z_][\w.-]*+):", text)) - {"xml", "xmlns"}
    return "<x {}>{}</x>".format(" ".join(f'xmlns:{each}="urn:{each}"' for each in prefixes), text)


def _attribute(names: str, group: str) -> str:
    return rf"""(?=[^>]*?\s(?:{names})\s*=\s*["'](?P<{group}>[^"']*))"""


def _element(names: str, attributes: str, content: str) -> str:
    name = rf"(?P<name>(?:[\w.-]++:)?(?:{names}))"
    return rf"(?P<separator>(?<!\s)\s*+)<{name}{attributes}[^>]*+(?<!/)>{content}</(?P=name)\s*>"


def _as_xml(text: str) -> str:
    return re.sub("[\x80-\x9f]", lambda control: f"&#{ord(control[0])};", html.escape(text, quote=False))


def _from_xml(text: str) -> str:
    """Resolve character references. `html.unescape` alone would read `&#152;` as Windows-1252."""
    numbered = re.compile(r"&#(?:([0-9]{1,6})|x(0*[0-9a-fA-F]{1,5}));|&\w+;")
    return numbered.sub(
        lambda each: chr(int(each[1])) if each[1] else chr(int(each[2], 16)) if each[2] else html.unescape(each[0]),
        text,
    )


_LAYOUT = TextLayout(
    _element(
        "datafield|tag",
        f"{_attribute('tag|id', 'tag')}(?:{_attribute('ind1', 'ind1')})?",
        r"(?P<body>(?:[^<]++|<(?!/?(?P=name)\b))*+)",
    ),
    _element("subfield|subf", _attribute("code|id", "code"), "(?P<value>[^<]*+)"),
    ("", ""),
    r"&#?\w+;",
    _as_xml,
    _from_xml,
)

# Each record shows by its elements what it is. The tree of one piece stays in the processor's cache, a tenth faster.
_ANY = RecordFormat(
    name="pica-xml", kind="xml", fit=lambda _: 1, cut=cut_xml, read=_read, record_bytes=5000, piece_bytes=1 << 17,
    extensions=("xml", "marcxml"), layouts=(_LAYOUT,), find_records=_find_records, standalone=_standalone,
)  # fmt: skip
_START = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
FORMATS = [_ANY, replace(_ANY, name="marcxml", write=_write, start=_START, end=b"</collection>\n")]
