"""This module tries corrections. One succeeds only if the rules find less after it, and nothing new."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from gndgraph.corrections.corrected_record import corrected
from gndgraph.corrections.remedies.registry import REMEDIES, corrections_for
from gndgraph.formats.records.edits import Correction, applied
from gndgraph.formats.records.model import Record
from gndgraph.mapping.record import describe
from gndgraph.validation.checker import checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice

_MOST_FIELDS = 10_000
"""Each correction is tried on a copy of its record. The copies for one rule have at most this many fields."""
_MOST_CONSEQUENCES = 2


@dataclass
class Case:
    """A case is a record together with all that the rules of a profile find in it."""

    record: Record
    findings: list[Finding]
    counts: Counter[str] = field(init=False)

    def __post_init__(self) -> None:
        self.counts = Counter(finding.rule for finding in self.findings)


@dataclass
class Trial:
    before: Case
    correction: Correction
    after: Case

    @property
    def resolved(self) -> Counter[tuple[object, ...]]:
        """Return the findings of the correction's rule that are gone after it, counted by `key_of`."""
        before, after = (
            Counter(key_of(each) for each in case.findings if each.rule == self.correction.rule)
            for case in (self.before, self.after)
        )
        return before - after


def key_of(finding: Finding) -> tuple[object, ...]:
    return finding.rule, finding.field, finding.value, finding.line


def checked(records: list[Record], profile: Choice) -> list[Case]:
    """Return each record with the findings of the rules for single records. `profile` must have all of its rules."""
    found: list[list[Finding]] = [[] for _ in records]
    copies = (applied(record, ()) or record for record in records)  # the mapping writes into a record's lists
    descriptions = [describe(record, f"urn:trial:{at}", {}) for at, record in enumerate(copies)]
    for position, finding in checker(profile).check_records(descriptions)[0] if records else ():
        found[position].append(finding)
    return list(map(Case, records, found))


def candidates(record: Record, rules: Iterable[str]) -> list[Correction]:
    """Return the untried corrections that the remedies of these rules suggest for the record."""
    if record.is_stub:
        return []
    if len(record.preferred_names) > 1:  # it may be several records that have run together
        rules = [rule for rule in rules if rule == "preferred-name"]
    most = 1 + _MOST_FIELDS // (1 + len(record.fields))
    return [each for rule in rules if rule in REMEDIES for each in islice(corrections_for(rule, record), most)]


def successful_trials(
    cases: dict[int, Case], corrections: dict[int, list[Correction]], profile: Choice
) -> dict[int, list[Trial]]:
    """Return the successful trials of each case. A correction that causes new findings takes in their corrections."""
    trials: dict[int, list[Trial]] = {}
    waiting = [(at, each) for at, some in corrections.items() for each in some]
    for _ in range(1 + _MOST_CONSEQUENCES):
        results = [(at, each, record) for at, each in waiting if (record := corrected(cases[at].record, each.edits))]
        waiting = []
        for (at, correction, _), after in zip(results, checked([each[2] for each in results], profile), strict=True):
            if after.counts[correction.rule] >= cases[at].counts[correction.rule]:
                continue
            if not (new := after.counts - cases[at].counts):
                trials.setdefault(at, []).append(Trial(cases[at], correction, after))
            elif new.keys() <= REMEDIES.keys() and (more := compatible(after.record, candidates(after.record, new))):
                waiting.append((at, correction._replace(edits=correction.edits + sum((c.edits for c in more), ()))))
    return trials


def compatible(record: Record, corrections: Iterable[Correction]) -> list[Correction]:
    """Return the corrections that can be made in a row, since no two change or add the same field."""
    taken: list[Correction] = []
    for correction in corrections:
        is_new = not any(edit in each.edits for edit in correction.edits if not edit.old for each in taken)
        if is_new and (after := applied(record, correction.edits)):
            record = after
            taken.append(correction)
    return taken
