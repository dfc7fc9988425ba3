"""Which pieces make a batch. That depends on the pieces alone, so every pass and every machine has the same batches."""

from collections import deque
from collections.abc import Iterable, Iterator

from gndgraph.sources.batch import Pieces
from gndgraph.sources.pieces import Piece

_NEARLY = 0.9
_HELD_BACK = 2
"""So many batches at the end are halved, lest one worker finish long after the others."""


def in_batches(pieces: Iterable[tuple[Piece, float | None]], size: int) -> Iterator[tuple[Pieces, float | None]]:
    """Each piece and each batch comes with the share of the input that has been read up to its end."""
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
