"""This module has the commands `persons`, `match` and `duplicates`."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

import gndgraph
from gndgraph import Duplicate, PersonRow, Sources
from gndgraph.api.matching import whole_record
from gndgraph.cli import options
from gndgraph.cli.shared import counted, default_of, emit, example, format_for, reads_sources, tell, typed
from gndgraph.messages import Message
from gndgraph.reports import persons as report
from gndgraph.reports import tables

AsText = Callable[[Iterable[Any]], Iterator[bytes]]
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
        Path | None, _filter("FILE", "Only the GND numbers in this list or table, in its order."), options.IS_READ
    ] = None,
    name: Annotated[str | None, _filter("WORDS", "Words of a preferred or variant name.")] = None,
    born: Annotated[list[str] | None, _filter("YEARS", "Such as 1749, 1700..1750 or ..1500.")] = None,
    died: Annotated[list[str] | None, _filter("YEARS", "Like --born.")] = None,
    place: Annotated[list[str] | None, _filter("NAME", "Any place of the person, by name or GND number.")] = None,
    occupation: Annotated[list[str] | None, _filter("NAME", "By name or GND number; Maler* takes any ending.")] = None,
    gender: Annotated[str | None, _filter("female|male", "Records without a gender fit neither.")] = None,
    country: Annotated[list[str] | None, _filter("NAME", "Such as XA-DE, DE, Germany or Deutschland.")] = None,
    limit: Annotated[int, Option(min=0, metavar="N", help="The most rows to give; by default all.")] = 0,
    output: options.Output = None,
    format: TableFormat = None,
) -> None:
    """Give one row for each person or family. A filter that is repeated takes any of its values."""
    written_as = format_for(format, output, "xlsx")
    lists = {"born": born, "died": died, "place": place, "occupation": occupation, "country": country}
    filters: dict[str, Any] = {key: list(map(typed, values)) for key, values in lists.items() if values}
    filters |= {key: typed(value) for key, value in (("name", name), ("gender", gender)) if value}
    if of and written_as == "text" and not (filters or ids):
        emit(report.record_as_text(*whole_record(sources, typed(of))), output)
        return
    rows = islice(gndgraph.persons(sources, of=of and typed(of), ids=ids, **filters), limit or None)
    if not _emit(rows, PersonRow, report.persons_as_text, "persons", written_as, output):
        tell(Message("cli.no-record-matches"))


@example("match authors.xlsx store -o matched.xlsx")
@reads_sources
def match(
    sources: Sources,
    table: Annotated[
        str, Argument(metavar="TABLE", help="CSV, .xlsx, or one name a line; - for standard input."), options.IS_READ
    ],
    name: Annotated[str | None, _column("names, by its header or number")] = None,
    born: Annotated[str | None, _column("year or day of birth")] = None,
    died: Annotated[str | None, _column("year or day of death")] = None,
    place: Annotated[str | None, _column("places")] = None,
    occupation: Annotated[str | None, _column("occupations")] = None,
    table_encoding: Annotated[str | None, Option(metavar="NAME", help="If not detected, such as cp1250.")] = None,
    output: options.Output = None,
    format: TableFormat = None,
) -> None:
    """Find the GND record for each row of a table. Usual headers in German and English need no option."""
    written_as = format_for(format, output, "xlsx")
    given = {"name": name, "born": born, "died": died, "place": place, "occupation": occupation}
    columns = {role: column and typed(column) for role, column in given.items()}
    found = gndgraph.match(table, sources, **columns, encoding=table_encoding)
    counts: Counter[str] = Counter()
    rows = counted(found, counts, lambda row: row.gnd_status)
    is_text = written_as == "text"
    emit(
        report.matches_as_text(rows) if is_text else report.as_table(rows, found.columns, written_as, "matches"), output
    )
    tell(Message("cli.matched", rows=counts.total(), **{key: counts[key] for key in ("match", "review", "none")}))


@example("duplicates store --min-score 90")
@reads_sources
def duplicates(
    sources: Sources,
    min_score: Annotated[
        int, Option(min=0, max=100, metavar="N", help="From 50, pairs that share only a name come too.")
    ] = default_of(gndgraph.duplicates, "min_score"),
    output: options.Output = None,
    format: TableFormat = None,
) -> None:
    """List pairs of records that may be one person, best first."""
    written_as, pairs = format_for(format, output, "xlsx"), gndgraph.duplicates(sources, min_score=min_score)
    count = _emit(pairs, Duplicate, report.duplicates_as_text, "duplicates", written_as, output)
    tell(Message("cli.pairs", score=min_score, count=count))


def _emit(items: Iterable[Any], kind: type, as_text: AsText, sheet: str, format: str, output: Path | None) -> int:
    """Write the items in a format, and return their number."""
    counts: Counter[str] = Counter()
    items, keys = counted(items, counts, lambda _: sheet), tables.keys_of(kind)
    rows = tables.as_rows(items, keys)
    emit(as_text(items) if format == "text" else report.as_table(rows, keys, format, sheet), output)
    return counts.total()
