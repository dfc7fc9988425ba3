"""PICA3 and the Aleph notation look alike. This reads their lines and tells them apart, record by record."""

import re
from functools import partial

from gndgraph.errors import excerpt
from gndgraph.records import aleph, pica3
from gndgraph.records.blocks import Block, blocks, cut_blocks
from gndgraph.records.format import RecordFormat, Results
from gndgraph.records.model import DamagedRecordError, Record
from gndgraph.records.pica3_writer import write_record
from gndgraph.syntax.format import Head

FIELD = re.compile(r"([0-9]{3}|FMT|LDR)(?:\s+|(?=\$)|$)(.*)")

_ONLY_PICA3 = re.compile(
    r"^(?:005 T|008 [a-z]{3}|035 gnd/|[14]00 [^$.]|5\d\d [^$.]|[145]00 .*\$[lI]|548 \$[bcd]|Eingabe:|SET:)",
    re.MULTILINE,
)
_ONLY_ALEPH = re.compile(
    r"^(?:FMT|LDR|09[2-8] |\d{3} ?\$a|[1457]00 .*(?:\$p|<<)|[14]00 .*\$d|5\d\d ?\$[skge]|.*\$9 ?\(DE-"
    r"|[145]00 ?\$P.*\$c ?[A-ZÄÖÜ])",
    re.MULTILINE,
)
_MISTYPED_FIELD = re.compile(r"\d\w{0,3} .*\$4|\d\d \S|\d\d[A-Za-z] |\d{3}[^\d\s).,:/-]")
_BROKEN_AT_HYPHEN = re.compile(r"[^\W\d]-$")
_OMISSIONS = ("...", "…", "$a ...", "$a …")


def notation(text: str) -> str | None:
    """`pica3` or `aleph`, by the fields that only one of them has; None if the text reads the same in both."""
    balance = len(_ONLY_PICA3.findall(text)) - len(_ONLY_ALEPH.findall(text))
    return None if not balance else "pica3" if balance > 0 else "aleph"


def _read_block(default: str, block: Block) -> Record:
    text = "\n".join(text for _, text in block.rows)
    # Only a record without any sign of the file's notation is read in the other one.
    has_own_signs = (_ONLY_ALEPH if default == "aleph" else _ONLY_PICA3).search(text)
    is_aleph = (default if has_own_signs else notation(text) or default) == "aleph"
    fields = _unwrap(block, is_aleph=is_aleph)
    given = [field for field in fields if field[1] not in _OMISSIONS]
    record = aleph.read_notation(given, block.file, block.line) if is_aleph else pica3.read_record(given, block)
    if not (record.number or record.idn):
        _point_out_slips(record, fields)
    record.unmapped += [f"{tag} ..." for tag, content, _ in fields if content in _OMISSIONS]
    return record


def _point_out_slips(record: Record, fields: list[tuple[str, str, int]]) -> None:
    """In a draft, what cannot be mapped is more likely mistyped than local."""
    for name in record.unmapped:
        tag, _, code = name.partition(" ")
        line = next((line for number, content, line in fields if number == tag and code in content), record.line)
        record.notices.append((line, f"{name} is not known, and is left out; check for a slip"))
    for each in (*record.preferred_names, *record.variant_names):
        if len(each.language) > 3:
            record.notices.append((each.line, f"$L is for a language, not {excerpt(each.language)}; was $l meant?"))


def _unwrap(block: Block, *, is_aleph: bool) -> list[tuple[str, str, int]]:
    """Tag, content and line of each field, with wrapped lines joined."""
    fields: list[tuple[str, list[str], int]] = []
    for line, text in block.rows:
        match = FIELD.fullmatch(text)
        # In Aleph a field starts with a subfield, so `987 - 1328` continues the line before.
        if match and (not is_aleph or not fields or match[2].startswith(("$", ".", "…")) or match[1].isalpha()):
            fields.append((match[1], [match[2]], line))
            continue
        may_wrap = fields and (is_aleph or text.startswith("$") or fields[-1][0].startswith("6"))
        if not may_wrap or _MISTYPED_FIELD.match(text) or (match and match[2][:1].isalpha()):
            start = "a subfield such as $a" if is_aleph else "its content"
            raise DamagedRecordError(
                line, f"{excerpt(text)} is no field: a field has three digits, a space and {start}"
            )
        parts = fields[-1][1]
        parts.append(text if _BROKEN_AT_HYPHEN.search(parts[-1][-2:]) else " " + text)
    return [(tag, "".join(parts), line) for tag, parts, line in fields]


def _read(default: str, data: bytes, file: str, line: int) -> Results:
    return blocks(data, file, line, FIELD, partial(_read_block, default))


def _fit(name: str, head: Head) -> float:
    text = "\n".join(head.lines)
    # A numbered list is no record: one of the fields that every record or fragment has must be there.
    if not re.search(r"(?m)^(005 T|008 \w|035 gnd/|682 [!$]|09\d |[14]00[ $]|5\d\d .*\$)", text):
        return 0
    # Any text may have a line that starts with a number, so another format with as many lines wins.
    return 0.99 * sum(bool(FIELD.match(line)) for line in head.lines) * (name == (notation(text) or "pica3"))


FORMATS = [
    RecordFormat(
        name=name, kind="lines", fit=partial(_fit, name), cut=cut_blocks, read=partial(_read, name), record_bytes=size,
        write=write, extensions=(name,),
    )
    for name, size, write in (("pica3", 500, write_record), ("aleph", 600, None))
]  # fmt: skip
