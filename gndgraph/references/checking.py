"""This module goes through the user's files, judges each reference, and repairs what it may."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from gndgraph.errors import InputError
from gndgraph.messages import Message, joined, translated
from gndgraph.references.authority import Authority, authority_of
from gndgraph.references.files import Listed, Reader, opened, some_of
from gndgraph.references.judging import Judge, Judgement
from gndgraph.references.model import CannotRepairError, Change, Occurrence, Part
from gndgraph.references.repairing import Destination, Spool
from gndgraph.references.results import SEVERITIES, Reference, ReferenceCounts, Status
from gndgraph.references.user_file import UserFile
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.progress import Progress, during, planning
from gndgraph.sources.decisions import Decision, Decisions, ListKind, decision_cells
from gndgraph.sources.reading import Reading

_CHECKING = Pass(Message("references.checking"), 100, "passes.number")
_PARTS_AT_A_TIME = 200


def _identity(cells: Mapping[str, str]) -> Mapping[str, str]:
    """A row is known by what it says and by its record, since lines move whenever the file is edited."""
    identity = {key: cells.get(key, "") for key in ("status", "name", "number")}
    if "record" in cells:
        identity["record"] = cells["record"] or PurePath(cells.get("file", "").replace("\\", "/")).name
    return identity


REFERENCES = ListKind(("record", "name", "number", "status"), _identity, has_candidates=True)


@dataclass
class Check:
    """A check is one run of `references`, with its options and what it has counted so far."""

    files: list[Listed]
    encoding: str | None
    notify: Notify
    progress: Progress
    decisions: Decisions
    destination: Destination | None
    lists_all: bool
    language: str
    counts: ReferenceCounts = field(default_factory=ReferenceCounts)
    settled: Spool[Reference] = field(default_factory=Spool)
    """The user has decided that these places stay as they are, so they are neither given nor counted."""

    def references(self, source: Reading | None) -> Iterator[Reference]:
        """Raises InputError if the only file cannot be read to its end. Among several files, it counts as damaged."""
        with planning(self.progress, _CHECKING), authority_of(source) if source else nullcontext() as authority:
            yield from self._against(authority)

    def _against(self, authority: Authority | None) -> Iterator[Reference]:
        """Yield the rows of one file after the other. A file's copy is written when the file has been read."""
        judge, counts, without_numbers = Judge(authority), self.counts, []
        sizes = {each: each.source.stat().st_size for each in self.files if isinstance(each.source, Path)}
        total, done = sum(sizes.values()) * (len(sizes) == len(self.files)), 0
        with during(self.progress, _CHECKING) as report:
            for listed, file, reader in opened(self.files, self.encoding, self.notify):
                changes, faults = Spool[Change](), list[InputError]()
                repairable, has_numbers = Counter[str](), False
                parts = self._parts(file, reader, faults)
                for some in in_portions(parts, _PARTS_AT_A_TIME):
                    numbers = [x.mention.number for part in some for x in part.occurrences if x.mention.written]
                    has_numbers |= bool(numbers)
                    if authority:
                        authority.prefetch(numbers)
                    for part in some:
                        if not (rows := self._rows(file, part, judge)):
                            continue
                        if fixed := [row.status for row in rows if row.fix is not None]:
                            repairable.update(fixed)
                            if self.destination:
                                changes.add(Change(part.offset, part.offset + len(part.raw), part.rewritten()))
                        yield from rows
                    report(counts.statuses.total(), (done + file.raw.position) / total if total else None)
                if faults and len(self.files) == 1:
                    raise faults[0]
                self._finish(listed, file, changes, repairable, faults)
                without_numbers += [file.name] * (not (has_numbers or faults))
                done += sizes.get(listed, 0)
        if not counts.files:
            raise InputError(Message("references.no-files"))
        if without_numbers:
            self.notify(
                Notice(Message("references.no-references", files=some_of(without_numbers), count=len(without_numbers)))
            )
        self.decisions.report_unused()

    @staticmethod
    def _parts(file: UserFile, reader: Reader, faults: list[InputError]) -> Iterator[Part]:
        try:
            yield from reader(file)
        except InputError as error:
            faults.append(error)

    def _finish(
        self, listed: Listed, file: UserFile, changes: Spool[Change], repairable: Counter[str], faults: list[InputError]
    ) -> None:
        counts = self.counts
        counts.files, counts.damaged = counts.files + 1, counts.damaged + file.damaged + len(faults)
        if faults:
            self.notify(Notice(Message("references.not-read-to-end", reason=faults[0])))
            changes, repairable = Spool(), Counter()
        counts.repairable += repairable.total()
        if self.destination:
            self.destination.write(listed, file, changes)
            counts.repaired += repairable.total()
            counts.open -= repairable

    def _rows(self, file: UserFile, part: Part, judge: Judge) -> list[Reference]:
        rows = []
        for occurrence in part.occurrences:
            if judgement := judge.judged(occurrence.mention):
                if judgement.status in SEVERITIES or self.lists_all:
                    row, is_settled = self._row(file, part, occurrence, judgement, judge)
                    if is_settled:
                        self.settled.add(row)
                        self.counts.settled += 1
                        continue
                    rows.append(row)
                    self.counts.open[row.status] += row.status in SEVERITIES
                self.counts.statuses[judgement.status] += 1
        return rows

    def _row(
        self, file: UserFile, part: Part, occurrence: Occurrence, judgement: Judgement, judge: Judge
    ) -> tuple[Reference, bool]:
        """Return the row, and whether a decision has settled it. A repair is noted in the part."""
        mention, status = occurrence.mention, judgement.status
        first_candidate = judgement.candidates[0]["id"] if judgement.candidates else judgement.number
        decision = self._decision(file, occurrence, status) if self.decisions and status in SEVERITIES else None
        answer = decision.answer if decision else None
        if decision and decision.number and not judgement.repair and _is_yes_to_nobody(decision):
            answer = None
            judgement = judgement._replace(message=joined([judgement.message, Message("decisions.no-candidate")]))
        elif decision and decision.number:
            judgement = judge.chosen(mention, judgement, decision.number)
        elif answer == "no":
            judgement = judgement._replace(repair=None)
        message, before, fix = judgement.message, "", None
        if judgement.repair:
            try:
                before, fix = part.repair(occurrence, judgement.repair)
            except CannotRepairError as reason:
                message = joined([message, Message("references.left", reason=reason)])
        is_settled = answer == "no" or (answer == "yes" and not judgement.repair and judgement.number == mention.number)
        cells = decision_cells(decision, first_candidate)
        row = Reference(
            file.name, occurrence.line, occurrence.record, occurrence.field, mention.name or None,
            mention.written or None, status, judgement.number, judgement.heading,
            translated(message, self.language) or None, fix, judgement.candidates, cells["decision"], cells["note"],
            before,
        )  # fmt: skip
        return row, is_settled

    def _decision(self, file: UserFile, occurrence: Occurrence, status: Status) -> Decision | None:
        """A decision holds wherever the number stands beside the same name, unless that may be a namesake's."""
        mention = occurrence.mention
        row = {"status": status, "name": mention.name, "number": mention.written}
        own = self.decisions.about(REFERENCES, row | {"file": file.name, "record": occurrence.record})
        if (own and own.answer) or status in ("unlinked", "split", "undifferentiated"):
            return own
        shared = self.decisions.about(REFERENCES, row)
        return shared if shared and shared.answer else own


def _is_yes_to_nobody(decision: Decision) -> bool:
    """A `yes` beside a conflict without candidates may as well mean "yes, this is wrong"."""
    has_candidates = decision.cells.get("gnd_candidates") or decision.cells.get("candidate_1_id")
    return decision.written.isalpha() and not has_candidates
