"""This module shows what a single correction does to a short text, and makes it, both by the same steps."""

from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from gndgraph.corrections.against import as_it_is, linked_batches
from gndgraph.corrections.diff import lines_of
from gndgraph.corrections.fixing import record_files, spans_of
from gndgraph.corrections.offers import redirect_of
from gndgraph.corrections.planning import Plan, PlannedBatch, link_targets_of
from gndgraph.corrections.plans import Plans
from gndgraph.formats.records.edits import Correction, applied
from gndgraph.formats.records.patching.fields import RecordText
from gndgraph.identifiers import iri_of
from gndgraph.sources.reading import Reading
from gndgraph.store.index import Index
from gndgraph.validation.findings import Finding

_MOST_FIELDS = 30_000
"""Each offer is entered in a copy of its record. The copies for one text have at most this many fields."""

Take = tuple[str, int | None, str]
"""The rule and line of a finding, with its fix or one of its proposals, say which correction the user takes."""


class Offer(NamedTuple):
    """An offer has the lines that taking it removes and adds, also in other records whose links follow a new name."""

    take: Take
    is_proposal: bool
    removed: list[str]
    added: list[str]


class EditableText:
    """An editable text holds one file of records in memory. Links are resolved with the `index`, if there is one."""

    def __init__(self, reading: Reading, index: Index | None) -> None:
        batches = [batch for batch, _ in linked_batches(reading, index)] if index else reading.run(as_it_is)
        plans = [
            Plan(description.iri, record, [], link_targets_of(description))
            for batch in batches
            for description, record in zip(batch.descriptions, batch.records, strict=True)
            if record
        ]
        ((file, format),) = record_files(reading, are_joined=False)
        self._index, self._file, self._fields_left = index, file.name, _MOST_FIELDS
        self._spans = list(spans_of(file, format, iter(plans)))
        self._places: defaultdict[str, list[int]] = defaultdict(list)
        self._linking: defaultdict[str, set[int]] = defaultdict(set)
        self._records: dict[int, tuple[RecordText, Plan]] = {}
        for at, (_, found) in enumerate(self._spans):
            if found:
                self._records[at] = found
                self._places[found[1].iri].append(at)
                for iri in found[1].targets:
                    self._linking[iri].add(at)

    def offers(self, finding: Finding) -> list[Offer]:
        """Return the finding's fix or proposals, without those that cannot be entered."""
        offers = []
        for take, correction in _takes(finding).items() if self._fields_left > 0 else ():
            if changed := self._changed(finding, correction):
                old = Counter(line for at in changed for line in lines_of(self._records[at][0]))
                new = Counter(line for text in changed.values() for line in lines_of(text))
                self._fields_left -= old.total()
                offers.append(Offer(take, correction.is_proposal, [*(old - new).elements()], [*(new - old).elements()]))
        return offers

    def after(self, findings: list[Finding], take: Take) -> str:
        """Return the text with this one correction, or unchanged if none of the findings offers it."""
        offered = (self._changed(each, correction) for each in findings if (correction := _takes(each).get(take)))
        changed = next(filter(None, offered), {})
        return "".join(changed[at].text if at in changed else text for at, (text, _) in enumerate(self._spans))

    def _changed(self, finding: Finding, correction: Correction) -> dict[int, RecordText]:
        """Return the new text of each record that changes, by its place, or nothing if one cannot be entered."""
        versions = (
            at for at in self._places[finding.iri or ""] if self._records[at][1].record.line <= (finding.line or 0)
        )
        if (own := max(versions, default=None)) is None:
            return {}
        plan, redirect = self._records[own][1], redirect_of(finding)
        if not (after := plan.record if redirect else applied(plan.record, correction.edits)):
            return {}
        places = {own: replace(plan, corrections=[] if redirect else [correction])}
        named = [(plan, after)]
        if redirect:
            successors = (self._records[at][1] for at in self._places[iri_of(redirect.new)])
            named += [(each, each.record) for each in successors]
        elif after.preferred_names != plan.record.preferred_names:
            places = {at: self._records[at][1] for at in self._linking[plan.iri]} | places
        batch = PlannedBatch([replace(each, place=at) for at, each in sorted(places.items())])
        for each, record in named:
            batch.note_name(each.iri, "", each.record, record)
        with closing(Plans(self._index)) as plans:
            plans.add(batch)
            if redirect:
                plans.redirect(plan.iri, redirect)
            results = {
                each.place: self._records[each.place][0].corrected(each.corrections) for each in plans.of(self._file)
            }
        return {} if any(failed for _, failed in results.values()) else {at: text for at, (text, _) in results.items()}


def _takes(finding: Finding) -> dict[Take, Correction]:
    texts = [finding.fix] if finding.fix else finding.proposals
    return {
        (finding.rule, finding.line, text): each for text, each in zip(texts, finding._origin.corrections, strict=True)
    }
