"""This module counts findings, and holds the first few of each rule."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gndgraph.runtime.tally import Summary
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import SEVERITIES, Rule, Severity

FAIL_LEVELS = (*SEVERITIES, "never")


class RuleCount(NamedTuple):
    rule: str
    severity: Severity
    findings: int


class Overview:
    """An overview counts all findings, and holds at most `room` of them, shared evenly among the rules."""

    def __init__(self, room: int = 0) -> None:
        self.counts: Counter[tuple[str, Severity]] = Counter()
        self._samples: defaultdict[str, list[Finding]] = defaultdict(list)
        self._free = self._share = room

    def add(self, finding: Finding) -> None:
        self.counts[finding.rule, finding.severity] += 1
        if len(samples := self._samples[finding.rule]) < self._share:
            samples.append(finding)
            self._free -= 1
            while self._free < 0:
                self._share = max(map(len, self._samples.values())) - 1
                for each in self._samples.values():
                    self._free += len(each[self._share :])
                    del each[self._share :]

    def watching(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        for finding in findings:
            self.add(finding)
            yield finding

    @property
    def total(self) -> int:
        return self.counts.total()

    @property
    def by_severity(self) -> dict[Severity, int]:
        return {level: sum(each.findings for each in self.by_rule if each.severity == level) for level in SEVERITIES}

    @property
    def by_rule(self) -> list[RuleCount]:
        """The counts of the rules are sorted with the gravest first, and of those the commonest."""
        counts = (RuleCount(rule, severity, count) for (rule, severity), count in self.counts.items())
        return sorted(counts, key=lambda each: (SEVERITIES.index(each.severity), -each.findings, each.rule))

    def samples(self, most: int | None = None) -> list[Finding]:
        """Return the findings that are held, at `most` so many of each rule, in the order of `by_rule`."""
        rules = dict.fromkeys(each.rule for each in self.by_rule)
        return [finding for rule in rules for finding in self._samples[rule][:most]]

    def reaches(self, level: str) -> bool:
        """Return whether there is a finding of this severity or a graver one."""
        return level != "never" and any(SEVERITIES.index(found) <= FAIL_LEVELS.index(level) for _, found in self.counts)


def not_applicable(rules: Iterable[Rule], summary: Summary) -> list[str]:
    """Return the rules that could not be checked on the records that came as plain GND triples."""
    return [rule.rule for rule in rules if rule.needs_catalogue_layer and summary.plain]
