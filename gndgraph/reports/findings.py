"""This module writes the report of a validation, in each of its formats."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from textwrap import fill

from pyoxigraph import Literal

from gndgraph.comparing.baseline import Baseline
from gndgraph.formats.rdf.terms import blank_node, gg, rdf, sh, typed_literal, xsd
from gndgraph.formats.rdf.triples import join
from gndgraph.messages import Message, wording
from gndgraph.reports import tables
from gndgraph.reports.overview import Overview, not_applicable
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.terminal import printable
from gndgraph.sources.reading import Reading
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice, Rule, rulebook

KEYS = tables.keys_of(Finding)
HTML_FINDINGS = 20_000
"""A page lists at most this many findings, since more rows make a browser slow."""

_REPORT = blank_node("report")
_TEXT_FINDINGS = 30
_TEXT_FINDINGS_A_RULE = 3


@dataclass
class Report:
    """A report writes findings as it reads them, and leaves their counts in `overview`."""

    reading: Reading
    choice: Choice
    overview: Overview
    baseline: Baseline | None = None
    """If there is a baseline, only new findings are counted. Text and tables list the resolved ones too."""

    @property
    def _rules(self) -> list[Rule]:
        rules = rulebook(self.choice.own_shapes).rules(self.choice.language)
        return [rule for rule in rules if rule.rule in self.choice.rules]

    def written(self, findings: Iterable[Finding], format: str, *, complete: bool = False) -> Iterator[bytes]:
        findings = self.overview.watching(self.baseline.new(findings) if self.baseline else findings)
        keys = [*KEYS, "status"] if self.baseline else KEYS
        rows = tables.as_rows(chain(findings, self.baseline.resolved() if self.baseline else ()), keys)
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
                yield from as_xlsx(rows, keys, sheet="findings")
            case "ids":
                yield from _idns(findings, self.reading.notify)
            case "shacl":
                yield from self._shacl(findings)
        if format != "text" and (note := self._inapplicable_rules()):
            self.reading.notify(Notice(note))
        if format != "text" and self.baseline:
            self.reading.notify(Notice(self._against_baseline(), kind="info"))

    def _against_baseline(self) -> str:
        counts = self.baseline and self.baseline.counts
        return wording("reports.against-baseline", self.choice.language, **counts) if counts else ""

    def _inapplicable_rules(self) -> str:
        names = not_applicable(self._rules, self.reading.tally)
        text = wording("reports.not-applicable", self.choice.language, count=self.reading.tally.plain)
        return f"{text} {', '.join(names)}" if names else ""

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
        if damaged := self.reading.tally.damaged:
            lines.append(f"{wording('reports.damaged-records', language)} {damaged}")
        if listed < overview.total or (resolved > _TEXT_FINDINGS and not complete):
            lines.append(wording("reports.first-of-each-rule", language))
        if note := self._inapplicable_rules():
            lines.append(fill(note, 110, break_on_hyphens=False))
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
            note=f"{self._against_baseline()} {self._inapplicable_rules()}".strip(),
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
            if path and path not in paths:
                paths.add(path)
                triples += shapes.below(path)
            yield join(triples).encode()
        conforms = typed_literal("false" if self.overview.total else "true", xsd.boolean)
        yield join([(_REPORT, rdf.type, sh.ValidationReport), (_REPORT, sh.conforms, conforms)]).encode()


def room_for(format: str) -> int:
    """Return how many findings the overview has to hold for a report in this format."""
    return {"html": HTML_FINDINGS, "text": 1000}.get(format, 0)


def paragraph(finding: Finding, language: str, *, is_resolved: bool = False) -> bytes:
    level = wording("reports.resolved" if is_resolved else f"reports.severity-{finding.severity}", language)
    label = wording("reports.fix", language)
    place = ":".join(str(part) for part in (finding.file, finding.line) if part)
    parts = (place, level, finding.rule, finding.id, finding.heading or (not finding.id and finding.iri))
    lines = ["  ".join(printable(part) for part in parts if part), f"  {printable(finding.message)}"]
    lines += [f"  {label} {printable(field)}" for field in (finding.fix or "").splitlines()]
    return "".join(f"{line}\n" for line in lines).encode()


def _idns(findings: Iterable[Finding], notify: Notify) -> Iterator[bytes]:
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
