"""The second pass, for rules that span records.

Most records are linked with no other and are left out. The rest fall into groups that no link leaves, and each is
checked by itself: in a worker, or on disk if it is large. Of several versions of a record only the newest takes part.
"""

import pickle
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import groupby, islice

from pyoxigraph import Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import in_memory, quads
from gndgraph.formats.rdf.triples import Triples, together
from gndgraph.runtime import passes
from gndgraph.runtime.progress import Progress, during
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import without_collector
from gndgraph.validation.checker import Scope, checker
from gndgraph.validation.explainer import Checked, lookup_in
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract, unpack
from gndgraph.validation.rulebook import Choice

GROUP_RECORDS = 1000
MEMORY_BYTES = 60_000_000
"""The most N-Triples that are checked in memory."""
_HUB_BYTES = 400_000
"""In memory, Oxigraph goes through all triples of a record to find one, which is quadratic if thousands link to it."""

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE records (position INTEGER PRIMARY KEY, iri, modified);
    CREATE TABLE links (position, iri);
    CREATE TABLE retired (position, iri);
    CREATE TABLE twins (position, twin);
    CREATE TABLE batches (start INTEGER PRIMARY KEY, size, packed);
    CREATE TABLE members (part, position, iri, labels, size, record);
    CREATE TABLE findings (position, finding);
"""
_DROP_OLDER_VERSIONS = """
    CREATE INDEX by_iri ON records (iri, modified);
    CREATE TABLE older AS SELECT position FROM (
        SELECT position, row_number() OVER (PARTITION BY iri ORDER BY modified DESC, position DESC) AS rank FROM records
        WHERE iri IN (SELECT iri FROM records GROUP BY iri HAVING count(*) > 1)) WHERE rank > 1;
    DELETE FROM records WHERE position IN older;
    DELETE FROM links WHERE position IN older;
    DELETE FROM retired WHERE position IN older;
    DELETE FROM twins WHERE position IN older;
    CREATE INDEX retired_by_iri ON retired (iri);
    CREATE INDEX by_twin ON twins (twin, position);
"""
_EDGES = """
    SELECT links.position, coalesce(records.position, links.position) FROM links LEFT JOIN records USING (iri)
    UNION ALL SELECT links.position, retired.position FROM links JOIN retired USING (iri)
    UNION ALL SELECT position, first FROM (
        SELECT twin, min(position) AS first FROM twins GROUP BY twin HAVING count(*) > 1) JOIN twins USING (twin)
