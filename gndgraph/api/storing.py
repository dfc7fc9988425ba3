"""This module has `load`, what an update of any kind needs, and the check against a store."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path

from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.corrections.offers import OFFERS
from gndgraph.corrections.store_tables import CHECKS
from gndgraph.errors import UsageError
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.output import Place
from gndgraph.runtime.progress import during, planning
from gndgraph.sources.reading import Reading
from gndgraph.store import writer
from gndgraph.store.access import store_of
from gndgraph.store.changes import Change, Loaded
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import is_store
from gndgraph.store.index import Index
from gndgraph.store.writer import Writer
from gndgraph.validation.against import findings_against
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import LinkTables
from gndgraph.validation.possible_duplicates import RULE, possible_duplicates
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.run import findings
from gndgraph.validation.stored_findings import StoredFindings

DERIVED_TABLES: tuple[type[DerivedTables], ...] = (*CHECKS, PersonTables)


def load(
    store: str | os.PathLike[str],
    source: Source,
    *,
    prune: bool = False,
    force: bool = False,
    on_change: Callable[[Change], None] | None = None,
) -> Loaded:
    """Create or update a store, which is then a source. All of a load takes effect, or none of it.

    With `prune`, the records that the source does not have are removed. That raises UsageError, unless it is told to
    `force`, if they are more than a tenth of the store or the source is damaged or incomplete. Afterwards `on_change`
    is called for each record that was added, changed or removed.
    """
    with loading(store, source, prune=prune, force=force) as done:
        if on_change:
            for change in done.changes():
                on_change(change)
        return done.loaded


@contextmanager
def loading(store: str | os.PathLike[str], source: Source, *, prune: bool, force: bool) -> Iterator[Writer]:
    """Load a source, and yield the store's writer, which can still list the changes."""
    if force and not prune:
        raise UsageError(Message("store.force-without-prune"))
    (reading := reading_of(source)).will_write(store)
    with planning(reading.progress, passes.READING), writing(Path(store), reading) as opened:
        opened.apply(reading, prune=prune, force=force)
        yield opened


def writing(path: Path, reading: Reading, *, must_exist: bool = False) -> AbstractContextManager[Writer]:
    """Hold the store's lock for any number of updates. `reading` lends its workers, progress and notices."""
    if must_exist and not is_store(path):
        raise UsageError(Message("store.no-store", store=path))
    return writer.writing(path, reading, DERIVED_TABLES)


def new_findings(store: Writer, choice: Choice) -> Iterator[Finding]:
    """Yield the findings that the store has now, and did not have when it was opened for writing."""
    return _without_harvested_lines(StoredFindings(store.db, choice).since(store.first_revision))


def findings_of(
    reading: Reading, choice: Choice, against: "Source | None", output: Place | None = None
) -> Iterator[Finding]:
    """Yield the findings of the records that are read. Their links may lead to the records of `against`."""
    if against is None:
        return _without_harvested_lines(findings(reading, choice, OFFERS, CHECKS))
    behind = reading_of(against)
    if not isinstance(against, Sources):  # it is read like the drafts, but its format and encoding are its own

        def notify(notice: Notice) -> None:
            if notice.kind != "warning" or not notice.line:  # remarks on single records are not about the drafts
                reading.notify(notice)

        resolver = reading_of(Sources(*behind.items, on_notice=notify)).resolver
        behind = replace(reading, items=behind.items, resolver=resolver)
    if output:
        behind.will_write(output)
    return _findings_against(reading, behind, choice)


def _without_harvested_lines(found: Iterator[Finding]) -> Iterator[Finding]:
    """Yield the findings without the lines of harvested records, which refer to a temporary file that is gone."""
    for finding in found:
        is_harvested = finding.line and (finding.file or "").lower().startswith(("http://", "https://"))
        yield replace(finding, line=None) if is_harvested else finding


def _findings_against(reading: Reading, behind: Reading, choice: Choice) -> Iterator[Finding]:
    reading.open()
    derived_tables = (LinkTables, PersonTables) if RULE in choice.rules else (LinkTables,)
    with (
        planning(reading.progress, *passes.SECOND_PASS),
        store_of(behind, *derived_tables, answers_links=True) as store,
        store.reading() as db,
        during(reading.progress, passes.CHECKING),
    ):
        yield from findings_against(reading, Index(db), choice, possible_duplicates, OFFERS)
