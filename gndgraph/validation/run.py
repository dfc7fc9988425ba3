"""This module runs a validation from start to end."""

from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

from gndgraph.runtime import passes
from gndgraph.runtime.progress import counted, planning
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import Reading
from gndgraph.store.access import renewed
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.state import State
from gndgraph.validation.checker import CheckedBatch, Corrector, checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import kinds_of
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import SecondPass
from gndgraph.validation.stored_findings import StoredFindings


def findings(
    reading: Reading,
    choice: Choice,
    corrector: Corrector | None = None,
    tables: tuple[type[DerivedTables], ...] = (),
    iris: Collection[str] | None = None,
) -> Generator[Finding]:
    """Yield the findings of single records in the order of the input, then those of the rules that span records.

    If the source is a store that has the `tables` of findings, or can be given them, nothing is checked again. With
    `iris`, only these records get findings. The others are checked too, since a link back may stand in one of them.
    """
    store = reading.sole(StoreFolder) if tables else None
    if store and not choice.own_shapes and choice.engine == "compiled" and renewed(store, reading, *tables):
        with store.reading() as db:
            reading.begin_pass().add(State(db).tally)
            stored = StoredFindings(db, choice)
            if iris is None:
                yield from counted(
                    reading.progress, passes.LISTING_FINDINGS, stored.all(), lambda: stored.counts().total()
                )
            else:
                yield from stored.of(*iris)
    else:
        yield from (each for each in fresh_findings(reading, choice, corrector) if iris is None or each.iri in iris)


def fresh_findings(reading: Reading, choice: Choice, corrector: Corrector | None = None) -> Generator[Finding]:
    with (
        planning(reading.progress, *passes.SECOND_PASS),
        closing(SecondPass(choice, reading.progress, corrector)) as second_pass,
        reading.workers() as workers,
    ):
        check = partial(_check, choice, corrector)
        for checked in reading.run(check, passes.CHECKING, workers=workers, needs_gnd_records=True):
            second_pass.add(checked.link_extract)
            yield from checked.findings
        yield from second_pass.findings(workers)


def _check(choice: Choice, corrector: Corrector | None, batch: Batch) -> CheckedBatch:
    result = checker(choice).check_batch(batch.descriptions, variants=False, records=batch.records, corrector=corrector)
    if result.link_extract and batch.other_entities:
        result.link_extract.kinds = kinds_of(batch.other_entities)
    return result


def without_harvested_lines(found: Iterator[Finding]) -> Iterator[Finding]:
    """Yield the findings without the lines of harvested records, which refer to a temporary file that is gone."""
    for finding in found:
        is_harvested = finding.line and (finding.file or "").lower().startswith(("http://", "https://"))
        yield replace(finding, line=None) if is_harvested else finding
