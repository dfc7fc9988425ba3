"""Plain PICA+ is text with `$` or `ƒ` before each subfield."""

import re
from functools import partial

from gndgraph.formats.records import pica
from gndgraph.formats.records.blocks import Block, LineSyntax, blocks, cut_blocks
from gndgraph.formats.records.format import RecordFormat, Results
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record
from gndgraph.formats.records.patching import layout
from gndgraph.formats.records.patching.layout import BLANKS, INDENT, LINE_START, PICA_TAG, REST_OF_LINE, TextLayout
from gndgraph.formats.records.pica import SYSTEM_FIELDS, TAG, checked_field
from gndgraph.formats.records.wrapping import Notation, tags_of, unwrap
from gndgraph.formats.syntax.format import Head
from gndgraph.messages import Message

_PLAIN_FIELD = re.compile(rf"({TAG})\s*([$ƒ].*)")
_NOTATION = Notation(_PLAIN_FIELD, Message("syntax.form-of-pica-plus"))
_GLUED = (
    re.compile(r"00(?<=\S00)(?:1[@A]|2@|3@) [$ƒ]0"),
    re.compile(r"028A (?<=\S028A )[$ƒ]"),
    re.compile(r"SET: S(?<=\SSET: S)\d"),
)
_LINE_SYNTAX = LineSyntax(_PLAIN_FIELD, 4, partial(tags_of, notation=_NOTATION), _GLUED)


def _read(data: bytes, file: str, line: int) -> Results:
    return blocks(data, file, line, _LINE_SYNTAX, _plain_record)


def _plain_record(block: Block) -> Record:
    typed = unwrap(block, _NOTATION)
    # A typed fragment may lack its type or have a slip; a record that has been in the system may not.
    exported = any(tag in ("003@", "007K", *SYSTEM_FIELDS) for tag, _, _ in typed)
    fields: list[RawField] = []
    for tag, content, line in typed:
        if not exported and not _PLAIN_FIELD.match(tag + content):
            fields.append((tag, [], line))
            continue
        if content[:1] == "ƒ":
            parts = content.split("ƒ")
        else:
            parts = [part.replace("\0", "$") for part in content.replace("$$", "\0").split("$")]
        if parts[0]:
            raise DamagedRecordError(line, Message("syntax.no-first-subfield", tag=tag))
        fields.append(checked_field(tag, [(part[:1], part[1:].strip()) for part in parts[1:]], line))
    return pica.read_record(fields, block.file, block.line, needs_type=exported)


def _fit(head: Head) -> float:
    return sum(bool(_PLAIN_FIELD.match(line)) for line in head.lines)


_WITH_DOLLAR = TextLayout(
    rf"{LINE_START}{INDENT}{PICA_TAG}{INDENT}(?=\$)(?P<body>{REST_OF_LINE})",
    rf"(?P<separator>{BLANKS})\$(?P<code>\w)\s*+" + layout.trimmed_value(r"\$\$|[^$\s]"),
    escape_sequence=r"\$\$",
    escape=lambda text: text.replace("$", "$$"),
    unescape=lambda text: text.replace("$$", "$"),
)
_WITH_FLORIN = TextLayout(
    _WITH_DOLLAR.field.replace(r"(?=\$)", "(?=ƒ)"),
    rf"(?P<separator>{BLANKS})ƒ(?P<code>\w)\s*+" + layout.trimmed_value(r"[^ƒ\s]"),
)

FORMATS = [
    RecordFormat(
        name="pica-plain", kind="lines", fit=_fit, cut=partial(cut_blocks, _LINE_SYNTAX), read=_read,
        record_bytes=700, extensions=("pica", "pp"), layouts=(_WITH_DOLLAR, _WITH_FLORIN), record_end="\n\n",
    )
]  # fmt: skip
