"""A format of catalogue records says how it is recognised, cut, read, written and patched."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gndgraph.formats.records.model import DamagedRecordError, Record
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.syntax.cutting import Cuts, cut_at
from gndgraph.formats.syntax.format import Content, Format

Results = Iterator[Record | DamagedRecordError]


@dataclass(frozen=True, kw_only=True)
class RecordFormat(Format):
    cut: Callable[[Content, int], Cuts]
    read: Callable[[bytes, str, int], Results]
    """Read a piece, given its file and first line. A damaged record is yielded as its error."""
    write: Callable[[Record, bool], bytes] | None = None
    """Write a record, given whether it is a family's."""
    record_bytes: int
    """The size of a typical record sets the size of a batch."""
    piece_bytes: int = 1 << 20
    counted: bytes = b"\n"
    """A position in the file is a count of these bytes."""
    layouts: tuple[TextLayout, ...]
    """A record is patched by the first of these layouts that finds a field in it."""
    record_end: str = ""
    """This text ends a record, and so allows two files to be joined. It is empty if each file is a document."""
    find_records: Callable[[str], Iterator[tuple[int, int]]] | None = None
    """Yield the start and end of each whole record in a text. Without it, records are found by their positions."""
    standalone: Callable[[str], str] = str
    """Return the text of one record in a form that `read` understands without the rest of the file."""

    def gap_after(self, text: str) -> str:
        """Return what must follow the end of one file, so that its last record does not run into the next file."""
        content = text.rstrip("\r\n")
        if "\n" not in self.record_end:
            return "" if content.endswith(self.record_end) else self.record_end
        missing = len(self.record_end) - text.count("\n", len(content))
        return ("\r\n" if "\r\n" in text else "\n") * missing


def cut_at_terminator(source: Content, size: int) -> Cuts:
    return cut_at(lambda data: data.rfind(b"\x1d") + 1, source, size, counting=b"\x1d")
