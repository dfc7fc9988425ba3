"""This module runs `fix`: one pass plans the corrections, and a second writes the text again."""

import codecs
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from gndgraph.corrections.against import AGAINST_RULES, findings_of_drafts, linked_batches, without_rules
from gndgraph.corrections.decided_findings import DecidedFindings
from gndgraph.corrections.diff import Diff
from gndgraph.corrections.offers import OFFERS, redirect_of
from gndgraph.corrections.planning import Plan, PlannedBatch, Verdict, plan_batch
from gndgraph.corrections.plans import Plans
from gndgraph.corrections.remedies.links import NAME_RULE, UNLINKED_RULE
from gndgraph.corrections.trials import key_of
from gndgraph.errors import UsageError
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.patching.fields import RecordText, normal_form_of
from gndgraph.formats.records.patching.record_spans import record_spans
from gndgraph.messages import Message, located
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.progress import during, for_bar, planning
from gndgraph.sources.files import File
from gndgraph.sources.reading import Reading
from gndgraph.store.index import Index
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Choice, rulebook
from gndgraph.validation.run import fresh_findings
from gndgraph.validation.spanning import SecondPass

_CHUNK_BYTES = 1 << 20
_SPANS_AT_A_TIME = 500
_CLOSING_TAGS = re.compile(r"(?:\s*</[^>]*>)*\s*")
_STAYS = {
    "syntax.line-left-out": "fixing.line-stays", "syntax.unknown-field": "fixing.unknown-field-stays",
    "syntax.skipped-record": "fixing.record-stays", "fields.no-real-date": "fixing.date-stays",
    "mapping.empty-name": "fixing.empty-name-stays",
}  # fmt: skip
"""Readers say that they leave these things out, but `fix` writes them again."""


@dataclass
class Fixed:
    """The result of `fix` counts by rule what was `corrected`, and the findings that are `left` for a person."""

    records: int = 0
    """This many records were changed."""
    corrected: Counter[str] = field(default_factory=Counter)
    left: Counter[str] = field(default_factory=Counter)


