"""This module runs `fix`: one pass decides on the corrections, and a second writes the text again."""

import codecs
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from gndgraph.corrections.deciding import ChosenFinding, Plan, decide
from gndgraph.corrections.diff import Diff
from gndgraph.corrections.offers import OFFERS, redirect_of
from gndgraph.corrections.plans import Plans
from gndgraph.corrections.remedies.links import NAME_RULE
from gndgraph.errors import UsageError
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.patching.fields import RecordText, normal_form_of
from gndgraph.formats.records.patching.record_spans import record_spans
from gndgraph.messages import Message, located
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import during, for_bar, planning
from gndgraph.sources.files import File
from gndgraph.sources.reading import Reading
from gndgraph.validation.rulebook import Choice
from gndgraph.validation.spanning import SecondPass

_CHUNK_BYTES = 1 << 20
_SPANS_AT_A_TIME = 500


@dataclass
class Fixed:
    """The result of `fix` counts by rule what was `corrected`, and the findings that are `left` for a person."""

    records: int = 0
    """This many records were changed."""
    corrected: Counter[str] = field(default_factory=Counter)
    left: Counter[str] = field(default_factory=Counter)


@dataclass
class Fixing:
    reading: Reading
    choice: Choice
    only: ChosenFinding | None = None
    fixed: Fixed = field(default_factory=Fixed)

    def written(self, *, as_diff: bool) -> Iterator[bytes]:
        """Yield the corrected text or its diff. Raise UsageError for triples, and for files that cannot be joined."""
        files = self._files(are_joined=not as_diff)
        with closing(Plans()) as plans, ExitStack() as stack:
            with planning(self.reading.progress, *passes.SECOND_PASS, passes.CORRECTING):
                self._decide(plans)
            report = stack.enter_context(during(for_bar(self.reading.progress), passes.CORRECTING))
            last, before, total = "", 0, sum(file.extent[1] or file.extent[0] for file, _ in files)
            for file, format in files:
                encoding = "utf-8" if as_diff else _exact_encoding(file)
                encoder = codecs.getincrementalencoder(encoding)("surrogateescape")
                texts = self._texts(file, format, plans, as_diff=as_diff)
                is_start = bool(last) and not as_diff
                while some := list(islice(texts, _SPANS_AT_A_TIME)):
                    text = "".join(some)
                    if is_start:
                        text, is_start = format.gap_after(last) + text.removeprefix("\ufeff"), False
                    last = (last + text)[-4:]
                    yield encoder.encode(text)
                    report(self.fixed.records, (before + file.extent[0]) / total)
                before += file.extent[0]

    def _files(self, *, are_joined: bool) -> list[tuple[File, RecordFormat]]:
        files = []
        for origin in self.reading.open():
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

    def _decide(self, plans: Plans) -> None:
        reading, only = self.reading, self.only
        with closing(SecondPass(self.choice, reading.progress, OFFERS)) as second_pass, reading.workers() as workers:
            work = partial(decide, self.choice, only)
            for decided in reading.run(work, passes.CHECKING, workers=workers, needs_gnd_records=True):
                second_pass.add(decided.link_extract)
                plans.add(decided)
                self.fixed.left += decided.left
            for finding in second_pass.findings(workers):
                is_wanted = not only or only == (finding.rule, finding.line, finding.fix)
                if is_wanted and finding.iri and (redirect := redirect_of(finding)):
                    plans.redirect(finding.iri, redirect)
                else:
                    self.fixed.left[finding.rule] += 1
        reading.tally.unmapped.clear()  # the fields stay in the text, whether or not the mapping knows them

    def _texts(self, file: File, format: RecordFormat, plans: Plans, *, as_diff: bool) -> Iterator[str]:
        encoding, diff = _exact_encoding(file), Diff(file.name)
        form = normal_form_of(file.content.head.decode(errors="ignore"), "NFC")

        def as_text(text: str, plan: Plan) -> RecordText:
            return RecordText(text, plan.record, format, form, encoding)

        chunks = codecs.iterdecode(file.content.unchanged(_CHUNK_BYTES), encoding, "surrogateescape")
        found = record_spans(
            chunks, format, plans.of(file.name), lambda text, plan: as_text(text, plan).reads_as(text, plan.record)
        )
        for text, plan in found:
            if plan:
                after, rules = self._corrected(before := as_text(text, plan), plan)
                text = after.text
                yield from diff.hunks(before, after, rules) if as_diff and rules else ()
            if not as_diff:
                yield text

    def _corrected(self, text: RecordText, plan: Plan) -> tuple[RecordText, list[str]]:
        rules: list[str] = []
        for correction in plan.corrections:
            if text.text and (done := text.corrected(correction)):
                text = done
                rules.append(correction.rule)
                continue
            self.fixed.left[correction.rule] += 1
            id = "fixing.name-not-entered" if correction.rule == NAME_RULE else "fixing.not-entered"
            message = Message(id, rule=correction.rule)
            self.reading.notify(Notice(message, plan.record.file, plan.record.line))
        self.fixed.corrected.update(rules)
        self.fixed.records += bool(rules)
        return text, rules


def _exact_encoding(file: File) -> str:
    """One that reads a byte-order mark as a character, so that it is written again as it was."""
    encoding = file.content.encoding.removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if next(file.content.unchanged(4)).startswith((b"\xfe\xff", b"\0")) else "-le")
    return encoding
