"""This module has the command `update`."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from gndgraph import UsageError
from gndgraph.api.updating import LIST_LIMIT, Harvest, HarvestOutcome
from gndgraph.cli import options, shared
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import destination, emit, example, format_for, processes, reporting, tell
from gndgraph.messages import Message, joined
from gndgraph.reports import tables
from gndgraph.reports.changes import harvest_summary, written_changes, written_rows
from gndgraph.reports.findings import KEYS, paragraph
from gndgraph.reports.overview import FAIL_LEVELS
from gndgraph.runtime.output import refuse_overwriting

_FEW_CHANGES = 30


@example("update store -o new-findings.csv")
def update(
    store: Annotated[Path, Argument(metavar="STORE", help="The store's folder.")],
    since: Annotated[str | None, Option(metavar="DATE", help="Start here, not where the last harvest ended.")] = None,
    url: Annotated[str | None, Option("--url", metavar="URL", help="Another OAI-PMH server than the DNB's.")] = None,
    set_: Annotated[str, Option("--set", metavar="NAME", help="The server's set of records.")] = "authorities",
    only_known: Annotated[bool, Option("--only-known", help="Take only the records that the store has.")] = False,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="For the new findings.")] = None,
    format: Annotated[Literal["text", "csv", "jsonl", "xlsx"] | None, options.FORMAT] = None,
    changes: Annotated[Path | None, Option(metavar="FILE", help="List all changed records here.")] = None,
    profile: options.Profile = "rda",
    select: options.Select = None,
    ignore: options.Ignore = None,
    fail_on: Annotated[options.Level, Option(help="Exit with 1 for new findings at this level or above.")] = "never",
    lang: options.Language = "en",
    list_limit: Annotated[int, Option(min=2, metavar="N", help="Where the server may cut a list.")] = LIST_LIMIT,
    timeout: options.Timeout = 60.0,
    jobs: options.Jobs = None,
    ids: Annotated[Path | None, Option(metavar="FILE", help="Report only on the persons in this file.")] = None,
) -> None:
    """Harvest what has changed in the GND into a store, and show the new findings."""
    outcomes: list[HarvestOutcome] = []

    # The harvest runs only once both outputs are open, so that a wrong name for one changes no store.
    def listed_changes() -> Iterator[bytes]:
        outcomes.append(stack.enter_context(harvest.applied(store)))
        yield from written_changes(outcomes[0].changes(), changes_as, lang)

    def report() -> Iterator[bytes]:
        if changes:
            emit(listed_changes(), changes)
        else:
            lines = [line for count, line in enumerate(listed_changes()) if count <= _FEW_CHANGES]
            if written_as == "text" and len(lines) <= _FEW_CHANGES:
                yield from lines
        yield from _findings(outcomes[0], written_as, lang)

    with reporting(lang):
        written_as, changes_as = format_for(format, output, "xlsx"), format_for(None, changes, "xlsx")
        _check_outputs(store, output, changes, ids)
        with ExitStack() as stack:
            rules = {"profile": profile, "select": select or (), "ignore": ignore or (), "lang": lang}
            harvest = Harvest(
                since, url, set_, only_known, list_limit, timeout, processes(jobs),
                partial(tell, language=lang), rules, ids, stack.enter_context(progress_bar(lang)),
            )  # fmt: skip
            emit(report(), output)
        updated = outcomes[0].updated
        counts = [(level, updated.findings[level]) for level in FAIL_LEVELS]
        found = joined((Message(f"store.count-{level}", count=count) for level, count in counts if count), ", ")
        older = updated.loaded.older and Message("cli.loaded-older", count=updated.loaded.older)
        missing = updated.missing and Message("remote.missing-count", count=len(updated.missing))
        tell(updated.summary)
        tell(joined([harvest_summary(store, updated.changes, updated.since, updated.until), older, missing]), lang)
        tell(Message("cli.new-findings", counts=found) if found else Message("cli.no-new-findings"), lang)
        if outcomes[0].failure:
            raise outcomes[0].failure
    levels = () if fail_on == "never" else FAIL_LEVELS[: FAIL_LEVELS.index(fail_on) + 1]
    has_faults = updated.summary.damaged or updated.missing or any(updated.findings[level] for level in levels)
    raise typer.Exit(shared.DONE_WITH_FAULTS if has_faults else shared.DONE)


def _check_outputs(store: Path, output: Path | None, changes: Path | None, ids: Path | None) -> None:
    for each in filter(None, (output, changes)):
        refuse_overwriting(destination(each), store, ids)
        if str(each) != "-" and each.resolve().is_relative_to(store.resolve()):
            raise UsageError(Message("cli.output-in-store", output=each))
    if output and changes and output.resolve() == changes.resolve():
        raise UsageError(Message("cli.same-outputs"))


def _findings(outcome: HarvestOutcome, format: str, language: str) -> Iterator[bytes]:
    """Return the new findings. The text format has all of them, since the next update will not show them again."""
    if format == "text":
        return (paragraph(each, language) for each in outcome.findings())
    return written_rows(tables.as_rows(outcome.findings(), KEYS), KEYS, format, language)
