"""The second pass of a validation runs the rules that span records.

Most records are linked with no other and are left out. The rest fall into groups that no link leaves, and each is
checked by itself: in a worker, or on disk if it is large. Of several versions of a record only the newest takes part.
"""

import pickle
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, groupby

from pyoxigraph import Store

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import in_memory, quads
from gndgraph.formats.rdf.terms import gg, iri_term, literal
from gndgraph.formats.rdf.triples import Triples, join, together
from gndgraph.runtime import passes
from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.progress import Progress, during
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import without_collector
from gndgraph.validation.checker import Corrector, Scope, checker
from gndgraph.validation.explainer import CheckedRecord, lookup_in
from gndgraph.validation.findings import Finding, Found
from gndgraph.validation.link_extract import FEW_USES, NO_PERSON, LinkExtract, unpack
from gndgraph.validation.rulebook import Choice

GROUP_RECORDS = 1000
MEMORY_BYTES = 60_000_000
"""A group with more bytes of N-Triples than this is checked on disk."""
_HUB_BYTES = 400_000
"""A group with a larger record is checked on disk: in memory, Oxigraph scans a record for each link to it."""

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE records (position INTEGER PRIMARY KEY, iri, modified);
    CREATE TABLE links (position, iri);
    CREATE TABLE retired (position, iri);
    CREATE TABLE twins (position, twin);
    CREATE TABLE uses (position, iri, field);
    CREATE TABLE kinds (iri PRIMARY KEY, field) WITHOUT ROWID;
    CREATE TABLE batches (start INTEGER PRIMARY KEY, size, packed);
    CREATE TABLE members (group_id, position, iri, labels, size, record);
    CREATE TABLE findings (position, finding);
"""
_PREPARE = f"""
    CREATE INDEX by_iri ON records (iri, modified);
    CREATE TABLE older AS SELECT position FROM (
        SELECT position, row_number() OVER (PARTITION BY iri ORDER BY modified DESC, position DESC) AS rank FROM records
        WHERE iri IN (SELECT iri FROM records GROUP BY iri HAVING count(*) > 1)) WHERE rank > 1;
    DELETE FROM records WHERE position IN older;
    DELETE FROM links WHERE position IN older;
    DELETE FROM retired WHERE position IN older;
    DELETE FROM twins WHERE position IN older;
    DELETE FROM uses WHERE position IN older;
    CREATE INDEX retired_by_iri ON retired (iri);
    CREATE INDEX by_twin ON twins (twin, position);
    CREATE TABLE counts AS SELECT iri, field, count(*) AS count FROM uses WHERE field != {NO_PERSON}
        GROUP BY iri, field;
    CREATE TABLE rare AS SELECT iri, own.field, other.field AS usual FROM counts AS own JOIN counts AS other USING (iri)
        WHERE own.field != other.field AND own.count <= other.count AND own.count < {FEW_USES}
        AND iri NOT IN (SELECT iri FROM records) AND iri NOT IN (SELECT iri FROM kinds)
        UNION ALL SELECT iri, counts.field, kinds.field FROM counts JOIN kinds USING (iri)
        WHERE counts.field != kinds.field;
    CREATE TABLE rare_uses AS SELECT position, iri, field, usual FROM uses JOIN rare USING (iri, field);
    CREATE INDEX rare_by_position ON rare_uses (position);
"""
"""This script drops older versions, and finds the links that take a number for another kind than others do."""
_EDGES = """
    SELECT links.position, coalesce(records.position, links.position) FROM links LEFT JOIN records USING (iri)
    UNION ALL SELECT links.position, retired.position FROM links JOIN retired USING (iri)
    UNION ALL SELECT uses.position, records.position FROM uses JOIN records USING (iri) WHERE field != 500
    UNION ALL SELECT position, position FROM rare_uses
    UNION ALL SELECT retired.position, records.position FROM retired JOIN records USING (iri)
    UNION ALL SELECT position, first FROM (
        SELECT iri, min(position) AS first FROM retired GROUP BY iri HAVING count(*) > 1) JOIN retired USING (iri)
    UNION ALL SELECT position, first FROM (
        SELECT twin, min(position) AS first FROM twins GROUP BY twin HAVING count(*) > 1) JOIN twins USING (twin)
