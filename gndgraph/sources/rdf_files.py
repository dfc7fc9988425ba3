"""A file of RDF as pieces of whole records."""

from collections.abc import Iterator
from dataclasses import dataclass

from gndgraph.identifiers import iri_of
from gndgraph.mapping.record import describe
from gndgraph.rdf.format import Syntax
from gndgraph.rdf.grouping import Survey, pieces_of, survey_of
from gndgraph.records.formats.xml import stub_of
from gndgraph.sources.inputs import Input
from gndgraph.sources.pieces import Cutting, Piece, triples_piece


@dataclass
class RdfFile:
    content: Input
    syntax: Syntax
    _survey: Survey | None = None

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        name, size = self.content.name, _piece_size(cutting)
        for line, data in pieces_of(self._blocks(size), size, name, self.survey(cutting)):
            yield triples_piece(name, line if self.syntax.keeps_lines else None, data)

    def survey(self, cutting: Cutting) -> Survey:
        """It takes a pass, but only the first time."""
        size = _piece_size(cutting)
        self._survey = self._survey or survey_of(self._blocks(size), size, cutting.spread, cutting.progress)
        return self._survey

    def _blocks(self, size: int) -> Iterator[bytes]:
        for block in self.syntax.read(self.content, size):
            if isinstance(block, bytes):
                yield block
            elif block.number:
                yield describe(stub_of(block, self.content.name), iri_of(block.number), {}).triples.encode()


def _piece_size(cutting: Cutting) -> int:
    return min(1 << 20, cutting.batch_records * 1000)
