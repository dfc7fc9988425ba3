"""This module groups pieces into batches. Only the pieces decide, so each pass and machine has the same batches."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from gndgraph.formats.rdf.grouping import Spread
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Progress, during, for_bar
from gndgraph.sources.batch import Pieces
from gndgraph.sources.pieces import Cutting, Origin, Piece

_NEARLY = 0.9
_HELD_BACK = 2
"""So many batches at the end are halved, lest one worker finish long after the others."""


class Batcher:
    """A batcher cuts the opened sources into batches for each pass, and knows how much of them has been read."""

    def __init__(self, origins: list[Origin]) -> None:
        self._origins = origins
        self._sizes = [origin.extent[1] for origin in origins]
        """The size of a stream is 0 until it has been read once."""
        self._surveyed: set[int] = set()

    def batches(self, size: int, spread: Spread, progress: Progress) -> Iterator[tuple[Pieces, float | None]]:
        """Yield batches of about `size` records, each with the share of the input that has been read."""
        return in_batches(self._all_pieces(Cutting(size, spread, lambda _: None), progress), size)

    def _all_pieces(self, cutting: Cutting, progress: Progress) -> Iterator[tuple[Piece, float | None]]:
        sizes, before = self._sizes, 0
        total = sum(sizes) * all(sizes)
        for at, origin in enumerate(self._origins):
            survey = None if at in self._surveyed else origin.survey_pass
            pieces = self._pieces_after_survey(at, survey, cutting, progress) if survey else origin.pieces(cutting)
            total = total or (sizes[at] and sum(sizes) * all(sizes))  # a survey may have found the size of a stream
            yield from ((piece, min((before + origin.extent[0]) / total, 1) if total else None) for piece in pieces)
            sizes[at] = sizes[at] or origin.extent[0]
            before += sizes[at]

    def _pieces_after_survey(self, at: int, survey: Pass, cutting: Cutting, progress: Progress) -> Iterator[Piece]:
        """Return the pieces of a source, and show the progress of the survey that comes before its first piece."""
        origin, sizes, furthest = self._origins[at], self._sizes, 0
        self._surveyed.add(at)

        def surveyed(records: int) -> None:
            nonlocal furthest
            furthest, size = origin.extent
            report(records, furthest / size if size else None)

        share = sizes[at] / sum(sizes) if sizes[at] else 1 / len(sizes)
        # With several sources, this would interrupt a caller's count of the pass over all of them.
        with during(progress if len(sizes) == 1 else for_bar(progress), survey.times(share)) as report:
            pieces = origin.pieces(cutting._replace(progress=surveyed))
            first = list(islice(pieces, 1))
        sizes[at] = sizes[at] or max(furthest, origin.extent[0])
        return chain(first, pieces)


def in_batches(pieces: Iterable[tuple[Piece, float | None]], size: int) -> Iterator[tuple[Pieces, float | None]]:
    """Yield batches of about `size` records. Each piece and batch has the share of the input read up to its end."""
    waiting: deque[tuple[int, Piece, float | None]] = deque()

    def taken(records: float) -> tuple[Pieces, float | None]:
        batch: Pieces = {}
        while waiting and records > 0:
            number, piece, share = waiting.popleft()
            batch[number] = piece
            records -= piece.records
        return batch, share

    held, is_long = 0.0, False
    for number, (piece, share) in enumerate(pieces, 1):
        waiting.append((number, piece, share))
        held += piece.records
        is_long = is_long or held > size
        if held >= size * _HELD_BACK:
            batch = taken(size * _NEARLY)
            held -= sum(each.records for each in batch[0].values())
            yield batch
    while waiting:
        last, share = taken(size * _NEARLY / 2 if is_long else float("inf"))
        yield last, share if waiting else 1.0
