"""This module finds which records of a store a rule that spans records may have to see together.

Such a rule may see a record's cluster, which is what identity links and redirects lead to in any number of steps; the
records that it links to, the relatives that link to it, and its twins, with their clusters; and a cycle of
`gg:cyclesOf` that it is in. The links of the whole GND join far more records than that, so following them all would
make every update slow.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cache
from typing import ClassVar, NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import agrelon, gg, gndo, is_iri, sh, text_of
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.kinship import KIN_PROPERTIES
from gndgraph.store.derived_tables import DerivedTables, Records
from gndgraph.store.packing import key_of
from gndgraph.validation.link_extract import FEW_USES, NO_PERSON, attribute_digests, connections, uses_of
from gndgraph.validation.rulebook import rulebook

IDENTITY_LINKS = (gndo.pseudonym, gndo.realIdentity)


class _Role(IntEnum):
    """A role says whether a key is a record's own IRI, a retired one, the target of a link, or a shared value."""

    OWN = 0
    RETIRED = 1
    LINK = 2
    CLUSTER_LINK = 3
    TWIN = 4
    KIN_LINK = 5
    """A link to a relative has this role too, since a finding on the two may lie at either end."""


_USES = (500, 510, 511, 530, 550, 551, NO_PERSON)
"""The target of a link also has the number of its field as a role."""
_Pairs = dict[int, tuple[_Role, ...]]
_NAMES, _LINKS = (_Role.OWN, _Role.RETIRED), (_Role.LINK, _Role.CLUSTER_LINK)
_IN_CLUSTER: _Pairs = {
    _Role.OWN: (_Role.CLUSTER_LINK, _Role.RETIRED),
    _Role.RETIRED: (_Role.CLUSTER_LINK, *_NAMES),
    _Role.CLUSTER_LINK: _NAMES,
}
_SEEN: _Pairs = {
    **dict.fromkeys(_NAMES, (_Role.KIN_LINK,)),
    **dict.fromkeys(_LINKS, _NAMES),
    _Role.TWIN: (_Role.TWIN,),
}
_LINKING: _Pairs = dict.fromkeys(_NAMES, _LINKS)
_KINSHIP = frozenset(agrelon[name] for name in KIN_PROPERTIES)


class LinkKeys(NamedTuple):
    keys: list[tuple[int, int]]
    """Each key comes with its role."""
    ascents: list[tuple[int, int]]
    """The record states these steps of `gg:cyclesOf`, such as from a child to a parent."""


def link_keys_of(description: Description) -> LinkKeys:
    links, retired, twins = connections(description, attribute_digests(description))
    triples, keys = description.triples, [(key_of(description.iri), _Role.OWN)]
    keys += [(key_of(iri), _Role.RETIRED) for iri in retired] + [(key_of(twin), _Role.TWIN) for twin in twins]
    ascents = []
    if links:
        is_marked = description.status != "live" or triples.has(gg.successor)
        identities = {iri for link in IDENTITY_LINKS for iri in triples.texts(link)}
        keys += [(key_of(iri), _Role.CLUSTER_LINK if is_marked or iri in identities else _Role.LINK) for iri in links]
        keys += [(key_of(text_of(value)), _Role.KIN_LINK) for _, _, value in triples.with_predicates(_KINSHIP)]
        for predicate, is_inverse in _cycle_steps():
            for subject, _, value in triples.with_predicate(predicate):
                step = key_of(text_of(subject)), key_of(text_of(value))
                ascents.append(step[::-1] if is_inverse else step)
    return LinkKeys(
        [(key, int(role)) for key, role in keys] + [(key_of(iri), field) for iri, field in uses_of(description)],
        ascents,
    )


