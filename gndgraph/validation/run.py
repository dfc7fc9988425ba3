"""Validation from start to end."""

from collections.abc import Generator
from contextlib import closing
from functools import partial

from gndgraph.sources.batches import Batch
from gndgraph.sources.opening import Sources, report_progress, workers_for
from gndgraph.sources.reading import run
from gndgraph.validation.checker import Outcome, checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import SecondPass


def findings(sources: Sources, choice: Choice) -> Generator[Finding]:
    """Those of single records in the order of the input, then those that span records."""
    with closing(SecondPass(choice, partial(report_progress, sources))) as second_pass, workers_for(sources) as workers:
        for outcome in run(sources, partial(_check, choice), workers=workers, needs_gnd_records=True):
            second_pass.add(outcome.remainder)
            yield from outcome.findings
        yield from second_pass.findings(workers)


def _check(choice: Choice, batch: Batch) -> Outcome:
    return checker(choice).check_batch(batch.descriptions, variants=False)
