"""What the site's pages need beyond a store's own answers: namesakes, likely duplicates, and a record as PICA3."""

import threading
import time
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.serving import Served
from gndgraph.errors import GndgraphError
from gndgraph.formats.rdf.ontology import roles
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.pica3_writer import write_record
from gndgraph.mapping.codes import FAMILY_CODE
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.duplicates import as_duplicates, duplicates_in, pair_score
from gndgraph.matching.finding import search
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.networks.kin import PROPERTIES
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.log import Log

_LONGEST_COMPARISON = 24 * 3600


def folder_of(index: Index) -> Path:
    """Where another process finds the store that this index reads."""
    return Path(index.db.execute("PRAGMA database_list").fetchone()[2]).parent


def as_pica3(record: Record) -> str:
    return write_record(replace(record, unmapped=[]), FAMILY_CODE in record.entity_codes).decode().rstrip("\n")


@cache
def kin_roles() -> frozenset[str]:
    return frozenset(role for term in PROPERTIES["family"] if term in roles() for role in roles()[term][:2])


def namesakes(index: Index, name: str, but: str, limit: int) -> list[PersonRow]:
    """The records other than `but` that have this name, preferred or variant, whatever their years."""
    wanted = name_words(words(name))
    found = search(index, " ".join(wanted), 2 * limit + 1) if wanted else []
    same = [each.iri for each in found if each.iri != but and name_words(words(each.heading)) == wanted]
    return [row for iri in same[:limit] if (row := row_at(index, iri))]


class Pair(NamedTuple):
    rows: list[PersonRow]
    score: int
    reasons: list[str]


class Pairs(NamedTuple):
    total: int
    shown: list[Pair]
    is_current: bool
    """False while the records are being compared, and after `error`."""
    error: str | None


class StoredDuplicates:
    """The records are compared in another process: when the pairs are first asked for, and again after an update."""

    def __init__(self, site: Served) -> None:
        self._site, self._lock = site, threading.Lock()
        self._apart = TimeLimitedProcess(int)
        self._comparing: threading.Thread | None = None
        self._started = 0.0
        self._found: tuple[object, list[tuple[str, str]]] = None, []
        self._error: str | None = None

    def close(self) -> None:
        self._apart.close()

    def page(self, language: str, offset: int, limit: int, patience: float) -> Pairs:
        """Waits for a comparison until it has run for `patience` seconds, and else gives the pairs of the last one."""
        if not self._site.has(PersonTables):
            return Pairs(0, [], False, None)
        index = self._site.index
        state = folder_of(index), Log(index.db).stamps()[:1]
        with self._lock:
            if self._found[0] != state and not (self._comparing and self._comparing.is_alive()):
                self._comparing = threading.Thread(target=self._compare, args=(state[0], state), daemon=True)
                self._started = time.monotonic()
                self._comparing.start()
        if self._comparing:
            self._comparing.join(max(self._started + patience - time.monotonic(), 0))
        (compared, pairs), register = self._found, Register(index)
        shown = [pair for iris in pairs[offset : offset + limit] if (pair := _explained(register, iris, language))]
        return Pairs(len(pairs), shown, compared == state, self._error)

    def _compare(self, folder: Path, state: object) -> None:
        try:
            self._found = state, self._apart.run(partial(_pairs_in, folder), _LONGEST_COMPARISON, is_last=True)
            self._error = None
        except (GndgraphError, TimeoutError) as error:
            self._error = str(error)


def _pairs_in(folder: Path) -> list[tuple[str, str]]:
    with StoreFolder.open(folder).reading() as db:
        return [(each.iri, each.other_iri) for each in duplicates_in(Register(Index(db)))]


def _explained(register: Register, iris: tuple[str, str], language: str) -> Pair | None:
    """None if an update has since told the two apart."""
    entries = register.entries_at(iris)
    if len(entries) < 2 or not (verdict := as_duplicates(entries[0].facts, entries[1].facts, register.rarity)):
        return None
    rows = [row for iri in iris if (row := row_at(register.index, iri))]
    return Pair(rows, pair_score(verdict), [reason.text(language) for reason in verdict.reasons])
