"""A store holds the findings of all profiles. Each shape runs once, and each row says which profiles it is for."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from itertools import groupby
from typing import ClassVar, NamedTuple

import pyoxigraph

from gndgraph.formats.rdf.terms import sh
from gndgraph.messages import CATALOGUE
from gndgraph.runtime import passes
from gndgraph.runtime.progress import counted
from gndgraph.runtime.resources import ONTOLOGY, QUERIES, SHAPES
from gndgraph.store.derived_tables import DerivedTables, Records
from gndgraph.store.index import Index
from gndgraph.store.packing import as_json, from_json, key_of, pack, unpack
from gndgraph.validation.checker import Corrector, checker, every_profile, whole_profile
from gndgraph.validation.findings import Finding, FindingOrigin, in_language
from gndgraph.validation.link_groups import Neighbourhood, all_linked
from gndgraph.validation.link_target_view import digest_as_target
from gndgraph.validation.rulebook import PROFILES, Choice, Severity, rulebook
from gndgraph.validation.spanning import findings_among

_MANY_CHANGES = 50_000
"""With more changed records than this, checking all linked records is quicker than finding the affected ones."""


class _Row(NamedTuple):
    rule: str
    severity: Severity
    profiles: int
    identity: int
    """Findings that differ only in their place, wording or correction have the same identity."""
    finding: bytes
    level: str | None
    library: str | None


def _row_of(finding: Finding, only_in: int = 0) -> _Row:
    """Return the row of a finding, for the profiles `only_in` or else for all profiles that have its shape."""
    profiles = sum(_bit(profile) for profile in PROFILES if finding._origin.result.shape in _shapes_in(profile))
    identity = key_of(repr((finding.rule, profiles, finding.field, finding.value)))
    origin = finding._origin._replace(corrections=())  # their texts are enough, since `fix` reads no store
    return _Row(
        finding.rule,
        finding.severity,
        only_in or profiles,
        identity,
        pack(as_json((finding, origin))),
        finding.level,
        finding.library,
    )


def unpacked_finding(packed: bytes) -> Finding:
    finding, origin = from_json(tuple[Finding, FindingOrigin], unpack(packed))
    return replace(finding, _origin=origin)


@cache
def _shapes_in(profile: str) -> frozenset[str]:
    """Return the node shapes and property shapes that a result may name in this profile."""
    book = rulebook()
    found = [shape for name in whole_profile(profile).rules for shape in book.shapes_of(name, profile)]
    for shape in found:
        found += [nested for nested in book.shapes.all(shape, sh.property) if nested not in found]
    return frozenset(found)


def _bit(profile: str) -> int:
    return 1 << PROFILES.index(profile)


def present_year() -> int:
    """Return the year that SPARQL's NOW() gives the rules."""
    return datetime.now(UTC).year


