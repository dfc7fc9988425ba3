"""This module writes the report of a validation, in each of its formats."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any

from pyoxigraph import Literal

from gndgraph.comparing.baseline import Baseline
from gndgraph.corrections.decided_findings import DecidedFindings
from gndgraph.formats.rdf.terms import blank_node, gg, rdf, sh, typed_literal, xsd
from gndgraph.formats.rdf.triples import join
from gndgraph.messages import Message, wording
from gndgraph.reports import tables
from gndgraph.reports.overview import Overview, not_applicable
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.terminal import printable
from gndgraph.sources.decisions import DECISION_KEYS
from gndgraph.sources.reading import Reading
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice, Rule, rulebook

KEYS = tables.keys_of(Finding)
_KEYS_WITH_STATUS = [*KEYS[: KEYS.index("proposal")], "status", *KEYS[KEYS.index("proposal") :]]
HTML_FINDINGS = 20_000
"""A page lists at most this many findings, since more rows make a browser slow."""

_REPORT = blank_node("report")
_TEXT_FINDINGS = 30
_TEXT_FINDINGS_A_RULE = 3
_MOST_RULES_NAMED = 5


@dataclass
class Report:
    """A report writes findings as it reads them, and leaves their counts in `overview`."""

    reading: Reading
    choice: Choice
    overview: Overview
    baseline: Baseline | None = None
    """If there is a baseline, only new findings are counted. Text and tables list the resolved ones too."""
    decisions: DecidedFindings | None = None
    """Findings that are decided `no` are not counted. CSV and workbooks list them last."""

    @property
    def _rules(self) -> list[Rule]:
        rules = rulebook(self.choice.own_shapes).rules(self.choice.language)
        return [rule for rule in rules if rule.rule in self.choice.rules]

    def standing(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        """Yield the findings that are neither in the baseline nor decided `no`."""
        findings = self.decisions.marked(findings) if self.decisions else findings
        return (
            each for each in (self.baseline.new(findings) if self.baseline else findings) if each._origin.answer != "no"
        )

    def written(self, findings: Iterable[Finding], format: str, *, complete: bool = False) -> Iterator[bytes]:
        findings = self.overview.watching(self.standing(findings))
        refused = self.decisions.refused if self.decisions and format != "jsonl" else ()
        listed = chain(findings, self.baseline.resolved() if self.baseline else (), refused)
        rows, keys = finding_rows(
            listed, _KEYS_WITH_STATUS if self.baseline else KEYS, always_decidable=format != "jsonl"
        )
        if self.decisions and format != "jsonl":
            rows = chain(rows, self.decisions.unchecked_rows(keys))
        match format:
            case "text":
                yield from self._text(findings, complete)
            case "html":
                for _ in findings:
                    pass
                yield self.html(self.reading.tally.live)
            case "csv" | "jsonl":
                yield from tables.written(rows, keys, format)
            case "xlsx":
                yield from as_xlsx(
                    rows,
                    keys,
                    sheet=wording("reports.findings-sheet", self.choice.language),
                    language=self.choice.language,
                )
            case "ids":
                yield from as_ids(findings, self.reading.notify)
            case "shacl":
                yield from self._shacl(findings)
        if format != "text" and (note := self._inapplicable_rules(complete)):
            self.reading.notify(Notice(note))
        if format != "text" and self.baseline:
            self.reading.notify(Notice(self._against_baseline(), kind="info"))

    def _against_baseline(self) -> str:
        counts = self.baseline and self.baseline.counts
        return wording("reports.against-baseline", self.choice.language, **counts) if counts else ""

    def _inapplicable_rules(self, complete: bool) -> str:
        names, language = not_applicable(self._rules, self.reading.tally), self.choice.language
        text = wording("reports.rules-not-applicable", language, rules=len(names), count=self.reading.tally.plain)
        if complete or len(names) <= _MOST_RULES_NAMED:
            return f"{text} ({', '.join(names)})." if names else ""
        return f"{text}; {wording('reports.all-names-them', language)}"

    def _text(self, findings: Iterator[Finding], complete: bool) -> Iterator[bytes]:
        language, overview = self.choice.language, self.overview
        with tempfile.SpooledTemporaryFile(1 << 20) as everything:
            for finding in findings:
                if complete or overview.total <= _TEXT_FINDINGS:
                    everything.write(paragraph(finding, language))
            width = len(str(overview.total))
            yield from tables.as_columns(
                (f"{count:>{width}}", wording(f"reports.severity-{severity}", language), rule)
                for rule, severity, count in overview.by_rule
            )
            yield b"\n" * bool(overview.total)
            if complete or overview.total <= _TEXT_FINDINGS:
                everything.seek(0)
                yield from iter(lambda: everything.read(1 << 16), b"")
                listed = overview.total
            else:
                first = overview.samples(_TEXT_FINDINGS_A_RULE)
                yield from (paragraph(finding, language) for finding in first)
                listed = len(first)
        resolved = self.baseline.counts["resolved"] if self.baseline else 0
        if self.baseline and resolved:
            yield b"\n" * bool(overview.total)
            some = islice(self.baseline.resolved(), None if complete else _TEXT_FINDINGS)
            yield from (paragraph(finding, language, is_resolved=True) for finding in some)
        totals = wording("reports.totals", language, total=overview.total, **overview.by_severity)
        lines = [totals if overview.total else wording("reports.no-findings", language)]
        if self.baseline:
            lines = [*lines[: bool(overview.total)], self._against_baseline()]
        if not self.reading.tally.mapped:
            lines = [wording("reports.nothing-read", language)]
        if self.decisions and self.decisions.refused:
            lines.append(wording("reports.decided-no", language, count=len(self.decisions.refused)))
        if damaged := self.reading.tally.damaged:
            lines.append(f"{wording('reports.damaged-records', language)} {damaged}")
        if listed < overview.total or (resolved > _TEXT_FINDINGS and not complete):
            lines.append(wording("reports.first-of-each-rule", language))
        if note := self._inapplicable_rules(complete):
            lines.append(note)
        yield ("\n" * bool(overview.total or resolved) + "\n".join(lines) + "\n").encode()

    def html(self, records: int) -> bytes:
        from gndgraph.reports.pages import render

        return render(
            "findings.html",
            self.choice.language,
            overview=self.overview,
            findings=self.overview.samples(),
            rules={rule.rule: rule for rule in self._rules},
            choice=self.choice,
            records=records,
            damaged=self.reading.tally.damaged,
            note=f"{self._against_baseline()} {self._inapplicable_rules(True)}".strip(),
        ).encode()

    def _shacl(self, findings: Iterator[Finding]) -> Iterator[bytes]:
        """Yield a SHACL validation report in N-Triples, which any Turtle parser reads too."""
        shapes, paths = rulebook(self.choice.own_shapes).shapes, set()
        for number, finding in enumerate(findings):
            result, node = finding._origin.result, blank_node(f"result{number}")
            path = shapes.one(result.shape, sh.path)
            statements = {
                rdf.type: sh.ValidationResult,
                sh.focusNode: result.focus,
                sh.resultPath: path,
                sh.value: result.value,
                sh.resultSeverity: shapes.one(result.shape, sh.severity) or sh.Violation,
                sh.sourceShape: result.shape,
                sh.sourceConstraint: result.constraint,
                sh.sourceConstraintComponent: result.component,
                sh.resultMessage: str(Literal(finding.message, language=self.choice.language)),
                gg.fix: finding.fix and str(Literal(finding.fix)),
            }
            triples = [(_REPORT, sh.result, node), *((node, key, term) for key, term in statements.items() if term)]
            triples += [(node, gg.proposal, str(Literal(text))) for text in finding.proposals]
            if path and path not in paths:
                paths.add(path)
                triples += shapes.below(path)
            yield join(triples).encode()
        conforms = typed_literal("false" if self.overview.total else "true", xsd.boolean)
        yield join([(_REPORT, rdf.type, sh.ValidationReport), (_REPORT, sh.conforms, conforms)]).encode()


def finding_rows(
    findings: Iterable[Finding], keys: list[str] = KEYS, *, always_decidable: bool = True
) -> tuple[tables.Rows, list[str]]:
    """Return the rows and their keys. The columns for a decision may be left to the rows that have one."""

    def row_of(finding: Finding) -> dict[str, Any]:
        row = {key: getattr(finding, key, None) for key in keys}
        cells = (finding._origin.decision, finding._origin.note) if finding._origin else ("", "")  # else it is resolved
        if always_decidable or any(cells):
            row.update(zip(DECISION_KEYS, (cell or None for cell in cells), strict=True))
        return row

    return map(row_of, findings), [*keys, *DECISION_KEYS]


def room_for(format: str) -> int:
    """Return how many findings the overview has to hold for a report in this format."""
    return {"html": HTML_FINDINGS, "text": 1000}.get(format, 0)


def paragraph(finding: Finding, language: str, *, is_resolved: bool = False) -> bytes:
    level = wording("reports.resolved" if is_resolved else f"reports.severity-{finding.severity}", language)
    place = ":".join(str(part) for part in (finding.file, finding.line) if part)
    parts = (place, level, finding.rule, finding.id, finding.heading or (not finding.id and finding.iri))
    lines = ["  ".join(printable(part) for part in parts if part), f"  {printable(finding.message)}"]
    for at, answer in enumerate([finding.fix] if finding.fix else finding.proposals):
        label = wording("reports.fix" if finding.fix else "reports.or" if at else "reports.proposal", language)
        labels = chain([label], repeat(label if finding.fix else " " * len(label)))
        lines += [f"  {start} {printable(field)}" for start, field in zip(labels, answer.splitlines(), strict=False)]
    return "".join(f"{line}\n" for line in lines).encode()


def as_ids(findings: Iterable[Finding], notify: Notify) -> Iterator[bytes]:
    seen: set[str | None] = set()
    drafts = set()
    for finding in findings:
        if not (idn := finding._origin.idn):
            drafts.add(finding.iri)
        elif idn not in seen:
            seen.add(idn)
            yield f"{printable(idn)}\n".encode()
    if drafts:
        notify(Notice(Message("reports.no-number-yet", count=len(drafts))))
