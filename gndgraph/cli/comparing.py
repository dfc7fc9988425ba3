"""This module has the command `diff`."""

import re
from collections import Counter
from functools import partial
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import gndgraph
from gndgraph import Endpoint, Sources
from gndgraph.api.sources import reading_of
from gndgraph.cli import options, shared
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import destination, emit, example, format_for, processes, reporting, tell
from gndgraph.messages import Message
from gndgraph.reports.changes import change_counts, written_differences

_SOURCE = "A file, a folder, a store, -, or the URL of a SPARQL endpoint."


@example("diff january.mrc.gz store -o changes.csv")
def diff(
    old: Annotated[str, Argument(metavar="OLD", help=_SOURCE)],
    new: Annotated[str, Argument(metavar="NEW", help=_SOURCE)],
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "xlsx"] | None, options.FORMAT] = None,
    from_: Annotated[str | None, Option("--from", metavar="FORMAT", help="Of both, if not detected.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of both, if not detected.")] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="For a request to an endpoint.")] = 60.0,
    jobs: options.Jobs = None,
    lang: options.Language = "en",
) -> None:
    """Show which records and fields differ between two sources."""
    counts: Counter[str] = Counter()
    with reporting(lang), progress_bar(lang) as progress:
        written_as, notify = format_for(format, output, "xlsx"), partial(tell, language=lang)
        read = partial(
            Sources, format=from_, encoding=encoding, jobs=processes(jobs), progress=progress, on_notice=notify
        )
        both = [read(Endpoint(name, timeout) if re.match("(?i)https?://", name) else name) for name in (old, new)]
        found = gndgraph.diff(*both)
        for sources in both:
            reading_of(sources).will_write(destination(output))
        emit(written_differences(shared.counted(found, counts, lambda each: each.change), written_as, lang), output)
    notify(Message("cli.old-and-new", old=both[0].summary, new=both[1].summary))
    notify(change_counts(counts) or Message("cli.no-differences"))
    raise typer.Exit(shared.DONE_WITH_FAULTS if any(each.summary.damaged for each in both) else shared.DONE)