@cache
def _cycle_steps() -> list[tuple[str, bool]]:
    shapes = rulebook().shapes

    def steps(path: str, is_inverse: bool) -> Iterator[tuple[str, bool]]:
        if is_iri(path):
            yield path, is_inverse
        for inner in shapes.all(path, sh.inversePath):
            yield from steps(inner, not is_inverse)
        for head in shapes.all(path, sh.alternativePath):
            for inner in shapes.members(head):
                yield from steps(inner, is_inverse)

    paths = (path for shape in shapes.properties for path in shapes.all(shape, gg.cyclesOf))
    return sorted({step for path in paths for step in steps(path, False)})


class LinkTables(DerivedTables):
    """These tables connect records. Until `finish`, a changed record keeps its old rows, to show what it affects."""

    name = "links"
    tables: ClassVar = {
        "ties": """
            CREATE TABLE ties (
                record INTEGER, key INTEGER, role INTEGER, PRIMARY KEY (record, key, role)) WITHOUT ROWID;
            CREATE INDEX ties_by_key ON ties (key, role)""",
        "ascents": """
            CREATE TABLE ascents (
                record INTEGER, low INTEGER, high INTEGER, PRIMARY KEY (record, low, high)) WITHOUT ROWID;
            CREATE INDEX ascents_by_low ON ascents (low)""",
    }

    def __init__(self, db: sqlite3.Connection, *, is_new: bool = False) -> None:
        super().__init__(db, is_new=is_new)
        for table in self.tables:
            db.execute(f"CREATE TEMP TABLE IF NOT EXISTS old_{table} (record, a, b, PRIMARY KEY (record, a, b))")
        self._deleted = 0

    @classmethod
    def version(cls) -> str:
        """Return a digest of what the tables take from the shapes and the vocabularies."""
        return str(key_of(repr((_cycle_steps(), sorted(PERSON_LINKS), _USES))))

    @staticmethod
    def rows(records: Records) -> list[LinkKeys]:
        return list(map(link_keys_of, records.descriptions))

    def put(self, record: int, row: LinkKeys) -> None:
        for table, pairs in zip(self.tables, row, strict=True):
            if rows := [(record, *pair) for pair in pairs]:
                self.db.executemany(f"INSERT OR IGNORE INTO {table} VALUES (?, ?, ?)", rows)
                if record == self._deleted:
                    self.db.executemany(f"DELETE FROM old_{table} WHERE (record, a, b) = (?, ?, ?)", rows)

    def delete(self, record: int) -> None:
        self._deleted = record
        for table in self.tables:
            self.db.execute(f"INSERT OR IGNORE INTO old_{table} SELECT * FROM {table} WHERE record = ?", (record,))

    def finish(self) -> None:
        for table, columns in (("ties", "key, role"), ("ascents", "low, high")):
            old = self.db.execute(f"SELECT * FROM old_{table}")
            self.db.executemany(f"DELETE FROM {table} WHERE (record, {columns}) = (?, ?, ?)", old)
            self.db.execute(f"DELETE FROM old_{table}")


def all_linked(db: sqlite3.Connection) -> list[int]:
    """Return the ids of the records that have a link, a twin or a contested number, or that a link leads to."""
    links, names = (", ".join(map(str, roles)) for roles in (_LINKS, _NAMES))
    query = f"""
        SELECT record FROM ties WHERE role IN ({links})
        UNION SELECT record FROM ties WHERE role IN ({names}) AND key IN (SELECT key FROM ties WHERE role IN ({links}))
        UNION SELECT record FROM ties WHERE role = {_Role.TWIN} AND key IN (
            SELECT key FROM ties WHERE role = {_Role.TWIN} GROUP BY key HAVING count(*) > 1)
        UNION SELECT record FROM ties WHERE (role IN ({names}) OR role >= 500) AND key IN (
            SELECT key FROM ties WHERE role IN ({names}) OR role >= 500 GROUP BY key
            HAVING sum(role < 500) > 1 OR (min(role) < max(role) AND max(role) > 500))
        ORDER BY 1"""
    return [record for (record,) in db.execute(query)]


