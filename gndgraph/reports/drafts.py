"""This module reports what has become of each row of a table of facts, and writes the empty workbook for one."""

import io
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from gndgraph.drafting.columns import COLUMNS, caption_of
from gndgraph.drafting.entries import Entry
from gndgraph.drafting.levels import level_of
from gndgraph.drafting.output import in_notation
from gndgraph.drafting.records import access_point
from gndgraph.drafting.table import ANSWER_KEYS, KEYS
from gndgraph.identifiers import number_of
from gndgraph.messages import Message, translated, wording
from gndgraph.reports import tables
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.terminal import printable
from gndgraph.sources.decisions import decision_cells

KINDS = (
    "personal-name", "ruler", "noble", "pope", "pseudonym", "collective-pseudonym", "family", "dynasty", "fictional",
    "god", "spirit",
)  # fmt: skip
_PREPARED_ROWS = 10_000


class Draft(dict[str, Any]):
    """A draft is a row of the table with the columns of the report added, which are also attributes.

    `gnd_id` is None unless `draft_status` is `exists`. `forms` has field 100 of each reading if there are several,
    and `guide` the reason for each choice. `pica3` is the record, which a refused or existing row lacks.
    """

    draft_status: str
    gnd_id: str | None
    gnd_heading: str | None
    level: int | None
    missing: str | None
    message: str | None
    forms: list[str]
    gnd_candidates: list[dict[str, Any]]
    guide: list[str]
    line: int
    pica3: str | None
    needs_a_look: bool
    """The row is not written, or one of its values was left out or read in a way that may be wrong."""

    def __getattr__(self, name: str) -> Any:
        if name not in KEYS:
            raise AttributeError(name)
        return self[name]


def remarks_on(entry: Entry) -> list[str]:
    """Return what the user should know about a new record beside the questions and findings."""
    remarks = list(entry.reasoning.remarks)
    relations = entry.record.relations
    if unlinked := tuple(dict.fromkeys(each.label for each in relations if not each.linked)):
        remarks.append(Message("drafting.unlinked", names=unlinked, separator=" / "))
    if without_idn := tuple(dict.fromkeys(each.label for each in relations if "-" in each.number and not each.idn)):
        remarks.append(Message("drafting.without-idn", names=without_idn, separator=" / "))
    if lines := tuple(dict.fromkeys(str(each.line) for each in entry.links)):
        remarks.append(Message("drafting.placeholders", lines=lines, count=len(lines)))
    return remarks


def _messages(entry: Entry) -> list[str]:
    if entry.existing:
        return [Message("drafting.exists"), *entry.reasoning.remarks]
    if entry.refusal:
        return [entry.refusal]
    warnings = (each for each in entry.findings if each.severity == "warning" and entry.status == "drafted")
    told = (each for each in warnings if each.rule != "individualized")  # the column `missing` says that
    findings = (Message("drafting.finding", rule=each.rule, message=each.message) for each in told)
    return [*entry.reasoning.questions, *findings, *remarks_on(entry)]


def draft_of(cells: Mapping[str, object], entry: Entry, language: str) -> Draft:
    is_new = entry.status in ("drafted", "review")
    iri, heading = entry.existing or ("", access_point(entry.record) if is_new else None)
    level, missing = level_of(entry.record, is_family=entry.is_family) if is_new else ("", [])
    candidates = [
        {"id": number_of(each.iri) or each.iri, "heading": each.heading, "score": verdict.score}
        for each, verdict in entry.candidates
    ]
    values = (
        entry.status, number_of(iri) or iri or None, heading, int(level) if level else None,
        "; ".join(translated(each, language) for each in missing) or None,
        " ".join(translated(each, language) for each in _messages(entry)) or None,
        entry.forms * is_new, candidates, [translated(each, language) for each in entry.reasoning.passages * is_new],
    )  # fmt: skip
    draft = Draft(cells, **dict(zip(KEYS, values, strict=True)))
    first = number_of(entry.candidates[0].entry.iri) if entry.candidates else None
    answers = {"chosen_form": entry.chosen_form or None, **decision_cells(entry.decision, first)}
    draft.update(answers if any(answers.values()) else {})
    draft.line, draft.pica3 = entry.line, in_notation(entry, "pica3").decode().rstrip() if is_new else None
    draft.needs_a_look = entry.status != "drafted" or bool(entry.reasoning.remarks)
    return draft


def as_report(drafts: Iterable[Draft], header: list[str], format: str, language: str) -> Iterator[bytes]:
    """Return the report as text, csv, jsonl or xlsx. The last two columns of a table are for the user's decisions."""
    if format == "text":
        return (f"{printable(line)}\n".encode() for draft in drafts for line in lines_of(draft, language))
    if format == "jsonl":
        return tables.as_jsonl(drafts)
    keys = [*header, *KEYS, *ANSWER_KEYS]
    rows = (
        dict.fromkeys(ANSWER_KEYS) | draft | {"forms": " | ".join(draft.forms), "guide": " ".join(draft.guide)}
        for draft in drafts
    )
    return tables.as_csv(rows, keys) if format == "csv" else as_xlsx(rows, keys, sheet="drafts", language=language)


def lines_of(draft: Draft, language: str, *, with_level: bool = True) -> Iterator[str]:
    """Yield a row's status and access point, and below them what there is to say."""
    level = wording("drafting.level", language, level=draft.level) if draft.level and with_level else draft.gnd_id
    yield "  ".join(filter(None, (f"{draft.line:>4}", f"{draft.draft_status:<7}", draft.gnd_heading, level)))
    if draft.message and draft.draft_status != "exists":
        yield f"      {draft.message}"
    if draft.missing and with_level:
        yield "      " + wording("drafting.missing", language, missing=draft.missing)


def empty_workbook(language: str) -> bytes:
    """Return a workbook with the columns to fill in, and a second sheet that explains them."""
    import xlsxwriter  # type: ignore[import-untyped]

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        bold, wrapped = workbook.add_format({"bold": True}), workbook.add_format({"text_wrap": True, "valign": "top"})
        text = workbook.add_format({"num_format": "@"})  # Excel would take 1-1900 for a day, and has none before 1900
        table, guide = (workbook.add_worksheet(wording(f"drafting.sheet-{x}", language)) for x in ("rows", "columns"))
        table.freeze_panes(1, 2)
        for position, width in enumerate((24, 100, 40)):
            guide.set_column(position, position, width, wrapped)
        guide.write_row(0, 0, wording("drafting.guide-header", language).split("|"), bold)
        for position, column in enumerate(each for each in COLUMNS if each != "chosen_form"):
            caption, explanation = caption_of(column, language), wording(f"drafting.about-{column}", language)
            table.set_column(position, position, 32 if column == "name" else max(len(caption) + 3, 14), text)
            table.write_string(0, position, caption, bold)
            rule = {"validate": "any", "input_title": caption, "input_message": explanation[:255]}
            if column == "kind":
                kinds = [wording(f"drafting.kind-{kind}", language) for kind in KINDS]
                rule |= {"validate": "list", "source": kinds, "show_error": False}  # type: ignore[dict-item]
            table.data_validation(1, position, _PREPARED_ROWS, position, rule)
            guide.write_row(position + 1, 0, (caption, explanation, wording(f"drafting.example-{column}", language)))
    return file.getvalue()
