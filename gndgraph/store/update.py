"""This module makes the changes of one transaction in a store's database."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from gndgraph.errors import UsageError
from gndgraph.identifiers import number_of
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Progress, counted, during, for_bar
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import Batch
from gndgraph.sources.pieces import incomplete_lists
from gndgraph.sources.reading import BATCH_RECORDS, Reading
from gndgraph.store import format_1, linking
from gndgraph.store.changes import Changes, Loaded
from gndgraph.store.derived_tables import Context, DerivedTables, Records, execute_all
from gndgraph.store.entries import IndexEntry, entry_of
from gndgraph.store.index import Index, IndexWriter, Version
from gndgraph.store.linking import Linking, Links, Relinked
from gndgraph.store.log import LogWriter
from gndgraph.store.packing import RECORD_COLUMNS, from_row
from gndgraph.store.state import State

PRUNED_SHARE = 0.1
"""A dump that lacks more of the store than this is more likely the wrong file than the truth."""

DerivedClasses = Sequence[type[DerivedTables]]


class Prepared(NamedTuple):
    """A worker hands a record in this form to the one process that writes."""

    entry: IndexEntry
    rows: tuple[Any, ...]
    """There is one item for each class of derived tables."""
    linking: Linking | None = None


def _prepare(derived_tables: DerivedClasses, records: Records) -> list[Prepared]:
    # The last tables come first, since the findings bring the access points with them.
    rows = [derived.rows(records) for derived in reversed(derived_tables)][::-1]
    entries = map(entry_of, records.descriptions, records.names)
    return [Prepared(entry, tuple(its)) for entry, *its in zip(entries, *rows, strict=True)]


def _prepare_batch(derived_tables: DerivedClasses, batch: Batch) -> list[Prepared]:
    return _prepare(derived_tables, Records(batch.descriptions, batch.records))


def _prepare_rows(derived_tables: DerivedClasses, rows: list[tuple[Any, ...]]) -> list[Prepared]:
    return _prepare(derived_tables, Records(list(map(from_row, rows))))


def _prepare_migrated(derived_tables: DerivedClasses, rows: list[tuple[Any, ...]]) -> list[Prepared]:
    records = Records(list(map(from_row, rows)))
    links = (linking.linking_of(format_1.unlinked_record(each) or each, each.iri) for each in records.descriptions)
    return [each._replace(linking=its) for each, its in zip(_prepare(derived_tables, records), links, strict=True)]


def _prepare_relinked(derived_tables: DerivedClasses, waiting: list[Relinked]) -> list[Prepared]:
    items = [each.mapped() for each in waiting]
    return _prepare(derived_tables, Records([description for description, _ in items], [record for _, record in items]))


def last_passes(derived_tables: DerivedClasses) -> list[Pass]:
    """Return the passes that `Update.finish` makes."""
    return [passes.RELINKING, passes.INDEXING, *(step for derived in derived_tables for step in derived.last_passes)]


class Update:
    """An update writes records. The caller begins the transaction, and ends it after `finish`."""

    def __init__(
        self,
        db: sqlite3.Connection,
        classes: DerivedClasses,
        reading: Reading,
        workers: Workers,
        changes: Changes,
        graphs: Path,
    ) -> None:
        self.loaded = Loaded()
        self._db, self._reading, self._workers, self._changes = db, reading, workers, changes
        self._state, self._index, self._links = State(db), IndexWriter(db), Links(db)
        self._log = LogWriter(db, graphs, self._state.tally.mapped)
        self._classes = classes
        self._derived_tables = [self._opened(derived) for derived in classes]
        self._counts: Counter[str] = Counter()
        self._redirects: set[str] = set()
        self._newest = ""
        self._seen, self._written = _RecordIds(), _RecordIds()
        self._is_mapped_anew = self._state["mapping"] < MAPPING_VERSION

    def _opened(self, derived: type[DerivedTables]) -> DerivedTables:
        if is_stale := not self._state.is_current(derived):
            for table, statements in derived.tables.items():
                execute_all(self._db, f"DROP TABLE IF EXISTS {table}; {statements}")
        opened = derived(self._db, is_new=is_stale or not self._state.tally.mapped)
        opened.context = Context(self._log.revision, self._workers, self._reading.progress)
        return opened

    def renew(self) -> None:
        """Fill the derived tables from the records, and renew the access points, which may have changed too."""
        index = Index(self._db)
        for prepared in self._from_rows(self._db, _prepare_rows, passes.RENEWING):
            (record,) = self._db.execute("SELECT id FROM records WHERE iri = ?", (prepared.entry.iri,)).fetchone()
            if index.names(prepared.entry.iri) != sorted({name[1:3] for name in prepared.entry.names}):
                self._index.put(prepared.entry, record)
            for derived, row in zip(self._derived_tables, prepared.rows, strict=True):
                derived.put(record, row)

    def migrate(self, old: sqlite3.Connection) -> None:
        for prepared in self._from_rows(old, _prepare_migrated, passes.MIGRATING):
            self._write(prepared, None, is_change=False)
        self._written = _RecordIds()  # they are still as the old mapping made them

    def _from_rows(self, db: sqlite3.Connection, prepare: Any, step: Pass) -> Iterator[Prepared]:
        done, (total,) = 0, db.execute("SELECT count(*) FROM records").fetchone()
        rows = db.execute(f"SELECT {RECORD_COLUMNS} FROM records ORDER BY id")
        batches = iter(partial(rows.fetchmany, BATCH_RECORDS), [])
        with during(self._reading.progress, step) as report:
            for _, batch in self._workers.map((None, partial(prepare, self._classes, some)) for some in batches):
                yield from batch
                done += len(batch)
                report(done, done / total)

    def read(self, source: Reading, *, only_known: bool = False) -> None:
        """Add the source's records with their links left open. `finish` resolves them against the whole store."""
        work = partial(_prepare_batch, self._classes)
        for batch in linking.batches(source, work, self._workers):
            self._links.put_others(batch.others)
            for prepared, its in zip(batch.result, batch.linkings, strict=True):
                self._add(prepared._replace(linking=its), only_known=only_known)

    def read_once(self, source: Reading) -> None:
        """Add the source's records to a store that no update follows, so that the input alone resolves the links."""
        for batch in source.run(partial(_prepare_batch, self._classes), workers=self._workers, needs_gnd_records=True):
            for prepared in batch:
                self._add(prepared, only_known=False)

    def _add(self, prepared: Prepared, *, only_known: bool) -> None:
        entry = prepared.entry
        self._newest = max(self._newest, entry.modified)
        if version := Version.of(self._db, entry.iri):
            self._seen.add(version.id)
            if version.is_newer_than(entry):
                self.loaded.older += 1
                return
            if self._links.is_unchanged(version, entry, prepared.linking):
                self.loaded.unchanged += 1
                if self._is_mapped_anew:  # the triples are the same, but not all that is stored beside them
                    self._write(prepared, version, is_change=False)
                return
            if version.modified and not entry.modified:
                self._warn_of_undated(entry, version)
        elif only_known and not self._succeeds_a_known_one(entry):
            self.loaded.unknown += 1
            return
        self._write(prepared, version)
        self.loaded.replaced += bool(version)
        self.loaded.added += not version

    def _write(self, prepared: Prepared, version: Version | None, *, is_change: bool = True) -> None:
        record = self._put(prepared, version, is_change=is_change)
        if prepared.linking:
            self._links.put(record, prepared.entry, prepared.linking, is_new=not version)
        self._seen.add(record)
        self._written.add(record)

    def _succeeds_a_known_one(self, entry: IndexEntry) -> bool:
        named = self._db.execute("SELECT 1 FROM redirects WHERE successor = ?", (entry.iri,)).fetchone()
        return bool(named) or any(Version.of(self._db, retired) for retired, _ in entry.redirects)

    def _warn_of_undated(self, entry: IndexEntry, version: Version) -> None:
        name = " ".join(filter(None, (number_of(entry.iri) or entry.iri, version.heading and f"({version.heading})")))
        text = Message("store.undated", record=name, date=version.modified[:10])
        self._reading.notify(Notice(text, *entry.row[4:6]))

    def _put(self, prepared: Prepared, version: Version | None, *, is_change: bool = True) -> int:
        entry = prepared.entry
        if version:
            self._forget(version)
        record = self._index.put(entry, version.id if version else None)
        for derived, row in zip(self._derived_tables, prepared.rows, strict=True):
            derived.put(record, row)
        self._count(entry, 1)
        self._log.note(entry.iri, version.packed if version else None)
        if is_change:
            was, heading = (version.status, version.heading) if version else (None, None)
            self._changes.note(entry.iri, entry.heading or heading, was, entry.status)
        if entry.status == "redirect":
            self._redirects.add(entry.iri)
        return record

    def _forget(self, version: Version) -> None:
        for derived in self._derived_tables:
            derived.delete(version.id)
        self._count(version, -1)

    def _count(self, record: IndexEntry | Version, step: int) -> None:
        self._counts[record.status] += step
        self._counts["plain"] += step * (not record.is_catalogued)
        self._counts["recent"] += step * (record.modified >= "2017")

    def prune(self, source: Reading, *, is_forced: bool) -> None:
        """Remove the records that the source did not have. Raise UsageError where that looks like an accident."""
        count, total = sum(1 for _ in self._missing()), self._state.tally.mapped
        doubts = {
            Message("store.prune-many", share=PRUNED_SHARE): count > PRUNED_SHARE * total,
            Message("store.prune-damaged"): source.tally.damaged,
            Message("store.prune-incomplete"): incomplete_lists(source.open()),
        }
        if count and not is_forced and (doubt := next(filter(doubts.get, doubts), None)):
            raise UsageError(Message("store.prune-refused", count=count, total=total, doubt=doubt))
        self._db.execute("CREATE TEMP TABLE pruned (iri)")
        self._db.executemany("INSERT INTO pruned VALUES (?)", ((iri,) for iri in self._missing()))
        pruned = self._db.execute("SELECT iri FROM pruned")
        for (iri,) in counted(self._reading.progress, passes.PRUNING, pruned, lambda: count):
            version = Version.of(self._db, iri)
            assert version
            self._forget(version)
            self._index.delete(version.id)
            self._links.delete(version.id, iri)
            self._log.note(iri, version.packed)
            self._changes.note(iri, version.heading, version.status, None)
        self._db.execute("DROP TABLE pruned")
        self.loaded.removed = count

    def _missing(self) -> Iterator[str]:
        """Yield the IRIs that the source lacks, except of records that were harvested after it was made."""
        is_harvested = self._state.has_any("remembered ")
        for record, iri, modified in self._db.execute("SELECT id, iri, modified FROM records"):
            if not self._seen.has(record) and not (is_harvested and modified > self._newest > ""):
                yield iri

    def finish(self) -> None:
        with during(for_bar(self._reading.progress), passes.RELINKING) as report:
            self._relink(report)
        with during(self._reading.progress, passes.INDEXING):
            self._index.finish()
        for derived in reversed(self._derived_tables):
            derived.finish()
        for kind, step in self._counts.items():
            self._state[f"count {kind}"] = self._state.count(kind) + step
        if self._is_mapped_anew and self._written.count(1) == self._state.tally.mapped:
            self._state["mapping"] = MAPPING_VERSION
        self._log.finish()
        index = Index(self._db)
        for iri in sorted(self._redirects):
            if not index.resolve(iri):
                self._reading.notify(Notice(Message("store.redirect-loop", record=number_of(iri) or iri)))

    def _relink(self, report: Progress) -> None:
        done, waiting = 0, self._links.answered_anew()
        batches = iter(lambda: list(islice(waiting, BATCH_RECORDS)), [])
        for _, batch in self._workers.map((None, partial(_prepare_relinked, self._classes, some)) for some in batches):
            for prepared in batch:
                version = Version.of(self._db, prepared.entry.iri)
                assert version
                if not prepared.entry.has_triples(version.packed):
                    self._put(prepared, version)
                    self.loaded.relinked += not self._written.has(version.id)
            report(done := done + len(batch), 0)  # how many will follow shows only as they are found


class _RecordIds(bytearray):
    """This set of record ids takes one byte for each id up to the highest."""

    def add(self, record: int) -> None:
        self.extend(bytes(max(record + 1 - len(self), 0)))
        self[record] = 1

    def has(self, record: int) -> bool:
        return any(self[record : record + 1])
