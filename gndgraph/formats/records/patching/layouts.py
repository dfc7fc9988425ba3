"""Where the fields and subfields of a record stand in its text, for each format.

A field's pattern has the groups `tag` and `body`, and `ind1` if there is an indicator. A subfield's has `code` and
`value`. Both start with `joint`, which divides them from the one before. What is added copies a neighbour's marks.
"""

import html
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

LINE_END = r"\r\n|[\n\r\v\x85\u2028\u2029]"
_REST = r"[^\n\r\v\x85\u2028\u2029]*+"
_LINE_START = rf"(?P<joint>{LINE_END}|\A)"
_SPACE = r"[ \t\f\xa0\ufeff>]*+"
NO_CONTINUATION = rf"{_SPACE}(?:=?[0-9]{{3}}|=?LDR|FMT|#|(?:SET|Eingabe|Warnung):|{LINE_END}|\Z)"
_WRAPPED_BODY = rf"(?P<body>{_REST}(?:(?:{LINE_END})(?!{NO_CONTINUATION}){_REST})*+)"
_BLANKS = r"(?:(?<!\s)\s++)?"  # only from their start, or a search would go through them again and again
_STRING = r'(?:[^"\\]|\\.)*+'
_PICA_TAG = r"(?P<tag>[0-2][0-9]{2}[A-Z@])(?:/[0-9]+)?"


def _same(text: str) -> str:
    return text


@dataclass(frozen=True)
class TextLayout:
    field: str
    subfield: str
    joints: tuple[str, str] = ("\n", "")
    """Between fields and between subfields, where the record has no example."""
    escaped: str = ""
    """Matches what stands for one character."""
    escape: Callable[[str], str] = _same
    unescape: Callable[[str], str] = _same
    unpack: Callable[[str], str] = _same
    pack: Callable[[str], str] = _same
    """Between the text of the file and one in which the patterns find the fields."""


def _words(character: str) -> str:
    """A value without the blanks after it."""
    return rf"(?P<value>(?:\s*+(?:{character}))*+)"


_PICA3_CHARACTER = r"\$\$|\$(?![A-Za-z0-9])|%(?!%)|[^$%\s{}]"
_PICA3_MARK = r"(?:\$(?=[A-Za-z0-9])|(?=\S))(?P<code>(?<=\$).|)\s*+"
PICA3 = TextLayout(
    rf"{_LINE_START}{_SPACE}(?P<tag>[0-9]{{3}})[ \t\xa0]*+{_WRAPPED_BODY}",
    rf"(?P<joint>{_BLANKS}(?:%%\s*+)?){_PICA3_MARK}(?P<value>![^!$]*!|(?:\s*+(?:{_PICA3_CHARACTER.format('')}))*+)",
)
PICA3_CODES = replace(
    PICA3,
    subfield=rf"(?P<joint>{_BLANKS}(?:;\s*+)?){_PICA3_MARK}{_words(_PICA3_CHARACTER.format(';'))}",
    joints=("\n", ";"),
)

_ALEPH = replace(
    PICA3,
    subfield=rf"(?P<joint>{_BLANKS})\$\$?(?P<code>[A-Za-z0-9])\s*+" + _words(r"\$(?!\$?[A-Za-z0-9])|[^$\s]"),
    joints=("\n", " "),
)
_ALEPH_SEQUENTIAL = TextLayout(
    rf"{_LINE_START}\ufeff?[0-9]{{9}} (?P<tag>\w{{3}})(?P<ind1>.). \S (?P<body>{_REST})",
    r"(?P<joint>)\$\$(?P<code>[A-Za-z0-9])" + _words(r"\$(?!\$[A-Za-z0-9])|[^$\s]"),
)
_MARC_LINES = TextLayout(
    rf"{_LINE_START}{_SPACE}(?P<maker>=)?(?P<tag>[0-9]{{3}})(?(maker)  |\s)(?:(?P<ind1>[^$‡ǂ|\n\r])[^$‡ǂ|\n\r]?)?"
    rf"{_SPACE}(?=[$‡ǂ|]){_WRAPPED_BODY}",
    rf"(?P<joint>{_BLANKS})(?P<mark>\$\$?|[‡ǂ|])(?P<code>[A-Za-z0-9])\s*+" + _words(r"(?!(?P=mark)[A-Za-z0-9])\S"),
)
_PICA_PLAIN = TextLayout(
    rf"{_LINE_START}{_SPACE}{_PICA_TAG}{_SPACE}(?=\$)(?P<body>{_REST})",
    rf"(?P<joint>{_BLANKS})\$(?P<code>\w)\s*+" + _words(r"\$\$|[^$\s]"),
    escaped=r"\$\$",
    escape=lambda text: text.replace("$", "$$"),
    unescape=lambda text: text.replace("$$", "$"),
)
_PICA_DOWNLOAD = TextLayout(
    _PICA_PLAIN.field.replace(r"(?=\$)", "(?=ƒ)"), rf"(?P<joint>{_BLANKS})ƒ(?P<code>\w)\s*+" + _words(r"[^ƒ\s]")
)
_DELIMITED = r"(?P<joint>)\x1f(?P<code>.)(?P<value>[^\x1f]*+)"
_PICA_DELIMITED = TextLayout(rf"(?P<joint>){_PICA_TAG}[ \t\xa0](?P<body>\x1f[^\x1e]*+)\x1e", _DELIMITED, ("", ""))
_PICA_IMPORT = TextLayout(rf"{_LINE_START}\x1e?{_PICA_TAG}[ \t\xa0](?P<body>\x1f[^\r\n]*+)", _DELIMITED)


