"""This module translates PICA3, the cataloguers' notation, into the PICA+ fields that it stands for."""

import re
from functools import lru_cache

from gndgraph.errors import excerpt
from gndgraph.formats.records import pica
from gndgraph.formats.records.blocks import Block
from gndgraph.formats.records.fields import FIELDS, LIST_FIELDS, NAME_FIELDS, RENUMBERED_NOTES, SUCCESSOR_FIELDS, rows
from gndgraph.formats.records.model import DamagedRecordError, RawField, Record, Subfields
from gndgraph.messages import Message

_TAGS = {number: row.pica.tag for number, row in FIELDS.items()}
_TAGS |= {old: _TAGS[number] for old, number in RENUMBERED_NOTES.items()}
_UNMARKED_CODES = {number: row.pica.code for number, row in FIELDS.items()}
_NAMES = (*NAME_FIELDS, *SUCCESSOR_FIELDS)
_LINKS = {row.number for row in rows("link", "successor")}

_MARK = re.compile(r"\$([A-Za-z0-9])")
# A URL may hold a dollar sign, so only a mark that the field knows ends it.
_MARK_AFTER_URL = re.compile(r"\$([abu])")
_LINK = re.compile(r"!([^!$]*)!(.*?)(?=\$[4vZXY5C]|$)")
_SCRIPT = re.compile(r"(\$[TUL].*?)%%")
_PPN = re.compile(r"PPN: *(\w+)")
_STAMP = re.compile(r"(Eingabe|nderung|Status): *(\S+)(?: +(\d\d:\d\d:\d\d))?")
_STAMP_TAGS = {"Eingabe": _TAGS["001"], "nderung": _TAGS["002"], "Status": _TAGS["003"]}


def read_record(fields: list[tuple[str, str, int]], block: Block) -> Record:
    translated = _header_fields(block)
    for number, content, line in fields:
        # A number without a PICA+ tag passes through, to be counted as unmapped.
        translated.append((_TAGS.get(number, number), _subfields(number, content, line), line))
    record = pica.read_record(translated, block.file, block.line, needs_type=False)
    record.notation = "pica3"
    record.unmapped = [_in_pica3(name) for name in record.unmapped]
    record.notices += [(line, text) for line, text in block.headers if text.startswith("Warnung:")]
    return record


@lru_cache(1000, typed=True)
def _in_pica3(unmapped: str) -> str:
    if isinstance(unmapped, Message):
        return Message("fields.repeated", subfield=_in_pica3(unmapped.arguments["subfield"]))
    tag, space, rest = unmapped.partition(" ")
    return pica.PICA3_NUMBERS.get(tag, tag) + space + rest


def _header_fields(block: Block) -> list[RawField]:
    fields: list[RawField] = []
    for line, text in block.headers:
        if text.startswith("SET:") and (ppn := _PPN.search(text)):
            fields.append((_TAGS["797"], [("0", ppn[1])], line))
        elif text.startswith("Eingabe:"):
            fields += [(_STAMP_TAGS[word], [("0", day), ("t", time)], line) for word, day, time in _STAMP.findall(text)]
    return fields


def _subfields(number: str, content: str, line: int) -> Subfields:
    if "$" not in content and "!" not in content:
        return _unmarked(number, content)
    leading: Subfields = []
    if script := _SCRIPT.match(content):
        leading, content = _split(script[1])[1], content[script.end() :].lstrip()
    if number == "689" and (kind := re.match(r"(?:\$a)?([spg]) *(?=!)", content)):
        leading, content = [("a", kind[1])], content[kind.end() :]
    if number in _LINKS and content.startswith("!"):
        if not (link := _LINK.match(content)):
            raise DamagedRecordError(line, Message("fields.unclosed-link", content=excerpt(content)))
        own = _split(content[link.end() :])[1]
        return [*leading, ("9", link[1].strip()), ("8", link[2].strip()), *own]
    unmarked, marked = _split(content, has_urls=number in ("670", "678"))
    return [*leading, *_unmarked(number, unmarked), *marked]


def _split(content: str, *, has_urls: bool = False) -> tuple[str, Subfields]:
    """Return the text before the first subfield mark, and the marked subfields. `$$` is a dollar sign."""
    if not has_urls and "$$" not in content:
        unmarked, *marked = map(str.strip, _MARK.split(content))
        return unmarked, list(zip(marked[::2], marked[1::2], strict=True))
    content, url_mark, urls = content.replace("$$", "\0").partition("$u" if has_urls else "\n")
    unmarked, *marked = _MARK.split(content) + _MARK_AFTER_URL.split(url_mark + urls)[1:]
    values = [value.replace("\0", "$").strip() for value in marked[1::2]]
    return unmarked.replace("\0", "$").strip(), list(zip(marked[::2], values, strict=True))


def _unmarked(number: str, text: str) -> Subfields:
    """Return the subfields for the text before the first mark, which punctuation divides in some fields."""
    if not text:
        return []
    if number in LIST_FIELDS:
        return [(_UNMARKED_CODES[number], code.strip()) for code in text.split(";")]
    if number in _NAMES:
        return pica.split_name(text)
    if number in ("035", "039") and "/" in text:
        file, _, value = text.partition("/")
        return [("a", file), ("0", value)] if file.isalpha() else [("0", text)]
    if number == "024" and ":" in text:
        scheme, _, value = text.partition(":")
        return [("S", scheme), ("0", value.strip())]
    if number == "002":
        day, _, time = text.partition(" ")
        return [("0", day), ("t", time)]
    if number == "006":
        return [("a", text.strip("<>"))]
    return [(_UNMARKED_CODES.get(number, "a"), text)]
