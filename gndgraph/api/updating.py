"""This module has the public function `update`."""

import os
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gndgraph.api.choosing import choose_with_notices
from gndgraph.api.sources import Ids, Sources, reading_of
from gndgraph.api.storing import new_findings, writing
from gndgraph.errors import GndgraphError, UsageError
from gndgraph.identifiers import iri_of, number_of
from gndgraph.messages import Message, located
from gndgraph.references.number_lists import numbers_in
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice, Notify, log_notice
from gndgraph.runtime.progress import Progress, during, planning, unwatched
from gndgraph.runtime.tally import Summary, Tally
from gndgraph.sources.remote.bookmark import DOUBTED_FOR, Bookmark
from gndgraph.sources.remote.replies import format_moment, moment_of
from gndgraph.sources.remote.service import DNB_OAI, Service
from gndgraph.store.changes import Change, Loaded
from gndgraph.store.folder import is_store
from gndgraph.store.index import Index
from gndgraph.store.state import State
from gndgraph.store.update import NEWEST_DUMP, Harvested
from gndgraph.store.writer import Writer
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice, Names

if TYPE_CHECKING:
    from gndgraph.sources.remote.oai import Window

LIST_LIMIT = 100_000
_OVERLAP = timedelta(minutes=1)
"""A change may show a little later than its time says."""
_DELETIONS_KEPT = timedelta(days=181)
"""The DNB promises to keep redirects and deletions for half a year."""
_DUMP_MARGIN = timedelta(days=1)
"""Records are dated in German time, and a dump is not made in an instant."""


@dataclass
class Updated:
    """This class gives the harvested period in UTC, and the counts of its records, changes and new findings."""

    since: datetime
    until: datetime
    summary: Summary = field(default_factory=Summary)
    loaded: Loaded = field(default_factory=Loaded)
    changes: Counter[str] = field(default_factory=Counter)
    findings: Counter[str] = field(default_factory=Counter)
    """The new findings are counted by severity."""
    missing: list[str] = field(default_factory=list)
    """The server did not give these records or periods. The next update asks for them again."""


def update(
    store: str | os.PathLike[str],
    *,
    since: str | date | None = None,
    url: str | None = None,
    set: str = "authorities",
    only_known: bool = False,
    list_limit: int = LIST_LIMIT,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    lang: str = "en",
    timeout: float = 60.0,
    jobs: int = 1,
    on_change: Callable[[Change], None] | None = None,
    on_finding: Callable[[Finding], None] | None = None,
    on_notice: Notify | None = None,
    ids: Ids = None,
) -> Updated:
    """Harvest by OAI-PMH what has changed since `since`, the last harvest, or else the store's newest record.

    With `only_known`, the store takes only records that it has, and their successors. Afterwards `on_change` is called
    for each record that has changed, and `on_finding` for each new finding; with `ids`, only for those numbers and
    their successors. That also happens before a failure is raised, since the days that came whole stay in the store.
    If a callback raises, the next update reports it all again.
    """
    options: dict[str, Any] = {"profile": profile, "select": select, "ignore": ignore, "lang": lang}
    harvest = Harvest(since, url, set, only_known, list_limit, timeout, jobs, on_notice or log_notice, options, ids)
    with harvest.applied(Path(store)) as outcome:
        for change in outcome.changes():
            if on_change:
                on_change(change)
        for finding in outcome.findings():
            if on_finding:
                on_finding(finding)
    if outcome.failure:
        raise outcome.failure
    return outcome.updated


@dataclass
class HarvestOutcome:
    """An outcome gives the changes and new findings of a harvest, and counts them in `updated` as they are read."""

    updated: Updated
    _store: Writer
    _choice: Choice
    _iris: Container[str] | None = None
    """Only these records are reported, if any are named."""
    failure: GndgraphError | KeyboardInterrupt | None = None
    """This error ended the harvest early. The caller raises it after reporting on the windows before."""

    def changes(self) -> Iterator[Change]:
        for change in self._store.changes():
            if self._iris is None or change.iri in self._iris:
                self.updated.changes[change.change] += 1
                yield change

    def findings(self) -> Iterator[Finding]:
        for finding in new_findings(self._store, self._choice):
            if self._iris is None or finding.iri in self._iris:
                self.updated.findings[finding.severity] += 1
                yield finding


@dataclass
class Harvest:
    since: str | date | None
    url: str | None
    set: str
    only_known: bool
    list_limit: int
    timeout: float
    jobs: int
    notify: Notify
    rule_options: dict[str, Any]
    ids: Ids = None
    progress: Progress = unwatched

    @contextmanager
    def applied(self, path: Path) -> Iterator[HarvestOutcome]:
        """Harvest, and yield the outcome. It counts as reported if the block ends without an error."""
        service = Service(DNB_OAI if self.url is None else self.url, self.timeout)
        choice, asked = choose_with_notices(**self.rule_options, notify=self.notify), moment_of(str(self.since))
        if self.since is not None and not asked:
            raise UsageError(Message("remote.since", value=self.since))
        if not is_store(path):
            raise UsageError(Message("store.no-store", store=path))
        numbers = None if self.ids is None else numbers_in(self.ids, self.notify)
        reading = reading_of(Sources(path, jobs=self.jobs, progress=self.progress, on_notice=self.notify))
        with planning(self.progress, passes.HARVESTING), writing(path, reading, "update") as store:
            reading.progress = unwatched  # storing a window is a part of the harvest, whose share is that of the period
            if not store.has_findings:
                self.notify(Notice(Message("store.without-findings", store=path), kind="info"))
            run = _Run(self, service, store, asked)
            outcome = HarvestOutcome(run.updated, store, choice)
            try:
                with during(self.progress, passes.HARVESTING):
                    run.harvest()
            except (GndgraphError, KeyboardInterrupt) as failure:
                if not run.updated.summary.read:
                    raise
                outcome.failure = failure
            if numbers is not None:
                outcome._iris = Index(store.db).with_successors(map(iri_of, numbers))
            yield outcome
            store.delivered()


