"""This module has the command `load`."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from gndgraph import Sources, UsageError
from gndgraph.api.storing import loading
from gndgraph.cli import options
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import emit, example, format_for, processes, reads_sources, tell
from gndgraph.messages import Message
from gndgraph.reports.changes import load_summary, written_changes


@example("load store persons.mrc.xml.gz")
@reads_sources
def load(
    sources: Sources | None,
    store: Annotated[Path, Argument(metavar="STORE", help="The store's folder.")],
    prune: Annotated[bool, Option("--prune", help="Remove the records that the sources do not have.")] = False,
    force: Annotated[bool, Option("--force", help="Prune even a large share of the store.")] = False,
    lists: Annotated[bool, Option("--list", help="List what was added, changed and removed.")] = False,
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "xlsx"] | None, options.FORMAT] = None,
    findings: Annotated[bool | None, Option(help="Keep findings in the store; by default as it is, or yes.")] = None,
    lang: options.Language = "en",
    jobs: options.Jobs = None,
) -> None:
    """Create or update a store, for fast searches, queries and findings."""
    written_as, is_listed = format_for(format, output, "xlsx"), bool(lists or output or format)
    if output and output.resolve() == store.resolve():
        raise UsageError(Message("cli.output-is-store"))

    def listed() -> Iterator[bytes]:
        """Run the load only once the output is open, so that a wrong output name changes no store."""
        done = stack.enter_context(
            loading(store, sources, prune=prune, force=force, is_listed=is_listed, findings=findings)
        )
        tell(load_summary(store, done.loaded), lang)
        if is_listed:
            yield from written_changes(done.changes(), written_as, lang)

    with ExitStack() as stack:  # the list counts as delivered only when its file is in place
        if not sources and findings:
            progress, notify = stack.enter_context(progress_bar(lang)), partial(tell, language=lang)
            sources = Sources(store, jobs=processes(jobs), progress=progress, on_notice=notify)
        emit(listed(), output)
