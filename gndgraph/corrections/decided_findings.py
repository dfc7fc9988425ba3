"""This module gives findings the decisions that a user has entered in an earlier list of them."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from gndgraph.corrections.remedies.links import UNLINKED_RULE
from gndgraph.formats.tables.spreadsheets import may_have_become
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.sources.decisions import DUPLICATES, FINDINGS, Cells, Decision, DecisionFiles, Decisions
from gndgraph.validation.findings import OR, Finding
from gndgraph.validation.rulebook import DUPLICATE_RULE, Choice

_CODE = re.compile(r"\$4 ?(\w{4})\b")


def _identity(cells: Cells) -> Cells:
    """A place of birth and of death may have the same name, so the code tells two possible links apart."""
    code = _CODE.search(cells.get("proposal", "")) if cells.get("rule") == UNLINKED_RULE else None
    return {**FINDINGS.identity(cells), "code": code[1] if code else ""}


_FINDINGS = FINDINGS._replace(identity=_identity)


class DecidedFindings:
    """This class reads lists of findings and of duplicates. It raises InputError at once for any other file."""

    def __init__(
        self, files: DecisionFiles | None, choice: Choice, notify: Notify, iris: Container[str] | None = None
    ) -> None:
        self._decisions = Decisions(files, _FINDINGS, DUPLICATES, notify=notify)
        self._rules, self._iris, self._notify = choice.rules, iris, notify
        self.refused: list[Finding] = []
        """The user has called these findings no mistakes."""
        self._unchecked: list[Cells] = []

    def __bool__(self) -> bool:
        return bool(self._decisions)

    def marked(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        """Yield all findings with their decisions, and then tell which decisions no longer apply."""
        if not self:
            yield from findings
            return
        for finding in map(self._marked, findings):
            if finding._origin.answer == "no":
                self.refused.append(finding)
            yield finding
        self._set_unchecked_aside()
        self._decisions.report_unused(_FINDINGS)

    def unchecked_rows(self, keys: list[str]) -> Iterator[dict[str, str | None]]:
        """Yield the decided rows for rules and records that this run leaves out. Read `marked` to its end first."""
        for cells in self._unchecked:
            yield {key: cells.get(key, "").removeprefix("'") or None for key in keys}

    def _set_unchecked_aside(self) -> None:
        """Collect the decisions that this run cannot judge, so that they are not said to apply no longer."""
        latest: dict[tuple[str, ...], Decision] = {}
        for decision in self._decisions.of_kind(_FINDINGS):
            row = _identity(decision.cells)
            is_selected = self._iris is None or row["record"] in self._iris
            if row["rule"] not in self._rules or not is_selected:
                decision.is_used = True
                if decision.answer or tuple(row.values()) not in latest:
                    latest[tuple(row.values())] = decision
        self._unchecked = [each.cells for each in latest.values()]
        if latest:
            self._notify(Notice(Message("fixing.not-checked", count=len(latest)), kind="info"))

    def _marked(self, finding: Finding) -> Finding:
        row = {key: getattr(finding, key) for key in ("id", "iri", "heading", "rule", "field", "value", "proposal")}
        decision = self._decisions.about(_FINDINGS, row)
        if finding.rule == DUPLICATE_RULE and not (decision and decision.answer):
            other = finding.value or ""
            pair = {"other_id": other, "other_iri": iri_of(other) if parse_number(other) else other}
            decided = self._decisions.about(DUPLICATES, row | pair)
            decision = decided if decided and decided.answer == "no" else decision
        if not decision:
            return finding
        origin = finding._origin._replace(answer=decision.answer or "", decision=decision.written, note=decision.note)
        finding = replace(finding, _origin=origin)
        return self._with_seen_proposal(finding, decision) if decision.answer == "yes" and finding.proposal else finding

    def _with_seen_proposal(self, finding: Finding, decision: Decision) -> Finding:
        """Return the finding with only the answer that the user saw and left in the cell. No other may get the yes."""
        seen = list(filter(None, _bare(decision.cells.get("proposal", "")).split(OR.strip())))
        origin, texts = finding._origin, finding.proposals
        fitting = [at for at, text in enumerate(texts) if any(may_have_become(_bare(text), each) for each in seen)]
        if len(seen) == len(fitting) == 1:
            chosen = origin.corrections[fitting[0] : fitting[0] + 1]
            return replace(finding, proposal=texts[fitting[0]], _origin=origin._replace(corrections=chosen))
        is_ambiguous = len(seen) > 1 and len(texts) > 1
        message = Message("fixing.several-answers") if is_ambiguous else Message("fixing.other-proposal")
        self._notify(Notice(message, decision.file, decision.line))
        return replace(finding, _origin=origin._replace(answer="", decision=origin.decision * is_ambiguous))


def _bare(text: str) -> str:
    return "".join(text.removeprefix("'").split())
