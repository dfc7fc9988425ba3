"""A source as pieces of whole records, which a worker can read without the source."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from gndgraph.formats.encodings import doubly_encoded_umlaut
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.grouping import Spread
from gndgraph.formats.rdf.reading import read_descriptions
from gndgraph.formats.rdf.target_labels import Label
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import Page, unfinished
from gndgraph.mapping.dnb_rdf import IN_CURRENT_TERMS
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.tally import Tally

Item = Record | Description | Label | DamagedRecordError


class Piece(NamedTuple):
    file: str
    records: float
    """Roughly how many it holds."""
    read: Callable[[Tally], Iterable[Item]]
    """It must be picklable."""


class Cutting(NamedTuple):
    """What a source may use while it is cut."""

    batch_records: int
    spread: Spread
    progress: Callable[[int], None]
    """Takes the records done in a pass of the source's own."""


class Origin(ABC):
    """One opened source: a file, a store or an endpoint."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def pieces(self, cutting: Cutting) -> Iterator[Piece]: ...

    def gives_names(self, cutting: Cutting) -> bool:
        """Whether it may hold the names of what links lead to, other than persons and families."""
        return False

    @property
    def survey_pass(self) -> Pass | None:
        """RDF makes this pass of its own before it gives its first piece."""
        return None

    @property
    def extent(self) -> tuple[int, int]:
        """How many bytes the latest pass has read, and of how many; 0 of 0 if that is not known."""
        return 0, 0

    @property
    def pages(self) -> list[Page]:
        """The responses of OAI-PMH or SRU that the latest pass has found in it."""
        return []


def incomplete_lists(origins: Iterable[Origin]) -> list[Notice]:
    """After a pass: a notice for each saved page whose next page is in none of the sources."""
    pages = [(origin.name, page) for origin in origins for page in origin.pages]
    return [Notice(message, file) for file, message in unfinished(pages)]


def has_empty_answer(origins: Iterable[Origin]) -> bool:
    """After a pass without records: whether that is what a server has said."""
    return any(page.is_empty for origin in origins for page in origin.pages)


def records_piece(format: RecordFormat, file: str, line: int, data: bytes) -> Piece:
    return Piece(file, len(data) / format.record_bytes, partial(_read_records, format.name, file, line, data))


def triples_piece(file: str, line: int | None, data: bytes) -> Piece:
    return Piece(file, len(data) / 7000, partial(_read_triples, file, line, data))


def _read_records(format: str, file: str, line: int, data: bytes, tally: Tally) -> Iterable[Item]:
    _note_double_encoding(file, line, data, RECORD_FORMATS[format].counted, tally)
    return RECORD_FORMATS[format].read(data, file, line)


def _read_triples(file: str, line: int | None, data: bytes, tally: Tally) -> Iterable[Item]:
    _note_double_encoding(file, line, data, b"\n", tally)
    return read_descriptions(data, file, line, tally, IN_CURRENT_TERMS)


def _note_double_encoding(file: str, line: int | None, data: bytes, counted: bytes, tally: Tally) -> None:
    if match := doubly_encoded_umlaut(data):
        line = line and line + data.count(counted, 0, match.start())
        tally.note(file, line, Message("sources.doubly-encoded-value", text=match[0].decode()))
