"""This module has the command `fetch`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import gndgraph
from gndgraph.cli import options
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import DONE, DONE_WITH_FAULTS, destination, example, reporting, tell, typed
from gndgraph.messages import Message, joined


@example("fetch 118540238 118607626 -o records.xml")
def fetch(
    numbers: Annotated[list[str] | None, Argument(metavar="[NUMBER]...", help="GND numbers, in any spelling.")] = None,
    output: options.Output = None,
    ids: Annotated[
        Path | None, Option(metavar="FILE", help="A list, table, titles or edition with GND numbers.")
    ] = None,
    search: Annotated[str | None, Option(metavar="TEXT", help="The persons and families with all these words.")] = None,
    service: Annotated[Literal["dnb", "lobid"], Option(help="The DNB gives MARCXML, and lobid JSON Lines.")] = "dnb",
    url: Annotated[str | None, Option("--url", metavar="URL", help="Another address for that service.")] = None,
    to: Annotated[str | None, Option(metavar="FORMAT", help="Convert; by default as the extension of -o says.")] = None,
    index: Annotated[str | None, Option(metavar="NAME", help="The DNB's index for --search, such as PER.")] = None,
    timeout: options.Timeout = 60.0,
    pause: Annotated[float, Option(min=0, max=3600, metavar="SECONDS", help="Between two requests.")] = 0.2,
    lang: options.Language = "en",
) -> None:
    """Get records from the DNB or lobid. Exits with 1 if a number was not found."""
    with reporting(lang), progress_bar(lang) as progress:
        got = gndgraph.fetch(
            map(typed, numbers or ()), destination(output), ids=ids, search=search and typed(search), service=service,
            url=url, to=to, index=index, timeout=timeout, pause=pause,
            progress=progress, on_notice=partial(tell, language=lang),
        )  # fmt: skip
    counts = [
        Message("cli.fetched", count=got.records),
        got.missing and Message("cli.not-found", count=len(got.missing)),
    ]
    tell(joined([joined(counts, ", "), got.faults and Message("cli.server-faults")]), lang)
    raise typer.Exit(DONE_WITH_FAULTS if got.missing or got.faults else DONE)
