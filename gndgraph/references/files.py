"""This module opens the files and folders that the user names, and chooses a reader for each file."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from gndgraph.errors import InputError
from gndgraph.formats.syntax.format import Head
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import TableFile, read_table
from gndgraph.messages import Message, located
from gndgraph.references.model import Part
from gndgraph.references.readers import beacon, editions, iso2709, tables, title_lines, title_xml
from gndgraph.references.user_file import UserFile
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.output import extension_of

Reader = Callable[[UserFile], Iterator[Part]]

_TABLES = ("csv", "tsv", "xlsx", "xlsm", "xls", "ods")
_ISO_2709 = re.compile(rb"(?:\A|\x1d)[\s\xef\xbb\xbf]*[^\x1d\x1e\x1f]{24}(?:\w{3}[0-9]{9})+\x1e")
_AUTHORITY_DATA = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?(?:005 T[a-z]|100 +[$A-Z]|@prefix |<https?://\S+> <http)")
_LINE_FORMATS = (
    (title_lines.PLAIN_PICA_FIELD, title_lines.read_plain_pica),
    (title_lines.ALEPH_FIELD, title_lines.read_aleph),
    (title_lines.MNEMONIC_FIELD, title_lines.read_mnemonic),
)
_OF_A_REPORT = frozenset(["file", "line", "record", "number", "status"])
_MOST_NAMED = 5


class Listed(NamedTuple):
    """A listed file is still to be opened, unless it is a stream."""

    source: Path | UserFile
    relative: Path
    """A copy of the file has this path in a folder of results."""
    is_in_folder: bool = False


def reader_of(file: UserFile) -> Reader:
    """Raises InputError for a file of no known kind. Any text that has no sign of another kind is taken for a table."""
    if file.is_workbook:
        return tables.read
    if not (head := file.head).strip(b"\xef\xbb\xbf \t\r\n"):
        raise InputError(located(file.name, Message("references.empty")))
    kind = Head(head.removeprefix(b"\xef\xbb\xbf")).kind
    if kind == "delimited":
        if _ISO_2709.search(head):
            return iso2709.read
        if title_lines.PICA_FIELD.search(head):
            return title_lines.read_pica
    elif kind == "xml":
        if title_xml.holds_titles(head):
            return title_xml.read
        if editions.is_edition(head):
            return editions.read
        if re.search(rb"<(?:\w+:)?(?:collection|searchRetrieveResponse|OAI-PMH)[\s/>]", head):  # it has no records
            return title_xml.read
    elif kind == "json" and re.match(rb"[^{\[]*\{[^\n]*(?:\}\s*?\n|\Z)", head) and b'"leader"' not in head:
        return tables.read
    elif kind == "lines" and (b"\0" not in head or extension_of(file.name) in _TABLES):
        if beacon.is_beacon(head):
            return beacon.read
        if reader := next((reader for field, reader in _LINE_FORMATS if len(field.findall(head[:9999])) > 1), None):
            return reader
        if not _AUTHORITY_DATA.search(head) or extension_of(file.name) in _TABLES:
            return tables.read
    raise InputError(located(file.name, Message("references.unknown-kind")))


def listed(items: Iterable[TableFile], encoding: str | None, notify: Notify) -> list[Listed]:
    """Raises InputError at once for a named file that is missing or of no known kind."""
    found, items = [], list(items)
    for item in items:
        given = sys.stdin.buffer if str(item) == "-" else item
        source = Path(given) if isinstance(given, str | os.PathLike) else given
        if isinstance(source, Path) and source.is_dir():
            top = source.resolve().name if len(items) > 1 else ""
            found += [Listed(path, top / path.relative_to(source), True) for path in _files_in(source)]
        else:
            reader_of(file := UserFile(source, encoding, notify))
            found.append(Listed(file.path or file, Path(Path(file.name.strip("<>")).name)))
    return found


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$")):  # Excel marks an open workbook with the latter
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _files_in(path)


def opened(files: list[Listed], encoding: str | None, notify: Notify) -> Iterator[tuple[Listed, UserFile, Reader]]:
    """Yield each file with its reader. One notice names the files in folders that are of no known kind."""
    passed_over = []
    for each in files:
        try:
            file = each.source if isinstance(each.source, UserFile) else UserFile(each.source, encoding, notify)
            reader = reader_of(file)
        except InputError as error:
            if not each.is_in_folder:
                raise
            if extension_of(each.source.name) in ("xml", "mrc", "tei", *_TABLES):  # it was probably meant to be read
                notify(Notice(Message("references.passed-over-since", reason=error)))
            else:
                passed_over.append(str(each.source))
            continue
        if each.is_in_folder and reader is tables.read and not _is_list(file):
            passed_over.append(file.name)
            continue
        if file.notice and reader is not tables.read:
            notify(Notice(file.notice, file.name))
        yield each, file, reader
    if passed_over:
        notify(Notice(Message("references.passed-over", count=len(passed_over), files=some_of(passed_over))))


def _is_list(file: UserFile) -> bool:
    """Return whether a file in a folder is a table or a list of numbers, and neither prose nor one of our reports."""
    if extension_of(file.name) not in _TABLES:
        return bool(re.match(rb"\W*(?:\S*[/)])?[0-9]{8}", file.head))
    try:
        header = read_table(file.as_table(), lambda cell: key_of(cell) in _OF_A_REPORT, notify=lambda _: None).header
    except InputError:  # its reader will say what is wrong
        return True
    return not set(map(key_of, header)) >= _OF_A_REPORT


def is_input(path: Path, items: Iterable[str]) -> bool:
    """Return whether a file lies in one of these folders, and would be read there."""
    if not (path.is_file() and any(Path(each).resolve() in path.resolve().parents for each in items)):
        return False
    return any(opened([Listed(path, path, True)], None, lambda _: None))


def some_of(names: list[str]) -> tuple[str, ...]:
    return (*names[:_MOST_NAMED], *["…"] * (len(names) > _MOST_NAMED))
