"""This module has the public function `update`."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gndgraph.api.choosing import choose_with_notices
from gndgraph.api.sources import Sources, reading_of
from gndgraph.api.storing import new_findings, writing
from gndgraph.errors import GndgraphError, UsageError
from gndgraph.messages import Message, located
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice, Notify, log_notice
from gndgraph.runtime.progress import Progress, during, planning, unwatched
from gndgraph.runtime.tally import Summary, Tally
from gndgraph.sources.reading import Reading
from gndgraph.sources.remote.replies import format_moment, moment_of
from gndgraph.sources.remote.service import DNB_OAI, Service
from gndgraph.store.changes import Change, Loaded
from gndgraph.store.writer import Writer
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice, Names

if TYPE_CHECKING:
    from gndgraph.sources.remote.oai import Repository, Window

LIST_LIMIT = 100_000
_OVERLAP = timedelta(minutes=1)
"""A change may show a little later than its time says."""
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
) -> Updated:
    """Harvest by OAI-PMH what has changed since `since`, the last harvest, or else the store's newest record.

    With `only_known`, the store takes only records that it has, and their successors. Afterwards `on_change` is called
    for each record that has changed, and `on_finding` for each new finding. That also happens before a failure is
    raised, since the days that came whole stay in the store.
    """
    options: dict[str, Any] = {"profile": profile, "select": select, "ignore": ignore, "lang": lang}
    harvest = Harvest(since, url, set, only_known, list_limit, timeout, jobs, on_notice or log_notice, options)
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
    failure: GndgraphError | KeyboardInterrupt | None = None
    """This error ended the harvest early. The caller raises it after reporting on the windows before."""

    def changes(self) -> Iterator[Change]:
        for change in self._store.changes():
            self.updated.changes[change.change] += 1
            yield change

    def findings(self) -> Iterator[Finding]:
        for finding in new_findings(self._store, self._choice):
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
    progress: Progress = unwatched

    @contextmanager
    def applied(self, path: Path) -> Iterator[HarvestOutcome]:
        from gndgraph.sources.remote import xml_replies
        from gndgraph.sources.remote.http import Client
        from gndgraph.sources.remote.oai import Repository

        service = Service(DNB_OAI if self.url is None else self.url, self.timeout)
        choice, asked = choose_with_notices(**self.rule_options, notify=self.notify), self._asked_start()
        reading = reading_of(Sources(path, jobs=self.jobs, progress=self.progress, on_notice=self.notify))
        with planning(self.progress, passes.HARVESTING), writing(path, reading, must_exist=True) as store:
            reading.progress = unwatched  # storing a window is a part of the harvest, whose share is that of the period
            since = self._start(store, service.url, asked)
            repository = Repository(Client(service, xml_replies.ACCEPT, self.notify), self.set, self.list_limit)
            if since > repository.now:
                start, now = format_moment(since), format_moment(repository.now)
                raise UsageError(service.message("remote.start-in-future", start=start, now=now))
            outcome = HarvestOutcome(Updated(since, since), store, choice)
            try:
                with during(self.progress, passes.HARVESTING):
                    self._harvest(repository, service.url, store, outcome.updated)
            except (GndgraphError, KeyboardInterrupt) as failure:
                if not outcome.updated.summary.read:
                    raise
                outcome.failure = failure
            yield outcome

    def _reading(self, window: "Window") -> Reading | None:
        if not window.records:
            return None
        notify = partial(self._notify_by_identifier, window)
        return reading_of(Sources(window.records, format="marcxml", encoding="utf-8", jobs=self.jobs, on_notice=notify))

    def _notify_by_identifier(self, window: "Window", notice: Notice) -> None:
        """Pass on a notice with the record's identifier in place of its line, which is one of a temporary file."""
        identifier = window.identifier_at(notice.line or 0)
        self.notify(replace(notice, message=located(identifier, notice.message), line=None))

    def _asked_start(self) -> datetime | None:
        if self.since is not None and not moment_of(str(self.since)):
            raise UsageError(Message("remote.since", value=self.since))
        return moment_of(str(self.since))

    def _start(self, store: Writer, url: str, asked: datetime | None) -> datetime:
        ends = self._ends(store)
        latest = moment_of(ends.get(url) or next(reversed(ends.values()), ""))
        if asked and latest and asked > latest:
            self.notify(Notice(Message("remote.gap", end=format_moment(latest))))
        if asked:
            return asked
        if latest:
            return latest - _OVERLAP
        if not (newest := moment_of(store.newest_change)):
            raise UsageError(Message("remote.no-date-of-change", store=store.path))
        return newest - _DUMP_MARGIN

    def _ends(self, store: Writer) -> dict[str, str]:
        """Return when the harvests of this set ended, by server and with the latest last."""
        ends: dict[str, str] = json.loads(store.recall(f"harvest {self.set}") or "{}")
        return ends

    def _harvest(self, repository: "Repository", url: str, store: Writer, updated: Updated) -> None:
        updated.summary = tally = Tally()
        others = {key: end for key, end in self._ends(store).items() if key != url}
        period = repository.now - updated.since

        def progress(records: int, reached: datetime) -> None:
            self.progress(records, (reached - updated.since) / period if period else None)

        for window in repository.windows(updated.since, progress):
            reading = self._reading(window)
            position = {f"harvest {self.set}": json.dumps(others | {url: window.until.isoformat()})}
            store.apply(reading, remember=position, only_known=self.only_known)
            updated.until, updated.loaded = window.until, store.loaded
            if reading:
                tally.add(reading.tally)
                message = Message("remote.harvested", until=format_moment(window.until), count=tally.read)
                self.notify(Notice(message, kind="info"))
