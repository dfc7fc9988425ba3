"""This module reads MARC 21 with one field a line, as catalogues print it and as MARCMaker writes it."""

import re
from unicodedata import normalize

from gndgraph.formats.records import marc
from gndgraph.formats.records.blocks import Block, Row
from gndgraph.formats.records.model import RawField, Record
from gndgraph.formats.records.patching.layout import BLANKS, INDENT, LINE_START, WRAPPED_BODY, TextLayout, trimmed_value
from gndgraph.formats.records.text import clean
from gndgraph.formats.records.wrapping import Notation, unwrap
from gndgraph.messages import Message

_LENGTH = r"(?:[0-9]{5}|[#^*-]{5})"
LEADER = (
    rf"(?:{_LENGTH}?[a-z]{{2}}[ #^\\_a-]{{1,3}}22[0-9 #^*-]{{1,5}}.{{1,3}}450."
    rf"|{_LENGTH}[acdnosx]z(?![^\s#^\\_a-]).{{,17}})"
)
"""This pattern matches a whole leader, or the start of an authority record's leader."""
_MARK = r"\$\$?|[|‡ǂƒ▼]"
_FILL = r"#_\\^"
_ANY_FILL = _FILL + r"*.␣□\-"
"""The rarer fill characters are taken for blanks only before the mark of a subfield."""
# Indicators may touch the tag, as in `1001 $a`. Only known tags may, since a wrapped line can start with a year.
NOTATION = Notation(
    re.compile(
        rf"=?(LDR|LEADER|FMT|[0-9]{{3}}(?![^\s{_FILL}$|‡ǂ:])"
        rf"|(?:0[0-9]{{2}}|[1457]00|37[57]|5[0-5][018]|6[6-8][0-9]|913)"
        rf"(?=[0-9]{{1,2}}[\s{_FILL}$|‡ǂ]))(.*)"
    ),
    Message("syntax.form-of-marc"),
)
SIGN = re.compile(
    rf"^(?:=(?:LDR|[0-9]{{3}}) |LEADER |{LEADER}$|[0-9]{{3}} ?(?:[{_FILL}][0-9{_FILL}]|[0-9][{_FILL}]|[|‡ǂ▼]a)"
    rf"|[1457]00:? ?\[?[013] ?[0-9{_ANY_FILL}]?\]? ?(?:(?:{_MARK}|_)[a0269]|[^\W\d].*[‡ǂ]))",
    re.MULTILINE,
)
"""This pattern matches the lines that neither PICA3 nor Aleph has."""

LAYOUT = TextLayout(
    rf"{LINE_START}{INDENT}(?P<maker>=)?(?P<tag>[0-9]{{3}})(?(maker)  |\s)(?:(?P<ind1>[^$‡ǂ|\n\r])[^$‡ǂ|\n\r]?)?"
    rf"{INDENT}(?=[$‡ǂ|]){WRAPPED_BODY}",
    rf"(?P<separator>{BLANKS})(?P<mark>\$\$?|[‡ǂ|])(?P<code>[A-Za-z0-9])\s*+"
    + trimmed_value(r"(?!(?P=mark)[A-Za-z0-9])\S"),
)

_BARE_LEADER = re.compile(LEADER)
_INDICATORS = re.compile(
    rf"([0-9{_ANY_FILL} :\[\]]{{,7}}?)(?=({_MARK})[A-Za-z0-9]|(_)(?:[a-z]|0\())"
    rf"| ?([0-9{_FILL}][{_FILL}]|[{_FILL}]?[0-9]{{1,2}}) (?=\D)"
)
_ANY_MARK = re.compile(r"[‡ǂ▼|](?=[a-z0-9])")
_FILL_TO_BLANK = str.maketrans("#_\\^", "    ")
_ONLY_SECOND_INDICATOR = ("377", "672", "130", "430", "530")
_MNEMONIC = re.compile(r"((?:\{\w{2,8}\}){1,3})([^{]?)|\{U\+([0-9A-Fa-f]{4,5})\}")
_CHARACTERS = {
    "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "aelig": "æ", "AElig": "Æ", "oelig": "œ", "OElig": "Œ",
    "ostrok": "ø", "Ostrok": "Ø", "lstrok": "ł", "Lstrok": "Ł", "dstrok": "đ", "Dstrok": "Đ", "thorn": "þ",
    "THORN": "Þ", "eth": "ð", "inodot": "ı", "szlig": "ß", "softsign": "ʹ", "hardsign": "ʺ", "ayn": "ʻ",
    "mlrhring": "ʼ",
}  # fmt: skip
_ACCENTS = {
    "grave": "\u0300", "acute": "\u0301", "circ": "\u0302", "tilde": "\u0303", "macr": "\u0304", "breve": "\u0306",
    "dot": "\u0307", "uml": "\u0308", "ring": "\u030a", "dblac": "\u030b", "caron": "\u030c", "dotb": "\u0323",
    "cedil": "\u0327", "ogon": "\u0328",
}  # fmt: skip


