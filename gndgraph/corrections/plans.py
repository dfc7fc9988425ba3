"""This module holds the corrections of the whole input in a temporary file, until the input is written again."""

import pickle
import sqlite3
from collections.abc import Iterator

from gndgraph.corrections.planning import Plan, PlannedBatch
from gndgraph.corrections.remedies.links import NAME_RULE, Redirect, relinked, renamed
from gndgraph.formats.records.edits import Correction, applied, completed
from gndgraph.formats.records.model import Name
from gndgraph.identifiers import iri_of
from gndgraph.mapping.reverse import record_of
from gndgraph.store.index import Index

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE plans (file, plan);
    CREATE TABLE names (iri, modified, label, is_new, name);
    CREATE TABLE redirects (iri, old, new, PRIMARY KEY (iri, old)) WITHOUT ROWID;
"""


class Plans:
    """Plans are collected batch by batch, since a link can be corrected only when its target's name is final."""

    def __init__(self, index: Index | None = None) -> None:
        self._index = index
        self._db = sqlite3.connect("", check_same_thread=False)  # a temporary file, removed however the process ends
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add(self, planned: PlannedBatch) -> None:
        plans = ((plan.record.file, pickle.dumps(plan)) for plan in planned.plans)
        self._db.executemany("INSERT INTO plans VALUES (?, ?)", plans)
        names = (
            (iri, modified, label, label != name.label, pickle.dumps(name))
            for iri, modified, label, name in planned.names
        )
        self._db.executemany("INSERT INTO names VALUES (?, ?, ?, ?, ?)", names)

    def redirect(self, iri: str, redirect: Redirect) -> None:
        self._db.execute("INSERT OR IGNORE INTO redirects VALUES (?, ?, ?)", (iri, *redirect))

    def of(self, file: str) -> Iterator[Plan]:
        """Yield the plans that change a record of this file, in the file's order, with the corrections of links."""
        self._db.execute("CREATE INDEX IF NOT EXISTS by_iri ON names (iri, modified)")
        self._db.execute("CREATE INDEX IF NOT EXISTS by_file ON plans (file)")
        for (packed,) in self._db.execute("SELECT plan FROM plans WHERE file = ? ORDER BY rowid", (file,)):
            plan: Plan = pickle.loads(packed)
            if plan.targets:
                self._follow_targets(plan)
            if plan.corrections:
                yield plan

    def _name(self, iri: str) -> tuple[str, bool, Name] | None:
        query = "SELECT label, is_new, name FROM names WHERE iri = ? ORDER BY modified DESC, rowid DESC"
        row = self._db.execute(query, (iri,)).fetchone()
        return row and (row[0], row[1], pickle.loads(row[2]))

    def _successor_name(self, iri: str) -> Name | None:
        if known := self._name(iri):
            return known[2]
        stored = self._index.description(iri) if self._index else None
        return next(iter(record_of(stored).preferred_names), None) if stored else None

    def _follow_targets(self, plan: Plan) -> None:
        """Add corrections that give links their target's corrected name, or a retired target's successor."""
        record = applied(plan.record, (edit for each in plan.corrections for edit in each.edits))
        assert record
        # A correction may have changed a link's code, but not what it leads to.
        links = zip(plan.record.relations, plan.targets, strict=False)
        targets = {(each.label, each.number, each.idn): iri for each, iri in links if each.field == "500" and iri}
        edits = []
        for relation in record.relations:
            iri = relation.field == "500" and targets.get((relation.label, relation.number, relation.idn))
            if iri and (known := self._name(iri)) and known[1] and known[0] == relation.label:
                edits.append(renamed(relation, known[2]))
        if new_names := completed(record, edits):
            plan.corrections.append(Correction(NAME_RULE, new_names))
            record = applied(record, new_names) or record
        for old, new in self._db.execute("SELECT old, new FROM redirects WHERE iri = ?", (plan.iri,)).fetchall():
            if correction := relinked(record, Redirect(old, new), self._successor_name(iri_of(new))):
                plan.corrections.append(correction)
                record = applied(record, correction.edits) or record
