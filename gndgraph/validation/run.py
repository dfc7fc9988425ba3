"""Validation from start to end."""

from collections.abc import Generator
from contextlib import closing
from functools import partial

from gndgraph.runtime import passes
from gndgraph.runtime.progress import counted, planning
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import Reading
from gndgraph.store.access import renewed
from gndgraph.store.folder import StoreFolder
from gndgraph.store.state import State
from gndgraph.validation.checker import CheckedBatch, checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import SecondPass
from gndgraph.validation.stored_findings import CHECKS, StoredFindings


def findings(reading: Reading, choice: Choice) -> Generator[Finding]:
    """Those of single records in the order of the input, then those that span records. A store has them ready."""
    store = reading.sole(StoreFolder)
    if store and not choice.own_shapes and choice.engine == "compiled" and renewed(store, reading, *CHECKS):
        with store.reading() as db:
            reading.begin_pass().add(State(db).tally)
            kept = StoredFindings(db, choice)
            yield from counted(reading.progress, passes.LISTING_FINDINGS, kept.all(), lambda: kept.counts().total())
    else:
        yield from fresh_findings(reading, choice)


def fresh_findings(reading: Reading, choice: Choice) -> Generator[Finding]:
    with (
        planning(reading.progress, *passes.SECOND_PASS),
        closing(SecondPass(choice, reading.progress)) as second_pass,
        reading.workers() as workers,
    ):
        for outcome in reading.run(partial(_check, choice), passes.CHECKING, workers=workers, needs_gnd_records=True):
            second_pass.add(outcome.remainder)
            yield from outcome.findings
        yield from second_pass.findings(workers)


def _check(choice: Choice, batch: Batch) -> CheckedBatch:
    return checker(choice).check_batch(batch.descriptions, variants=False, records=batch.records)
