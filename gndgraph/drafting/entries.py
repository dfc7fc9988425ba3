"""This module holds what becomes of one row on its way to a record."""

from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from gndgraph.drafting.columns import Facts
from gndgraph.drafting.reasoning import Reasoning, UnusableRowError, every_reading
from gndgraph.drafting.records import form_record
from gndgraph.formats.records.model import FAMILY_CODE, Record
from gndgraph.formats.records.pica3_writer import field_text
from gndgraph.matching.matcher import Scored
from gndgraph.messages import Message
from gndgraph.sources.decisions import Decision
from gndgraph.validation.findings import Finding

Status = Literal["drafted", "exists", "review", "refused"]


@dataclass(eq=False)
class Entry:
    """An entry is a row with its record, which is that of the likeliest or the chosen form."""

    line: int
    facts: Facts
    decision: Decision | None = None
    is_surely_new: bool = False
    """The site's form shows and checks a record whatever is in doubt, also beside an existing one."""
    record: Record = field(default_factory=partial(Record, "", 0))
    reasoning: Reasoning = field(default_factory=Reasoning)
    refusal: str = ""
    forms: list[str] = field(default_factory=list)
    """If the row has several readings, this is field 100 of each."""
    existing: tuple[str, str | None] | None = None
    """A person who has a record already has its IRI and access point here."""
    candidates: list[Scored] = field(default_factory=list)
    links: list["Entry"] = field(default_factory=list)
    """A 500 of the record leads to each of these other drafts."""
    findings: list[Finding] = field(default_factory=list)

    @property
    def status(self) -> Status:
        if self.existing:
            return "exists"
        return "refused" if self.refusal else "review" if self.reasoning.questions else "drafted"

    @property
    def is_family(self) -> bool:
        return self.record.entity_codes == (FAMILY_CODE,)

    @property
    def is_decided_new(self) -> bool:
        return self.is_surely_new or bool(self.decision and self.decision.answer == "no")

    @property
    def chosen_form(self) -> str:
        return (self.decision and self.decision.cells.get("chosen_form")) or self.facts.one("chosen_form")

    def form(self, profile: str, *, is_pseudonym: bool) -> None:
        """Form the record. Several forms become a question, unless the row or its decision has chosen one."""
        try:
            readings = list(every_reading(partial(form_record, self.facts, profile, is_pseudonym=is_pseudonym)))
        except UnusableRowError as error:
            self.refusal = str(error)
            return
        by_form: dict[str, tuple[Record, Reasoning]] = {}
        for reading in readings:
            by_form.setdefault(field_text("100", reading[0].preferred_names[0]), reading)
        self.forms = list(by_form) if len(by_form) > 1 else []
        chosen = self.chosen_form
        numbered = {str(number): form for number, form in enumerate(self.forms, 1)}
        self.record, self.reasoning = by_form[numbered[chosen]] if chosen in numbered else readings[0]
        if self.forms and chosen not in numbered:
            self.reasoning.questions[:0] = dict.fromkeys(fork for _, each in readings for fork in each.forks)
            forms = tuple(f"({number}) {form}" for number, form in numbered.items())
            self.reasoning.ask(Message("drafting.choose-a-form", forms=forms, separator="  "))
