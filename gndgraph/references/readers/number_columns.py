"""This module finds the columns of a table, or the keys of our own JSON lines, that have the numbers of persons."""

import json
import re
from collections.abc import Iterator
from itertools import chain

from gndgraph.errors import InputError
from gndgraph.formats.tables.reading import Row, Table, read_table
from gndgraph.identifiers import has_valid_check_digit
from gndgraph.matching.columns import role_of
from gndgraph.matching.finding import iri_in
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import Message
from gndgraph.references.spellings import Spelling, spellings_in
from gndgraph.references.user_file import UserFile
from gndgraph.runtime.notices import Notice, Notify

MATCHED = "gnd_id"
"""This column is written by `match`. It is preferred to any other, since it is the latest result for each row."""
_GND_CAPTION = re.compile(r"[gp]nd(?:id|numm?er|nr|number|identifier|uri|url|link)?|nummerindergnd")
_VAGUE_CAPTIONS = ("iri", "id", "nummer", "number")
_GUESSES = re.compile(r"(?:gnd_candidates|gnd_reasons|earlier_gnd_id|candidate_\d+(?:_id)?|Kandidat \d+)\Z")
"""Under these captions, gndgraph names records that it has not chosen."""
_NO_PERSON = re.compile(
    r"(?i)ppn|viaf|is[bs]n|tel(?:\b|efon|eph)|ort(?:e|es|s)?(?![a-zäöü])|place|stadt|city|land\b|beruf|occupation|werk"
    r"|k(?:ö|oe)rpersch|institution|organi[sz]ation|schlagw|geo"
)
_ROWS_INSPECTED = 1000


def is_number_caption(cell: str) -> bool:
    return bool(_GND_CAPTION.fullmatch(plain_letters(cell))) or plain_letters(cell) in _VAGUE_CAPTIONS


def gnd_columns(table: Table) -> list[int]:
    """Return the columns whose caption says no more than that they have GND numbers, that of `match` first."""
    named = (at for at, caption in enumerate(table.header) if _GND_CAPTION.fullmatch(plain_letters(caption)))
    return sorted(named, key=lambda at: table.header[at] != MATCHED)


def names_no_person(caption: str) -> bool:
    return bool(_NO_PERSON.search(caption))


def spellings_in_cell(cell: str) -> list[Spelling]:
    """Return the numbers of a cell. A name or a comment may follow them."""
    return list(spellings_in(re.split(r"(?<=[0-9Xx\s])#", cell, maxsplit=1)[0], may_be_bare=True))


def table_of(file: UserFile) -> Table:
    if file.head.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{"):
        return _json_lines(file)

    def is_caption(cell: str) -> bool:
        return is_number_caption(cell) or bool(role_of(cell) or re.search(r"(?i)(?<![a-z/])gnd(?![a-z/])\D*\Z", cell))

    return read_table(file.as_table(), is_caption, encoding=file.named_encoding, notify=file.notify)


def _json_lines(file: UserFile) -> Table:
    def objects() -> Iterator[tuple[int, dict[str, object]]]:
        for line, (_, raw) in enumerate(file.lines(), 1):
            try:
                value = json.loads(raw) if raw.strip() else {}
            except (ValueError, RecursionError):
                value = None
            if not isinstance(value, dict):
                raise InputError(Message("references.no-json-lines", file=file.name, line=line))
            if value:
                yield line, {key: each for key, each in value.items() if not isinstance(each, list | dict)}

    keys = list(next(objects(), (0, dict[str, object]()))[1])
    return Table(file.name, keys, True, (Row(line, list(map(value.get, keys))) for line, value in objects()))


def number_columns(table: Table, notify: Notify) -> tuple[list[int], Iterator[Row]]:
    """Return the columns with the numbers of persons, which may be none, and the rows that are no comments."""
    named = gnd_columns(table)
    # Beside a number in a later column, `#12` is a label and no comment.
    rows = (
        row
        for row in table.rows
        if not str(row.values[0]).lstrip().startswith("#") or any(_is_link(row.cells[at]) for at in named if at)
    )
    first: list[Row] = []
    has_link = False
    for row in rows:
        first.append(row)
        has_link = has_link or any(map(_is_link, row.cells))
        if has_link and len(first) >= _ROWS_INSPECTED:
            break
    return _likeliest(table, [row.cells for row in first], notify), chain(first, rows)


def _is_link(cell: str) -> bool:
    return bool(iri_in(re.split(r"[\s,;#]", cell, maxsplit=1)[0])) or _has_number(cell)


def _has_number(cell: str) -> bool:
    return any(each.lead or has_valid_check_digit(each.number) for each in spellings_in_cell(cell))


def _likeliest(table: Table, rows: list[list[str]], notify: Notify) -> list[int]:
    header, named = table.header, gnd_columns(table)
    cells = {at: [row[at] for row in rows if row[at]] for at in range(len(header)) if not _GUESSES.search(header[at])}
    counts = {at: count for at in cells if (count := sum(map(_is_link, cells[at])))}
    filled = [at for at in named if header[at] == MATCHED or at in counts or any(map(spellings_in_cell, cells[at]))]
    # An empty column says that nobody was found, so no other may stand in for it. One with "yes" and "no" does not.
    if usable := filled or [at for at in named if not cells[at]]:
        return usable[:1]
    # A table of letters has one column for the writer and one for the reader.
    if columns := [at for at in counts if "gnd" in header[at].lower() and not names_no_person(header[at])]:
        return columns

    def fit(at: int) -> tuple[bool, bool, bool, int]:
        is_iri = plain_letters(header[at]) == "iri"  # any web page looks like the IRI of a draft
        return is_iri or any(map(_has_number, cells[at])), is_iri, not names_no_person(header[at]), counts[at]

    columns = sorted(counts, key=fit, reverse=True)[:1]
    if len(counts) > 1 and plain_letters(header[columns[0]]) != "iri":
        notify(Notice(Message("references.number-column", column=header[columns[0]]), table.name, kind="info"))
    return columns