@dataclass
class Fixing:
    """One run of `fix` yields its text from `written`, and counts what it did in `fixed`."""

    reading: Reading
    choice: Choice
    index: Index | None = None
    """The records' links may lead into this store."""
    decisions: DecidedFindings | None = None
    language: str = "en"
    fixed: Fixed = field(default_factory=Fixed)

    def written(self, *, as_diff: bool = False, changed_only: bool = False) -> Iterator[bytes]:
        """Yield the corrected text or its diff. Raise UsageError for triples, and for files that cannot be joined."""
        files = record_files(self.reading, are_joined=not as_diff)
        with closing(Plans(self.index)) as plans, ExitStack() as stack:
            with (
                planning(self.reading.progress, *passes.SECOND_PASS, passes.CORRECTING),
                _with_true_notices(self.reading),
            ):
                self._plan(plans)
            report = stack.enter_context(during(for_bar(self.reading.progress), passes.CORRECTING))
            last, before, total = "", 0, sum(file.extent[1] or file.extent[0] for file, _ in files)
            for file, format in files:
                encoding = "utf-8" if as_diff else _exact_encoding(file)
                encoder = codecs.getincrementalencoder(encoding)("surrogateescape")
                texts = self._texts(file, format, plans, as_diff=as_diff, changed_only=changed_only)
                is_start = bool(last) and not as_diff
                for some in in_portions(texts, _SPANS_AT_A_TIME):
                    text = "".join(some)
                    if is_start:
                        text, is_start = format.gap_after(last) + text.removeprefix("\ufeff"), False
                    last = (last + text)[-4:]
                    yield encoder.encode(text)
                    report(self.fixed.records, (before + file.extent[0]) / total)
                before += file.extent[0]

    def _plan(self, plans: Plans) -> None:
        reading, book = self.reading, rulebook()
        if not (self.index or self.decisions):
            with (
                closing(SecondPass(self.choice, reading.progress, OFFERS)) as second_pass,
                reading.workers() as workers,
            ):
                work = partial(plan_batch, self.choice, {})
                for planned in reading.run(work, passes.CHECKING, workers=workers, needs_gnd_records=True):
                    second_pass.add(planned.link_extract)
                    self._add(planned, plans)
                for finding in second_pass.findings(workers):
                    self._add_spanning(finding, plans)
        else:
            # The findings come first, exactly as `validate` gives them, since those are what the user has decided on.
            spanning = {rule for rule in self.choice.rules if rule in AGAINST_RULES or book.spans_records(rule)}
            found = (
                findings_of_drafts(reading, self.index, self.choice)
                if self.index
                else fresh_findings(reading, self.choice, OFFERS)
            )
            verdicts = defaultdict(list)
            for finding in self.decisions.marked(found) if self.decisions else found:
                origin = finding._origin
                if origin.answer == "no" or (origin.answer == "yes" and finding.proposal):
                    taken = origin.corrections[0] if origin.answer == "yes" else None
                    verdicts[finding.file, finding.iri].append(Verdict(key_of(finding), taken))
                elif finding.rule in spanning:
                    self._add_spanning(finding, plans)
            work = partial(plan_batch, without_rules(self.choice, *spanning), dict(verdicts))
            linked = self.index and (work(batch) for batch, _ in linked_batches(reading, self.index))
            for planned in linked or reading.run(work, passes.CHECKING):
                self._add(planned, plans)
        reading.tally.unmapped.clear()  # the fields stay in the text, whether or not the mapping knows them

    def _add(self, planned: PlannedBatch, plans: Plans) -> None:
        plans.add(planned)
        self.fixed.left += planned.left
        for notice in planned.notices:
            self.reading.notify(notice)

    def _add_spanning(self, finding: Finding, plans: Plans) -> None:
        """Plan the correction of a link to a retired record. Any other finding that spans records is left."""
        if finding.iri and (redirect := redirect_of(finding)):
            plans.redirect(finding.iri, redirect)
            return
        self.fixed.left[finding.rule] += 1
        if finding.rule == UNLINKED_RULE and finding.proposal:
            message = Message("fixing.proposed-link", field=finding.proposal)
            self.reading.notify(Notice(message, finding.file, finding.line, kind="info"))

    def _texts(
        self, file: File, format: RecordFormat, plans: Plans, *, as_diff: bool, changed_only: bool
    ) -> Iterator[str]:
        spans, diff = spans_of(file, format, plans.of(file.name)), Diff(file.name, self.language)
        results = ((text, found and (found[0], *self._corrected(*found))) for text, found in spans)
        if as_diff:
            return (hunk for _, done in results if done and done[2] for hunk in diff.hunks(*done))
        texts = ((done[1].text, bool(done[2])) if done else (text, False) for text, done in results)
        if not changed_only:
            return (text for text, _ in texts)
        return _changed_in_document(texts, format) if format.find_records else _changed_records(texts, format)

    def _corrected(self, text: RecordText, plan: Plan) -> tuple[RecordText, list[str]]:
        after, failed = text.corrected(plan.corrections)
        for correction in failed:
            self.fixed.left[correction.rule] += 1
            id = "fixing.name-not-entered" if correction.rule == NAME_RULE else "fixing.not-entered"
            self.reading.notify(Notice(Message(id, rule=correction.rule), plan.record.file, plan.record.line))
        rules = list(
            (Counter(each.rule for each in plan.corrections) - Counter(each.rule for each in failed)).elements()
        )
        self.fixed.corrected.update(rules)
        self.fixed.records += bool(rules)
        return after, rules