def with_tagged_leaders(rows: list[Row]) -> list[Row]:
    """Return the rows with each spelling of the leader changed to `LDR …`."""
    return [(line, "LDR " + text) if _BARE_LEADER.fullmatch(text) else (line, _as_ldr(text)) for line, text in rows]


def _as_ldr(text: str) -> str:
    tag, _, rest = text.partition(" ")
    return "LDR " + rest if tag in ("LEADER", "000", "=000") else text


def read_record(block: Block) -> Record:
    block.rows = with_tagged_leaders(block.rows)
    typed = {line: block.as_typed.get((line, text), text) for line, text in block.rows}
    leader, second_indicators = "", {}
    fields: list[RawField] = []
    for tag, content, line in unwrap(block, NOTATION):
        if tag in ("LDR", "008") and clean(with_blanks := typed[line].partition(tag)[2]) == content.strip():
            content = with_blanks
        if tag == "LDR":
            leader = content.strip()
        elif tag == "008":
            fields.append(marc.control_field(tag, content.translate(_FILL_TO_BLANK).strip(), line))
        elif tag.startswith("00"):
            fields.append(marc.control_field(tag, content.lstrip("#_\\^ "), line))
        elif tag != "FMT":
            indicators, parts = _data(tag, content)
            if indicators[1] != " ":
                second_indicators[len(fields)] = indicators[1]
            fields.append(marc.data_field(tag, indicators[0], parts, line))
    return marc.read_record(leader, fields, block.file, block.line, second_indicators)


def _data(tag: str, content: str) -> tuple[str, list[tuple[str, str]]]:
    """Return both indicators and the subfields of a field. Some catalogues leave out the mark of a first `$a`."""
    given, mark = "", None
    if match := _INDICATORS.match(content):
        given, mark, content = match[1] or match[4] or "", match[2] or match[3], content[match.end() :]
    given = re.sub(r"\D", " ", re.sub(r"[ :\[\]]", "", given))
    indicators = given.rjust(2) if tag in _ONLY_SECOND_INDICATOR else given.ljust(2)
    mark = mark or (found[0] if (found := _ANY_MARK.search(content)) else "$")
    unmarked, *marked = re.split((r"(?<!\S)_" if mark == "_" else re.escape(mark)) + "([A-Za-z0-9])", content)
    parts = [("a", unmarked)] * bool(unmarked.strip()) + list(zip(marked[::2], marked[1::2], strict=True))
    return indicators, [(code, without_mnemonics(text)) for code, text in parts]


def without_mnemonics(text: str) -> str:
    """Return the text with the characters that MARCMaker's names in braces stand for."""
    return _MNEMONIC.sub(_character, text) if "{" in text else text


def with_mnemonics(text: str) -> str:
    """Return the text in ASCII, with MARCMaker's name or else the code point for each other character."""
    names = {character: name for name, character in (_CHARACTERS | _ACCENTS).items()}
    text = re.sub(f"(.)([{''.join(_ACCENTS.values())}]+)", r"\2\1", normalize("NFD", text))
    return "".join(f"{{{names[x]}}}" if x in names else x if x.isascii() else f"{{U+{ord(x):04X}}}" for x in text)


def _character(match: re.Match[str]) -> str:
    """MARCMaker names characters in braces, and an accent before its letter."""
    if match[3]:
        return chr(int(match[3], 16))
    names = match[1][1:-1].split("}{")
    letters = "".join(_CHARACTERS.get(name, f"{{{name}}}") for name in names if name not in _ACCENTS) + match[2]
    return letters[:1] + "".join(_ACCENTS.get(name, "") for name in names) + letters[1:]
