"""This module resolves links against the whole store, whichever record came first.

Each record of any type is stored as a target, under the keys by which links look it up. These keys are a link's
questions, and the targets under them are the answers. A record with such links is also stored as it was read, and is
mapped again whenever the answers change.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.target_labels import Label
from gndgraph.formats.records.model import Record
from gndgraph.mapping import links
from gndgraph.runtime.tally import Tally
from gndgraph.runtime.workers import Workers
from gndgraph.sources.batch import (
    Batch,
    BatchResult,
    NeedsDirectory,
    Pieces,
    describe_item,
    lookup_keys_of,
    mapped_batch,
    read_items,
    targets_of,
    without_collector,
)
from gndgraph.sources.reading import Reading
from gndgraph.store.entries import IndexEntry
from gndgraph.store.index import LABEL_OF, Version
from gndgraph.store.packing import RECORD_COLUMNS, as_json, from_json, from_row, key_of, pack, unpack

T = TypeVar("T")
Mapped = tuple[Description, Record | None]
_Row = tuple[str, str, str]
"""A row has the IRI, the entry and the date of change of a target."""

SCHEMA = """
    CREATE TABLE targets (id INTEGER PRIMARY KEY, iri TEXT UNIQUE, modified, keys, entry);
    CREATE TABLE target_keys (key INTEGER, target INTEGER, PRIMARY KEY (key, target)) WITHOUT ROWID;
    CREATE TABLE waiting (record INTEGER PRIMARY KEY, questions, digest, answers, item, original);
    CREATE TABLE asked (key INTEGER, record INTEGER, PRIMARY KEY (key, record)) WITHOUT ROWID
"""
_MOST_NAMESAKES = 1000
_OF_THE_INPUT = ("place ", "linked ")
"""Keys that start like this mean nothing beyond one load."""


class Target(NamedTuple):
    iri: str
    modified: str
    keys: list[int]
    entry: str
    is_other_type: bool = False
    """The target is known to be a place, subject, body, event or work."""

    @property
    def record_iri(self) -> str:
        return self.iri.removeprefix(LABEL_OF)


class Waiting(NamedTuple):
    questions: list[str]
    record: bytes | None
    """This is the packed record, or None if it came as triples, which are saved only when names are added to them."""
    digest: int | None = None
    """This is the digest of the record's triples with the links left open, if a worker has had them at hand."""

    def digest_of(self, entry: IndexEntry) -> int:
        return key_of(unpack(entry.row[1])) if self.digest is None else self.digest


class Linking(NamedTuple):
    """A linking describes a record as the target of other records' links, and as the start of its own."""

    target: Target
    waiting: Waiting | None


class Linked(NamedTuple, Generic[T]):
    result: T
    linkings: list[Linking]
    others: list[Target]
    """These targets are records of other types than person and family."""


def linking_of(item: Record | Description, iri: str) -> Linking:
    """Return the linking of an item that has not been mapped yet. Mapping would complete its links."""
    if isinstance(item, Description):
        item.triples.by_predicate()  # the checks need it anyway, and it saves the searches here
    ((keys, entry),) = targets_of(item, iri)
    waiting = None
    if questions := sorted(lookup_keys_of(item)):
        waiting = Waiting(questions, pack(as_json(item)) if isinstance(item, Record) else None)
    return Linking(_target(iri, item.modified, keys, entry), waiting)


def _target(name: str, modified: str, keys: list[str], entry: links.DirectoryEntry) -> Target:
    return Target(name, modified, list(map(key_of, keys)), as_json(entry), entry.field not in ("", "500"))


def batches(source: Reading, work: Callable[[Batch], T], workers: Workers) -> Iterator[Linked[T]]:
    """Yield the results of `work` on batches of records whose links are left open."""
    found: Iterator[Any] = source.run(work, workers=workers, needs_gnd_records=True, process=_process)
    return found


@without_collector()
def _process(
    work: Callable[[Batch], T], pieces: Pieces, answers: links.Answers | None
) -> BatchResult[Linked[T]] | NeedsDirectory:
    """Map a batch with open links. The rest of the input is asked only for drafts' IRIs and about bare names."""
    tally = Tally()
    items = read_items(pieces, tally)
    known = {key: entries for key, entries in (answers or {}).items() if key.startswith(_OF_THE_INPUT)}
    linkings, others = {}, []
    for place, item in items:
        if isinstance(item, Label):
            if answers is None and item.is_bare:
                return NeedsDirectory()
            others.append(_target(LABEL_OF + item.iri, item.modified, *targets_of(item)[0]))
            if item.otherwise:
                linkings[place] = linking_of(item.otherwise, item.otherwise.iri)
        elif isinstance(item, Description):
            linkings[place] = linking_of(item, item.iri)
        elif not item.is_person_or_family:
            others += [_target(entry.iri, item.modified, keys, entry) for keys, entry in targets_of(item)]
        elif answers is None and not item.number:
            return NeedsDirectory()
        else:
            linkings[place] = linking_of(item, links.own_iri(item, place, known))
    batch = mapped_batch(items, known, tally)
    digested = list(map(_with_digest, map(linkings.__getitem__, batch.places), batch.descriptions))
    return BatchResult(Linked(work(batch), digested, others), tally)


