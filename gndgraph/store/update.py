"""This module makes the changes of one transaction in a store's database."""

import pickle
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, timezone
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from gndgraph.errors import UsageError
from gndgraph.identifiers import number_of
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.portions import in_portions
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
from gndgraph.store.linking import Linking, Links, Relinked, Target
from gndgraph.store.log import LogWriter
from gndgraph.store.packing import RECORD_COLUMNS, from_row
from gndgraph.store.state import State

PRUNED_SHARE = 0.1
"""A dump that lacks more of the store than this is more likely the wrong file than the truth."""
SCHEMA = "CREATE TABLE IF NOT EXISTS harvested (iri TEXT PRIMARY KEY, at) WITHOUT ROWID"
"""This table says when the server last gave each record, in German summer time, as the records are dated."""
NEWEST_DUMP = "newest dump"
"""The state notes under this key the newest date of change in any source that the store was pruned to."""
_GERMAN_SUMMER_TIME = timezone(timedelta(hours=2))
_PASSED_OVER = 20_000
"""So many of the latest unknown records stay at hand, in case a later one is redirected to them."""

DerivedClasses = Sequence[type[DerivedTables]]


class Harvested(NamedTuple):
    """A source was harvested `at` a time of the server's clock. `only_known` takes only the store's own records."""

    at: datetime
    only_known: bool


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
        self._newest, self._tomorrow = "", (datetime.now(UTC) + timedelta(days=1)).isoformat()
        self.wanted: set[str] = set()
        """A harvest lacks these successors of the store's records."""
        self._harvest: Harvested | None = None
        self._is_full_dump, self._was_harvested = False, self._state.has_any("remembered ")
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
        unmarked = "UPDATE records SET is_split = ?, is_undifferentiated = ? WHERE id = ? AND is_split IS NULL"
        for prepared in self._from_rows(self._db, _prepare_rows, passes.RENEWING):
            (record,) = self._db.execute("SELECT id FROM records WHERE iri = ?", (prepared.entry.iri,)).fetchone()
            if index.names(prepared.entry.iri) != sorted({name[1:3] for name in prepared.entry.names}):
                self._index.put(prepared.entry, record)
            marks = prepared.entry.is_split, prepared.entry.is_undifferentiated, record
            self._db.execute(unmarked, marks)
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

    def read(self, source: Reading, harvest: Harvested | None = None, *, is_full_dump: bool = False) -> None:
        """Add the source's records with their links left open. `finish` resolves them against the whole store."""
        self._harvest, self._is_full_dump, no_persons = harvest, is_full_dump, list[Target]()
        if harvest:
            self._db.execute("CREATE TEMP TABLE IF NOT EXISTS passed_over (iri TEXT UNIQUE, prepared)")
        for batch in linking.batches(source, partial(_prepare_batch, self._classes), self._workers):
            for target in batch.others:
                if self._links.has_newer(target.record_iri, target.modified):
                    self._count_older(target.record_iri, target.modified)
                elif target.is_other_type and Version.of(self._db, target.record_iri):
                    no_persons.append(target)
                else:
                    self._links.put_target(target)
            for prepared, its in zip(batch.result, batch.linkings, strict=True):
                self._add(prepared._replace(linking=its))
        if harvest:
            self._take_successors()
        for target in no_persons:  # only now, since a later record would get the id of a removed one
            self._replace_person(target)

    def read_once(self, source: Reading) -> None:
        """Add the source's records to a store that no update follows, so that the input alone resolves the links."""
        for batch in source.run(partial(_prepare_batch, self._classes), workers=self._workers, needs_gnd_records=True):
            for prepared in batch:
                self._add(prepared)

    def _add(self, prepared: Prepared) -> None:
        entry, harvest = prepared.entry, self._harvest
        if self._newest < entry.modified < self._tomorrow:
            self._newest = entry.modified
        version = Version.of(self._db, entry.iri)
        if harvest and harvest.only_known and not version and not self._succeeds_a_known_one(entry):
            self._db.execute("REPLACE INTO passed_over VALUES (?, ?)", (entry.iri, pickle.dumps(prepared)))
            self.loaded.unknown += 1
            return
        if harvest:
            at = harvest.at.astimezone(_GERMAN_SUMMER_TIME).isoformat()[:19]
            self._db.execute("REPLACE INTO harvested VALUES (?, ?)", (entry.iri, at))
            self.wanted.update(entry.successors if harvest.only_known else ())
        if version:
            self._seen.add(version.id)
            # No harvest would bring a record again that an undated dump has overwritten.
            is_protected = self._is_full_dump and not entry.modified and self._harvested_at(entry.iri)
            if version.is_newer_than(entry) or (
                is_protected and not self._links.is_unchanged(version, entry, prepared.linking)
            ):
                self._count_older(entry.iri, entry.modified)
                return
            if self._links.is_unchanged(version, entry, prepared.linking):
                self.loaded.unchanged += 1
                if self._is_mapped_anew:  # the triples are the same, but not all that is stored beside them
                    self._write(prepared, version, is_change=False)
                return
            if version.modified and not entry.modified:
                self._warn_of_undated(entry, version)
        elif self._links.has_newer(entry.iri, entry.modified):
            self._count_older(entry.iri, entry.modified)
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

    def _count_older(self, iri: str, modified: str) -> None:
        self.loaded.older += 1
        if self._harvest:  # a server should have the newest version, whereas an old dump has millions of older ones
            self._reading.notify(Notice(Message("store.older", record=number_of(iri) or iri, date=modified[:10])))

    def _succeeds_a_known_one(self, entry: IndexEntry) -> bool:
        query = "SELECT 1 FROM redirects WHERE successor = ?"
        is_named = entry.iri in self.wanted or self._db.execute(query, (entry.iri,)).fetchone()
        return bool(is_named) or any(Version.of(self._db, retired) for retired, _ in entry.redirects)

    def _take_successors(self) -> None:
        """Add the wanted records that were passed over before the record that leads to them came."""
        query, index, tried = "DELETE FROM passed_over WHERE iri = ? RETURNING prepared", Index(self._db), set[str]()
        while untried := sorted(self.wanted - tried):
            tried.update(untried)
            for (pickled,) in [row for iri in untried for row in self._db.execute(query, (iri,)).fetchall()]:
                self.loaded.unknown -= 1
                self._add(pickle.loads(pickled))
        self.wanted = {iri for iri in self.wanted if not (index.known(iri) or index.other_type(iri))}
        self._db.execute(
            f"DELETE FROM passed_over WHERE rowid <= (SELECT max(rowid) FROM passed_over) - {_PASSED_OVER}"
        )

    def _replace_person(self, target: Target) -> None:
        """Remove a person whose number now is that of another type of record, unless the source also has it as one."""
        if version := Version.of(self._db, iri := target.record_iri):
            if self._seen.has(version.id) and not target.modified > version.modified > "":
                return
            self._remove(iri, version)
            self._reading.notify(Notice(Message("store.no-person-any-more", record=_named(iri, version))))
        self._links.put_target(target)

    def _warn_of_undated(self, entry: IndexEntry, version: Version) -> None:
        text = Message("store.undated", record=_named(entry.iri, version), date=version.modified[:10])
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
            self._changes.note(entry.iri, version)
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
            self._remove(iri, version)
        self._db.execute("DROP TABLE pruned")
        if staying := sum(not self._seen.has(record) for (record,) in self._db.execute("SELECT id FROM records")):
            self._reading.notify(Notice(Message("store.harvested-stay", count=staying), kind="info"))
        self._state[NEWEST_DUMP] = max(self._newest, self._state[NEWEST_DUMP] or "")

    def _remove(self, iri: str, version: Version) -> None:
        self._forget(version)
        self._index.delete(version.id)
        self._links.delete(version.id, iri)
        self._db.execute("DELETE FROM harvested WHERE iri = ?", (iri,))
        self._log.note(iri, version.packed)
        self._changes.note(iri, version)
        self.loaded.removed += 1

    def _missing(self) -> Iterator[str]:
        """Yield the IRIs that the source lacks, except of records that may have been harvested after it was made."""
        for record, iri, modified in self._db.execute("SELECT id, iri, modified FROM records"):
            if not self._seen.has(record) and not (
                self._was_harvested and (modified > self._newest > "" or self._harvested_at(iri) > self._newest)
            ):
                yield iri

    def _harvested_at(self, iri: str) -> str:
        """Return when a record was last harvested, or "". Earlier releases noted only that it came from a URL."""
        query = """
            SELECT coalesce(at, iif(file GLOB 'http*://*' AND ?2, modified, '')) FROM records
            LEFT JOIN harvested USING (iri) WHERE iri = ?1"""
        return str(self._db.execute(query, (iri, self._was_harvested)).fetchone()[0])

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
        batches = in_portions(waiting, BATCH_RECORDS)
        for _, batch in self._workers.map((None, partial(_prepare_relinked, self._classes, some)) for some in batches):
            for prepared in batch:
                version = Version.of(self._db, prepared.entry.iri)
                assert version
                if not prepared.entry.has_triples(version.packed):
                    self._put(prepared, version)
                    self.loaded.relinked += not self._written.has(version.id)
            report(done := done + len(batch), 0)  # how many will follow shows only as they are found


def _named(iri: str, version: Version) -> str:
    return (number_of(iri) or iri) + f" ({version.heading})" * bool(version.heading)


class _RecordIds(bytearray):
    """This set of record ids takes one byte for each id up to the highest."""

    def add(self, record: int) -> None:
        self.extend(bytes(max(record + 1 - len(self), 0)))
        self[record] = 1

    def has(self, record: int) -> bool:
        return any(self[record : record + 1])
