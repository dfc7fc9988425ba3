"""This module has `load`, what an update of any kind needs, and the check against a store."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from pathlib import Path

from gndgraph.api.sources import Source, reading_of
from gndgraph.corrections.store_tables import CHECKS
from gndgraph.errors import UsageError
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.progress import planning
from gndgraph.sources.reading import Reading
from gndgraph.store import writer
from gndgraph.store.changes import Change, Loaded
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import is_store
from gndgraph.store.link_targets import LinkTargetTables
from gndgraph.store.writer import Writer
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.run import without_harvested_lines
from gndgraph.validation.stored_findings import StoredFindings

DERIVED_TABLES: tuple[type[DerivedTables], ...] = (*CHECKS, PersonTables, LinkTargetTables)


def load(
    store: str | os.PathLike[str],
    source: "Source | None" = None,
    *,
    prune: bool = False,
    force: bool = False,
    on_change: Callable[[Change], None] | None = None,
    findings: bool | None = None,
) -> Loaded:
    """Create or update a store, which is then a source. All of a load takes effect, or none of it.

    With `prune`, the records that the source does not have are removed. That raises UsageError, unless it is told to
    `force`, if they are more than a tenth of the store or the source is damaged or incomplete. Afterwards `on_change`
    is called for each record that was added, changed or removed, also by an earlier load that could not tell it.

    With `findings=False`, the store does without findings until a load, which needs no source, has `findings=True`.
    """
    with loading(store, source, prune=prune, force=force, is_listed=bool(on_change), findings=findings) as done:
        if on_change:
            for change in done.changes():
                on_change(change)
        return done.loaded


@contextmanager
def loading(
    store: str | os.PathLike[str],
    source: "Source | None",
    *,
    prune: bool,
    force: bool,
    is_listed: bool,
    findings: bool | None,
) -> Iterator[Writer]:
    """Load a source, and yield the store's writer. Its changes count as reported if the block ends without an error."""
    if force and not prune:
        raise UsageError(Message("store.force-without-prune"))
    reading = reading_of(store if source is None else source)
    if has_source := not (findings and not prune and list(map(str, reading.items)) == [str(store)]):
        if source is None:
            raise UsageError(Message("sources.no-source"))
        reading.will_write(store)
    elif not is_store(Path(store)):
        raise UsageError(Message("store.no-store", store=store))
    opening = writer.writing(Path(store), reading, DERIVED_TABLES, report="load" * is_listed, findings=findings)
    with planning(reading.progress, passes.READING), opening as opened:
        if has_source:
            opened.apply(reading, prune=prune, force=force)
        yield opened
        if is_listed:
            opened.delivered()


def writing(path: Path, reading: Reading, report: str = "") -> AbstractContextManager[Writer]:
    """Hold the store's lock for any number of updates. `reading` lends its workers, progress and notices."""
    return writer.writing(path, reading, DERIVED_TABLES, report=report)


def new_findings(store: Writer, choice: Choice) -> Iterator[Finding]:
    """Yield the findings that have come with the unreported changes, or else all findings of the changed records."""
    if not store.has_findings:
        return iter(())
    stored = StoredFindings(store.db, choice)
    changed = dict.fromkeys(each.iri for each in store.changes()) if store.has_lost_revisions else {}
    others = (each for each in stored.since(store.first_revision) if each.iri not in changed)
    return without_harvested_lines(chain(chain.from_iterable(map(stored.of, changed)), others))
