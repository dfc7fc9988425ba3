"""A file or stream in the format that fits it best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from gndgraph.formats.rdf.format import Syntax
from gndgraph.formats.rdf.registry import RDF_FORMATS
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.other_types import may_hold_other_types
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import Page
from gndgraph.formats.syntax.format import Head
from gndgraph.sources.inputs import Input
from gndgraph.sources.near_misses import near_miss, table_or_list
from gndgraph.sources.pieces import Cutting, Origin, Piece, records_piece
from gndgraph.sources.rdf_files import RdfFile

INPUT_FORMATS: dict[str, RecordFormat | Syntax] = {**RECORD_FORMATS, **RDF_FORMATS}


def best_format(start: bytes) -> RecordFormat | Syntax | None:
    head = Head(start)
    fits = ((each.fit(head), each) for each in INPUT_FORMATS.values() if each.kind == head.kind)
    fit, best = max(fits, key=lambda pair: pair[0], default=(0, None))
    return best if fit and not near_miss(head) else None


def why_unread(start: bytes) -> str:
    """What to tell the user about a file that no format fits."""
    head = Head(start)
    return (
        near_miss(head)
        or table_or_list(head)
        or (
            "this is no GND data in a format that gndgraph knows (PICA3, PICA+, MARC 21, Aleph, RDF); "
            "if it is, name the format with --from"
        )
    )


@dataclass
class File(Origin):
    content: Input
    format: RecordFormat | Syntax

    @property
    def name(self) -> str:
        return self.content.name

    @property
    def extent(self) -> tuple[int, int]:
        return self.content.position, self.content.size or 0

    @property
    def pages(self) -> list[Page]:
        return self.content.pages

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        if isinstance(format := self.format, RecordFormat):
            size = min(format.piece_bytes, max(cutting.batch_records // 4, 1) * format.record_bytes)
            return (records_piece(format, self.name, *cut) for cut in format.cut(self.content, size))
        return self._rdf.pieces(cutting)

    def gives_names(self, cutting: Cutting) -> bool:
        if isinstance(self.format, RecordFormat):
            return may_hold_other_types(self.content, self.format.kind)
        return self._rdf.survey(cutting).may_hold_labels

    @cached_property
    def _rdf(self) -> RdfFile:
        assert isinstance(self.format, Syntax)
        return RdfFile(self.content, self.format)
