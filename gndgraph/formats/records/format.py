"""What a format of catalogue records says about itself."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.formats.syntax.cutting import Cuts, cut_at
from gndgraph.formats.syntax.format import Content, Format

Results = Iterator[Record | DamagedRecordError]


@dataclass(frozen=True, kw_only=True)
class RecordFormat(Format):
    cut: Callable[[Content, int], Cuts]
    read: Callable[[bytes, str, int], Results]
    """Takes a piece, its file and its first line. A damaged record is given as its error."""
    write: Callable[[Record, bool], bytes] | None = None
    """Takes a record, and whether it is a family's."""
    record_bytes: int
    """The size of a typical record, which sets the size of a batch."""
    piece_bytes: int = 1 << 20
    counted: bytes = b"\n"
    """What a position in the file counts."""


def cut_at_terminator(source: Content, size: int) -> Cuts:
    return cut_at(lambda data: data.rfind(b"\x1d") + 1, source, size, counting=b"\x1d")
