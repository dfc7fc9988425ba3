"""This module finds the places, subjects, bodies and persons that a store knows by name, so that they can be linked.

A store knows its own records of any type, and whatever its persons link to.
"""

import sqlite3
from collections import Counter
from dataclasses import replace
from typing import ClassVar, NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg, is_iri, text_of
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.formats.records.fields import TARGET_TYPES
from gndgraph.formats.records.model import Relation
from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.links import DirectoryEntry
from gndgraph.mapping.reverse import record_of
from gndgraph.store.derived_tables import DerivedTables, Records
from gndgraph.store.index import Index
from gndgraph.store.packing import from_json, key_of

_OF_A_LINK = frozenset([gg.field, gg.label, gg.target, gg.idn, gg.targetDates])
_ROWS_AT_A_TIME = 200_000
_FEW_NAMESAKES = 20

_Use = tuple[str, str, str, str, str]
"""A link is counted by its key, and by the number, IDN, label and life years of its target."""


class LinkTarget(NamedTuple):
    """A target has a GND number, an IDN, or both. Only a draft has neither."""

    number: str
    idn: str
    label: str
    life_years: str = ""

    def linking(self, relation: Relation) -> Relation:
        """Return the relation with a link to this target."""
        heading = relation.heading if relation.name or relation.label == self.label else (("main", self.label),)
        return replace(relation, linked=True, number=self.number, idn=self.idn, heading=heading)


def _key(field: str, label: str) -> str:
    return f"{field} {' '.join(label.casefold().split())}"


def _uses_in(description: Description) -> list[_Use]:
    uses, nodes = [], Nodes(description.triples.only(_OF_A_LINK))
    for node, _, target in description.triples.with_predicate(gg.target):
        field, label, idn, years = (nodes.text(node, each) for each in (gg.field, gg.label, gg.idn, gg.targetDates))
        number = (is_iri(target) and number_of(text_of(target))) or ""
        if label and (number or idn) and field in TARGET_TYPES:
            uses.append((_key(field, label), number, idn, label, years))
    return uses


class LinkTargetTables(DerivedTables):
    """These tables count under which names the records link to which targets."""

    name = "targets"
    tables: ClassVar = {
        "link_targets": """
            CREATE TABLE link_targets (
                key, number, idn, label, years, uses, PRIMARY KEY (key, number, idn, label, years)) WITHOUT ROWID"""
    }

    def __init__(self, db: sqlite3.Connection, *, is_new: bool = False) -> None:
        super().__init__(db, is_new=is_new)
        self._uses: Counter[_Use] = Counter()
        self._idns: dict[str, str] = {}
        # Triples do not hold the IDN beside a GND number, so this table must outlast a renewal from triples.
        db.execute("CREATE TABLE IF NOT EXISTS idns (number PRIMARY KEY, idn) WITHOUT ROWID")

    @staticmethod
    def rows(records: Records) -> list[tuple[list[_Use], dict[str, str]]]:
        links = [record.relations if record else [] for record in records.records or [None] * len(records.descriptions)]
        idns = [
            {each.number: each.idn for each in own if each.number and each.idn not in ("", each.number)}
            for own in links
        ]
        return list(zip(map(_uses_in, records.descriptions), idns, strict=True))

    def put(self, record: int, row: tuple[list[_Use], dict[str, str]]) -> None:
        self._uses.update(row[0])
        self._idns |= row[1]
        if len(self._uses) > _ROWS_AT_A_TIME:
            self.finish()

    def delete(self, record: int) -> None:
        for description, _ in Index(self.db).descriptions([record]):
            self._uses.subtract(_uses_in(description))

    def finish(self) -> None:
        count = (
            "INSERT INTO link_targets VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET uses = uses + excluded.uses"
        )
        self.db.executemany(count, [(*use, step) for use, step in sorted(self._uses.items()) if step])
        self.db.executemany("INSERT OR REPLACE INTO idns VALUES (?, ?)", self._idns.items())
        self._uses, self._idns = Counter(), {}


class LinkTargets:
    """This class looks names up in a store that has the `LinkTargetTables`, and that `answers_links` if temporary."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db, self._index = db, Index(db)

    def the_one(self, field: str, label: str, life_years: str = "") -> LinkTarget | None:
        """Return the target of this name, or None if the store knows none, several, or only a draft."""
        found = self.named(field, label, life_years)
        return found[0] if len(found) == 1 and (found[0].number or found[0].idn) else None

    def named(self, field: str, label: str, life_years: str = "") -> list[LinkTarget]:
        """Return the targets in use that a link in this field may mean. Persons with other life years are left out."""
        query = "SELECT entry FROM target_keys JOIN targets ON id = target WHERE key = ?"
        rows = self._db.execute(query, (key_of(f"name {TARGET_TYPES.get(field)} {' '.join(label.split())}"),))
        entries = [from_json(DirectoryEntry, entry) for (entry,) in rows]
        known = [
            (each.iri, LinkTarget(number_of(each.iri) or "", each.idn, each.label, each.life_years)) for each in entries
        ]
        query = "SELECT number, idn, label, years FROM link_targets WHERE key = ? AND uses > 0 ORDER BY uses DESC"
        linked = list(map(LinkTarget._make, self._db.execute(query, (_key(field, label),))))
        known += [(iri_of(each.number) if each.number else "", each) for each in linked]

        found: dict[str, LinkTarget] = {}
        for iri, target in known:
            if (end := iri and self._index.resolve(iri)) != iri:
                target = target._replace(number=number_of(end or "") or "", idn="")
            if end is not None:
                target = target._replace(idn=target.idn or self._idn(target.number))
                found.setdefault(target.idn or end, target)
        fitting = [each for each in found.values() if not life_years or each.life_years in ("", life_years)]
        return fitting if len(fitting) > _FEW_NAMESAKES else list(filter(self._is_in_use, fitting))

    def _idn(self, number: str) -> str:
        row = self._db.execute("SELECT idn FROM idns WHERE number = ?", (number,)).fetchone()
        return row[0] if row else "" if "-" in number else number

    def _is_in_use(self, target: LinkTarget) -> bool:
        """Return False for a record that is deleted or split, or stands for a name and not for one person."""
        description = self._index.description(iri_of(target.number)) if target.number else None
        return not description or not ((record := record_of(description)).change_code or record.type == "Tn")
