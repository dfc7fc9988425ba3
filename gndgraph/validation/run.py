"""Validation from start to end."""

from collections.abc import Generator
from contextlib import closing
from functools import partial

from gndgraph.batches.batch import Batch
from gndgraph.batches.reading import Reading
from gndgraph.validation.checker import Outcome, checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import SecondPass


def findings(reading: Reading, choice: Choice) -> Generator[Finding]:
    """Those of single records in the order of the input, then those that span records."""
    with closing(SecondPass(choice, reading.progress)) as second_pass, reading.workers() as workers:
        for outcome in reading.run(partial(_check, choice), workers=workers, needs_gnd_records=True):
            second_pass.add(outcome.remainder)
            yield from outcome.findings
        yield from second_pass.findings(workers)


def _check(choice: Choice, batch: Batch) -> Outcome:
    return checker(choice).check_batch(batch.descriptions, variants=False)
