"""This module checks drafts against the records of a store."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from functools import partial

from gndgraph.identifiers import iri_of
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import BATCH_RECORDS, Reading
from gndgraph.store import linking
from gndgraph.store.index import Index
from gndgraph.store.linking import Mapped, Overlay
from gndgraph.validation.checker import Corrector, checker
from gndgraph.validation.explainer import CheckedRecord
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import Neighbourhood, link_keys_of
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import findings_among
from gndgraph.views.access_points import authorized

FurtherCheck = Callable[[Index, list[CheckedRecord], Choice], Iterable[Finding]]
"""A further check compares drafts with an index in a way that no shape can."""
_ABOUT_TWO_LIVES = ("kinship-consistent", "kinship-dates", "contemporaries", "role-gender", "identity-dates")


def findings_against(
    reading: Reading,
    index: Index,
    choice: Choice,
    further_check: FurtherCheck | None = None,
    corrector: Corrector | None = None,
) -> Generator[Finding]:
    """Yield the findings that the drafts would have in the store. The drafts are held in memory, not stored."""
    with reading.workers() as workers:
        batches = list(linking.batches(reading, _as_mapped, workers))
        overlay = Overlay(index.db, batches)
        mapped = [overlay.linked(*pair) for each in batches for pair in zip(each.result, each.linkings, strict=True)]
        drafts: list[CheckedRecord] = []
        starts = range(0, len(mapped), BATCH_RECORDS)
        for _, (found, checked) in workers.map(
            (at, partial(_check, choice, corrector, at, mapped[at : at + BATCH_RECORDS])) for at in starts
        ):
            drafts += checked
            yield from found

        records = [*overlay.relinked(), *((each.description, each.heading) for each in drafts)]
        link_keys = {-number: link_keys_of(each) for number, (each, _) in enumerate(records, 1)}
        replaced = {each.iri for each, _ in records}
        seen = index.descriptions(sorted(Neighbourhood(index.db, link_keys).around(link_keys)))
        records[:0] = [(each, heading) for each, heading in seen if each.iri not in replaced]
        not_drafts = {each.iri for each, _ in records} - {each.description.iri for each in drafts}
        spanning = list(findings_among(records, choice, workers, reading.progress, corrector))
        yield from (finding for finding in spanning if finding.iri not in not_drafts)
        yield from _caused_in_the_store(spanning, not_drafts, {each.description.iri for each in drafts})
    if further_check:
        yield from further_check(index, drafts, choice)


def _caused_in_the_store(spanning: list[Finding], stored: set[str], drafts: set[str]) -> Iterator[Finding]:
    """Yield the findings of stored records whose link a draft contradicts, unless the draft is told so itself.

    A mother's record may link her son, while his has no link back. A new version of his record may move his birth.
    """
    told = {(each.rule, each.iri, each.value) for each in spanning}
    for each in spanning:
        other = iri_of(each.value or "")
        is_caused = each.rule in _ABOUT_TWO_LIVES and each.iri in stored and other in drafts
        if is_caused and (each.rule, other, each.id) not in told:
            origin = each._origin._replace(corrections=())
            yield replace(each, file=None, line=None, fix=None, proposal=None, _origin=origin)


def _as_mapped(batch: Batch) -> list[Mapped]:
    return list(zip(batch.descriptions, batch.records, strict=True))


def _check(
    choice: Choice, corrector: Corrector | None, start: int, mapped: list[Mapped]
) -> tuple[list[Finding], list[CheckedRecord]]:
    descriptions = [each for each, _ in mapped]
    found, names = checker(choice).check_records(descriptions)
    if corrector:
        found = corrector.for_records(choice, found, descriptions, [record for _, record in mapped])
    named = enumerate(zip(descriptions, map(authorized, names), strict=True), start)
    return [finding for _, finding in found], [CheckedRecord(position, *pair) for position, pair in named]