def record_files(reading: Reading, *, are_joined: bool) -> list[tuple[File, RecordFormat]]:
    """Return the input's files. Raise UsageError if one holds triples, or if they cannot be joined as asked."""
    files = []
    for origin in reading.open():
        if not isinstance(origin, File) or not isinstance(origin.format, RecordFormat):
            raise UsageError(located(origin.name, Message("fixing.holds-triples")))
        files.append((origin, origin.format))
    if len(names := Counter(file.name for file, _ in files)) < len(files):
        raise UsageError(Message("fixing.named-twice", file=names.most_common(1)[0][0]))
    for other, format in files[1:] if are_joined else ():
        first = files[0][0]
        kinds = [
            Message("fixing.format-in-encoding", format=file.format.name, encoding=_exact_encoding(file))
            for file in (first, other)
        ]
        if kinds[0] != kinds[1]:
            reason = Message(
                "fixing.different-formats", one=first.name, kind=kinds[0], other=other.name, other_kind=kinds[1]
            )
        elif not format.record_end:
            reason = Message("fixing.separate-documents", one=first.name, other=other.name)
        else:
            continue
        raise UsageError(Message("fixing.cannot-join", reason=reason))
    return files


def spans_of(
    file: File, format: RecordFormat, plans: Iterator[Plan]
) -> Iterator[tuple[str, tuple[RecordText, Plan] | None]]:
    """Yield the whole text of a file in pieces. A piece that is the record of a plan comes with it."""
    encoding, form = _exact_encoding(file), normal_form_of(file.content.head.decode(errors="ignore"), "NFC")

    def as_text(text: str, plan: Plan) -> RecordText:
        return RecordText(text, plan.record, format, form, encoding)

    chunks = codecs.iterdecode(file.content.unchanged(_CHUNK_BYTES), encoding, "surrogateescape")
    spans = record_spans(chunks, format, plans, lambda text, plan: as_text(text, plan).reads_as(text, plan.record))
    return ((text, (as_text(text, plan), plan) if plan else None) for text, plan in spans)


def _changed_records(texts: Iterator[tuple[str, bool]], format: RecordFormat) -> Iterator[str]:
    last = ""
    for at, (text, is_changed) in enumerate(texts):
        if is_changed:
            yield (format.gap_after(last) if last else "") + text
            last = text
        elif not at and text.startswith("\ufeff"):
            yield "\ufeff"


def _changed_in_document(texts: Iterator[tuple[str, bool]], format: RecordFormat) -> Iterator[str]:
    """Yield the start and the end of a document, and each changed record with the text just before it."""
    assert format.find_records
    start, before, has_written = None, "", False
    for text, is_changed in texts:
        if not (is_changed or any(format.find_records(text))):
            before += text
            continue
        if is_changed:
            yield (before if has_written or start is None else _start_for(start, before)) + text
        start, before, has_written = before if start is None else start, "", has_written or is_changed
    yield before if has_written else (start or "") + before


def _start_for(start: str, before: str) -> str:
    """Return the start of a document, with a later record's own wrapper, such as OAI's header, for the first's."""
    wrapper = before[len(_CLOSING_TAGS.findall(before)[0]) :]
    at = start.rfind(wrapper.partition(">")[0] + ">") if wrapper.startswith("<") else -1
    return start if at < 0 else start[:at] + wrapper


@contextmanager
def _with_true_notices(reading: Reading) -> Iterator[None]:
    notify = reading.resolver.notify

    def reworded(notice: Notice) -> None:
        if isinstance(said := notice.message, Message) and said.id in _STAYS:
            notice = replace(notice, message=Message(_STAYS[said.id], **said.arguments))
        notify(notice)

    reading.resolver.notify = reworded
    try:
        yield
    finally:
        reading.resolver.notify = notify


def _exact_encoding(file: File) -> str:
    """Return an encoding that reads a byte-order mark as a character, so that it is written again as it was."""
    encoding = file.content.encoding.removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if next(file.content.unchanged(4)).startswith((b"\xfe\xff", b"\0")) else "-le")
    return encoding
