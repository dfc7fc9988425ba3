"""This module defines an opened source, and its pieces of whole records, which a worker can read on their own."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.grouping import Spread
from gndgraph.formats.rdf.reading import read_descriptions
from gndgraph.formats.rdf.target_labels import Label, OtherEntity
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import Page, unfinished
from gndgraph.mapping.dnb_rdf import IN_CURRENT_TERMS
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.tally import Tally
from gndgraph.sources.selection import NOT_SELECTED, Selection

Item = Record | Description | Label | OtherEntity | DamagedRecordError

_DOUBLY_ENCODED = re.compile("Ã(?:¤|¶|¼|©|Ÿ|„|–|œ|\x9f|\x84|\x96|\x9c)|[aouAOU]Ì(?:ˆ|\x88)".encode())
"""Umlauts look like this when UTF-8 was read as a Western code page and saved again."""


class Piece(NamedTuple):
    file: str
    records: float
    """The piece holds roughly this many records."""
    read: Callable[[Tally], Iterable[Item]]
    """This function parses the piece. It must be picklable."""
    selection: Selection | None = None
    sift: Callable[[Selection], Callable[[Tally], Iterable[Item]]] | None = None
    """This function returns a `read` that does not parse the records which lack all selected numbers."""

    def selecting(self, selection: Selection | None) -> "Piece":
        """Return the piece as a worker gets it."""
        read = self.sift(selection) if self.sift and selection and selection.pattern else self.read
        return self._replace(read=read, selection=selection, sift=None)


class Cutting(NamedTuple):
    """A source may use these settings and functions while it is cut into pieces."""

    batch_records: int
    spread: Spread
    progress: Callable[[int], None]
    """A source that makes a pass of its own reports the records done to this function."""


class Origin(ABC):
    """An origin is one opened source: a file, a store or an endpoint."""

    has_names: bool | None = None
    """This is the answer of `gives_names`, once a pass has asked for it."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def pieces(self, cutting: Cutting) -> Iterator[Piece]: ...

    def gives_names(self, cutting: Cutting) -> bool:
        """Return whether the source may name link targets other than persons and families, such as places."""
        return False

    @property
    def survey_pass(self) -> Pass | None:
        """RDF makes this pass of its own before it gives its first piece."""
        return None

    @property
    def extent(self) -> tuple[int, int]:
        """The extent is the bytes that the latest pass has read, and the bytes in all. Both are 0 if unknown."""
        return 0, 0

    @property
    def pages(self) -> list[Page]:
        """The latest pass has found these responses of OAI-PMH or SRU in the source."""
        return []


def incomplete_lists(origins: Iterable[Origin]) -> list[Notice]:
    """Return a notice for each saved page whose next page the latest pass found in none of the sources."""
    pages = [(origin.name, page) for origin in origins for page in origin.pages]
    return [Notice(message, file) for file, message in unfinished(pages)]


def has_empty_answer(origins: Iterable[Origin]) -> bool:
    """Return whether the latest pass found a saved response in which a server says that it has no records."""
    return any(page.is_empty for origin in origins for page in origin.pages)


def records_piece(format: RecordFormat, file: str, line: int, data: bytes) -> Piece:
    # Only where one byte ends each record can a record be cut out unread.
    sift = partial(_sifted, format, file, line, data) if format.kind == "delimited" else None
    return Piece(
        file, len(data) / format.record_bytes, partial(_read_records, format.name, file, line, data), sift=sift
    )


def triples_piece(file: str, line: int | None, data: bytes) -> Piece:
    return Piece(file, len(data) / 7000, partial(_read_triples, file, line, data))


def _read_records(format: str, file: str, line: int, data: bytes, tally: Tally) -> Iterable[Item]:
    _note_double_encoding(file, line, data, RECORD_FORMATS[format].counted, tally)
    return RECORD_FORMATS[format].read(data, file, line)


def _sifted(
    format: RecordFormat, file: str, line: int, data: bytes, selection: Selection
) -> Callable[[Tally], list[Item]]:
    end, records, position = format.counted, [], 0
    while found := selection.pattern.search(data, position):
        if _is_in_link(data, found.start()):
            position = found.start() + 1
            continue
        start, position = data.rfind(end, 0, found.start()) + 1, data.find(end, found.end()) + 1 or len(data)
        records.append((line + data.count(end, 0, start), data[start:position]))
    others = sum(bool(each.strip()) for each in data.split(end)) - len(records)
    return partial(_read_some, format.name, file, records, others)


def _is_in_link(data: bytes, at: int) -> bool:
    """Return whether a place is in `$0` or `$9` of a field with a relation code, and so is no number of the record."""
    start, subfield = data.rfind(b"\x1e", 0, at) + 1, data.rfind(b"\x1f", 0, at)
    field = data[start : data.find(b"\x1e", at)]
    return subfield >= start and data[subfield + 1] in b"09" and (b"\x1f4" in field or b"\x1f94:" in field)


def _read_some(format: str, file: str, records: list[tuple[int, bytes]], others: int, tally: Tally) -> list[Item]:
    tally.skipped_types += Counter({NOT_SELECTED: others})
    return [item for line, data in records for item in _read_records(format, file, line, data, tally)]


def _read_triples(file: str, line: int | None, data: bytes, tally: Tally) -> Iterable[Item]:
    _note_double_encoding(file, line, data, b"\n", tally)
    return read_descriptions(data, file, line, tally, IN_CURRENT_TERMS)


def _note_double_encoding(file: str, line: int | None, data: bytes, counted: bytes, tally: Tally) -> None:
    # Looking for two fixed bytes is a hundred times as fast as the pattern.
    if ("Ã".encode() in data or "Ì".encode() in data) and (match := _DOUBLY_ENCODED.search(data)):
        line = line and line + data.count(counted, 0, match.start())
        tally.note(file, line, Message("sources.doubly-encoded-value", text=match[0].decode()))
