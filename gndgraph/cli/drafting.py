"""This module has the command `draft`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from gndgraph import Notice, Sources, UsageError
from gndgraph.api import drafting
from gndgraph.api.sources import reading_of
from gndgraph.cli import options
from gndgraph.cli.progress import progress_bar
from gndgraph.cli.shared import DONE_WITH_FAULTS, destination, emit, example, format_for, processes, reporting, tell
from gndgraph.messages import Message
from gndgraph.reports import drafts as reports
from gndgraph.runtime.output import format_by_name, refuse_overwriting

_MOST_TOLD = 20


@example("draft persons.xlsx --against store -o drafts.pica3 --report report.xlsx")
def draft(
    table: Annotated[
        str | None, Argument(metavar="TABLE", help="CSV, .xlsx, or one name a line; - for standard input.")
    ] = None,
    against: Annotated[
        list[str] | None, Option(metavar="SOURCE", help="Find existing records and links here, best a store.")
    ] = None,
    output: options.Output = None,
    to: Annotated[
        str | None,
        Option(metavar="FORMAT", help="pica3, aleph, marcxml, marc or RDF; by default as -o says, or pica3."),
    ] = None,
    report: Annotated[Path | None, Option(metavar="FILE", help="Write what has become of each row here.")] = None,
    format: Annotated[
        Literal["text", "csv", "jsonl", "xlsx"] | None, Option(help="That of the report; by default its extension.")
    ] = None,
    profile: options.Profile = "rda",
    decisions: options.Decisions = None,
    template: Annotated[
        Path | None, Option(metavar="FILE", help="Only write an empty workbook with the columns explained.")
    ] = None,
    table_encoding: Annotated[str | None, Option(metavar="NAME", help="If not detected, such as cp1250.")] = None,
    lang: options.Language = "en",
    jobs: options.Jobs = None,
) -> None:
    """Form new records from a table of facts, as the guides prescribe.

    Only the rows that are drafted are written. The report says which exist already, need review or are refused.
    """
    with reporting(lang):
        if template and not table:
            _write_template(template, lang)
            return
        if template or not table:
            raise UsageError(Message("drafting.table-or-template"))
        if format and not report and destination(output) is not output:
            raise UsageError(Message("drafting.format-is-for-report"))
        if format or report:
            format = format_for(format, report, "xlsx")  # type: ignore[assignment]
            if destination(report) is destination(output) or (
                report and output and report.resolve() == output.resolve()
            ):
                raise UsageError(Message("drafting.report-is-output"))
            refuse_overwriting(destination(report), table, *(against or ()))
        refuse_overwriting(destination(output), *(decisions or ()))

        def notify(notice: Notice) -> None:
            if notice.kind != "warning" or notice.file not in (against or ()) or not notice.line:
                tell(notice, lang)

        with progress_bar(lang) as progress:
            source = Sources(*against, jobs=processes(jobs), progress=progress, on_notice=notify) if against else None
            if source and report:
                reading_of(source).will_write(destination(report))
            drafts = drafting.draft(
                table, destination(output), against=source, to=to, profile=profile, decisions=decisions, lang=lang,
                encoding=table_encoding, on_notice=notify,
            )  # fmt: skip
        if format:
            emit(reports.as_report(drafts, drafts.header, format, lang), report)
        else:
            _tell_rows([each for each in drafts if each.needs_a_look], lang)
        counts = Counter(each.draft_status for each in drafts)
        statuses = {status: counts[status] for status in ("drafted", "exists", "review", "refused")}
        tell(Message("drafting.summary", rows=len(drafts), **statuses), lang)
        if not against and counts["drafted"]:
            tell(Message("drafting.not-matched"), lang)
    raise Exit(DONE_WITH_FAULTS if counts["refused"] else 0)


def _write_template(file: Path, language: str) -> None:
    format_by_name(file, {"xlsx": ("xlsx",)}, None)
    if file.exists():  # it may have been filled in since
        raise UsageError(Message("drafting.template-exists", file=file))
    emit([reports.empty_workbook(language)], file)


def _tell_rows(drafts: list[reports.Draft], language: str) -> None:
    """Name the rows that need a look, for a user who has asked for no report."""
    for each in drafts[:_MOST_TOLD]:
        tell("\n".join(reports.lines_of(each, language, with_level=False)))
    if drafts[_MOST_TOLD:]:
        tell(Message("drafting.more-rows", count=len(drafts) - _MOST_TOLD), language)