def _with_digest(linking: Linking, description: Description) -> Linking:
    return linking._replace(waiting=linking.waiting and linking.waiting._replace(digest=key_of(description.triples)))


class Relinked(NamedTuple):
    """This record has to be mapped again with new answers. Without `record`, its original description is used."""

    description: Description
    record: bytes | None
    answers: links.Answers

    def mapped(self) -> Mapped:
        record = from_json(Record, unpack(self.record)) if self.record else None
        return describe_item(record or self.description, self.description.iri, self.answers), record


def _relinked(db: sqlite3.Connection, record: int, answers: links.Answers) -> Relinked:
    columns = RECORD_COLUMNS.replace("triples", "coalesce(original, triples)")
    query = f"SELECT item, {columns} FROM waiting JOIN records ON id = record WHERE record = ?"
    row = db.execute(query, (record,)).fetchone()
    return Relinked(from_row(row[1:]), row[0], answers)


def _targets_under(db: sqlite3.Connection, key: str) -> list[_Row]:
    query = "SELECT iri, entry, modified FROM target_keys JOIN targets ON id = target WHERE key = ? LIMIT ?"
    return db.execute(query, (key_of(key), _MOST_NAMESAKES)).fetchall()


def _answers(questions: Iterable[str], targets_under: Callable[[str], list[_Row]]) -> links.Answers:
    """Return the targets for each question. Too long a list is left out: if cut, it could make a name look unique."""
    answers = {}
    for key in questions:
        if 0 < len(rows := targets_under(key)) < _MOST_NAMESAKES:
            # Of several entries for one IRI, the newest comes last, and a record's outweighs a bare label.
            dated = [(from_json(links.DirectoryEntry, text), modified) for _, text, modified in rows]
            dated.sort(key=lambda pair: (pair[0].iri, bool(pair[0].field), pair[1], pair[0].field))
            answers[key] = list({entry.iri: entry for entry, _ in dated}.values())
    return answers


class Overlay:
    """An overlay resolves links as if these batches were loaded into the store, but writes nothing."""

    def __init__(self, db: sqlite3.Connection, batches: list[Linked[Any]]) -> None:
        self._db = db
        self._persons = [each.target for batch in batches for each in batch.linkings]
        others = (target for batch in batches for target in batch.others)
        self._own = {target.iri: target for target in (*others, *self._persons)}
        self._by_key: defaultdict[int, list[_Row]] = defaultdict(list)
        for target in self._own.values():
            for key in target.keys:
                self._by_key[key].append((target.iri, target.entry, target.modified))

    def _targets_under(self, key: str) -> list[_Row]:
        stored = (row for row in _targets_under(self._db, key) if row[0] not in self._own)
        return [*stored, *self._by_key.get(key_of(key), ())]

    def linked(self, mapped: Mapped, linking: Linking) -> Mapped:
        if linking.waiting and (answers := _answers(linking.waiting.questions, self._targets_under)):
            return Relinked(mapped[0], linking.waiting.record, answers).mapped()
        return mapped

    def relinked(self) -> Iterator[tuple[Description, str | None]]:
        """Yield the store's other records that link to a person of the batches, mapped again, with their headings."""
        query = """
            SELECT record, iri, heading, questions FROM asked CROSS JOIN waiting USING (record)
            CROSS JOIN records ON id = record WHERE key = ?"""
        # Links to persons are all that a rule sees of another record.
        keys = {key for target in self._persons for key in target.keys}
        for target in self._persons:
            for (former,) in self._db.execute("SELECT keys FROM targets WHERE iri = ?", (target.iri,)):
                keys.update(json.loads(former))
        for record, iri, heading, questions in sorted({row for key in keys for row in self._db.execute(query, (key,))}):
            if iri not in self._own:
                answers = _answers(json.loads(questions), self._targets_under)
                yield _relinked(self._db, record, answers).mapped()[0], heading


