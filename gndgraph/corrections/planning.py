"""This module works out which corrections `fix` makes in each record of a batch."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gndgraph.corrections.corrected_record import corrected
from gndgraph.corrections.remedies.links import UNLINKED_RULE
from gndgraph.corrections.trials import (
    Case,
    FindingKey,
    candidates,
    checked,
    compatible,
    edits_of,
    key_of,
    successful_trials,
)
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.formats.records.edits import Correction, applied
from gndgraph.formats.records.model import Name, Record
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice
from gndgraph.sources.batch import Batch
from gndgraph.validation.checker import checker, whole_profile
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract
from gndgraph.validation.rulebook import Choice
from gndgraph.views import access_points

_MOST_ATTEMPTS = 40
"""If a long record's corrections fail together, it is checked this often in a round to find those that fit."""


class Verdict(NamedTuple):
    """The user takes this correction for a finding, or without a correction says that the finding is no mistake."""

    finding: FindingKey
    correction: Correction | None


Verdicts = Mapping[tuple[str | None, str | None], list[Verdict]]
"""The verdicts on a record stand under its file and its IRI."""
_Refusal = Callable[[Finding], bool]


@dataclass
class Plan:
    """A plan holds a record that has corrections, or has links that may need some."""

    iri: str
    record: Record
    corrections: list[Correction]
    targets: list[str]
    """Each relation of the record has the IRI of its target here, or an empty string."""
    place: int = 0
    """A caller may number its plans, to know them again."""


@dataclass
class PlannedBatch:
    """A planned batch holds the plans of its records, and counts by rule the findings that are `left`."""

    plans: list[Plan] = field(default_factory=list)
    names: list[tuple[str, str, str, Name]] = field(default_factory=list)
    """Each row has a record's IRI, its last change, its name as links have it, and its corrected name."""
    left: Counter[str] = field(default_factory=Counter)
    notices: list[Notice] = field(default_factory=list)
    link_extract: LinkExtract | None = None

    def note_name(self, iri: str, modified: str, before: Record, after: Record) -> None:
        if before.preferred_names and after.preferred_names:
            self.names.append((iri, modified, before.preferred_names[0].label, after.preferred_names[0]))


def plan_batch(choice: Choice, verdicts: Verdicts, batch: Batch) -> PlannedBatch:
    """Return the corrections of a batch: first the proposals that the user has taken, then all fixes."""
    whole = whole_profile(choice.profile)
    found, names = checker(whole).check_records(batch.descriptions)
    records = [record for record in batch.records if record]
    findings: list[list[Finding]] = [[] for _ in records]
    for position, finding in found:
        findings[position].append(finding)
    cases = list(map(Case, records, findings))
    headings = map(access_points.authorized, names)
    planned = PlannedBatch(link_extract=checker(choice).link_extract(batch.descriptions, headings))

    made: list[list[Correction]] = [[] for _ in cases]
    refusals: dict[int, _Refusal] = {}
    changed: dict[int, Record] = {}
    for at, description in enumerate(batch.descriptions):
        if own := verdicts.get((description.file, description.iri)):
            refusals[at] = _refusal(own, cases[at])
            made[at] = _taken(own, cases[at], planned.notices)
            changed[at] = corrected(records[at], edits_of(made[at])) or records[at]
    for at, case in zip(changed, checked(list(changed.values()), whole), strict=True):
        cases[at] = case
    _make_fixes(cases, made, refusals, choice.rules, whole)

    for at, (description, record, case, corrections) in enumerate(
        zip(batch.descriptions, records, cases, made, strict=True)
    ):
        left = (each for each in case.findings if at not in refusals or not refusals[at](each))
        planned.left.update(finding.rule for finding in left if finding.rule in choice.rules)
        planned.note_name(description.iri, description.modified, record, case.record)
        has_links = any(relation.field == "500" and relation.linked for relation in record.relations)
        if corrections or has_links:
            planned.plans.append(
                Plan(description.iri, record, corrections, link_targets_of(description) if has_links else [])
            )
    return planned