class Neighbourhood:
    """This class follows a store's links. `drafts` are further records, under ids that the store does not use."""

    def __init__(self, db: sqlite3.Connection, drafts: dict[int, LinkKeys] | None = None) -> None:
        self._db, self._drafts = db, drafts or {}

    def around(self, records: Iterable[int]) -> set[int]:
        """Return these records and all that a rule may see from them."""
        start = set(records)
        near = self._cluster(start)
        return self._cluster(near | self._step(near, _SEEN, set())) | self._in_cycles(start) | self._rivals(start)

    def linking_to(self, records: Iterable[int]) -> set[int]:
        """Return the records that a rule may see these from through a link. All others that see them are `around`."""
        return self._cluster(self._step(self._cluster(set(records)), _LINKING, set()))

    def _keys(self, record: int) -> list[tuple[int, int]]:
        if record in self._drafts:
            return self._drafts[record].keys
        return self._db.execute("SELECT key, role FROM ties WHERE record = ?", (record,)).fetchall()

    def _step(self, records: Iterable[int], pairs: _Pairs, asked: set[tuple[int, int]]) -> set[int]:
        own = (each for record in records for each in self._keys(record))
        wanted = {(key, int(other)) for key, role in own for other in pairs.get(role, ())} - asked
        asked |= wanted
        return self._having(wanted)

    def _having(self, keys: Iterable[tuple[int, int]]) -> set[int]:
        query = "SELECT record FROM ties WHERE key = ? AND role = ?"
        return {record for each in keys for (record,) in self._db.execute(query, each)}

    def _cluster(self, records: set[int]) -> set[int]:
        found, new, asked = set(records), records, set[tuple[int, int]]()
        while new := self._step(new, _IN_CLUSTER, asked) - found:
            found |= new
        return found

    def _rivals(self, records: set[int]) -> set[int]:
        """Return the records that disagree with these on what kind of thing a number names, or enough to count them."""
        roles: defaultdict[int, set[int]] = defaultdict(set)
        for key, role in (each for record in records for each in self._keys(record)):
            if role == _Role.OWN or role in _USES:
                roles[key].add(role)
        query = "SELECT record FROM ties WHERE key = ? AND role = ? LIMIT ?"
        present = f"SELECT column1 FROM (VALUES (0), {', '.join(f'({role})' for role in _USES)}) WHERE EXISTS ("
        present += "SELECT 1 FROM ties WHERE key = ? AND role = column1)"
        found: set[int] = set()
        for key, own in roles.items():
            kinds = own.union(role for (role,) in self._db.execute(present, (key,)))
            most = 5 * FEW_USES  # some of the rows may be those of older versions
            if _Role.OWN in kinds and max(kinds) > _USES[0]:
                kinds, most = kinds - {_USES[0]}, -1 if _Role.OWN in own else 1
            elif len(kinds - {_Role.OWN, NO_PERSON}) < 2:
                continue
            found.update(record for role in kinds for (record,) in self._db.execute(query, (key, role, most)))
        return found

    def _in_cycles(self, records: set[int]) -> set[int]:
        """Return at least the records of each cycle that goes through one of these records."""
        starts = {key for record in records for key, role in self._keys(record) if role == _Role.OWN}
        drafted: defaultdict[int, list[tuple[int]]] = defaultdict(list)
        for low, high in (step for draft in self._drafts.values() for step in draft.ascents):
            drafted[low].append((high,))
        below: defaultdict[int, list[int]] = defaultdict(list)
        waiting = list(starts)
        for low in waiting:
            for (high,) in [*self._db.execute("SELECT high FROM ascents WHERE low = ?", (low,)), *drafted.get(low, ())]:
                if high not in below and high not in starts:
                    waiting.append(high)
                below[high].append(low)
        on_the_way_back, waiting = set[int](), list(starts)
        for high in waiting:
            waiting += (new := set(below.get(high, ())) - on_the_way_back)
            on_the_way_back |= new
        return self._having((key, int(_Role.OWN)) for key in on_the_way_back)
