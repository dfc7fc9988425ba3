"""This module has the command `references`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from gndgraph import Endpoint, Sources, UsageError
from gndgraph.api import references as api
from gndgraph.api.sources import reading_of
from gndgraph.cli.options import FORMAT, Decisions, Jobs, Language, Output, Timeout
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import (
    DONE,
    DONE_WITH_FAULTS,
    destination,
    emit,
    example,
    format_for,
    processes,
    reporting,
    tell,
)
from gndgraph.messages import Message
from gndgraph.reports import references as report
from gndgraph.runtime.output import format_by_name


@example("references titles.mrc letters/ --against store --fix repaired/")
def references(
    files: Annotated[
        list[str], Argument(metavar="FILE...", help="Titles, TEI, CMIF, EAD, MODS, BEACON, tables; folders; or -.")
    ],
    against: Annotated[
        list[str] | None, Option(metavar="SOURCE", help="The GND: a store, files, or the URL of a SPARQL endpoint.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="List the references that are in order too.")] = False,
    fix: Annotated[
        Path | None, Option(metavar="OUT", help="Write a repaired copy here; for several files, into this folder.")
    ] = None,
    diff: Annotated[bool, Option("--diff", help="Show the repairs instead of the report.")] = False,
    changed_only: Annotated[bool, Option("--changed-only", help="With --fix, write only what has changed.")] = False,
    decisions: Decisions = None,
    fail_on: Annotated[
        str, Option(metavar="error|warning|info|never", help="Exit with 1 from this level on. Statuses work too.")
    ] = "warning",
    output: Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "xlsx"] | None, FORMAT] = None,
    lang: Language = "en",
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of the files, if not detected.")] = None,
    endpoint: Annotated[str | None, Option(metavar="URL", help="The same as --against URL.")] = None,
    timeout: Timeout = 60.0,
    jobs: Jobs = None,
) -> None:
    """Check and repair the GND numbers in your own titles, editions and tables."""
    with reporting(lang):
        failing = api.failing_statuses(fail_on)
        if diff:
            format_by_name(output, {"diff": ("diff",)}, None, Message("references.diff-is-text"))
        written_as = "diff" if diff else format_for(format, output, "xlsx")
        names = [*(against or ()), *filter(None, [endpoint])]
        if [*files, *names, *map(str, decisions or ())].count("-") > 1:
            raise UsageError(Message("cli.stdin-twice"))
        api.refuse_as_report(destination(output), files, fix, decisions or [])
        with progress_bar(lang) as progress:
            sources = partial(Sources, progress=progress, on_notice=partial(tell, language=lang))
            items = (Endpoint(each, timeout) if each.startswith(("http://", "https://")) else each for each in names)
            source = sources(*items, jobs=processes(jobs)) if names else None
            if source:
                reading_of(source).will_write(destination(output))
            rows = api.references(
                sources(*files, encoding=encoding), source, all=everything, fix=fix and destination(fix),
                changed_only=changed_only and not (diff and not fix), decisions=decisions, lang=lang,
            )  # fmt: skip
            chunks = report.as_diff(rows, lang) if diff else report.written(rows, rows.settled, written_as, lang)
            if str(fix) != "-" or output:  # else the repaired file has taken standard output
                emit(chunks, output)
        for line in report.summary(rows.counts, has_fixed=bool(fix)):
            tell(line, lang)
    has_faults = (
        any(rows.counts.open[each] for each in failing) or rows.counts.damaged or (source and source.summary.damaged)
    )
    raise typer.Exit(DONE_WITH_FAULTS if has_faults else DONE)
