"""load."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gndgraph import Loaded, Sources, UsageError
from gndgraph.api import Change, loading
from gndgraph.cli.shared import Output, RowFormat, emit, format_for, reads_sources, tell
from gndgraph.reports import tables

_KEYS = tables.keys_of(Change)


@reads_sources
def load(
    sources: Sources,
    store: Annotated[Path, Argument(metavar="STORE", help="The store's folder.")],
    prune: Annotated[bool, Option("--prune", help="Remove the records that the sources do not have.")] = False,
    force: Annotated[bool, Option("--force", help="Prune even a large share of the store.")] = False,
    lists: Annotated[bool, Option("--list", help="List what was added, changed and removed.")] = False,
    output: Output = None,
    format: RowFormat = None,
) -> None:
    """Create or update a store, for fast searches, queries and findings."""
    written_as = format_for(format, output)
    if output and output.resolve() == store.resolve():
        raise UsageError("-o names the list of changes, so it cannot be the store")

    def listed() -> Iterator[bytes]:
        """The load runs only once the output is open, so that a wrong name for that changes no store."""
        with loading(store, sources, prune=prune, force=force) as done:
            tell(summary_of(store, done.loaded))
            changes = done.changes()
            if written_as != "text":
                rows = tables.as_rows(changes, _KEYS)
                yield from tables.as_csv(rows, _KEYS) if written_as == "csv" else tables.as_jsonl(rows)
            elif lists or output or format:
                yield from tables.as_columns((each.change, each.id or each.iri, each.heading) for each in changes)

    emit(listed(), output)


def summary_of(store: Path, done: Loaded) -> str:
    further = {
        "older than the store's": done.older,
        "removed": done.removed,
        "with links resolved anew": done.relinked,
        "passed over as not in the store": done.unknown,
    }
    rest = "".join(f", {count} {words}" for words, count in further.items() if count)
    return f"{store}: {done.added} records added, {done.replaced} replaced, {done.unchanged} unchanged{rest}"