def link_targets_of(description: Description) -> list[str]:
    nodes = Nodes(description.triples)
    return [nodes.text(node, gg.target) for node in nodes.all(description.subject, gg.relation)]


def _refusal(verdicts: list[Verdict], case: Case) -> _Refusal:
    """Return the test for refused findings. It knows them also after another fix has changed their value."""
    refused, at_first = {key for key, correction in verdicts if not correction}, set(map(key_of, case.findings))
    places = {(rule, number, line) for rule, number, _, line in refused}
    return lambda each: (
        (key := key_of(each)) in refused or ((each.rule, each.field, each.line) in places and key not in at_first)
    )


def _taken(verdicts: list[Verdict], case: Case, notices: list[Notice]) -> list[Correction]:
    """Return the proposals that the user has taken for this version of the record, unless two are for one field."""
    found, record = set(map(key_of, case.findings)), case.record
    found.update((UNLINKED_RULE, each.field, each.label, each.line) for each in record.relations)
    wanted = {repr(correction): correction for key, correction in verdicts if correction and key in found}
    taken, seen = [], set[str]()
    for correction in wanted.values():
        fields = {repr(edit.old or edit.new) for edit in correction.edits}
        if seen.isdisjoint(fields):
            taken.append(correction)
            seen |= fields
        else:
            notices.append(Notice(Message("fixing.field-changed", rule=correction.rule), record.file, record.line))
    return taken if applied(record, edits_of(taken)) else []


def _make_fixes(
    cases: list[Case],
    made: list[list[Correction]],
    refusals: dict[int, _Refusal],
    rules: tuple[str, ...],
    profile: Choice,
) -> None:
    """Add each record's fixes to `made`, and replace the `cases` by the corrected ones.

    One fix may allow the next. Each round leaves fewer findings, and the last does nothing, as a second run would.
    """

    def is_better(at: int, before: Case, after: Case) -> bool:
        is_refusal_kept = at not in refusals or sum(map(refusals[at], before.findings)) <= sum(
            map(refusals[at], after.findings)
        )
        return after.counts < before.counts and is_refusal_kept

    def attempt(pairs: list[tuple[int, list[Correction]]]) -> set[int]:
        """Make the fixes of each record if they succeed together, and return the places of those records."""
        results = [(at, some, record) for at, some in pairs if (record := corrected(cases[at].record, edits_of(some)))]
        done = set()
        for (at, some, _), after in zip(results, checked([each[2] for each in results], profile), strict=True):
            if is_better(at, cases[at], after):
                made[at], cases[at] = made[at] + some, after
                done.add(at)
        return done

    waiting = dict(enumerate(cases))
    while waiting:
        fixes = {
            at: [
                each
                for each in candidates(case.record, filter(rules.__contains__, case.counts))
                if not each.is_proposal
            ]
            for at, case in waiting.items()
        }
        trials = {
            at: safe
            for at, some in successful_trials(waiting, fixes, profile).items()
            if (
                safe := [
                    each for each in some if not each.correction.is_proposal and is_better(at, each.before, each.after)
                ]
            )
        }
        together = {at: compatible(each.correction for each in some) for at, some in trials.items()}
        done = attempt([(at, some) for at, some in together.items() if len(some) > 1 or trials[at][0].is_on_excerpt])
        # Fixes that succeed alone may fail together, as when each adds life years.
        for at in trials.keys() - done:
            if not (first := trials[at][0]).is_on_excerpt:
                made[at], cases[at] = [*made[at], first.correction], first.after
                continue
            parts = _halves(together[at])
            for _ in range(_MOST_ATTEMPTS):
                if parts and not attempt([(at, part := parts.pop())]):
                    parts += _halves(part)
        waiting = {at: cases[at] for at in trials if cases[at] is not waiting[at]}


def _halves(corrections: list[Correction]) -> list[list[Correction]]:
    return [corrections[middle:], corrections[:middle]] if (middle := len(corrections) // 2) else []
