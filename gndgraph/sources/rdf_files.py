"""This module cuts a file of RDF into pieces of whole records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gndgraph.errors import InputError
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.boundaries import DumpLayout, Lines, cut
from gndgraph.formats.rdf.format import Syntax
from gndgraph.formats.rdf.grouping import Survey, regrouped, survey_of
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.xml import stub_of
from gndgraph.identifiers import iri_of
from gndgraph.mapping.record import describe
from gndgraph.messages import Message, located
from gndgraph.runtime.tally import Tally
from gndgraph.sources.pieces import Cutting, Item, Piece, triples_piece

_RECORD_BYTES = 7000
"""A typical record is this long as N-Triples."""


class _Plan(NamedTuple):
    layout: DumpLayout | None = None
    """The layout tells how to cut the file's own text. It is None if the text must be parsed from its start."""
    survey: Survey | None = None
    """The survey is None if the statements have to be sorted."""


@dataclass
class RdfFile:
    """An RDF file is read in the quickest way that works: cut as text, parsed and cut, or parsed and sorted."""

    content: Input
    syntax: Syntax
    _plan: _Plan | None = None
    _skipped: list[Record] = field(default_factory=list)
    """The latest pass found these deletions, which concern no person."""

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        name, size = self.content.name, _piece_size(cutting)
        layout, survey = self._planned(cutting)
        if not survey:
            yield from (triples_piece(name, None, data) for data in regrouped(self._blocks(size), size, name))
        elif layout:
            texts = _slices(self._text(layout, size), survey.lengths, name)
            for number, (data, triple_bytes) in enumerate(zip(texts, survey.sizes, strict=True), 1):
                read = partial(_read_text, name, layout, data, number == len(survey.sizes))
                yield Piece(name, triple_bytes / _RECORD_BYTES, read)
        else:
            line = 1
            for data, is_last in cut(self._blocks(size), Lines(), size):
                yield triples_piece(name, line if self.syntax.keeps_lines else None, data + b"\n" * is_last)
                line += data.count(b"\n")
        if self._skipped:
            yield Piece(name, len(self._skipped), partial(_as_they_are, self._skipped))

    def survey(self, cutting: Cutting) -> Survey:
        """Return the survey of the file. It is empty for a file that has to be sorted."""
        return self._planned(cutting).survey or Survey([], [], may_hold_labels=True)

    def _planned(self, cutting: Cutting) -> _Plan:
        """Return how the file is to be cut. The first call reads the whole file, and later calls reuse the result."""
        size = _piece_size(cutting)

        def surveyed(chunks: Iterator[bytes], layout: DumpLayout) -> Survey | None:
            return survey_of(cut(chunks, layout, size), layout, cutting.spread, cutting.progress)

        if not self._plan:
            layout = self.syntax.layout(self.content.head)
            survey = surveyed(self._text(layout, size), layout) if layout else None
            self._plan = _Plan(layout, survey) if survey else _Plan(None, surveyed(self._blocks(size), Lines()))
        return self._plan

    def _text(self, layout: DumpLayout, size: int) -> Iterator[bytes]:
        """Yield the text of the file from its first statement on."""
        skip = len(layout.opening)
        for chunk in self.content.chunks(size):
            yield chunk[skip:]
            skip = max(skip - len(chunk), 0)

    def _blocks(self, size: int) -> Iterator[bytes]:
        self._skipped = []
        for block in self.syntax.read(self.content, size):
            if isinstance(block, bytes):
                yield block
            elif block.number:
                yield describe(stub_of(block, self.content.name), iri_of(block.number), {}).triples.encode()
            else:
                self._skipped.append(stub_of(block, self.content.name))


def _as_they_are(records: list[Record], _tally: Tally) -> list[Record]:
    return records


def _slices(chunks: Iterator[bytes], lengths: list[int], file: str) -> Iterator[bytes]:
    pending = b""
    for length in lengths:
        while len(pending) < length:
            if (chunk := next(chunks, None)) is None:
                raise _changed(file)
            pending += chunk
        yield pending[:length]
        pending = pending[length:]
    if pending or any(chunks):
        raise _changed(file)


def _read_text(file: str, layout: DumpLayout, data: bytes, is_last: bool, tally: Tally) -> Iterable[Item]:
    try:
        return triples_piece(file, None, layout.triples(data, is_last=is_last)).read(tally)
    except SyntaxError:
        raise _changed(file) from None


def _changed(file: str) -> InputError:
    return InputError(located(file, Message("sources.file-changed")))


def _piece_size(cutting: Cutting) -> int:
    return min(1 << 20, cutting.batch_records * 1000)
