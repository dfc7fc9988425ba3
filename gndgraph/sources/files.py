"""This module finds the format that fits a file or stream best."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from gndgraph.errors import InputError
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.format import Syntax
from gndgraph.formats.rdf.registry import RDF_FORMATS
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.other_types import may_hold_other_types
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import Page
from gndgraph.formats.syntax.format import Head
from gndgraph.messages import Message, located
from gndgraph.runtime.passes import SURVEYING, SURVEYING_TREES, Pass
from gndgraph.sources.near_misses import near_miss, table_or_list
from gndgraph.sources.pieces import Cutting, Origin, Piece, records_piece
from gndgraph.sources.rdf_files import RdfFile

INPUT_FORMATS: dict[str, RecordFormat | Syntax] = {**RECORD_FORMATS, **RDF_FORMATS}


_RESULT = re.compile(
    rb' *\d+  \w+ +[a-z-]+\n|_:report |rule,severity,|id,iri,|\{"rule": |(<\?xml[^>]*>\s*)?<(svg|graphml)\b'
    rb"|[a-z0-9-]+  (error|warning|info)\n\n|--- .*\n\+\+\+ |(added|removed|changed|redirected|deleted)  "
)
"""Our reports and pictures start like this. Some of them would otherwise pass for records."""


def recognised(content: Input, format: str | None) -> "File":
    """Return a file that the user has named, with its format. Raises InputError if it is empty or has none."""
    if not content.head.strip():
        raise InputError(located(content.name, Message("sources.empty-file")))
    head = Head(content.head)
    if found := _format_of(head, format):
        return File(content, found)
    reason = near_miss(head) or table_or_list(head) or (Message("sources.unknown-format"))
    raise InputError(located(content.name, reason))


def recognised_in_folder(content: Input, format: str | None) -> "File | str":
    """Return a file that was found in a folder, with its format, or else the reason to pass it over."""
    if _RESULT.match(content.head):
        return Message("sources.passed-report")
    head = Head(content.head)
    if content.head.strip() and (found := _format_of(head, format)):
        return File(content, found)
    return near_miss(head) or Message("sources.passed-unknown")


def _format_of(head: Head, named: str | None) -> RecordFormat | Syntax | None:
    if named:
        return INPUT_FORMATS[named]
    fits = ((each.fit(head), each) for each in INPUT_FORMATS.values() if each.kind == head.kind)
    fit, best = max(fits, key=lambda pair: pair[0], default=(0, None))
    return best if fit and not near_miss(head) else None


@dataclass
class File(Origin):
    content: Input
    format: RecordFormat | Syntax

    @property
    def name(self) -> str:
        return self.content.name

    @property
    def extent(self) -> tuple[int, int]:
        return self.content.raw.position, self.content.raw.size or 0

    @property
    def pages(self) -> list[Page]:
        return self.content.pages

    @property
    def survey_pass(self) -> Pass | None:
        if isinstance(self.format, RecordFormat):
            return None
        return SURVEYING_TREES if self.format.kind in ("json", "xml") else SURVEYING

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        if isinstance(format := self.format, RecordFormat):
            size = min(format.piece_bytes, max(cutting.batch_records // 4, 1) * format.record_bytes)
            return (records_piece(format, self.content.name, *cut) for cut in format.cut(self.content, size))
        return self._rdf.pieces(cutting)

    def gives_names(self, cutting: Cutting) -> bool:
        if isinstance(self.format, RecordFormat):
            return may_hold_other_types(self.content, self.format.kind)
        return self._rdf.survey(cutting).may_hold_labels

    @cached_property
    def _rdf(self) -> RdfFile:
        assert isinstance(self.format, Syntax)
        return RdfFile(self.content, self.format)