def _without_directory(text: str) -> str:
    """ISO 2709 with each tag before its field."""
    start = len(text) - len(text.lstrip("\ufeff\r\n\t ")) + 24
    directory, *fields, end = text[start:].split("\x1e")
    tags = (directory[at : at + 3] for at in range(0, len(directory), 12))
    return "\x1e".join([text[:start], *(tag + field for tag, field in zip(tags, fields, strict=False)), end])


def _with_directory(text: str) -> str:
    head, *fields, end = text.split("\x1e")
    directory, length = "", 0
    for field in fields:
        size = len(field.encode(errors="surrogateescape")) - 2
        directory, length = f"{directory}{field[:3]}{size:04}{length:05}", length + size
    base = 25 + len(directory)
    leader = f"{base + length + 1:05}{head[-19:-12]}{base:05}{head[-7:]}"
    return "\x1e".join([head[:-24] + leader + directory, *(field[3:] for field in fields), end])


_ISO_2709 = TextLayout(
    r"(?P<joint>\x1e)(?P<tag>\w{3})(?P<ind1>.).(?P<body>\x1f[^\x1e]*+)",
    _DELIMITED,
    ("\x1e", ""),
    unpack=_without_directory,
    pack=_with_directory,
)


def _attribute(names: str, group: str) -> str:
    return rf"""(?=[^>]*?\s(?:{names})\s*=\s*["'](?P<{group}>[^"']*))"""


def _element(names: str, attributes: str, content: str) -> str:
    name = rf"(?P<name>(?:[\w.-]++:)?(?:{names}))"
    return rf"(?P<joint>(?<!\s)\s*+)<{name}{attributes}[^>]*+(?<!/)>{content}</(?P=name)\s*>"


def _as_xml(text: str) -> str:
    return re.sub("[\x80-\x9f]", lambda control: f"&#{ord(control[0])};", html.escape(text, quote=False))


def _from_xml(text: str) -> str:
    """HTML would read `&#152;` as Windows-1252."""
    numbered = re.compile(r"&#(?:([0-9]{1,6})|x(0*[0-9a-fA-F]{1,5}));|&\w+;")
    return numbered.sub(
        lambda each: chr(int(each[1])) if each[1] else chr(int(each[2], 16)) if each[2] else html.unescape(each[0]),
        text,
    )


_XML = TextLayout(
    _element(
        "datafield|tag",
        f"{_attribute('tag|id', 'tag')}(?:{_attribute('ind1', 'ind1')})?",
        r"(?P<body>(?:[^<]++|<(?!/?(?P=name)\b))*+)",
    ),
    _element("subfield|subf", _attribute("code|id", "code"), "(?P<value>[^<]*+)"),
    ("", ""),
    r"&#?\w+;",
    _as_xml,
    _from_xml,
)
_JSON_JOINT = r"(?P<joint>(?<!\s)\s*+,?\s*+)"
_JSON_ARRAYS = TextLayout(
    rf'{_JSON_JOINT}\[\s*"(?P<tag>\w{{3}}[\w@]?)"\s*,\s*(?:null|"[^"]*")(?P<body>(?:\s*+,\s*+"{_STRING}")*+)\s*\]',
    rf'(?P<joint>\s*+,\s*+)"(?P<code>.)"\s*,\s*"(?P<value>{_STRING})"',
    (",", ","),
    r"\\ud[89ab]..\\u....|\\u....|\\.",
    lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
    lambda text: str(json.loads(f'"{text}"', strict=False)),
)
_MARC_ARRAYS = replace(
    _JSON_ARRAYS,
    field=_JSON_ARRAYS.field.replace('(?:null|"[^"]*")', r'(?:null|"(?P<ind1>.?)")\s*,\s*(?:null|".?")'),
)
_MARC_OBJECTS = replace(
    _JSON_ARRAYS,
    field=rf'{_JSON_JOINT}\{{\s*"(?P<tag>\w{{3}})"\s*:\s*\{{'
    rf'(?:(?=(?:[^\[\]{{}}]*+\[(?:"{_STRING}"|[^"\]])*+\])??[^\[\]{{}}]*?"ind1"\s*:\s*"(?P<ind1>[^"]?)))?'
    rf'[^\[\]{{}}]*+\[(?P<body>(?:"{_STRING}"|[^"\]])*+)\][^{{}}]*+\}}\s*\}}',
    subfield=rf'{_JSON_JOINT}\{{\s*"(?P<code>.)"\s*:\s*"(?P<value>{_STRING})"\s*\}}',
)

_LAYOUTS = {
    "aleph-seq": [_ALEPH_SEQUENTIAL],
    "marc": [_ISO_2709],
    "marc-json": [_MARC_OBJECTS, _MARC_ARRAYS],
    "marc-lines": [_MARC_LINES],
    "marcxml": [_XML],
    "pica-binary": [_PICA_DELIMITED],
    "pica-import": [_PICA_IMPORT],
    "pica-json": [_JSON_ARRAYS],
    "pica-normalized": [_PICA_DELIMITED],
    "pica-plain": [_PICA_PLAIN, _PICA_DOWNLOAD],
    "pica-xml": [_XML],
}


def layouts_of(format: str, notation: str) -> list[TextLayout]:
    """Those that a record may have. A typed file may have records in PICA3 beside those in Aleph's notation."""
    return _LAYOUTS.get(format) or {"pica3": [PICA3], "aleph": [_ALEPH], "marc": [_MARC_LINES]}.get(notation, [])
