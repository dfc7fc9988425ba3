"""This module tries corrections. One succeeds only if the rules find less after it, and nothing new."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from gndgraph.corrections.corrected_record import Excerpts, corrected
from gndgraph.corrections.remedies.registry import REMEDIES, content_of, corrections_for
from gndgraph.formats.records.edits import Codes, Correction, Edit, applied
from gndgraph.formats.records.model import Record
from gndgraph.mapping.record import describe
from gndgraph.validation.checker import checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice

_FEW_COPIES, _MOST_FIELDS = 6, 400
"""Each correction is tried on a copy of its record, or on an excerpt if there would be many copies with many fields."""
_MOST_CONSEQUENCES = 2

FindingKey = tuple[str, str | None, str | None, int | None]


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
    """A trial holds the findings before and after one correction, on the whole record or on an excerpt."""

    before: Case
    correction: Correction
    after: Case
    is_on_excerpt: bool

    @property
    def resolved(self) -> Counter[FindingKey]:
        """Return the findings of the correction's rule that are gone after it, counted by `key_of`."""
        before, after = (
            Counter(key_of(each) for each in case.findings if each.rule == self.correction.rule)
            for case in (self.before, self.after)
        )
        return before - after


def key_of(finding: Finding) -> FindingKey:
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
    return [each for rule in rules for each in corrections_for(rule, record)]


def successful_trials(
    cases: dict[int, Case], corrections: dict[int, list[Correction]], profile: Choice
) -> dict[int, list[Trial]]:
    """Return the successful trials of each case. A correction that causes new findings takes in their corrections."""
    waiting: list[tuple[int, Case, Correction]] = []
    on_excerpts: list[tuple[int, Record, Correction]] = []
    for at, some in corrections.items():
        if (len(some) - _FEW_COPIES) * len(cases[at].record.fields) > _MOST_FIELDS:
            excerpts = Excerpts(cases[at].record)
            on_excerpts += [(at, excerpts.around(each.edits), each) for each in some]
        else:
            waiting += [(at, cases[at], each) for each in some]
    for (at, _, each), case in zip(on_excerpts, checked([each[1] for each in on_excerpts], profile), strict=True):
        waiting += [(at, case, each)] * bool(case.counts[each.rule])

    trials: dict[int, list[Trial]] = {}
    for _ in range(1 + _MOST_CONSEQUENCES):
        results = [(*each, record) for each in waiting if (record := corrected(each[1].record, each[2].edits))]
        waiting = []
        for (at, before, correction, _), after in zip(
            results, checked([each[3] for each in results], profile), strict=True
        ):
            if after.counts[correction.rule] >= before.counts[correction.rule]:
                continue
            if not (new := after.counts - before.counts):
                trials.setdefault(at, []).append(Trial(before, correction, after, before is not cases[at]))
            elif new.keys() <= REMEDIES.keys() and (more := _consequences(after.record, new)):
                edits = correction.edits + edits_of(more)
                is_proposal = any(each.is_proposal for each in (correction, *more))
                waiting.append((at, before, Correction(correction.rule, edits, is_proposal)))
    return trials


def _consequences(record: Record, rules: Iterable[str]) -> list[Correction]:
    """Return the fixes for each rule, or else its first proposal."""
    by_rule = (candidates(record, [rule]) for rule in rules)
    return compatible(each for some in by_rule for each in [one for one in some if not one.is_proposal] or some[:1])


def edits_of(corrections: Iterable[Correction]) -> tuple[Edit, ...]:
    return tuple(edit for each in corrections for edit in each.edits)


def compatible(corrections: Iterable[Correction]) -> list[Correction]:
    """Return the corrections that can be made in a row, since no two change the same field, or make the same one."""
    taken: list[Correction] = []
    changed: set[Hashable] = set()
    made_from: dict[str, str] = {}
    for correction in corrections:
        olds = {old if isinstance(old, Codes) else id(old) for old, *_ in correction.edits if old}
        news = {
            number + content_of(new): content_of(old) if old else "" for old, new, number, _ in correction.edits if new
        }
        # Fields that were copies of each other before may be so afterwards.
        if changed.isdisjoint(olds) and all(
            new not in made_from or made_from[new] == old != "" for new, old in news.items()
        ):
            changed |= olds
            made_from |= news
            taken.append(correction)
    return taken
