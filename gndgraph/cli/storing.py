"""This module has the command `load`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gndgraph import Sources, UsageError
from gndgraph.api.storing import loading
from gndgraph.cli import options
from gndgraph.cli.shared import emit, example, format_for, reads_sources, tell
from gndgraph.messages import Message
from gndgraph.reports.changes import load_summary, written_changes


@example("load store persons.mrc.xml.gz")
@reads_sources
def load(
    sources: Sources,
    store: Annotated[Path, Argument(metavar="STORE", help="The store's folder.")],
    prune: Annotated[bool, Option("--prune", help="Remove the records that the sources do not have.")] = False,
    force: Annotated[bool, Option("--force", help="Prune even a large share of the store.")] = False,
    lists: Annotated[bool, Option("--list", help="List what was added, changed and removed.")] = False,
    output: options.Output = None,
    format: options.RowFormat = None,
) -> None:
    """Create or update a store, for fast searches, queries and findings."""
    written_as = format_for(format, output)
    if output and output.resolve() == store.resolve():
        raise UsageError(Message("cli.output-is-store"))

    def listed() -> Iterator[bytes]:
        """Run the load only once the output is open, so that a wrong output name changes no store."""
        with loading(store, sources, prune=prune, force=force) as done:
            tell(load_summary(store, done.loaded))
            if lists or output or format:
                yield from written_changes(done.changes(), written_as)

    emit(listed(), output)