class FindingTables(DerivedTables):
    """These tables hold the findings and their counts. The tables that group linked records must come before them."""

    name = "findings"
    corrector: ClassVar[Corrector | None] = None
    data_files = (SHAPES, ONTOLOGY, QUERIES / "access-points.rq", CATALOGUE / "explainer.toml")
    last_passes = (passes.REDUCING, *passes.SECOND_PASS)
    tables: ClassVar = {
        "finding_counts": """
            CREATE TABLE finding_counts (
                rule, severity, profiles, count, PRIMARY KEY (rule, severity, profiles)) WITHOUT ROWID""",
        "findings": """
            CREATE TABLE findings (
                spans INTEGER, record INTEGER, number INTEGER, revision INTEGER, rule, severity, profiles, identity,
                finding, level, library, PRIMARY KEY (spans, record, number)) WITHOUT ROWID;
            CREATE INDEX findings_by_rule ON findings (rule, spans, record, number, profiles);
            CREATE INDEX findings_by_revision ON findings (revision) WHERE revision > 0""",
    }

    def __init__(self, db: sqlite3.Connection, *, is_new: bool = False) -> None:
        super().__init__(db, is_new=is_new)
        self._changed: set[int] | None = None if is_new else set()
        self._as_targets: dict[int, int | None] = {}
        """Links saw the changed records like this before the update."""
        self._counts: Counter[tuple[str, str, int]] = Counter()
        db.execute(
            "CREATE TEMP TABLE IF NOT EXISTS old_findings (record, identity, revision, PRIMARY KEY (record, identity))"
        )

    @classmethod
    def version(cls) -> str:
        return f"{pyoxigraph.__version__} {present_year()}"

    @classmethod
    def rows(cls, records: Records) -> list[list[_Row]]:
        """Return the rows of each record. A finding whose correction depends on the profile gets a row for each."""
        found, records.names = checker(every_profile()).check_records(records.descriptions, variants=True)
        versions: list[defaultdict[Finding, int]] = [defaultdict(int) for _ in found]
        for profile in PROFILES:
            indexes = [at for at, (_, each) in enumerate(found) if each._origin.result.shape in _shapes_in(profile)]
            own = [found[at] for at in indexes]
            if cls.corrector:
                own = cls.corrector.for_records(whole_profile(profile), own, records.descriptions, records.records)
            for at, (_, finding) in zip(indexes, own, strict=True):
                versions[at][finding] |= _bit(profile)
        rows: list[list[_Row]] = [[] for _ in records.descriptions]
        for (position, _), its in zip(found, versions, strict=True):
            rows[position] += [_row_of(finding, profiles) for finding, profiles in its.items()]
        return rows

    def put(self, record: int, row: list[_Row]) -> None:
        self._insert(False, record, row)
        self._note(record)

    def delete(self, record: int) -> None:
        if self._changed is not None and record not in self._changed:
            self._as_targets[record] = digest_as_target(self.db, record)
        self._remove(False, record)
        self._remove(True, record)
        self._note(record)

    def _note(self, record: int) -> None:
        if self._changed is not None:
            self._changed.add(record)
            if len(self._changed) > _MANY_CHANGES:
                self._changed = None

    def _insert(self, spans: bool, record: int, rows: list[_Row]) -> None:
        """Insert a record's findings. Each keeps the revision that it first had, which is 0 for the first check."""
        since = "coalesce((SELECT revision FROM old_findings WHERE record = ?2 AND identity = ?8), ?4)"
        revision = 0 if self.is_new else self.context.revision
        for number, row in enumerate(rows):
            values = spans, record, number, revision, *row
            self.db.execute(f"INSERT INTO findings VALUES (?1, ?2, ?3, {since}, ?5, ?6, ?7, ?8, ?9, ?10, ?11)", values)
            self._counts[row[:3]] += 1

    def _remove(self, spans: bool, record: int) -> None:
        query = (
            "DELETE FROM findings WHERE spans = ? AND record = ? RETURNING identity, revision, rule, severity, profiles"
        )
        for identity, revision, *kind in self.db.execute(query, (spans, record)).fetchall():
            self.db.execute("INSERT OR IGNORE INTO old_findings VALUES (?, ?, ?)", (record, identity, revision))
            self._counts[tuple(kind)] -= 1

    def finish(self) -> None:
        if self._changed is None:
            seen = all_linked(self.db)
            affected = {
                *seen,
                *(record for (record,) in self.db.execute("SELECT record FROM findings WHERE spans = 1")),
            }
        else:
            same = {record for record, old in self._as_targets.items() if old == digest_as_target(self.db, record)}
            links = Neighbourhood(self.db)
            affected = links.around(self._changed) | links.linking_to(self._changed - same)
            seen = sorted(links.around(affected))
        if affected:
            self._check_together(seen, affected)
        count = (
            "INSERT INTO finding_counts VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count"
        )
        self.db.executemany(count, [(*kind, step) for kind, step in self._counts.items() if step])
        self.db.execute("DELETE FROM old_findings")

    def _check_together(self, seen: list[int], affected: set[int]) -> None:
        records = counted(self.context.progress, passes.REDUCING, Index(self.db).descriptions(seen), lambda: len(seen))
        found = findings_among(records, every_profile(), self.context.workers, self.context.progress, self.corrector)
        for iri, its in groupby(found, lambda finding: finding.iri):
            row = self.db.execute("SELECT id FROM records WHERE iri = ?", (iri,)).fetchone()
            if row and row[0] in affected:
                affected.remove(row[0])
                self._replace_spanning(row[0], list(map(_row_of, its)))
        for record in affected:
            self._remove(True, record)

    def _replace_spanning(self, record: int, rows: list[_Row]) -> None:
        query = "SELECT finding FROM findings WHERE spans = 1 AND record = ? ORDER BY number"
        if self.db.execute(query, (record,)).fetchall() != [(row.finding,) for row in rows]:
            self._remove(True, record)
            self._insert(True, record, rows)


class StoredFindings:
    """This class reads the stored findings of some built-in rules, in the order that a new check would give."""

    def __init__(self, db: sqlite3.Connection, choice: Choice) -> None:
        self._db, self._choice = db, choice
        # The plus keeps SQLite from reading by rule, and sorting all before it gives the first.
        self._chosen = f"profiles & {_bit(choice.profile)} AND +rule IN ({', '.join('?' * len(choice.rules))})"

    def all(self) -> Iterator[Finding]:
        return self._select("", [])

    def since(self, revision: int) -> Iterator[Finding]:
        return self._select("AND revision > 0 AND revision > ?", [revision], "INDEXED BY findings_by_revision")

    def counts(self) -> Counter[tuple[str, Severity]]:
        query = f"SELECT rule, severity, sum(count) FROM finding_counts WHERE {self._chosen} GROUP BY 1, 2"
        rows = self._db.execute(query, self._choice.rules)
        return Counter({(rule, severity): count for rule, severity, count in rows if count})

    def of(self, *iris: str) -> Iterator[Finding]:
        records = "SELECT records.id FROM json_each(?) CROSS JOIN records ON iri = value"
        return self._select(f"AND spans IN (0, 1) AND record IN ({records})", [as_json(iris)])

    def _select(self, clause: str, values: Iterable[object], hint: str = "") -> Iterator[Finding]:
        query = f"""
            SELECT spans, record, finding FROM findings {hint} WHERE {self._chosen} {clause}
            ORDER BY spans, record, number"""
        language, order = self._choice.language, {rule: at for at, rule in enumerate(self._choice.rules)}
        for _, rows in groupby(self._db.execute(query, [*self._choice.rules, *values]), lambda row: row[:2]):
            found = [unpacked_finding(row[2]) for row in rows]
            if language != "en":
                found = [in_language(each, language) for each in found]
                found.sort(key=lambda each: (each.line or 0, order[each.rule], each.message, each._origin.result.focus))
            yield from found
