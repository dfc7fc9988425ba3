"""MARC 21 in its binary exchange format."""

import re
import warnings

from gndgraph.errors import GndgraphError, excerpt
from gndgraph.records import marc
from gndgraph.records.format import RecordFormat, Results, cut_at_terminator
from gndgraph.records.model import DamagedRecordError, RawField, Record
from gndgraph.records.subfields import SUBFIELD_CODES
from gndgraph.records.text import decode
from gndgraph.syntax.format import Head

_BIBLIOGRAPHIC_LEADER = re.compile(rb"\d{5}[a-z][a-t].{13}4500")
_LONGEST_FIELD, _LONGEST_RECORD = 9_999, 99_999
_AUTHORITY_LEADER = re.compile(rb"\d{5}[a-z]z.{13}4500")


def _read(data: bytes, file: str, position: int) -> Results:
    # pymarc's own reader trusts each length, and loses the rest of the file after a wrong one.
    raws = data.split(b"\x1d")
    for number, raw in enumerate(raws, position):
        if raw.strip(b"\r\n\t \x1a"):
            try:
                if number == position + len(raws) - 1:
                    raise DamagedRecordError(number, "the record breaks off before its terminator")
                yield _record(raw.lstrip() + b"\x1d", file, number)
            except DamagedRecordError as damage:
                yield damage


def _record(raw: bytes, file: str, position: int) -> Record:
    import pymarc
    from pymarc.exceptions import BadSubfieldCodeWarning, PymarcException

    text = decode(raw, position)
    if raw[:5] != b"%05d" % len(raw):
        fault = f"the leader gives the length {excerpt(text[:5])}, but it is {len(raw)}"
        # A record that would be skipped anyway loses nothing by a wrong length, unless it has swallowed the next.
        if _BIBLIOGRAPHIC_LEADER.match(raw) and not _AUTHORITY_LEADER.search(raw):
            return Record(file, position, type="bibliographic", notices=[(position, f"skipped record: {fault}")])
        raise DamagedRecordError(position, fault)
    _check_directory(raw, position)
    try:
        with warnings.catch_warnings(action="error", category=BadSubfieldCodeWarning):
            parsed = pymarc.Record(raw, force_utf8=True)
    except (PymarcException, BadSubfieldCodeWarning, ValueError, IndexError) as error:
        raise DamagedRecordError(position, f"the record is no valid MARC 21: {error}") from None
    fields: list[RawField] = []
    for field in parsed.fields:
        if field.control_field:
            fields.append((field.tag, [("a", field.data or "")], position))
            continue
        for code, _ in field.subfields:
            if code not in SUBFIELD_CODES:
                raise DamagedRecordError(position, f"field {field.tag} has the invalid subfield code {excerpt(code)}")
        subfields = [marc.subfield(code, value) for code, value in field.subfields]
        fields.append((field.tag, [("#", field.indicator1), *subfields], position))
    return marc.read_record(str(parsed.leader), fields, file, position)


def _check_directory(raw: bytes, position: int) -> None:
    """pymarc cuts fields wherever the directory says, so a wrong entry would silently garble them."""
    directory, *fields, _ = raw[24:].split(b"\x1e") if b"\x1e" in raw[24:] else (b"?", b"")
    listed = [directory[start + 3 : start + 12] for start in range(0, len(directory), 12)]
    offset, actual = 0, []
    for field in fields:
        actual.append(b"%04d%05d" % (len(field) + 1, offset))
        offset += len(field) + 1
    if sorted(listed) != sorted(actual) or raw[12:17] != b"%05d" % (len(directory) + 25):
        raise DamagedRecordError(position, "the record's directory does not fit the lengths of its fields")


def _write(record: Record, is_family: bool) -> bytes:
    """Raises GndgraphError for a record that is longer than the format can say."""
    from gndgraph.records.marc_writer import marc_record

    built = marc_record(record, is_family)
    data = built.as_marc()
    if len(data) > _LONGEST_RECORD or any(len(field.as_marc("utf-8")) > _LONGEST_FIELD for field in built.fields):
        raise GndgraphError(f"{record.file}:{record.line}: the record is too long for ISO 2709; use --to marcxml")
    return data


def _fit(head: Head) -> float:
    return bool(re.search(rb"4500\d{12}|\A\s*\d{5}[a-z]{2}", head.data))


FORMATS = [
    RecordFormat(
        name="marc", kind="delimited", fit=_fit, cut=cut_at_terminator, read=_read, write=_write, record_bytes=1200,
        counted=b"\x1d", extensions=("mrc", "marc"),
    )
]  # fmt: skip
