"""This module has the commands `persons`, `match` and `duplicates`."""

from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

import gndgraph
from gndgraph import PersonRow, Sources
from gndgraph.api.matching import decided_pairs, whole_record
from gndgraph.cli import options
from gndgraph.cli.shared import counted, default_of, emit, example, format_for, reads_sources, tell, typed
from gndgraph.messages import Message
from gndgraph.reports import persons as report
from gndgraph.reports import tables
from gndgraph.reports.tei import as_tei

TableFormat = Annotated[Literal["text", "csv", "jsonl", "xlsx"] | None, options.FORMAT]


def _filter(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def _column(text: str) -> Any:
    return Option(metavar="COLUMN", help=f"The column with the {text}.")


@example("persons store --occupation Komponist --born 1700..1750 -o composers.xlsx")
@reads_sources
def persons(
    sources: Sources,
    of: Annotated[str | None, _filter("WHO", "Only this GND number, IRI or name; as text, the whole record.")] = None,
    ids: Annotated[
        Path | None, _filter("FILE", "Only the persons of this list, table, titles or edition."), options.IS_READ
    ] = None,
    name: Annotated[str | None, _filter("WORDS", "Words of a preferred or variant name.")] = None,
    born: Annotated[list[str] | None, _filter("YEARS", "Such as 1749, 1700..1750 or ..1500.")] = None,
    died: Annotated[list[str] | None, _filter("YEARS", "Like --born.")] = None,
    place: Annotated[list[str] | None, _filter("NAME", "Any place of the person, by name or GND number.")] = None,
    occupation: Annotated[list[str] | None, _filter("NAME", "By name or GND number; * stands for any letters.")] = None,
    gender: Annotated[str | None, _filter("female|male", "Records without a gender fit neither.")] = None,
    country: Annotated[list[str] | None, _filter("NAME", "Such as XA-DE, DE, Germany or Deutschland.")] = None,
    limit: Annotated[int, Option(min=0, metavar="N", help="The most rows to give; by default all.")] = 0,
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "xlsx", "tei"] | None, options.FORMAT] = None,
    lang: options.Language = "en",
) -> None:
    """Give one row for each person or family. A filter that is repeated takes any of its values."""
    written_as = format_for(format, output, "xlsx", "tei")
    lists = {"born": born, "died": died, "place": place, "occupation": occupation, "country": country}
    filters: dict[str, Any] = {key: list(map(typed, values)) for key, values in lists.items() if values}
    filters |= {key: typed(value) for key, value in (("name", name), ("gender", gender)) if value}
    if of and written_as == "text" and not (filters or ids):
        emit(report.record_as_text(*whole_record(sources, typed(of)), lang), output)
        return
    counts: Counter[str] = Counter()
    found = gndgraph.persons(sources, of=of and typed(of), ids=ids, **filters, lang=lang)
    rows, keys = counted(islice(found, limit or None), counts, lambda row: row.kind), tables.keys_of(PersonRow)
    if writer := {"text": report.persons_as_text, "tei": as_tei}.get(written_as):
        emit(writer(rows, lang), output)
    else:
        emit(report.as_table(tables.as_rows(rows, keys), keys, written_as, "persons", lang), output)
    if not counts:
        tell(Message("cli.no-record-matches"), lang)


@example("match authors.xlsx store -o matched.xlsx")
@reads_sources
def match(
    sources: Sources,
    table: Annotated[
        str, Argument(metavar="TABLE", help="CSV, .xlsx, or one name a line; - for standard input."), options.IS_READ
    ],
    name: Annotated[str | None, _column("names, by its header or number")] = None,
    surname: Annotated[str | None, _column("surnames, in place of --name")] = None,
    forename: Annotated[str | None, _column("forenames")] = None,
    born: Annotated[str | None, _column("year or day of birth")] = None,
    died: Annotated[str | None, _column("year or day of death")] = None,
    active: Annotated[str | None, _column("year in which the person was active, such as a letter's")] = None,
    gender: Annotated[str | None, _column("gender or the form of address")] = None,
    place: Annotated[str | None, _column("places")] = None,
    occupation: Annotated[str | None, _column("occupations")] = None,
    table_encoding: Annotated[str | None, Option(metavar="NAME", help="If not detected, such as cp1250.")] = None,
    decisions: options.Decisions = None,
    output: options.Output = None,
    format: TableFormat = None,
    lang: options.Language = "en",
) -> None:
    """Find the GND record for each row of a table. Usual headers in German and English need no option."""
    written_as = format_for(format, output, "xlsx")
    given = {"name": name, "surname": surname, "forename": forename, "born": born, "died": died, "active": active}
    given |= {"gender": gender, "place": place, "occupation": occupation}
    columns = {role: column and typed(column) for role, column in given.items()}
    found = gndgraph.match(table, sources, **columns, encoding=table_encoding, decisions=decisions, lang=lang)
    counts: Counter[str] = Counter(match=0, review=0, none=0)
    rows = counted(found, counts, lambda row: row.gnd_status)
    if written_as == "text":
        emit(report.matches_as_text(rows, lang), output)
    else:
        emit(report.as_table(rows, report.with_decision_keys(found.columns), written_as, "matches", lang), output)
    tell(Message("cli.matched", rows=counts.total(), **counts), lang)


@example("duplicates store --min-score 90")
@reads_sources
def duplicates(
    sources: Sources,
    min_score: Annotated[
        int, Option(min=0, max=100, metavar="N", help="From 50, pairs that share only a name come too.")
    ] = default_of(gndgraph.duplicates, "min_score"),
    decisions: options.Decisions = None,
    output: options.Output = None,
    format: TableFormat = None,
    lang: options.Language = "en",
) -> None:
    """List pairs of records that may be one person, best first."""
    written_as, counts = format_for(format, output, "xlsx"), Counter[str]()
    found = counted(
        decided_pairs(sources, min_score, decisions, lang), counts, lambda each: "no" if each[1] else "open"
    )
    pairs = (pair for pair, is_refused in found if not is_refused or written_as in ("csv", "xlsx"))
    emit(report.duplicates_as(pairs, written_as, lang), output)
    tell(Message("cli.pairs", score=min_score, count=counts["open"]), lang)
    if counts["no"]:
        tell(Message("matching.decided-pairs", count=counts["no"]), lang)
