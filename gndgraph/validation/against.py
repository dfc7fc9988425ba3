"""Checks drafts with a store behind them."""

from collections.abc import Callable, Generator, Iterable
from functools import partial

from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import BATCH_RECORDS, Reading
from gndgraph.store import linking
from gndgraph.store.index import Index
from gndgraph.store.linking import Mapped, Overlay
from gndgraph.validation.checker import checker
from gndgraph.validation.explainer import Checked
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import Reach, tied
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import findings_among
from gndgraph.views.access_points import authorized

More = Callable[[Index, list[Checked], Choice], Iterable[Finding]]
"""A check of drafts against an index that no shape can make."""


def findings_against(reading: Reading, index: Index, choice: Choice, more: More | None = None) -> Generator[Finding]:
    """Those that the drafts would have in the store. They are held in memory, and nothing is written."""
    with reading.workers() as workers:
        batches = list(linking.batches(reading, _as_mapped, workers))
        overlay = Overlay(index.db, batches)
        mapped = [overlay.linked(*pair) for each in batches for pair in zip(each.result, each.linkings, strict=True)]
        drafts: list[Checked] = []
        starts = range(0, len(mapped), BATCH_RECORDS)
        for _, (found, checked) in workers.map(
            (at, partial(_check, choice, at, mapped[at : at + BATCH_RECORDS])) for at in starts
        ):
            drafts += checked
            yield from found

        records = [*overlay.relinked(), *((each.description, each.heading) for each in drafts)]
        ties = {-number: tied(each) for number, (each, _) in enumerate(records, 1)}
        replaced = {each.iri for each, _ in records}
        seen = index.descriptions(sorted(Reach(index.db, ties).around(ties)))
        records[:0] = [(each, heading) for each, heading in seen if each.iri not in replaced]
        theirs = {each.iri for each, _ in records} - {each.description.iri for each in drafts}
        yield from (
            each for each in findings_among(records, choice, workers, reading.progress) if each.iri not in theirs
        )
    if more:
        yield from more(index, drafts, choice)


def _as_mapped(batch: Batch) -> list[Mapped]:
    return list(zip(batch.descriptions, batch.records, strict=True))


def _check(choice: Choice, start: int, mapped: list[Mapped]) -> tuple[list[Finding], list[Checked]]:
    descriptions = [each for each, _ in mapped]
    found, names = checker(choice).check_records(descriptions, variants=False, records=[each for _, each in mapped])
    named = enumerate(zip(descriptions, map(authorized, names), strict=True), start)
    return [finding for _, finding in found], [Checked(position, *pair) for position, pair in named]
