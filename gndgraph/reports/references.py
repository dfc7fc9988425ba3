"""This module writes references as a report by person, as a table of every place, and as a diff."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import Any, NamedTuple

from gndgraph.messages import Message, joined, wording
from gndgraph.references.results import SEVERITIES, STATUSES, Reference, ReferenceCounts
from gndgraph.references.spellings import spelling_of
from gndgraph.reports import tables
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.terminal import printable
from gndgraph.sources.decisions import DECISION_KEYS

_KEYS = tables.keys_of(Reference)
_CANDIDATES = "gnd_candidates"
_PLACES_SHOWN = 3
_ADD = f"""
    INSERT INTO entries VALUES (?, ?, ?, 1, ?) ON CONFLICT DO UPDATE SET count = count + 1,
        places = CASE WHEN count < {_PLACES_SHOWN} THEN places || ', ' || excluded.places ELSE places END"""


class _Entry(NamedTuple):
    """An entry of the report shows the first place of a person."""

    status: str
    number: str | None
    name: str | None
    heading: str | None
    message: str | None
    fix: str | None
    candidates: Iterable[dict[str, Any]]


def written(rows: Iterable[Reference], settled: Iterable[Reference], format: str, language: str) -> Iterator[bytes]:
    """Return the rows in a format. CSV and the workbook end with the settled places, to carry their decisions on."""
    if format in ("csv", "xlsx"):
        every = tables.as_rows(chain(rows, settled), _KEYS)
        if format == "xlsx":
            return as_xlsx(every, _KEYS, sheet=wording("references.sheet", language), language=language)
        return tables.as_csv((row | {_CANDIDATES: tables.as_one_cell(row[_CANDIDATES])} for row in every), _KEYS)
    if format == "jsonl":
        keys = _KEYS[: -len(DECISION_KEYS)]
        return tables.as_jsonl(
            {key: getattr(row, key) for key in (_KEYS if row.decision or row.note else keys)} for row in rows
        )
    return as_text(rows, language)


def as_text(rows: Iterable[Reference], language: str) -> Iterator[bytes]:
    """Yield one entry for each person and status, the gravest first. The entries wait on disk, not in memory."""
    with closing(sqlite3.connect("")) as db:
        db.execute("CREATE TABLE entries (rank, person, first, count, places, PRIMARY KEY (rank, person))")
        db.executemany(_ADD, map(_entry, rows))
        query = "SELECT first, count, places FROM entries ORDER BY rank, count DESC, rowid"
        for first, count, places in db.execute(query):
            places += ", …" * (count > _PLACES_SHOWN)
            last = wording("references.places", language, count=count, places=places)
            yield ("\n  ".join(map(printable, [*_lines(_Entry(*json.loads(first)), language), last])) + "\n").encode()


def _entry(row: Reference) -> tuple[int, str, str, str]:
    spelling = spelling_of(row.number or "", may_be_bare=True)
    number = spelling.number if spelling else row.number or ""
    # One number may stand beside the names of several other persons.
    person = f"{number} {row.name}" if row.status in ("conflict", "unlinked") else number
    shown = row.number if row.status in ("misspelt", "invalid") else number
    first = _Entry(row.status, shown, row.name, row.gnd_heading, row.message, row.fix, row.gnd_candidates)
    place = f"{row.file}:{row.line}" + (f" ({row.record})" if row.record else "")
    return STATUSES.index(row.status), person, json.dumps(first), place


def _lines(entry: _Entry, language: str) -> Iterator[str]:
    yield "  ".join(filter(None, (wording(f"references.status-{entry.status}", language), entry.number, entry.name)))
    if entry.message:
        yield entry.message
    if entry.heading and entry.heading != entry.name:
        yield f"GND: {entry.heading}"
    if entry.fix:
        yield wording("references.fix", language, text=entry.fix)
    for each in entry.candidates:
        about = " | ".join(filter(None, (each["heading"], each["summary"])))
        yield wording("references.candidate", language, number=each["id"], heading=about)


def as_diff(rows: Iterable[Reference], language: str) -> Iterator[bytes]:
    """Yield each repair as a hunk, which shows the field, attribute or cell at the line where it stands."""
    file = None
    for row in rows:
        if row.fix is not None:
            lines = [f"--- {row.file}", "+++ " + wording("references.repaired-file", language, file=row.file)]
            about = "  ".join(
                filter(None, (wording(f"references.status-{row.status}", language), row.record, row.name))
            )
            lines = [*lines * (row.file != file), f"@@ -{row.line} +{row.line} @@ {about}"]
            lines += [*[f"-{row._before_fix}"] * bool(row._before_fix), f"+{row.fix}"]
            file = row.file
            yield "".join(f"{printable(line)}\n" for line in lines).encode()


def summary(counts: ReferenceCounts, *, has_fixed: bool) -> Iterator[str]:
    """Yield the lines that end a run."""
    present = filter(counts.statuses.get, reversed(STATUSES))
    found = [joined([str(counts.statuses[each]), Message(f"references.status-{each}")], " ") for each in present]
    total = Message("references.total", count=counts.statuses.total(), files=counts.files)
    yield joined([total, joined(found, " + ")], " = ")
    if counts.damaged:
        yield Message("references.damaged", count=counts.damaged)
    if counts.settled:
        yield Message("references.settled", count=counts.settled)
    if has_fixed:
        left = sum(counts.open[status] for status in SEVERITIES)
        yield Message("references.repaired", count=counts.repaired, left=left)
    elif counts.repairable:
        yield Message("references.repairable", count=counts.repairable)
    if counts.statuses["unchecked"]:
        yield Message("references.needs-source")
