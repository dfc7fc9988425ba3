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
from gndgraph.corrections.against import findings_of_drafts
from gndgraph.corrections.fixing import Fixing
from gndgraph.corrections.offers import OFFERS
from gndgraph.corrections.taking import EditableText, Offer, Take
from gndgraph.errors import GndgraphError
from gndgraph.formats.records.format import RecordFormat
from gndgraph.matching.rows import PersonRow, row_of
from gndgraph.matching.store_tables import PersonTables
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.tally import Summary
from gndgraph.sources.batch import Batch
from gndgraph.sources.files import File
from gndgraph.sources.reading import Reading
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import LinkTables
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
    records: list[tuple[str, int]] = field(default_factory=list)
    """Each pasted record has its IRI and its first line here."""
    offers: dict[Finding, list[Offer]] = field(default_factory=dict)

    def offers_for(self, finding: Finding) -> list[Offer]:
        return self.offers.get(finding, [])


class Draft(NamedTuple):
    """A draft can be sent to another process. `take` is that of one offer, or True for all fixes."""

    text: str
    profile: str
    language: str
    store: Path | None = None
    take: Take | bool = False

    def checked(self) -> DraftCheck:
        result = DraftCheck(self.text)
        try:
            choice = choose(self.profile, lang=self.language)
            with self._index() as index:
                if self.take:
                    result.text = _corrected(self.text, choice, index, self.take)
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
    return list(findings_of_drafts(reading, index, choice) if index else fresh_findings(reading, choice, OFFERS))


def _check(result: DraftCheck, choice: Choice, index: Index | None) -> None:
    sources, turtle = _sources(result.text, result.notices.append), io.BytesIO()
    result.findings = _findings(reading_of(sources), choice, index)
    result.headings = list(headings(sources, variants=True))
    result.summary = convert(sources, turtle, to="ttl")
    result.triples = turtle.getvalue().decode()
    result.is_correctable = isinstance(getattr(reading_of(sources).sole(File), "format", None), RecordFormat)
    if result.is_correctable and (correctable := [each for each in result.findings if each.fix or each.proposal]):
        text = EditableText(reading_of(sources), index)
        result.offers = {finding: text.offers(finding) for finding in correctable}
    rows = [row for some in reading_of(sources).run(_rows) for row in some]
    result.records = [(row.iri, line) for row, line in rows]
    for row in [row for row, _ in rows if row.name][:_DRAFTS_WITH_NAMESAKES]:
        if index:
            result.namesakes[str(row.name)] = namesakes(index, str(row.name), row.iri, _NAMESAKES)


def _rows(batch: Batch) -> list[tuple[PersonRow, int]]:
    return [(row_of(each, None), each.line or 1) for each in batch.descriptions]


def _corrected(text: str, choice: Choice, index: Index | None, take: Take | bool) -> str:
    reading = reading_of(_sources(text))
    if isinstance(take, bool):
        return b"".join(Fixing(reading, choice, index).written()).decode(errors="replace")
    return EditableText(reading, index).after(_findings(reading, choice, index), take)
