"""PICA3, the Aleph notation and MARC 21 as lines look alike. This module tells them apart, record by record."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial

from gndgraph.errors import excerpt
from gndgraph.formats.records import aleph, marc_lines, pica3
from gndgraph.formats.records.blocks import Block, LineSyntax, Row, blocks, cut_blocks
from gndgraph.formats.records.fields import CODE_LISTS, is_scheduled
from gndgraph.formats.records.format import RecordFormat, Results
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.patching.layout import BLANKS, INDENT, LINE_START, WRAPPED_BODY, TextLayout, trimmed_value
from gndgraph.formats.records.pica3_writer import typed, write_record
from gndgraph.formats.records.wrapping import Notation, TypedField, tags_of, unwrap
from gndgraph.formats.syntax.format import Head
from gndgraph.messages import Message

FIELD = re.compile(r"([0-9]{3}|FMT|LDR)(?:\s+|(?=\$)|$)(.*)")

_NOTATIONS = {
    "pica3": Notation(FIELD, Message("syntax.form-of-pica3")),
    # A field starts with a subfield, so `987 - 1328` goes on with the line before.
    "aleph": Notation(
        re.compile(r"(FMT|LDR|[0-9]{3}(?= ?[$.…])|00[1-8](?= )) ?(.*)"),
        Message("syntax.form-of-aleph"),
        first_field=FIELD,
        wraps_anywhere=True,
    ),
    "marc-lines": marc_lines.NOTATION,
}
_ANY_FIELD = re.compile(f"{FIELD.pattern}|{marc_lines.NOTATION.field.pattern}|{marc_lines.LEADER}")
# In a name that starts as Aleph's do, $l is the slip. In `$pOtto$lKönig`, it is more likely the small p.
_ONLY_PICA3 = re.compile(
    r"^(?:005 T|008 [a-z]{3}|035 gnd/|[14]00 [^$.]|5\d\d [^$.]|[145]00 (?!\$[pa](?: |[^$\n]*,)).*\$[lI]|548 \$[bcd]"
    r"|Eingabe:|SET:)",
    re.MULTILINE,
)
_ONLY_ALEPH = re.compile(
    r"^(?:FMT|LDR|09[2-8] |\d{3} ?\$a|[1457]00 .*(?:\$p|<<)|[14]00 .*\$d|5\d\d ?\$[skge]|.*\$9 ?\(DE-"
    r"|[145]00 ?\$P.*\$c ?[A-ZÄÖÜ])",
    re.MULTILINE,
)
_NEVER_MARC = re.compile(r"^(?:005 T|008 [a-z]{3}|035 gnd/|09[2-8] |[14]00 (?:\$[pP]|[^\W\d_])|5\d\d !)", re.MULTILINE)
_MARC_CONTROL = re.compile(r"^(?:003 [A-Z]|(?:LDR|000) .*\n00[1358] [^$]|075 |042 \$a ?gnd)", re.MULTILINE)
_ESSENTIAL = re.compile(r"^(005 T|008 \w|035 gnd/|68[29] [!$]|09\d |[14]00[ $]|5\d\d .*\$)", re.MULTILINE)
_OMISSIONS = ("...", "…", "$a ...", "$a …")
# Each starts with fixed text, which is found many times as fast.
_GLUED = tuple(
    re.compile(rf"{start}(?<=[^\s=]{start}){rest}", re.MULTILINE)
    for start, rest in (
        ("00", r"(?:5 T[a-z]v?[1-7z]e?$|8 p[ix][a-z](?:;|$)|1 \d{4,8}:\d\d-|1 \$a ?\(DE-|6 http)"),
        ("035 ", r"(?:gnd/|\$a ?\(DE-588\))"),
        ("100 ", r"(?<!\d100 )(?:\$[Ppa]|[013][ #_\\]{,3}[$|‡ǂ]|[^\W\da-z][^\s,]*+, [^\W\da-z])"),
        ("SET: S", r"\d"),
        ("Eingabe: ", r"\d{4}:"),
        ("=LDR ", ""),
        ("LDR ", r"\S{5}[a-z]z"),
        ("00000", r"[a-z]z.{1,3}22"),
    )
)


def notation(text: str) -> str | None:
    """Return the notation that the fields of a text point to, or None if the text reads the same in all."""
    marc_signs = len(marc_lines.SIGN.findall(text)) + len(_MARC_CONTROL.findall(text))
    if marc_signs > len(_NEVER_MARC.findall(text)):
        return "marc-lines"
    balance = len(_ONLY_PICA3.findall(text)) - len(_ONLY_ALEPH.findall(text))
    return None if not balance else "pica3" if balance > 0 else "aleph"


def _notation_of(rows: list[Row], default: str) -> str:
    """Return a record's notation. It differs from the file's only if the record has no sign of that."""
    text = "\n".join([text for _, text in rows])
    never_marc = _NEVER_MARC.search(text)
    if default == "marc-lines":
        return (never_marc and notation(text)) or default
    if not never_marc and marc_lines.SIGN.search(text):
        return "marc-lines"
    return default if (_ONLY_ALEPH if default == "aleph" else _ONLY_PICA3).search(text) else notation(text) or default


def _tags(default: str, rows: list[Row]) -> list[str]:
    """Return the tag of each row. PICA3's pattern serves for Aleph too, since joined records may mix them."""
    rows = marc_lines.with_tagged_leaders(rows)
    return tags_of(rows, _NOTATIONS["marc-lines" if _notation_of(rows, default) == "marc-lines" else "pica3"])