class Links:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        db.execute("CREATE TEMP TABLE IF NOT EXISTS changed_keys (key INTEGER PRIMARY KEY)")
        db.execute("CREATE TEMP TABLE IF NOT EXISTS unanswered (record INTEGER PRIMARY KEY)")
        # If nothing waits yet, all that will is `unanswered` anyway.
        self._has_waiting = bool(db.execute("SELECT 1 FROM waiting").fetchone())

    def is_unchanged(self, version: Version, entry: IndexEntry, linking: Linking | None) -> bool:
        """Return whether the stored version, whose links are resolved, equals the entry, whose links are open."""
        row = self._db.execute("SELECT digest FROM waiting WHERE record = ?", (version.id,)).fetchone()
        if linking and linking.waiting:
            return bool(row) and row[0] == linking.waiting.digest_of(entry)
        return entry.has_triples(version.packed)

    def put(self, record: int, entry: IndexEntry, linking: Linking, *, is_new: bool) -> None:
        if not is_new:
            self._stop_waiting(record)
        self.put_target(linking.target)
        if waiting := linking.waiting:
            row = record, json.dumps(waiting.questions), waiting.digest_of(entry), waiting.record
            self._db.execute("INSERT INTO waiting VALUES (?, ?, ?, NULL, ?, NULL)", row)
            self._db.executemany(f"INSERT INTO asked VALUES (?, {record})", zip(map(key_of, waiting.questions)))
            self._db.execute("INSERT OR IGNORE INTO unanswered VALUES (?)", (record,))

    def has_newer(self, iri: str, modified: str) -> bool:
        """Return whether the store has a later record of any type with this IRI."""
        query = f"SELECT 1 FROM targets WHERE iri IN (?1, '{LABEL_OF}' || ?1) AND substr(modified, 1, length(?2)) > ?2"
        return bool(modified and self._db.execute(query, (iri, modified)).fetchone())

    def delete(self, record: int, iri: str) -> None:
        self._stop_waiting(record)
        self._delete_target(iri)

    def _stop_waiting(self, record: int) -> None:
        query = "DELETE FROM waiting WHERE record = ? RETURNING questions"
        for (questions,) in self._db.execute(query, (record,)).fetchall():
            keys = zip(map(key_of, json.loads(questions)))
            self._db.executemany(f"DELETE FROM asked WHERE key = ? AND record = {record}", keys)

    def put_target(self, target: Target) -> None:
        keys = json.dumps(target.keys, separators=(",", ":"))
        if row := self._db.execute("SELECT keys, entry FROM targets WHERE iri = ?", (target.iri,)).fetchone():
            if row == (keys, target.entry):
                self._db.execute("UPDATE targets SET modified = ? WHERE iri = ?", (target.modified, target.iri))
                return
            self._delete_target(target.iri)
        values = target.iri, target.modified, keys, target.entry
        added = self._db.execute("INSERT INTO targets VALUES (NULL, ?, ?, ?, ?)", values).lastrowid
        self._db.executemany("INSERT OR IGNORE INTO target_keys VALUES (?, ?)", [(key, added) for key in target.keys])
        self._note(target.keys)

    def _delete_target(self, iri: str) -> None:
        for target, text in self._db.execute("DELETE FROM targets WHERE iri = ? RETURNING id, keys", (iri,)).fetchall():
            keys = json.loads(text)
            self._db.executemany(f"DELETE FROM target_keys WHERE key = ? AND target = {target}", zip(keys))
            self._note(keys)

    def _note(self, keys: list[int]) -> None:
        if self._has_waiting:
            self._db.executemany("INSERT OR IGNORE INTO changed_keys VALUES (?)", [(key,) for key in keys])

    def answered_anew(self) -> Iterator[Relinked]:
        """Yield the records whose links have other targets than when the records were last mapped."""
        db = self._db
        db.execute("INSERT OR IGNORE INTO unanswered SELECT record FROM changed_keys CROSS JOIN asked USING (key)")
        query = "SELECT questions, answers FROM waiting WHERE record = ?"
        answered = """
            UPDATE waiting SET answers = ?2, original = coalesce(
                original, (SELECT triples FROM records WHERE id = ?1 AND item IS NULL)) WHERE record = ?1"""
        for (record,) in db.execute("SELECT record FROM unanswered"):
            for questions, before in db.execute(query, (record,)).fetchall():
                answers = _answers(json.loads(questions), partial(_targets_under, db))
                if (now := key_of(as_json(answers)) if answers else None) != before:
                    db.execute(answered, (record, now))
                    yield _relinked(db, record, answers)
        db.execute("DELETE FROM changed_keys")
        db.execute("DELETE FROM unanswered")