"""
_GROUPS = "SELECT group_id, count(*), sum(size) <= ? AND max(size) <= ? FROM members GROUP BY group_id"


class SecondPass:
    def __init__(self, choice: Choice, progress: Progress, corrector: Corrector | None = None) -> None:
        self._choice, self._progress, self._corrector, self._count = choice, progress, corrector, 0
        self._db = sqlite3.connect("", check_same_thread=False)  # a temporary file, removed however the process ends
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add(self, extract: LinkExtract | None) -> None:
        if extract is None:
            return
        start = self._count
        self._db.executemany(f"INSERT INTO records VALUES (? + {start}, ?, ?)", extract.records)
        for table, rows in (("links", extract.links), ("retired", extract.retired), ("twins", extract.twins)):
            self._db.executemany(f"INSERT INTO {table} VALUES (? + {start}, ?)", rows)
        self._db.executemany(f"INSERT INTO uses VALUES (? + {start}, ?, ?)", extract.uses)
        self._db.executemany("INSERT OR IGNORE INTO kinds VALUES (?, ?)", extract.kinds)
        if extract.records:
            self._db.execute("INSERT INTO batches VALUES (?, ?, ?)", (start, len(extract.records), extract.packed))
        self._count += len(extract.records)

    def findings(self, workers: Workers) -> Iterator[Finding]:
        """Yield the findings of the rules that span records, in the order of the input."""
        if not self._count:
            return
        self._db.executescript(_PREPARE)
        for scope in checker(self._choice).engines:
            if scope == "record":
                continue
            everything = ((position, 0) for (position,) in self._db.execute("SELECT position FROM records"))
            with during(self._progress, passes.GATHERING) as report:
                self._gather(dict(everything) if scope == "whole" else self._linked_groups(), report)
            with during(self._progress, passes.CHECKING_LINKS) as report:
                self._check(scope, workers, report)
        for (finding,) in self._db.execute("SELECT finding FROM findings ORDER BY position, rowid"):
            yield pickle.loads(finding)

    def _check(self, scope: Scope, workers: Workers, report: Progress) -> None:
        done, (total,) = 0, self._db.execute("SELECT count(*) FROM members").fetchone()
        groups = self._db.execute(_GROUPS, (MEMORY_BYTES, _HUB_BYTES)).fetchall()
        in_workers = workers.map(
            (records, partial(_check_in_memory, self._choice, self._corrector, scope, list(self._members(group))))
            for group, records, fits in groups
            if fits
        )
        on_disk = ((records, self._check_on_disk(scope, group)) for group, records, fits in groups if not fits)
        for records, found in chain(in_workers, on_disk):
            self._db.executemany("INSERT INTO findings VALUES (?, ?)", ((at, pickle.dumps(each)) for at, each in found))
            done += records
            report(done, done / total)

    def _linked_groups(self) -> dict[int, int]:
        """Map the position of each linked record to the group that it is checked in."""
        if self._count <= GROUP_RECORDS:
            return {position: 0 for edge in self._db.execute(_EDGES) for position in edge}

        parents: dict[int, int] = {}

        def root(position: int) -> int:
            while (parent := parents.setdefault(position, position)) != position:
                parents[position] = position = parents[parent]
            return position

        for one, other in self._db.execute(_EDGES):  # importing networkx for this would take longer than a short run
            lower, higher = sorted((root(one), root(other)))
            parents[higher] = lower
        groups: dict[int, int] = {}
        for _, component in groupby(sorted(parents, key=root), root):
            groups |= dict.fromkeys(component, len(groups) // GROUP_RECORDS)
        return groups

    def _gather(self, groups: dict[int, int], report: Progress) -> None:
        self._db.executescript("DELETE FROM members; DROP INDEX IF EXISTS by_group")
        for start, size, packed in self._db.execute("SELECT start, size, packed FROM batches"):
            if wanted := [position for position in range(start, start + size) if position in groups]:
                records = unpack(packed)
                rows = []
                for position in wanted:
                    each, heading = records[position - start]
                    record = pickle.dumps(CheckedRecord(position, self._with_rare_uses(position, each), heading))
                    rows.append((groups[position], position, each.iri, each.label_prefix, len(each.triples), record))
                self._db.executemany("INSERT INTO members VALUES (?, ?, ?, ?, ?, ?)", rows)
            report(start + size, (start + size) / self._count)
        self._db.execute("CREATE INDEX by_group ON members (group_id, position, size)")

    def _with_rare_uses(self, position: int, record: Description) -> Description:
        marks = [
            (iri_term(iri), predicate, literal(str(field)))
            for iri, *fields in self._db.execute(
                "SELECT iri, field, usual FROM rare_uses WHERE position = ?", (position,)
            )
            for predicate, field in zip((gg.rareIn, gg.usualIn), fields, strict=True)
        ]
        return replace(record, triples=together([record.triples, join(marks)])) if marks else record

    def _members(self, group: int) -> Iterator[CheckedRecord]:
        rows = self._db.execute("SELECT record FROM members WHERE group_id = ? ORDER BY position", (group,))
        return (pickle.loads(record) for (record,) in rows)

    def _check_on_disk(self, scope: Scope, group: int) -> Found:
        def triples() -> Iterator[Triples]:
            for _, some in groupby(enumerate(self._members(group)), lambda pair: pair[0] // GROUP_RECORDS):
                yield together([each.description.triples for _, each in some])

        def lookup(key: str) -> CheckedRecord | None:
            row = self._db.execute("SELECT record FROM members WHERE iri = ?1 OR labels = ?1", (key,)).fetchone()
            return pickle.loads(row[0]) if row else None

        for column in ("iri", "labels"):
            self._db.execute(f"CREATE INDEX IF NOT EXISTS members_by_{column} ON members ({column})")
        with tempfile.TemporaryDirectory(prefix="gndgraph-") as folder:
            graph = Store(folder)
            try:
                for text in triples():
                    graph.bulk_extend(quads(text))
                return checker(self._choice).check(scope, graph, triples, lookup, corrector=self._corrector)
            finally:
                del graph  # it must be closed before its folder goes


def findings_among(
    records: Iterable[tuple[Description, str | None]],
    choice: Choice,
    workers: Workers,
    progress: Progress,
    corrector: Corrector | None,
) -> Iterator[Finding]:
    """Yield the findings of the rules that span records, for records that come with their access points."""
    batches = in_portions(records, GROUP_RECORDS)
    with closing(SecondPass(choice, progress, corrector)) as second_pass:
        for _, extract in workers.map((None, partial(_link_extract, choice, some)) for some in batches):
            second_pass.add(extract)
        yield from second_pass.findings(workers)


def _link_extract(choice: Choice, records: list[tuple[Description, str | None]]) -> LinkExtract | None:
    return checker(choice).link_extract([each for each, _ in records], [heading for _, heading in records])


@without_collector()
def _check_in_memory(choice: Choice, corrector: Corrector | None, scope: Scope, records: list[CheckedRecord]) -> Found:
    triples = together([each.description.triples for each in records])
    graph, lookup = in_memory(triples), lookup_in(records)
    return checker(choice).check(scope, graph, [triples].copy, lookup, Columns([triples]), corrector)
