"""This module turns lines into fields. A line may start a field, continue one, or have a mistyped tag."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from gndgraph.errors import excerpt
from gndgraph.formats.records.blocks import Block, Row
from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.formats.records.pica import PICA3_NUMBERS
from gndgraph.formats.records.record_starts import NO_FIELD
from gndgraph.messages import Message

TypedField = tuple[str, str, int]
"""A typed field is its tag, its content and its line number."""


class Notation(NamedTuple):
    field: re.Pattern[str]
    """The groups of this pattern are the tag and the content."""
    form: str
    """This message tells the user what a field must have."""
    first_field: re.Pattern[str] | None = None
    """The first line cannot continue a field, so this more lenient pattern may read it."""
    wraps_anywhere: bool = False
    """If this is true, even a short field may continue in the next line."""


_Kind = Literal["field", "wrapped", "doubtful", "mistyped", "stray"]

_NARROWEST, _WIDEST = 30, 60
_LOOKALIKES = str.maketrans("OoIl", "0011")
_LOOKALIKE_TAG = re.compile(r"(?=\w?\w?\d|[Il]OO)(?!\d{3})(?:[\dOoIl]{3}[A-Z@]?|\d\d[A-Za-z]) ?(?:[$ƒ!]|(?<= )\S)")
_NEAR_TAG = re.compile(r"=?(\d[\w@]{1,3})(?:[ $ƒ]|(?<=\d{3}[^\W\d]))")
_FIELD_CONTENT = re.compile(r"\S++ ?(?:!|[$ƒ][apPskg])")
_NUMBER_FIELD = re.compile(r"\S++ (?:[$ƒ]a ?)?(?:gnd\b|\(DE-588\))")
_CODE = re.compile(r"[$ƒ|‡ǂ]4")
_BROKEN_AT_HYPHEN = re.compile(r"[^\W\d]-$")
_CONJUNCTION = re.compile(r"(?:und|u\.|oder|bzw\.|sowie)(?!\S)")  # as in "Bio- und Chemoinformatik"
_SIGN_OF_FIELD = re.compile(r"[!$|‡ǂ]|[\d#_\\ ]{1,4}[$|‡ǂ_]|.*[$|‡ǂ](?:[^bu]|\Z)|[\dv]\w*+\$b|[a-z]{1,3}(?:;.*)?\Z")
_NAME = re.compile(r"[^\W\da-z][^\s,]*+(?: [^\s,]++){,2}, [^\W\da-z][^\s,]*+(?: (?:[^\W\da-z][^\s,]*+|von|van|de))*+")
_BEFORE_NUMBER = re.compile(
    r"(?:\b(?:über|als|etwa|rund|fast|knapp|von|vor|nach|mit|um|an|in|bis|seit|und|de[mnr]|die|das|than|over|about|of)"
    r"|\b(?:ca|S|Sp|Nr|Bd)\.)\Z"
)
_NOTES = frozenset(map(str, (*range(667, 681), 692)))
_KNOWN_TAGS = frozenset(PICA3_NUMBERS.values())


def tags_of(rows: list[Row], notation: Notation) -> list[str]:
    return [
        tag.translate(_LOOKALIKES) if kind == "mistyped" else tag if kind == "field" else NO_FIELD
        for kind, tag, _ in _classified(rows, notation)
    ]


def unwrap(block: Block, notation: Notation) -> list[TypedField]:
    """Return the fields with wrapped lines joined. Raise DamagedRecordError for a line that belongs to no field."""
    fields = [(match[1], match[2], line) for line, text in block.rows if (match := notation.field.fullmatch(text))]
    if len(fields) == len(block.rows) and not any(map(_may_continue, fields, fields[1:])):
        return fields
    fields = []
    continuations: dict[int, list[str]] = {}
    for index, (kind, tag, content) in enumerate(_classified(block.rows, notation)):
        line, text = block.rows[index]
        if kind == "field":
            fields.append((tag, content, line))
            continue
        fault = Message("syntax.no-field", text=excerpt(text), form=notation.form)
        # Without its number the record would pass for a draft, and no exclusion list would find it.
        if kind == "stray" or (kind == "mistyped" and _NUMBER_FIELD.match(text)):
            raise DamagedRecordError(line, fault)
        if kind == "mistyped":
            fields.append((tag, content, line))
            block.notices.append((line, Message("syntax.line-left-out", fault=fault)))
            continue
        if kind == "doubtful":
            block.notices.append((line, Message("syntax.continuation", text=excerpt(text), tag=fields[-1][0])))
        before = block.rows[index - 1]
        at_hyphen = _BROKEN_AT_HYPHEN.search(before[1][-2:]) and not _CONJUNCTION.match(text)
        in_word = at_hyphen or block.as_typed.get(before, "").rstrip().endswith("\xad")
        continuations.setdefault(len(fields) - 1, []).append(text if in_word else " " + text)
    for index, parts in continuations.items():
        tag, content, line = fields[index]
        fields[index] = tag, (content + "".join(parts)).lstrip(), line
    return fields


def _may_continue(above: TypedField, field: TypedField) -> bool:
    """Return whether a field might really continue the note above it. Most records need no closer look."""
    return above[0] in _NOTES and (field[0] < above[0] or bool(_BEFORE_NUMBER.search(above[1][-8:])))


def _classified(rows: list[Row], notation: Notation) -> Iterator[tuple[_Kind, str, str]]:
    """Yield the kind of each row, with its tag and content if it starts a field."""
    tag = before = ""
    in_note = lacks_code = has_heading = False
    width = 0
    for _, text in rows:
        match = (notation.field if before else notation.first_field or notation.field).fullmatch(text)
        kind: _Kind
        content = ""
        if match and not (in_note and _continues_note(tag, before, match[1], match[2].strip(), has_heading)):
            kind, tag, content = "field", match[1], match[2]
        elif match:
            kind = "doubtful"
        else:
            width = width or min(_WIDEST, max(_NARROWEST, *(len(row[1]) for row in rows)))
            is_full = len(before) + 1 + len(text.partition(" ")[0]) > width
            kind = _kind_of_other_line(text, notation, in_note=in_note, is_full=is_full, lacks_code=lacks_code)
            kind = kind if before or kind == "mistyped" else "stray"
            if kind == "mistyped":
                tag = near[1] if (near := _NEAR_TAG.match(text)) else text[:3]
                content = text.partition(tag)[2].lstrip()
        if kind in ("field", "mistyped"):
            number = PICA3_NUMBERS.get(tag, tag)
            in_note, lacks_code, has_heading = number in _NOTES, number[0] == "5", has_heading or number == "100"
        lacks_code = lacks_code and not _CODE.search(text)
        before = text
        yield kind, tag, content


def _kind_of_other_line(text: str, notation: Notation, *, in_note: bool, is_full: bool, lacks_code: bool) -> _Kind:
    """Return the kind of a line that does not look like a field. The flags describe the text above it."""
    wraps, has_code = in_note or notation.wraps_anywhere, bool(_CODE.search(text))
    completes = lacks_code and has_code and (is_full or wraps or not text[0].isdigit())
    if _LOOKALIKE_TAG.match(text):
        return "mistyped"
    if _NEAR_TAG.match(text) and (_FIELD_CONTENT.match(text) or not (completes or (wraps and not has_code))):
        return "mistyped"
    if text[:3].isdigit() and text[3:4] == " " and text[4:5].isalpha() and not (in_note or is_full):
        return "stray"  # a field of PICA3 among those of another notation
    if wraps or completes or text[0] in "$ƒ|‡ǂ":
        return "wrapped"
    return "doubtful" if is_full else "stray"


def _continues_note(note: str, before: str, tag: str, content: str, has_heading: bool) -> bool:
    """Return whether a line after a note only looks like a field, as `100 Gedichte` does."""
    if not tag.isdigit() or tag[0] == "0" or _SIGN_OF_FIELD.match(content) or (tag == "100" and not has_heading):
        return False
    is_prose = len(content.split()) > 2 or content.endswith(".") or content[:1].islower()
    if _BEFORE_NUMBER.search(before[-8:]):
        return tag < note or tag not in _KNOWN_TAGS or tag == "700"
    if tag >= "667" or _NAME.fullmatch(content):
        return False
    return is_prose or tag == "100" or tag not in _KNOWN_TAGS or len(before) > _WIDEST
