"""This module reads the regular MARCXML of dumps without building a tree, which takes a quarter of the time.

The pattern admits only well-formed XML. Anything else is left to the XML parser.
"""

import re

from gndgraph.formats.records import marc
from gndgraph.formats.records.format import Results
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record
from gndgraph.formats.syntax.patterns import compiled

_GAP = r"[ \t\r\n]*"
_CHARACTER = r"[\t\n -%'-;=?-~\x{80}-\x{d7ff}\x{e000}-\x{fffd}\x{10000}-\x{10ffff}]"
_TEXT = f"(?:{_CHARACTER}|&(?:amp|lt|gt|quot|apos|#152|#156);)*"
_FIXED = r"[ -%'-;=?-~]*"
_TAG, _INDICATORS = 'tag="[0-9]{3}"', 'ind1="[ 0-9a-z]" ind2="[ 0-9a-z]"'
_DATA_FIELD = (
    f"<datafield (?:{_TAG} {_INDICATORS}|{_INDICATORS} {_TAG})>{_GAP}"
    f'(?:<subfield code="[0-9A-Za-z]">{_TEXT}</subfield>{_GAP})+</datafield>{_GAP}'
)
_RECORD = (
    f'<record(?: type="[A-Za-z]*")?>{_GAP}<leader>{_FIXED}</leader>{_GAP}'
    f"(?:<controlfield {_TAG}>{_FIXED}</controlfield>{_GAP})*(?:{_DATA_FIELD})+</record>{_GAP}"
)
_DOCUMENT = (
    rf'(?:<\?xml version="1\.0"(?: encoding="[A-Za-z0-9-]+")?\?>)?{_GAP}'
    f'<collection(?: [a-z]+(?::[A-Za-z]+)?="[ !#-%(-;=?-~]*")*>{_GAP}(?:{_RECORD})*</collection>{_GAP}'
)

_EXTRA_BLANKS = r'<subfield code=".">(?: |[^<]*(?:  | <|[\t\n]))'
_CONTROL_FIELD = re.compile('<controlfield tag="(...)">([^<]*+)')
_SUBFIELD = re.compile('<subfield code="(.)">([^<]*+)')
_ENTITIES = {
    "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&#152;": "\x98", "&#156;": "\x9c", "&amp;": "&",
}  # fmt: skip


def is_plain(data: bytes) -> bool:
    return bool(compiled(_DOCUMENT).fullmatch(data))


def read_plain(data: bytes, file: str, line: int) -> Results:
    for raw in data.split(b"</record>")[:-1]:
        try:
            yield _record(raw.decode(), file, line, has_clean_blanks=not compiled(_EXTRA_BLANKS).search(raw))
        except DamagedRecordError as damage:
            yield damage
        line += raw.count(b"\n")


def _record(text: str, file: str, line: int, *, has_clean_blanks: bool) -> Record:
    """Read one record. `text` starts where the previous record ends, and `line` is the number of that line."""
    parts = text.split("<datafield ")
    head = parts[0]
    start = line + head.count("\n", 0, head.index("<record"))
    leader = head[head.index("<leader>") + 8 : head.index("</leader>")]
    fields: list[RawField] = [
        marc.control_field(match[1], match[2], line + head.count("\n", 0, match.start()))
        for match in _CONTROL_FIELD.finditer(head)
    ]
    second_indicators: dict[int, str] = {}
    line += head.count("\n")
    for part in parts[1:]:
        if part.startswith("t"):
            tag, first, second = part[5:8], part[16], part[25]
        else:
            tag, first, second = part[23:26], part[6], part[15]
        if second != " " and tag not in marc.WITHOUT_SECOND_INDICATOR:
            second_indicators[len(fields)] = second
        subfields = _SUBFIELD.findall(part)
        if "&" in part:
            subfields = [(code, _unescaped(value)) for code, value in subfields]
        if has_clean_blanks and part.isascii() and "&" not in part and '"9">' not in part:
            subfields.insert(0, ("#", first))
            fields.append((tag, subfields, line))
        else:
            fields.append(marc.data_field(tag, first, subfields, line))
        line += part.count("\n")
    return marc.read_record(leader, fields, file, start, second_indicators)


def _unescaped(text: str) -> str:
    for entity, character in _ENTITIES.items():
        text = text.replace(entity, character)
    return text