"""
_PARTS = "SELECT part, count(*), sum(size) <= ? AND max(size) <= ? FROM members GROUP BY part"


class SecondPass:
    def __init__(self, choice: Choice, progress: Progress) -> None:
        self._choice, self._progress, self._count = choice, progress, 0
        self._db = sqlite3.connect("", check_same_thread=False)  # a temporary file, removed however the process ends
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add(self, remainder: LinkExtract | None) -> None:
        if remainder is None:
            return
        start = self._count
        self._db.executemany(f"INSERT INTO records VALUES (? + {start}, ?, ?)", remainder.records)
        for table, rows in (("links", remainder.links), ("retired", remainder.retired), ("twins", remainder.twins)):
            self._db.executemany(f"INSERT INTO {table} VALUES (? + {start}, ?)", rows)
        if remainder.records:
            self._db.execute("INSERT INTO batches VALUES (?, ?, ?)", (start, len(remainder.records), remainder.packed))
        self._count += len(remainder.records)

    def findings(self, workers: Workers) -> Iterator[Finding]:
        """In the order of the input."""
        if not self._count:
            return
        self._db.executescript(_DROP_OLDER_VERSIONS)
        for scope in checker(self._choice).engines:
            if scope == "record":
                continue
            everything = ((position, 0) for (position,) in self._db.execute("SELECT position FROM records"))
            with during(self._progress, passes.GATHERING) as report:
                self._gather(dict(everything) if scope == "whole" else self._linked_parts(), report)
            with during(self._progress, passes.CHECKING_LINKS) as report:
                self._check(scope, workers, report)
        for (finding,) in self._db.execute("SELECT finding FROM findings ORDER BY position, rowid"):
            yield pickle.loads(finding)

    def _check(self, scope: Scope, workers: Workers, report: Progress) -> None:
        done, (total,) = 0, self._db.execute("SELECT count(*) FROM members").fetchone()
        for records, found in self._checked_parts(scope, workers):
            self._db.executemany("INSERT INTO findings VALUES (?, ?)", ((at, pickle.dumps(each)) for at, each in found))
            done += records
            report(done, done / total)

    def _checked_parts(self, scope: Scope, workers: Workers) -> Iterator[tuple[int, list[tuple[int, Finding]]]]:
        """The number of records in each part, and its findings."""
        parts = self._db.execute(_PARTS, (MEMORY_BYTES, _HUB_BYTES)).fetchall()
        yield from workers.map(
            (records, partial(_check_in_memory, self._choice, scope, list(self._members(part))))
            for part, records, fits in parts
            if fits
        )
        yield from ((records, self._check_on_disk(scope, part)) for part, records, fits in parts if not fits)

    def _linked_parts(self) -> dict[int, int]:
        """The part that each linked record is checked in."""
        if self._count <= GROUP_RECORDS:
            return {position: 0 for edge in self._db.execute(_EDGES) for position in edge}

        from networkx.utils import UnionFind

        groups: UnionFind[int] = UnionFind()
        for one, other in self._db.execute(_EDGES):
            groups.union(one, other)
        parts: dict[int, int] = {}
        for _, group in groupby(sorted(groups, key=groups.__getitem__), groups.__getitem__):
            parts |= dict.fromkeys(group, len(parts) // GROUP_RECORDS)
        return parts

    def _gather(self, parts: dict[int, int], report: Progress) -> None:
        self._db.executescript("DELETE FROM members; DROP INDEX IF EXISTS by_part")
        for start, size, packed in self._db.execute("SELECT start, size, packed FROM batches"):
            if wanted := [position for position in range(start, start + size) if position in parts]:
                records = unpack(packed)
                rows = []
                for position in wanted:
                    each, heading = records[position - start]
                    record = pickle.dumps(Checked(position, each, heading))
                    rows.append((parts[position], position, each.iri, each.label_prefix, len(each.triples), record))
                self._db.executemany("INSERT INTO members VALUES (?, ?, ?, ?, ?, ?)", rows)
            report(start + size, (start + size) / self._count)
        self._db.execute("CREATE INDEX by_part ON members (part, position, size)")

    def _members(self, part: int) -> Iterator[Checked]:
        rows = self._db.execute("SELECT record FROM members WHERE part = ? ORDER BY position", (part,))
        return (pickle.loads(record) for (record,) in rows)

    def _check_on_disk(self, scope: Scope, part: int) -> list[tuple[int, Finding]]:
        def triples() -> Iterator[Triples]:
            for _, some in groupby(enumerate(self._members(part)), lambda pair: pair[0] // GROUP_RECORDS):
                yield together([each.description.triples for _, each in some])

        def lookup(key: str) -> Checked | None:
            row = self._db.execute("SELECT record FROM members WHERE iri = ?1 OR labels = ?1", (key,)).fetchone()
            return pickle.loads(row[0]) if row else None

        for column in ("iri", "labels"):
            self._db.execute(f"CREATE INDEX IF NOT EXISTS members_by_{column} ON members ({column})")
        with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
            graph = Store(folder)
            try:
                for text in triples():
                    graph.bulk_extend(quads(text))
                return checker(self._choice).check(scope, graph, triples, lookup)
            finally:
                del graph  # it must be closed before its folder goes


def findings_among(
    records: Iterable[tuple[Description, str | None]],
    choice: Choice,
    workers: Workers,
    progress: Progress,
) -> Iterator[Finding]:
    """Those of the rules that span records, for records that come with their headings."""
    remaining = iter(records)
    batches = iter(lambda: list(islice(remaining, GROUP_RECORDS)), [])
    with closing(SecondPass(choice, progress)) as second_pass:
        for _, remainder in workers.map((None, partial(_remainder, choice, some)) for some in batches):
            second_pass.add(remainder)
        yield from second_pass.findings(workers)


def _remainder(choice: Choice, records: list[tuple[Description, str | None]]) -> LinkExtract | None:
    return checker(choice).remainder([each for each, _ in records], [heading for _, heading in records])


@without_collector()
def _check_in_memory(choice: Choice, scope: Scope, records: list[Checked]) -> list[tuple[int, Finding]]:
    triples = together([each.description.triples for each in records])
    return checker(choice).check(scope, in_memory(triples), [triples].copy, lookup_in(records), Columns([triples]))