class _Run:
    """A run stores each window of one harvest in a transaction, together with the bookmark after that window."""

    def __init__(self, options: Harvest, service: Service, store: Writer, asked: datetime | None) -> None:
        from gndgraph.sources.remote import xml_replies
        from gndgraph.sources.remote.http import Client
        from gndgraph.sources.remote.oai import Repository

        self._options, self._store, self._notify, self._tally = options, store, options.notify, Tally()
        self._keys = f"remembered harvest {options.set}", f"remembered doubts {options.set}"
        self._bookmark = Bookmark(service.url, *(State(store.db)[key] for key in self._keys))
        since = self._start(asked)
        self.updated = Updated(since, since, self._tally)
        client = Client(service, xml_replies.ACCEPT, self._notify)
        self._repository = repository = Repository(client, options.set, options.list_limit, self._show_progress)
        if since > repository.now:
            start, now = format_moment(since), format_moment(repository.now)
            raise UsageError(service.message("remote.start-in-future", start=start, now=now))
        known = max(filter(None, (self._bookmark.until or since, moment_of(State(store.db)[NEWEST_DUMP] or ""))))
        if repository.now - known > _DELETIONS_KEPT and not repository.keeps_deletions:
            self._notify(Notice(Message("remote.deletions-lost", date=known.date(), store=store.path)))

    def _start(self, asked: datetime | None) -> datetime:
        if asked:
            if (until := self._bookmark.until) and asked > until:
                self._notify(Notice(Message("remote.gap", end=format_moment(until))))
            self._bookmark.mark = asked
            return asked
        if self._bookmark.mark:
            return self._bookmark.mark - _OVERLAP
        if not (newest := moment_of(self._store.newest_change)):
            raise UsageError(Message("remote.no-date-of-change", store=self._store.path))
        return newest - _DUMP_MARGIN

    def _show_progress(self, records: int) -> None:
        done, period = self.updated.until - self.updated.since, self._repository.now - self.updated.since
        self._options.progress(self._tally.read + records, done / period if period else None)

    def harvest(self) -> None:
        bookmark, updated, asked = self._bookmark, self.updated, set[str]()
        for window in bookmark.windows(self._repository, updated.since):
            if window.identifiers or window.missing:
                self._apply(window)
            if bookmark.until and bookmark.until > updated.until:
                updated.until = bookmark.until
                if window.identifiers:
                    message = Message("remote.harvested", until=format_moment(updated.until), count=self._tally.read)
                    self._notify(Notice(message, kind="info"))
        # A successor that has not changed is in no list.
        while identifiers := {identifier for identifier, _ in bookmark.successors.values()} - asked:
            asked |= identifiers
            for window in self._repository.records(sorted(identifiers)):
                self._apply(window)
        with self._store.transaction():
            self._save_bookmark()

    def _save_bookmark(self) -> None:
        bookmark, now = self._bookmark, self._repository.now.isoformat()
        bookmark.successors = {iri: its for iri, its in bookmark.successors.items() if its[1] > now}
        for key, text in zip(self._keys, bookmark.saved(), strict=True):
            State(self._store.db)[key] = text

    def _apply(self, window: "Window") -> None:
        bookmark, now, reading = self._bookmark, self._repository.now, None
        with self._store.transaction() as update:
            if window.identifiers:
                notify, jobs = partial(self._notify_by_identifier, window), self._options.jobs
                reading = reading_of(
                    Sources(window.file, format="marcxml", encoding="utf-8", jobs=jobs, on_notice=notify)
                )
                update.wanted.update(bookmark.successors)
                update.read(reading, Harvested(now, self._options.only_known))
                # The identifiers of a server differ only in the number at their end.
                start, expiry = re.sub("[^/:]*$", "", window.identifiers[0]), (now + DOUBTED_FOR).isoformat()
                wanted = {iri: (start + number, expiry) for iri in update.wanted if (number := number_of(iri))}
                bookmark.successors = {iri: bookmark.successors.get(iri, new) for iri, new in wanted.items()}
            self._save_bookmark()
        self.updated.loaded = self._store.loaded
        self._tally.add(reading.tally if reading else Tally())
        for each in window.missing:
            name = each.identifier or Message("remote.changes-at", time=format_moment(each.start))
            if name not in self.updated.missing:
                self.updated.missing.append(name)
                self._notify(Notice(Message("remote.missing", what=name, reason=each.reason)))

    def _notify_by_identifier(self, window: "Window", notice: Notice) -> None:
        """Pass on a notice with the record's identifier in place of its line. A damaged record is asked for again."""
        identifier = window.identifier_at(notice.line or 0)
        if notice.kind == "damage" and (moment := window.datestamps.get(identifier)) and window.start < window.end:
            self._bookmark.ask_again(moment, moment + self._repository.tick)
        self._notify(replace(notice, message=located(identifier, notice.message), line=None))
