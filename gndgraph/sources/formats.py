"""The input formats, and how each is told from the start of a file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from gndgraph.records import aleph, pica_syntax, typed
from gndgraph.records.model import DamagedRecordError, Record

Results = Iterator[Record | DamagedRecordError]
Reader = Callable[[bytes, str, int], Results]


def _on_demand(module: str, function: str, data: bytes, file: str, line: int) -> Results:
    """Spares a draft's check the time it takes to import lxml and pymarc."""
    reader: Reader = getattr(import_module(f"gndgraph.records.{module}"), function)
    return reader(data, file, line)


@dataclass(frozen=True)
class RecordFormat:
    read: Reader
    cut: str
    """How a file is cut into pieces: a key of `cutting.CUTTERS`."""
    record_bytes: int
    """The size of a typical record, which sets the size of a batch."""


_XML = RecordFormat(partial(_on_demand, "xml", "read_xml"), "xml", 5000)

RECORD_FORMATS = {
    "pica3": RecordFormat(partial(typed.read_typed, "pica3"), "blank line", 500),
    "aleph": RecordFormat(partial(typed.read_typed, "aleph"), "blank line", 600),
    "aleph-seq": RecordFormat(aleph.read_sequential, "system number", 1000),
    "pica-normalized": RecordFormat(pica_syntax.read_normalized, "line", 700),
    "pica-binary": RecordFormat(pica_syntax.read_binary, "terminator", 700),
    "pica-import": RecordFormat(pica_syntax.read_import, "initiator", 700),
    "pica-plain": RecordFormat(pica_syntax.read_plain, "blank line", 700),
    "pica-json": RecordFormat(pica_syntax.read_json, "json", 1200),
    "pica-xml": _XML,
    "marcxml": _XML,
    "marc": RecordFormat(partial(_on_demand, "iso2709", "read_iso2709"), "terminator", 1200),
}
RDF_FORMATS = ("nt", "nq", "ttl", "rdfxml", "jsonld", "lobid")
FORMAT_NAMES = (*RECORD_FORMATS, *RDF_FORMATS)

_IRI = r"<[^<>\n]*>"
_NT_START = re.compile(rf"(?:<[a-z]+:[^<>\n]*>|_:\S+)[ \t]*{_IRI}")
_NT_STATEMENT = rf'(?:{_IRI}|_:\S+)\s*{_IRI}\s*(?:{_IRI}|_:[^\s]+|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^{_IRI})?)'
_NT_LINE = re.compile(rf"{_NT_STATEMENT}\s*(?P<graph>{_IRI}|_:\S+)?\s*\.\s*(?:#.*)?")
_XML_START = re.compile(r"<\?xml|<!--|<!DOCTYPE|<[\w.-]+(:[\w.-]+)?(\s|/?>(?!\s*<[a-z]+:/))")


def detect(head: bytes) -> str | None:
    """The name of the format, or None if this is none that gndgraph reads."""
    if b"\x1e" in head or b"\x1f" in head:
        return _detect_delimited(head)
    text = head.decode(errors="replace").lstrip()
    if re.match(r"\[\s*\[", text):
        return "pica-json"
    if re.match(r"\[?\s*\{", text):
        is_lobid = re.search(r'"@context"\s*:\s*"https?://lobid\.org/', text) or (
            '"gndIdentifier"' in text and not re.search(r'"@context"\s*:\s*[\[{]', text)
        )
        return "lobid" if is_lobid else "jsonld" if '"@' in text else None
    if _XML_START.match(text):
        if re.match(r"(?is)(<\?xml[^>]*>\s*)?<(!DOCTYPE )?html", text):
            return None
        return "rdfxml" if re.search(r"<(\w+:)?RDF[\s>]", text) else "marcxml"
    lines = [line.strip() for line in text.split("\n")[:2000] if line.strip() and not line.lstrip().startswith("#")]
    if lines and re.match(r"@prefix|@base|(?i:prefix\s+\S*:|base\s+<)|<[^<>\s]*>\s+(a\s|\[)", lines[0]):
        return "ttl"
    if lines and _NT_START.match(lines[0]):
        statements = [_NT_LINE.fullmatch(line) for line in lines]
        if any(
            line.endswith((";", ",", "[")) for line, whole in zip(lines[:-1], statements, strict=False) if not whole
        ):
            return "ttl"
        return "nq" if any(whole and whole["graph"] for whole in statements) else "nt"
    return _detect_lines([line.replace("\xa0", " ").replace("\t", " ") for line in lines])


def _detect_delimited(head: bytes) -> str | None:
    if not re.search(rb"[0-2]\d\d[A-Z@](/\d+)?(\s|\xc2\xa0)\x1f", head):
        return "marc" if re.search(rb"4500\d{12}|\A\s*\d{5}[a-z]{2}", head) else None
    if re.search(rb"\x1d\r?\n\x1e|\n\x1e\d", head):
        return "pica-import"
    return "pica-binary" if b"\x1e\x1d" in head else "pica-normalized"


def _detect_lines(lines: list[str]) -> str | None:
    votes = {
        "aleph-seq": sum(bool(aleph.SEQUENTIAL_FIELD.match(line)) for line in lines),
        "pica-plain": sum(bool(re.match(rf"{pica_syntax.TAG} *[$ƒ]", line)) for line in lines),
        "typed": sum(bool(typed.FIELD.match(line)) for line in lines),
    }
    best = max(votes, key=votes.__getitem__)
    text = "\n".join(lines)
    # A numbered list is no record: one of the fields that every record or fragment has must be there.
    if not votes[best] or (
        best == "typed" and not re.search(r"(?m)^(005 T|008 \w|035 gnd/|682 [!$]|09\d |[14]00[ $]|5\d\d .*\$)", text)
    ):
        return None
    return typed.notation(text) or "pica3" if best == "typed" else best
