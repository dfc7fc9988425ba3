"""This module reads and repairs titles in MARCXML, PICA-XML and PPXML, bare or in the answer of a server.

Records are cut out by their tags and checked one by one, so that a damaged record does not hide those after it.
"""

import html
import re
from collections.abc import Iterator
from xml.parsers import expat

from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Occurrence, Repair
from gndgraph.references.readers.marc_fields import TAGS
from gndgraph.references.readers.style import FileStyle
from gndgraph.references.readers.titles import Field, Notation, Title
from gndgraph.references.user_file import UserFile
from gndgraph.runtime import limits

_PREFIX = rb"(?:[\w.-]++:)?"
_RECORD_TAG = re.compile(
    rb"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(?P<end>/?)%srecord(?=[\s>])[^<>]*+(?<!/)>)" % _PREFIX, re.DOTALL
)
_HAS_FIELDS = re.compile(rb"<%s(?:leader|controlfield|datafield|global)[\s>]" % _PREFIX)
_FIELD = re.compile(
    rb"""<(?P<name>%s(?:datafield|tag))\s[^<>]*?\b(?:tag|id)\s*=\s*["'](?P<tag>%s|[0-9]{3}[A-Z])["'][^<>]*+(?<!/)>"""
    rb".*?</(?P=name)\s*>" % (_PREFIX, "|".join(sorted(TAGS)).encode()),
    re.DOTALL,
)
_SUBFIELD = re.compile(
    rb"""(?<!\s)\s*+<(?P<name>%ssubf(?:ield)?)\s[^<>]*?\b(?:code|id)\s*=\s*["'](?P<code>.)["'][^<>]*+(?<!/)>"""
    rb"(?P<value>.*?)</(?P=name)\s*>" % _PREFIX,
    re.DOTALL,
)
_INDICATOR = re.compile(rb"""\A[^>]*\bind1\s*=\s*["']([^"']?)["']""")
_NUMBER = re.compile(rb"""=\s*["'](?:001["'][^<>]*+>|003@["'][^<>]*+>\s*+<[^<>]*+>)([^<]*)""")
_AUTHORITY = re.compile(rb"""leader>[^<]{6}z|["']002@["'][^<>]*+>\s*+<[^<>]*+>T""")
_COMMENT_OR_CDATA = re.compile(rb"<!--.*?-->|<!\[CDATA\[.*?\]\]>", re.DOTALL)
_ESCAPED = re.compile(r"<!\[CDATA\[(.*?)\]\]>|&#(x?)(\w+);|&\w+;|\0+", re.DOTALL)
_PACKED = re.compile(rb"recordData[^<>]*+>\s*+((?:&lt;|&#60;)[^<]*+|<!\[CDATA\[.*?\]\]>)", re.DOTALL)
_NAMESPACE = re.compile(rb"""\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')""")
_ROOT = re.compile(rb"<([^\s<>?!/]+)")
_EDITION_ROOTS = (b"TEI", b"teiCorpus", b"ead", b"mods", b"modsCollection")


def holds_titles(head: bytes) -> bool:
    """Return whether a document is made of titles. An edition may quote one, as TEI does in `xenoData`."""
    head = _without_comments(head)
    is_edition = (root := _ROOT.search(head)) and root[1].rpartition(b":")[2] in _EDITION_ROOTS
    return not is_edition and bool(_HAS_FIELDS.search(head.replace(b"&lt;", b"<").replace(b"&gt;", b">")))


def _without_comments(data: bytes) -> bytes:
    """Return XML with zero bytes in the place of its comments, so that all offsets stay."""
    if b"<!--" not in data:
        return data
    return _COMMENT_OR_CDATA.sub(lambda found: bytes(len(found[0])) if found[0][2:3] == b"-" else found[0], data)


def _text(value: bytes) -> str:
    def character(found: re.Match[str]) -> str:
        if found[3]:  # HTML would read &#152; as Windows-1252
            return chr(int(found[3], 16 if found[2] else 10))
        return html.unescape(found[0]) if found[0][0] == "&" else found[1] or ""

    return _ESCAPED.sub(character, value.decode())


