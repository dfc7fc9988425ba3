"""This module decides which corrections `fix` makes in each record of a batch."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from gndgraph.corrections.corrected_record import corrected
from gndgraph.corrections.trials import Case, Trial, candidates, checked, compatible, successful_trials
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.formats.records.edits import Correction
from gndgraph.formats.records.field_text import corrected_fields
from gndgraph.formats.records.model import Name, Record
from gndgraph.sources.batch import Batch
from gndgraph.validation.checker import checker, whole_profile
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract
from gndgraph.validation.rulebook import Choice
from gndgraph.views import access_points

_MOST_ROUNDS = 30
"""One correction may allow the next, so a record takes several rounds. Each resolves at least one finding."""


class ChosenFinding(NamedTuple):
    """A user has chosen this one finding to be corrected."""

    rule: str
    line: int | None
    fix: str


@dataclass
class Plan:
    """A plan holds a record that has corrections, or has links that may need some."""

    iri: str
    record: Record
    corrections: list[Correction]
    targets: list[str]
    """Each relation of the record has the IRI of its target here, or an empty string."""


@dataclass
class PlannedBatch:
    plans: list[Plan] = field(default_factory=list)
    names: list[tuple[str, str, str, Name]] = field(default_factory=list)
    """Each row has a record's IRI, its last change, its name as links have it, and its corrected name."""
    left: Counter[str] = field(default_factory=Counter)
    link_extract: LinkExtract | None = None


def decide(choice: Choice, only: ChosenFinding | None, batch: Batch) -> PlannedBatch:
    whole = whole_profile(choice.profile)
    found, names = checker(whole).check_records(batch.descriptions)
    records = [record for record in batch.records if record]
    findings: list[list[Finding]] = [[] for _ in records]
    for position, finding in found:
        findings[position].append(finding)
    cases = list(map(Case, records, findings))
    made = _correct_one(cases, only, whole) if only else _correct_all(cases, choice.rules, whole)

    headings = map(access_points.authorized, names)
    decided = PlannedBatch(link_extract=checker(choice).link_extract(batch.descriptions, headings))
    for description, record, case, corrections in zip(batch.descriptions, records, cases, made, strict=True):
        decided.left.update(finding.rule for finding in case.findings if finding.rule in choice.rules)
        if record.preferred_names and case.record.preferred_names:
            label = record.preferred_names[0].label
            decided.names.append((description.iri, description.modified, label, case.record.preferred_names[0]))
        has_links = any(relation.field == "500" and relation.linked for relation in record.relations)
        if corrections or has_links:
            decided.plans.append(Plan(description.iri, record, corrections, _targets(description) if has_links else []))
    return decided


def _targets(description: Description) -> list[str]:
    nodes = Nodes(description.triples)
    return [nodes.text(node, gg.target) for node in nodes.all(description.subject, gg.relation)]


def _trials_by_record(cases: dict[int, Case], rules: tuple[str, ...], profile: Choice) -> dict[int, list[Trial]]:
    broken = {at: [rule for rule in case.counts if rule in rules] for at, case in cases.items()}
    return successful_trials(cases, {at: candidates(cases[at].record, broken[at]) for at in cases}, profile)


def _correct_one(cases: list[Case], only: ChosenFinding, profile: Choice) -> list[list[Correction]]:
    made: list[list[Correction]] = [[] for _ in cases]
    for at, trials in _trials_by_record(dict(enumerate(cases)), (only.rule,), profile).items():
        for trial in trials:
            is_there = any(key[-1] == only.line for key in trial.resolved)
            if is_there and corrected_fields(trial.correction, trial.before.record) == only.fix:
                made[at], cases[at] = [trial.correction], trial.after
                return made
    return made


def _correct_all(cases: list[Case], rules: tuple[str, ...], profile: Choice) -> list[list[Correction]]:
    """Return all corrections of each record, and replace the `cases` by the corrected ones."""
    made: list[list[Correction]] = [[] for _ in cases]
    waiting = dict(enumerate(cases))
    for _ in range(_MOST_ROUNDS):
        if not (trials := _trials_by_record(waiting, rules, profile)):
            break
        together = {at: compatible(cases[at].record, (each.correction for each in some)) for at, some in trials.items()}
        several = {
            at: record
            for at, some in together.items()
            if len(some) > 1 and (record := corrected(cases[at].record, sum((each.edits for each in some), ())))
        }
        results = dict(zip(several, checked(list(several.values()), profile), strict=True))
        for at, (first, *_others) in trials.items():
            # Corrections that succeed alone may fail together, as when each adds life years.
            if at in results and not results[at].counts - cases[at].counts:
                made[at], cases[at] = made[at] + together[at], results[at]
            else:
                made[at], cases[at] = [*made[at], first.correction], first.after
        waiting = {at: cases[at] for at in trials}
    return made
