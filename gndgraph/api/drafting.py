"""This module has the public function `draft`, and forms one record for the site's form."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.drafting.columns import Facts
from gndgraph.drafting.entries import Entry
from gndgraph.drafting.output import in_notation, written
from gndgraph.drafting.run import draft_entries
from gndgraph.drafting.table import FactTable
from gndgraph.errors import one_of
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.matching.lists import Names
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message, translated
from gndgraph.publishing.conversion import OUTPUT_FORMATS
from gndgraph.reports.drafts import Draft, draft_of, remarks_on
from gndgraph.runtime.notices import Notify, log_notice
from gndgraph.runtime.output import Output, format_by_name, refuse_overwriting, write
from gndgraph.runtime.progress import Progress, unwatched
from gndgraph.sources.decisions import DecisionFiles
from gndgraph.store.access import store_of
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.link_targets import LinkTargetTables
from gndgraph.validation.against import findings_against
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import LinkTables
from gndgraph.validation.rulebook import Choice, choose
from gndgraph.validation.run import fresh_findings

_TABLES = (LinkTables, LinkTargetTables, PersonTables)
_SHOWN_OTHERWISE = ("drafting.choose-a-form", "drafting.finding")


class Drafts(list[Draft]):
    """The drafts of a table stand in its order. `header` has the table's own columns."""

    header: list[str]


def draft(
    table: Names,
    output: Output | None = None,
    *,
    against: "Source | None" = None,
    to: str | None = None,
    profile: str = "rda",
    decisions: DecisionFiles | None = None,
    lang: str = "en",
    encoding: str | None = None,
    on_notice: Notify | None = None,
) -> Drafts:
    """Form a record for each row of a table, write those that are `drafted`, and return the report on all rows.

    The table is a file, a DataFrame, or dicts or names, and is held in memory. Persons whom `against` has are not
    drafted again, and links lead to its records. Without `to`, the output's extension decides, or else it is PICA3.
    """
    choice = choose(profile, lang=lang)
    formats = {name: OUTPUT_FORMATS[name].extensions for name in ("pica3", *OUTPUT_FORMATS)}
    to = one_of(Message("publishing.output-format"), to or format_by_name(output, formats, "--to"), formats)
    reading = None if against is None else reading_of(against)
    if output is not None and isinstance(table, str | Path):
        refuse_overwriting(output, table)
    if output is not None and reading:
        reading.will_write(output)
    facts = FactTable(table, decisions, encoding, on_notice or (reading.notify if reading else log_notice))
    entries = [entry for _, entry in facts.rows]
    with ExitStack() as stack:
        store = reading and stack.enter_context(store_of(reading, *_TABLES, answers_links=True))
        index = Index(stack.enter_context(store.reading())) if store else None
        _draft(entries, choice, index, reading.progress if reading else unwatched)
    if output is not None:
        drafted = [each for each in entries if each.status == "drafted"]
        write(written(drafted, to, reading.base if reading else DRAFT_BASE), output)
    drafts = Drafts(draft_of(cells, entry, lang) for cells, entry in facts.rows)
    drafts.header = facts.header
    return drafts


def _draft(entries: list[Entry], choice: Choice, index: Index | None, progress: Progress) -> None:
    draft_entries(entries, choice.profile, partial(_findings, choice, index), index, progress)


def _findings(choice: Choice, index: Index | None, text: str) -> Iterator[Finding]:
    reading = reading_of(Sources(io.StringIO(text), format="pica3", on_notice=lambda _: None))
    return findings_against(reading, index, choice) if index else fresh_findings(reading, choice)


@dataclass
class FormedRecord:
    """This is what the site shows for its form. The texts are in the user's language."""

    draft: Draft
    text: str
    questions: list[str]
    remarks: list[str]
    findings: list[Finding]
    candidates: list[PersonRow]


class NewRecord(NamedTuple):
    """The cells of the site's form can be sent to another process."""

    cells: dict[str, str]
    profile: str
    language: str
    notation: str = "pica3"
    store: Path | None = None

    def formed(self) -> FormedRecord:
        # The form shows the record even of somebody who seems to exist, and the candidates beside it.
        entry = Entry(1, Facts(self.cells.items()), is_surely_new=True)
        with ExitStack() as stack:
            index = Index(stack.enter_context(StoreFolder.open(self.store).reading())) if self.store else None
            _draft([entry], choose(self.profile, lang=self.language), index, unwatched)
            rows = [row_at(index, each.entry.iri) for each in entry.candidates] if index else []
        questions = [entry.refusal] if entry.refusal else entry.reasoning.questions
        questions = [each for each in questions if getattr(each, "id", "") not in _SHOWN_OTHERWISE]
        asked, remarks = ([translated(x, self.language) for x in some] for some in (questions, remarks_on(entry)))
        found = list(filter(None, rows))
        text = "" if entry.refusal else in_notation(entry, self.notation).decode().rstrip()
        return FormedRecord(draft_of({}, entry, self.language), text, asked, remarks, entry.findings, found)
