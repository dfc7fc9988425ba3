"""This module pairs the records of two sources in a temporary file."""

import pickle
import sqlite3
import zlib
from collections.abc import Iterator
from hashlib import blake2b
from typing import Literal, NamedTuple

from gndgraph.comparing.fields import fields_of
from gndgraph.comparing.statements import statements_of
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt, gndo
from gndgraph.identifiers import number_of
from gndgraph.sources.batch import Batch
from gndgraph.store.databases import require_sqlite
from gndgraph.views.access_points import authorized, names_of

Side = Literal["old", "new"]


class Pair(NamedTuple):
    """A pair is one record in both sources. If one source lacks it, `successor` is the record there that retires it."""

    old: bytes | None
    new: bytes | None
    successor: str | None


class VersionRows(NamedTuple):
    records: list[tuple[str, str, bytes, bytes, str | None]]
    """Each record has its IRI, date of change, digest and packed description, and the successor of a redirect."""
    retired: list[tuple[str, str]]
    drafts: list[tuple[str, bytes, str | None, str | None]]
    """Each draft has its IRI, and what else it may be recognised by: its content, heading and name."""


def version_rows(batch: Batch) -> VersionRows:
    """Return the rows by which the records of a batch are paired with their versions in the other source."""
    drafts = [each for each in batch.descriptions if not number_of(each.iri)]
    return VersionRows(
        [
            (each.iri, each.modified, _digest(each.triples), _packed(each), redirect_of(each))
            for each in batch.descriptions
        ],
        [(old, each.iri) for each in batch.descriptions for old in each.triples.texts(dnbt.deprecatedUri)],
        [
            (each.iri, _content_digest(each), authorized(names), _preferred_name(each))
            for each, names in zip(drafts, names_of(drafts, variants=False), strict=True)
        ],
    )


def redirect_of(record: Description) -> str | None:
    is_redirect = record.status == "redirect" and not record.is_split
    return min(record.triples.texts(dnbt.canonicalUri), default=None) if is_redirect else None


def _digest(text: str) -> bytes:
    return blake2b(text.encode(), digest_size=16).digest()


def _content_digest(draft: Description) -> bytes:
    lines = fields_of(draft) if draft.has_catalogue_layer else statements_of(draft)
    return _digest(repr(sorted(repr(line.key) for line in lines)))


def _preferred_name(draft: Description) -> str | None:
    texts = draft.triples.texts
    return min(texts(gndo.preferredNameForThePerson) + texts(gndo.preferredNameForTheFamily), default=None)


def _packed(description: Description) -> bytes:
    return zlib.compress(pickle.dumps(description), 1)


def unpacked(data: bytes | None) -> Description | None:
    return pickle.loads(zlib.decompress(data)) if data else None


class Versions:
    """This class holds both sources, the old one added first. Of several versions in one source the newest counts."""

    def __init__(self) -> None:
        require_sqlite()
        # SQLite keeps a database without a name in a temporary file, and removes that however the process ends.
        self._db = sqlite3.connect("", check_same_thread=False)
        self._ends: dict[str, str] = {}
        for side in ("old", "new"):
            self._db.executescript(f"""
                CREATE TABLE {side} (iri PRIMARY KEY, modified, digest, data, redirect);
                CREATE TABLE {side}_retired (iri PRIMARY KEY, successor) WITHOUT ROWID;
                CREATE TABLE {side}_drafts (iri PRIMARY KEY, content, heading, name);
            """)

    def add(self, side: Side, some: VersionRows) -> None:
        # What has not changed at all need not be kept a second time.
        data = "?4" if side == "old" else "iif(?3 IS (SELECT digest FROM old WHERE iri = ?1), NULL, ?4)"
        self._db.executemany(
            f"""INSERT INTO {side} VALUES (?1, ?2, ?3, {data}, ?5) ON CONFLICT DO UPDATE
                SET modified = ?2, digest = ?3, data = excluded.data, redirect = ?5
                WHERE ?2 >= substr(modified, 1, length(?2))""",
            some.records,
        )
        self._db.executemany(f"INSERT OR REPLACE INTO {side}_retired VALUES (?, ?)", some.retired)
        self._db.executemany(f"INSERT OR REPLACE INTO {side}_drafts VALUES (?, ?, ?, ?)", some.drafts)

    def pairs(self) -> Iterator[Pair]:
        """Yield the pairs whose triples differ, in the order of the new source, and then the records that it lacks."""
        self._pair_drafts()
        for query in (
            """SELECT old.data, new.data, successor FROM new LEFT JOIN old USING (iri)
               LEFT JOIN old_retired USING (iri) WHERE new.data IS NOT NULL ORDER BY new.rowid""",
            """SELECT data, NULL, successor FROM old LEFT JOIN new_retired USING (iri)
               WHERE iri NOT IN (SELECT iri FROM new) ORDER BY old.rowid""",
        ):
            yield from map(Pair._make, self._db.execute(query))

    def end_of(self, iri: str) -> str:
        """Return the IRI at the end of the new source's redirects. In a loop, that is the last one before it closes."""
        query = """SELECT iif(new.iri IS NULL, successor, redirect) FROM (SELECT ? AS iri)
            LEFT JOIN new USING (iri) LEFT JOIN new_retired USING (iri)"""
        chain = {iri}
        while iri not in self._ends and (successor := self._db.execute(query, (iri,)).fetchone()[0]):
            if successor in chain:
                break
            chain.add(iri := successor)
        self._ends |= dict.fromkeys(chain, end := self._ends.get(iri, iri))
        return end

    def count_pairs(self) -> int:
        """Return how many pairs differ. An edited draft counts twice until `pairs` has been called."""
        query = """SELECT (SELECT count(*) FROM new WHERE data IS NOT NULL)
            + (SELECT count(*) FROM old WHERE iri NOT IN (SELECT iri FROM new))"""
        return int(self._db.execute(query).fetchone()[0])

    def _pair_drafts(self) -> None:
        """Give each old draft the IRI of the new draft that it has become, since editing changes the IRI."""
        for mark in ("content", "heading", "name"):
            single = f"""SELECT iri, {mark} AS mark, row_number() OVER (PARTITION BY {mark} ORDER BY rowid) AS rank
                FROM {{0}}_drafts WHERE iri IN (SELECT iri FROM {{0}}) AND iri NOT IN (SELECT iri FROM {{1}})"""
            self._db.executescript(f"""
                CREATE TABLE paired AS SELECT was.iri AS former, now.iri AS latter
                FROM ({single.format("old", "new")}) was JOIN ({single.format("new", "old")}) now USING (mark, rank);
                UPDATE old SET iri = latter FROM paired WHERE iri = former;
                DROP TABLE paired;
            """)

    def close(self) -> None:
        self._db.close()
