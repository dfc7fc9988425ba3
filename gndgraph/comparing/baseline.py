"""This module tells which findings are new since an earlier report, and which are resolved.

A finding is known by its rule, record, field and value. Each saved one stands for one of today's at most, and those
that agree exactly are paired first.
"""

import os
import pickle
import re
import sqlite3
import unicodedata
import weakref
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from gndgraph.errors import InputError, UsageError, excerpt
from gndgraph.formats.inputs import Input
from gndgraph.formats.syntax.json_values import json_values
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import read_table
from gndgraph.formats.tables.spreadsheets import may_have_become
from gndgraph.identifiers import iri_of, number_of, parse_number
from gndgraph.messages import Message, joined, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.sources.reading import Reading
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import SEVERITIES, Choice, rulebook

_GUARD = re.compile(r"^'(?=[\t\r\n]|\s*[=+\-@])")
"""This pattern matches the apostrophe by which our CSV keeps a value from being run as a formula."""


class SavedFinding(NamedTuple):
    """A saved finding has the values of a report's row, with an empty text for each that is missing."""

    rule: str
    severity: str
    iri: str
    heading: str
    field: str
    value: str
    message: str
    file: str
    line: str
    level: str
    library: str
    is_from_table: bool


_COLUMNS = ", ".join(SavedFinding._fields)


@dataclass(frozen=True, kw_only=True)
class ComparedFinding(Finding):
    """A compared finding is new if the baseline lacks it. A resolved one has the baseline's words and place."""

    status: Literal["new", "resolved"]


class Baseline:
    """A baseline holds an earlier report in a temporary file. An unreadable report raises InputError at once."""

    def __init__(
        self, report: str | os.PathLike[str], reading: Reading, choice: Choice, iris: Container[str] | None = None
    ) -> None:
        self.counts: Counter[str] = Counter(new=0, known=0, resolved=0)
        self._name, self._reading = os.fspath(report), reading
        book = rulebook(choice.own_shapes)
        self._rules = {rule.rule: rule for rule in book.rules(choice.language) if rule.rule in choice.rules}
        self._db = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._db.close)
        self._db.executescript(f"CREATE TABLE saved (draft, {_COLUMNS}); CREATE TABLE unpaired (finding)")
        saved = (each for each in _saved_findings(report, reading.notify) if iris is None or each.iri in iris)
        self._db.executemany(
            f"INSERT INTO saved VALUES (?{', ?' * len(SavedFinding._fields)})",
            ((None if number_of(each.iri) else _letters(each.heading), *each) for each in saved),
        )
        self._db.executescript("""
            CREATE INDEX by_record ON saved (iri, rule, value, field);
            CREATE INDEX by_draft ON saved (draft, rule) WHERE draft IS NOT NULL;
        """)

    def new(self, findings: Iterable[Finding]) -> Iterator[ComparedFinding]:
        """Yield the findings that the baseline lacks. The first comes only after all findings have been read."""
        for finding in findings:
            if self._take_same(finding):
                self.counts["known"] += finding._origin.answer != "no"
            else:
                self._db.execute("INSERT INTO unpaired VALUES (?)", [pickle.dumps(finding)])
        for (data,) in self._db.execute("SELECT finding FROM unpaired"):
            is_known = self._take_alike(finding := pickle.loads(data))
            if finding._origin.answer != "no":
                self.counts["known" if is_known else "new"] += 1
                if not is_known:
                    yield ComparedFinding(**vars(finding), status="new")
        self._drop_unchecked()
        (self.counts["resolved"],) = self._db.execute("SELECT count(*) FROM saved").fetchone()

    def resolved(self) -> Iterator[ComparedFinding]:
        """Yield the saved findings that no longer occur. Call this after `new` has been read to its end."""
        for saved in map(SavedFinding._make, self._db.execute(f"SELECT {_COLUMNS} FROM saved ORDER BY rowid")):
            values: dict[str, Any] = {key.name: getattr(saved, key.name, None) or None for key in fields(Finding)}
            values["severity"] = saved.severity if saved.severity in SEVERITIES else self._rules[saved.rule].severity
            values["line"] = int(saved.line) if saved.line.isdecimal() and len(saved.line) < 19 else None
            values["id"], values["message"] = number_of(saved.iri), saved.message
            yield ComparedFinding(**values, status="resolved")

    def _take_same(self, finding: Finding) -> bool:
        query = "SELECT rowid FROM saved WHERE iri = ? AND rule = ? AND value = ? AND field = ? LIMIT 1"
        key = finding.iri or "", finding.rule, finding.value or "", finding.field or ""
        return self._take(self._db.execute(query, key))

    def _take_alike(self, finding: Finding) -> bool:
        """Pair a finding with a saved one whose cells a spreadsheet has spoilt, or whose draft has a new IRI."""
        query = f"SELECT rowid, {_COLUMNS} FROM saved WHERE iri = ?1 AND rule = ?3 OR draft = ?2 AND rule = ?3"
        rows = self._db.execute(query, (finding.iri or "", _letters(finding.heading or ""), finding.rule))
        return self._take(row for row in rows if _is_alike(SavedFinding(*row[1:]), finding))

    def _take(self, rows: Iterable[tuple[Any, ...]]) -> bool:
        if row := next(iter(rows), None):
            self._db.execute("DELETE FROM saved WHERE rowid = ?", row[:1])
        return bool(row)

    def _drop_unchecked(self) -> None:
        """Drop the saved findings of rules that have not run, so that they do not count as resolved."""
        tally = self._reading.tally
        is_plain = 0 < tally.mapped == tally.plain
        checked = {name for name, rule in self._rules.items() if not (is_plain and rule.needs_catalogue_layer)}
        counts = self._db.execute("SELECT rule, count(*) FROM saved GROUP BY rule").fetchall()
        if others := {rule: count for rule, count in counts if rule not in checked}:
            self._db.executemany("DELETE FROM saved WHERE rule = ?", ([rule] for rule in others))
            listed = [f"{rule} ({count})" for rule, count in others.items()][:10] + ["…"] * (len(others) > 10)
            self._reading.notify(Notice(Message("comparing.rules-not-run", rules=tuple(listed)), self._name))


