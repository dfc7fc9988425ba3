"""PICA+ as text, with `$` or `ƒ` before each subfield."""

import re

from gndgraph.errors import excerpt
from gndgraph.records import pica
from gndgraph.records.blocks import Block, blocks, cut_blocks
from gndgraph.records.format import RecordFormat, Results
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.records.pica import SYSTEM_FIELDS, TAG, checked_field
from gndgraph.syntax.format import Head

_PLAIN_FIELD = re.compile(rf"({TAG})\s*([$ƒ].*)")


def _read(data: bytes, file: str, line: int) -> Results:
    return blocks(data, file, line, _PLAIN_FIELD, _plain_record)


def _plain_record(block: Block) -> Record:
    fields = []
    for line, text in block.rows:
        if not (match := _PLAIN_FIELD.fullmatch(text)):
            raise DamagedRecordError(line, f"{excerpt(text)} is no PICA+ field")
        tag, content = match.groups()
        if content[0] == "ƒ":
            parts = content.split("ƒ")
        else:
            parts = [part.replace("\0", "$") for part in content.replace("$$", "\0").split("$")]
        if parts[0]:
            raise DamagedRecordError(line, f"field {tag} does not start with a subfield")
        fields.append(checked_field(tag, [(part[:1], part[1:].strip()) for part in parts[1:]], line))
    # A typed fragment may lack its type; a record that has been in the system may not.
    exported = any(tag in ("003@", "007K", *SYSTEM_FIELDS) for tag, _, _ in fields)
    return pica.read_record(fields, block.file, block.line, needs_type=exported)


def _fit(head: Head) -> float:
    return sum(bool(_PLAIN_FIELD.match(line)) for line in head.lines)


FORMATS = [RecordFormat(name="pica-plain", kind="lines", fit=_fit, cut=cut_blocks, read=_read, record_bytes=700)]