class _PackedTitle(Title):
    """A packed title stands in an SRU answer as one string."""

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        raise CannotRepairError(Message("references.packed"))


def read(file: UserFile) -> Iterator[Title]:
    style = FileStyle(file)
    notation = Notation(_SUBFIELD, _INDICATOR, _text, lambda text: style.xml_escape(text), _without_comments)
    for offset, line, raw, is_closed in _records(file):
        kind = Title
        if packed := b"recordData" in raw and _PACKED.search(raw):
            if fault := _fault(packed[1].join((b"<a>", b"</a>"))):
                file.damage(line, fault[1])
                continue
            raw, kind = _text(packed[1]).strip().encode(), _PackedTitle
        if not _HAS_FIELDS.search(raw):  # it is the envelope that a server puts round a record
            continue
        if fault := _fault(raw) if is_closed else (1, Message("references.breaks-off")):
            file.damage(line + fault[0] - 1, fault[1])
            continue
        text = _without_comments(raw)
        if _AUTHORITY.search(text):
            continue
        file.frame = file.frame or _frame(file.head, offset, raw)
        number = _NUMBER.search(text)
        yield kind(raw, offset, _text(number[1]).strip() if number else "", _fields(raw, text, line), notation, style)


def _fields(raw: bytes, text: bytes, line: int) -> Iterator[Field]:
    for found in _FIELD.finditer(text):
        start, end = found.span()
        yield found["tag"].decode(), raw[start:end], line + raw.count(b"\n", 0, start), start


def _fault(record: bytes) -> tuple[int, str] | None:
    """Return the line and cause of the first place where a record is not well-formed."""
    try:
        expat.ParserCreate("utf-8").Parse(record, True)
    except expat.ExpatError as error:
        return error.lineno, Message("syntax.ill-formed-xml", reason=expat.ErrorString(error.code))
    return None


def _records(file: UserFile) -> Iterator[tuple[int, int, bytes, bool]]:
    """Yield the offset, line and bytes from a record's start tag to the next tag, and whether that ends it."""
    data, offset, line, counted = b"", 0, 1, 0
    start: int | None = None
    for chunk in file.chunks():
        data, start = data + chunk, None
        for tag in _RECORD_TAG.finditer(data):
            if tag["end"] is None:
                continue
            if start is not None:
                line, counted = line + data.count(b"\n", counted, start), start
                yield offset + start, line, data[start : tag.end() if tag["end"] else tag.start()], bool(tag["end"])
            start = None if tag["end"] else tag.start()
            done = tag.end() if tag["end"] else tag.start()
            line, counted = line + data.count(b"\n", counted, done), done
        data, offset, counted = data[counted:], offset + counted, 0
        if len(data) > limits.RECORD_BYTES:
            raise limits.too_long(f"{file.name}:{line}")
    root = _ROOT.search(_without_comments(file.head))
    if start is not None and _HAS_FIELDS.search(data):
        yield offset, line, data, False
    elif root and not root[1].endswith(b"record") and b"</" + root[1] not in data and file.frame:
        file.damage(line + data.count(b"\n"), Message("references.file-breaks-off"))


def _frame(head: bytes, offset: int, record: bytes) -> tuple[bytes, bytes]:
    """Return the start and end of a collection that declares the namespaces which the file's records rely on."""
    start_tag = record[: record.index(b">")]
    namespaces = dict(_NAMESPACE.findall(_without_comments(head[:offset]) + start_tag))
    name = re.sub(rb"(?s)record(?:\s.*)?\Z", b"collection", start_tag[1:], count=1)
    declaration = re.match(rb"(?:\xef\xbb\xbf)?(?:\s*<\?xml[^>]*>)?", head)
    newline = b"\r\n" if b"\r\n" in head else b"\n"
    opening = b"<%s%s>" % (name, b"".join(b" %s=%s" % each for each in namespaces.items()))
    lines = (declaration[0] if declaration else b"", opening, b"")
    return newline.join(lines).lstrip(), b"%s</%s>%s" % (newline, name, newline)
