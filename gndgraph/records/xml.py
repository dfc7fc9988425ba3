"""Records in XML: MARCXML, PICA-XML and PPXML, bare or inside an OAI-PMH or SRU response."""

import re
from collections.abc import Iterator

from lxml import etree

from gndgraph import limits
from gndgraph.errors import InputError
from gndgraph.records import marc, pica
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.records.pica_syntax import checked_field
from gndgraph.records.subfields import SUBFIELD_CODES, RawField, timestamp
from gndgraph.records.text import clean, excerpt

Element = etree._Element

_TOO_DEEP = etree.XPath("/*" * (limits.NESTING + 1))
_POSITION = re.compile(r",? line \d+(, column \d+)?")
# Only numbers given since about 2011, and those of persons, equal the IDN that OAI-PMH identifies records by.
_OAI_NUMBER = re.compile(r"[/:]([13][0-9]{7,8}[0-9X])$", re.IGNORECASE)


def read_xml(data: bytes, file: str, line: int) -> Iterator[Record | DamagedRecordError]:
    for element in parse_xml(data, file, line).iter("{*}record"):
        try:
            if record := _record(element, file, line - 1):
                yield record
        except DamagedRecordError as damage:
            yield damage


def parse_xml(data: bytes, file: str, line: int) -> Element:
    """Raises InputError for XML that is not well-formed, since nothing after the fault can be trusted."""
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        where = f"{file}:{line + (error.lineno or 1) - 1}"
        if "depth" in error.msg:
            raise limits.too_deep(where) from None
        raise InputError(f"{where}: ill-formed XML: {_POSITION.sub('', error.msg)}") from None
    if _TOO_DEEP(root):
        raise limits.too_deep(f"{file}:{line}")
    return root


def _local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _record(element: Element, file: str, offset: int) -> Record | None:
    """None for the envelope that OAI-PMH and SRU put round a record."""
    line = offset + (element.sourceline or 1)
    if not len(element):
        raise DamagedRecordError(line, "the record has no fields")
    match _local_name(element[0]):
        case "leader" | "controlfield":
            return _marc_record(element, file, line, offset)
        case "datafield" if element[0].get("tag", "").isdigit():
            return _marc_record(element, file, line, offset)
        case "datafield":
            return pica.read_record([_pica_field(field, offset) for field in element], file, line)
        case "global" | "owner":
            # Real PPXML holds empty fields with invalid tags.
            fields = [_pica_field(field, offset) for field in element.iter("{*}tag") if len(field)]
            return pica.read_record(fields, file, line)
        case "header" if element[0].get("status") == "deleted":
            return read_deletion(element[0], file, line)
    if next(element.iterdescendants("{*}record"), None) is None:
        raise DamagedRecordError(line, "the record holds neither MARCXML nor PICA as XML elements")
    return None


def _marc_record(element: Element, file: str, line: int, offset: int) -> Record:
    leader = ""
    fields: list[RawField] = []
    for field in element:
        tag = field.get("tag")
        field_line = offset + (field.sourceline or 1)
        if tag is None:
            if _local_name(field) != "leader":
                raise DamagedRecordError(field_line, "a field has no tag")
            leader = (field.text or "").strip("\n\t")
        elif len(field):
            subfields = [("#", field.get("ind1", ""))]
            for part in field:
                code, text = part.get("code", ""), _text(part) if len(part) else part.text or ""
                if code not in SUBFIELD_CODES:
                    raise DamagedRecordError(field_line, f"field {tag} has the invalid subfield code {excerpt(code)}")
                subfields.append(marc.subfield(code, text) if code == "9" else (code, clean(text)))
            fields.append((tag, subfields, field_line))
        else:
            fields.append((tag, [("a", field.text or "" if tag == "008" else clean(field.text or ""))], field_line))
    return marc.read_record(leader, fields, file, line)


def _text(element: Element) -> str:
    return "".join(map(str, element.itertext()))


def _pica_field(field: Element, offset: int) -> RawField:
    tag = field.get("tag") or field.get("id", "")
    if occurrence := field.get("occurrence") or field.get("occ"):
        tag += "/" + occurrence.zfill(2)
    subfields = [(part.get("code") or part.get("id", ""), clean(_text(part))) for part in field]
    return checked_field(tag, subfields, offset + (field.sourceline or 1))


def read_deletion(header: Element, file: str, line: int) -> Record:
    """The stub that an OAI-PMH header with `status="deleted"` stands for."""
    number = _OAI_NUMBER.search(header.findtext("{*}identifier", "").strip())
    sets = [(spec.text or "").strip() for spec in header.iter("{*}setSpec")]
    kinds = [spec.partition(":")[2] for spec in sets if spec.startswith("authorities:")]
    if not number or (kinds and "person" not in kinds):
        return Record(file, line, type="Ts")  # a GND record, but no person's
    record = Record(file, line, type="Tp", number=number[1].upper(), change_code="zd")
    if stamp := re.sub(r"\D", "", header.findtext("{*}datestamp", "")):
        record.modified = timestamp((stamp + "235959")[:14], line, record)
    return record
