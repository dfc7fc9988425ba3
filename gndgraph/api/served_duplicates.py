"""This module keeps the likely duplicates of a served store, and filters and sorts them."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.browsing import folder_of
from gndgraph.api.serving import Served
from gndgraph.errors import GndgraphError
from gndgraph.mapping.search_words import words
from gndgraph.matching.duplicates import Duplicate, as_duplicates, duplicates_in
from gndgraph.matching.finding import iri_in
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import LANGUAGES
from gndgraph.reports.persons import duplicates_as
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.log import Log

PAIR_ORDERS = ("score", "heading")
_LONGEST_COMPARISON = 24 * 3600
_Pair = dict[str, Duplicate]
"""A pair is held in each language, so that a download needs no second look at a store that may have changed."""


class PairFilter(NamedTuple):
    text: str = ""
    min_score: int = 0
    order: str = PAIR_ORDERS[0]

    def applied(self, pairs: list[_Pair]) -> list[_Pair]:
        iri, wanted = iri_in(self.text), words(self.text)

        def fits(pair: Duplicate) -> bool:
            if iri or not wanted:
                return iri in (None, pair.iri, pair.other_iri)
            own = " " + " ".join(words(f"{pair.heading} {pair.other_heading}"))
            return all(f" {word}" in own for word in wanted)

        found = [pair for pair in pairs if pair["en"].score >= self.min_score and fits(pair["en"])]
        return sorted(found, key=lambda pair: words(pair["en"].heading or "")) if self.order == "heading" else found


class Pairs(NamedTuple):
    found: list[_Pair]
    is_current: bool
    """The pairs are not current while the records are being compared, or after an error."""
    error: str | None

    def explained(
        self, site: Served, language: str, offset: int, limit: int
    ) -> list[tuple[Duplicate, list[PersonRow]]]:
        """Return some pairs, each with its two records. A pair is left out if an update has removed one of them."""
        some = (pair[language] for pair in self.found[offset : offset + limit])
        pairs = ((each, [row for iri in (each.iri, each.other_iri) if (row := site.row(iri))]) for each in some)
        return [(each, rows) for each, rows in pairs if len(rows) == 2]

    def written(self, format: str, language: str) -> Iterator[bytes]:
        return duplicates_as((pair[language] for pair in self.found), format, language)


class StoredDuplicates:
    """The records are compared in another process: when the pairs are first asked for, and again after an update."""

    def __init__(self, site: Served) -> None:
        self._site, self._lock = site, threading.Lock()
        self._process = TimeLimitedProcess(int)
        self._comparing: threading.Thread | None = None
        self._started = 0.0
        self._found: tuple[object, list[_Pair]] = None, []
        self._error: str | None = None

    def close(self) -> None:
        self._process.close()

    def listed(self, patience: float, wanted: PairFilter | None = None) -> Pairs:
        """Return the pairs. If a comparison takes over `patience` seconds, they are those of the last one."""
        if not self._site.is_searchable:
            return Pairs([], False, None)
        index = self._site.index
        state = folder_of(index), Log(index.db).stamps()[:1]
        with self._lock:
            if self._found[0] != state and not (self._comparing and self._comparing.is_alive()):
                self._comparing = threading.Thread(target=self._compare, args=(state[0], state), daemon=True)
                self._started = time.monotonic()
                self._comparing.start()
        if self._comparing:
            self._comparing.join(max(self._started + patience - time.monotonic(), 0))
        compared, pairs = self._found
        return Pairs(wanted.applied(pairs) if wanted else pairs, compared == state, self._error)

    def _compare(self, folder: Path, state: object) -> None:
        try:
            self._found = state, self._process.run(partial(_pairs_in, folder), _LONGEST_COMPARISON, is_last=True)
            self._error = None
        except (GndgraphError, TimeoutError) as error:
            self._error = str(error)


def _pairs_in(folder: Path) -> list[_Pair]:
    with StoreFolder.open(folder).reading() as db:
        register = Register(Index(db))
        return [_in_each_language(register, pair) for pair in duplicates_in(register)]


def _in_each_language(register: Register, pair: Duplicate) -> _Pair:
    one, other = register.entries_at([pair.iri, pair.other_iri])
    verdict = as_duplicates(one.facts, other.facts, register.rarity)
    assert verdict
    return {each: replace(pair, reasons=tuple(x.text(each) for x in verdict.reasons)) for each in LANGUAGES}