def _read_block(default: str, block: Block) -> Record:
    if (name := _notation_of(block.rows, default)) == "marc-lines":
        return marc_lines.read_record(block)
    fields = unwrap(block, _NOTATIONS[name])
    given = [field for field in fields if field[1] not in _OMISSIONS]
    record = aleph.read_notation(given, block.file, block.line) if name == "aleph" else pica3.read_record(given, block)
    if not (record.number or record.idn or record.control_number):
        _note_typing_errors(record, fields)
    record.unmapped += [f"{tag} ..." for tag, content, _ in fields if content in _OMISSIONS]
    return record


def _note_typing_errors(record: Record, fields: list[TypedField]) -> None:
    """Add notices for a draft's unmapped fields, which are more likely mistyped than local."""
    by_tag = defaultdict(list)
    for tag, content, line in fields:
        by_tag[tag].append((content, line))
    for name in dict.fromkeys(record.unmapped):
        tag, _, code = name.partition(" ")
        # A line with any other tag has its notice, and what is valid is counted as not mapped.
        if FIELD.fullmatch(tag) and not is_scheduled(name, record.notation):
            lines = [line for content, line in by_tag[tag] if code in content] or [record.line]
            record.notices += [(line, Message("syntax.unknown-field", name=name)) for line in lines]
    for each in (*record.preferred_names, *record.variant_names):
        if len(each.language) > 3:
            record.notices.append((each.line, Message("syntax.no-language", text=excerpt(each.language))))


def _line_syntax(default: str) -> LineSyntax:
    return LineSyntax(_ANY_FIELD, 3, partial(_tags, default), _GLUED)


def _read(default: str, data: bytes, file: str, line: int) -> Results:
    return blocks(data, file, line, _line_syntax(default), partial(_read_block, default))


def _write_aleph(record: Record, is_family: bool) -> bytes:
    from gndgraph.formats.records import aleph_writer  # reading needs no writer

    return aleph_writer.write_record(record, is_family)


def _fit(name: str, head: Head) -> float:
    text = "\n".join(head.lines)
    if name != (notation(text) or "pica3"):
        return 0
    # A numbered list is no record: one of the fields that every record or fragment has must be there.
    if name != "marc-lines" and not _ESSENTIAL.search(text):
        return 0
    # Any text may have a line that starts with a number, so another format with as many lines wins.
    field = marc_lines.NOTATION.field if name == "marc-lines" else FIELD
    return 0.99 * sum(bool(field.match(line)) for line in head.lines)


_PICA3_CHARACTER = r"\$\$|\$(?![A-Za-z0-9])|%(?!%)|[^$%\s{}]"
_PICA3_MARK = r"(?:\$(?=[A-Za-z0-9])|(?=\S))(?P<code>(?<=\$).|)\s*+"
_PICA3_TEXT = TextLayout(
    rf"{LINE_START}{INDENT}(?P<tag>[0-9]{{3}})[ \t\xa0]*+{WRAPPED_BODY}",
    rf"(?P<separator>{BLANKS}(?:%%\s*+)?){_PICA3_MARK}(?P<value>![^!$]*!|(?:\s*+(?:{_PICA3_CHARACTER.format('')}))*+)",
)
_CODE_LIST = replace(
    _PICA3_TEXT,
    subfield=rf"(?P<separator>{BLANKS}(?:;\s*+)?){_PICA3_MARK}{trimmed_value(_PICA3_CHARACTER.format(';'))}",
    separators=("\n", ";"),
)
_PICA3 = replace(_PICA3_TEXT, notation="pica3", by_tag=dict.fromkeys(CODE_LISTS, _CODE_LIST), write_body=typed)
_ALEPH = replace(
    _PICA3_TEXT,
    notation="aleph",
    subfield=rf"(?P<separator>{BLANKS})\$\$?(?P<code>[A-Za-z0-9])\s*+" + trimmed_value(r"\$(?!\$?[A-Za-z0-9])|[^$\s]"),
    separators=("\n", " "),
)
_MIXED = (_PICA3, _ALEPH, replace(marc_lines.LAYOUT, notation="marc"))

FORMATS = [
    RecordFormat(
        name=name, kind="lines", fit=partial(_fit, name), cut=partial(cut_blocks, _line_syntax(name)),
        read=partial(_read, name), record_bytes=size, write=write, extensions=(extension,),
        layouts=(marc_lines.LAYOUT,) if name == "marc-lines" else _MIXED, record_end="\n\n",
    )
    for name, size, write, extension in (
        ("pica3", 500, write_record, "pica3"), ("aleph", 600, _write_aleph, "aleph"), ("marc-lines", 1200, None, "mrk"),
    )
]  # fmt: skip
