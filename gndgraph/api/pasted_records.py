"""This module checks pasted records against a served store, and makes the corrections that the user takes."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.browsing import folder_of, namesakes
from gndgraph.api.exploring import headings
from gndgraph.api.publishing import convert
from gndgraph.api.serving import Served
from gndgraph.api.sources import Sources, reading_of
from gndgraph.corrections.deciding import ChosenFinding, PlannedBatch
from gndgraph.corrections.fixing import Fixing
from gndgraph.corrections.offers import OFFERS, redirect_of
from gndgraph.corrections.plans import Plans
from gndgraph.errors import GndgraphError
from gndgraph.formats.records.format import RecordFormat
from gndgraph.identifiers import iri_of
from gndgraph.mapping.reverse import record_of
from gndgraph.matching.rows import PersonRow, row_of
from gndgraph.matching.store_tables import PersonTables
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.tally import Summary
from gndgraph.sources.batch import Batch
from gndgraph.sources.files import File
from gndgraph.sources.reading import Reading
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.validation.against import findings_against
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import LinkTables
from gndgraph.validation.possible_duplicates import possible_duplicates
from gndgraph.validation.rulebook import Choice, choose
from gndgraph.validation.run import fresh_findings
from gndgraph.views.access_points import Heading

PASTED = "record"
"""Findings and notices give pasted text this file name."""
_DRAFTS_WITH_NAMESAKES, _NAMESAKES = 10, 8


@dataclass
class DraftCheck:
    """A check's result has the draft's `text` after the corrections taken, and an `error` if it was unreadable."""

    text: str
    error: str | None = None
    findings: list[Finding] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)
    namesakes: dict[str, list[PersonRow]] = field(default_factory=dict)
    summary: Summary = field(default_factory=Summary)
    triples: str = ""
    is_correctable: bool = False
    """A draft in RDF cannot be corrected, since its text has no fields."""


class Draft(NamedTuple):
    """A draft can be sent to another process. `take` is the rule, line and fix of one finding, or True for all."""

    text: str
    profile: str
    language: str
    store: Path | None = None
    take: tuple[str, int | None, str] | bool = False

    def checked(self) -> DraftCheck:
        result = DraftCheck(self.text)
        try:
            choice = choose(self.profile, lang=self.language)
            with self._index() as index:
                if self.take:
                    result.text = _corrected(
                        self.text, choice, index, None if self.take is True else ChosenFinding(*self.take)
                    )
                _check(result, choice, index)
        except GndgraphError as error:
            result.error = str(error)
        return result

    @contextmanager
    def _index(self) -> Iterator[Index | None]:
        if self.store:
            with StoreFolder.open(self.store).reading() as db:
                yield Index(db)
        else:
            yield None


def store_for_drafts(site: Served) -> Path | None:
    """Return the folder of the served store, or None while a large store is still being prepared."""
    return folder_of(site.index) if site.has(LinkTables) and site.has(PersonTables) else None


def _sources(text: str, notify: Notify = lambda _: None) -> Sources:
    stream = io.StringIO(text)
    stream.name = PASTED
    return Sources(stream, on_notice=notify)


def _findings(reading: Reading, choice: Choice, index: Index | None) -> list[Finding]:
    if index:
        return list(findings_against(reading, index, choice, possible_duplicates, OFFERS))
    return list(fresh_findings(reading, choice, OFFERS))


def _check(result: DraftCheck, choice: Choice, index: Index | None) -> None:
    sources, turtle = _sources(result.text, result.notices.append), io.BytesIO()
    result.findings = _findings(reading_of(sources), choice, index)
    result.headings = list(headings(sources, variants=True))
    result.summary = convert(sources, turtle, to="ttl")
    result.triples = turtle.getvalue().decode()
    result.is_correctable = isinstance(getattr(reading_of(sources).sole(File), "format", None), RecordFormat)
    if index:
        named = [row for rows in reading_of(sources).run(_rows) for row in rows if row.name]
        for row in named[:_DRAFTS_WITH_NAMESAKES]:
            result.namesakes[str(row.name)] = namesakes(index, str(row.name), row.iri, _NAMESAKES)


def _rows(batch: Batch) -> list[PersonRow]:
    return [row_of(each, None) for each in batch.descriptions]


@dataclass
class _FixingAgainst(Fixing):
    """This run of `fix` also follows the redirects that only the store knows."""

    index: Index | None = None

    def _decide(self, plans: Plans) -> None:
        super()._decide(plans)
        for finding in _findings(self.reading, self.choice, self.index) if self.index else ():
            is_wanted = self.only in (None, (finding.rule, finding.line, finding.fix))
            if is_wanted and finding.iri and (redirect := redirect_of(finding)):
                plans.redirect(finding.iri, redirect)
                successor = self.index.description(iri_of(redirect.new)) if self.index else None
                for name in record_of(successor).preferred_names[:1] if successor else ():
                    plans.add(PlannedBatch(names=[(iri_of(redirect.new), "", name.label, name)]))


def _corrected(text: str, choice: Choice, index: Index | None, only: ChosenFinding | None) -> str:
    fixing = _FixingAgainst(reading_of(_sources(text)), choice, only, index=index)
    return b"".join(fixing.written(as_diff=False)).decode(errors="replace")