def _letters(heading: str) -> str:
    """Return the ASCII letters of a heading, which survive a change of dates and any code page."""
    return re.sub("[^A-Za-z]", "", heading)


def _is_alike(saved: SavedFinding, finding: Finding) -> bool:
    if saved.iri != finding.iri and not _may_be_one_draft(saved, finding.heading or ""):
        return False
    if not finding.value:  # else the value tells, even if a later version names another field for it
        return not saved.value and (not finding.field or saved.field in ("", finding.field))
    return finding.value == saved.value or (saved.is_from_table and may_have_become(finding.value, saved.value))


def _may_be_one_draft(saved: SavedFinding, heading: str) -> bool:
    """Return whether two headings may be one draft's: the name agrees, and the years do not all differ."""
    years, former_years = (set(re.findall(r"\d+", each)) for each in (heading, saved.heading))
    name, former_name = (each.rstrip("0123456789-, ") for each in (heading, saved.heading))
    return may_have_become(name, former_name) and bool(years & former_years or not (years and former_years))


def _saved_findings(report: str | os.PathLike[str], notify: Notify) -> Iterator[SavedFinding]:
    """Yield the unresolved findings of a report. Raises InputError, with the line, if the file is no report."""
    path, has_status = Path(report), False
    if path.exists() and not path.is_file():
        raise UsageError(_with_advice(Message("comparing.no-file", path=path)))
    is_table = not _is_json(path)
    for line, row in _table_rows(path, notify) if is_table else _json_rows(path):
        has_status = has_status or row.get("status") in ("new", "resolved")
        if row.get("status") != "resolved":
            yield _saved(row, f"{path}:{line}", is_table)
    if has_status:
        notify(Notice(Message("comparing.made-with-baseline"), str(path)))


def _with_advice(error: object) -> Message:
    return joined((error, Message("comparing.what-a-baseline-is")))


def _is_json(path: Path) -> bool:
    """Return whether a report is JSON. An empty file counts as JSON Lines without a finding."""
    try:
        return Input(path).head.lstrip()[:1] in (b"{", b"[", b"")
    except InputError:  # a workbook, or a fault that the reader of tables will name
        return False


def _json_rows(path: Path) -> Iterator[tuple[int, Mapping[str, Any]]]:
    content = Input(path)
    is_array = content.head.lstrip().startswith(b"[")
    for line, text, row in json_values(content, 1 << 20, in_array=is_array, limit=limits.RECORD_BYTES):
        if not isinstance(row, dict) or not _has_identity(row):
            raise InputError(
                located(f"{path}:{line}", _with_advice(Message("comparing.no-finding", text=excerpt(text))))
            )
        yield line, row


def _table_rows(path: Path, notify: Notify) -> Iterator[tuple[int, Mapping[str, Any]]]:
    notices: list[Notice] = []  # they wait, since those about a file that is no report would only confuse
    try:
        table = read_table(path, lambda cell: key_of(cell) in (*SavedFinding._fields, "id"), notify=notices.append)
    except InputError as error:
        raise InputError(_with_advice(error)) from None
    keys = list(map(key_of, table.header))
    if not _has_identity(dict.fromkeys(keys)):
        raise InputError(located(path, _with_advice(Message("comparing.columns-missing"))))
    for notice in notices:
        if isinstance(notice.message, Message) and notice.message.id == "tables.code-page":  # drop its advice
            notice = replace(notice, message=Message("comparing.code-page", **notice.message.arguments))
        notify(notice)
    for row in table.rows:
        if row.cells != table.header:  # reports may have been joined
            yield row.line, dict(zip(keys, (_GUARD.sub("", cell) for cell in row.cells), strict=True))


def _has_identity(row: Mapping[str, Any]) -> bool:
    return {"rule", "value"} <= row.keys() and not row.keys().isdisjoint(("iri", "id"))


def _saved(row: Mapping[str, Any], where: str, is_from_table: bool) -> SavedFinding:
    texts = {key: _text(row.get(key)) for key in (*SavedFinding._fields[:-1], "id")}
    given = texts.pop("id")
    if given and not texts["iri"]:
        if not (number := parse_number(re.sub(r"[.,]0+$", "", given))):
            raise InputError(located(where, Message("comparing.no-gnd-number", text=excerpt(given))))
        texts["iri"] = iri_of(number)
    if is_from_table and texts["field"].isdecimal():
        texts["field"] = texts["field"].zfill(3)
    if not texts["rule"]:
        raise InputError(located(where, Message("comparing.no-rule")))
    return SavedFinding(**texts, is_from_table=is_from_table)


def _text(value: object) -> str:
    text = "" if value is None else str(value)
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())
