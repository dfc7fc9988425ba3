"""This module gives the site its search results, namesakes and likely duplicates."""

import re
import threading
import time
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.matching import search_persons
from gndgraph.api.serving import Served
from gndgraph.errors import GndgraphError, UsageError
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.browsing import Hits
from gndgraph.matching.duplicates import as_duplicates, duplicates_in, pair_score
from gndgraph.matching.finding import iri_in, search
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.log import Log
from gndgraph.views.access_points import Heading

_LONGEST_COMPARISON = 24 * 3600
_MOST_WORDS, _HITS_WHILE_PREPARING = 12, 50
_NAME = re.compile(r"[^\W\d_][^\n$<>{}/\\=;|]{1,119}")
_YEARS = re.compile(r"[ ,(]{1,3}(\d{3,4}) ?[-–] ?(\d{3,4})?\)?$")
_LONGEST_NAME, _FOUND_FOR_A_NAME = 10, 5

Filters = dict[str, list[str]]


def folder_of(index: Index) -> Path:
    """Return the folder of the store that an index reads, so that another process can open it."""
    return Path(index.db.execute("PRAGMA database_list").fetchone()[2]).parent


def hits_of(site: Served, text: str, filters: Filters, offset: int, limit: int, *, with_facets: bool = False) -> Hits:
    """Return one page of a search. While a large store is being prepared, only names are found."""
    if site.is_searchable:
        return search_persons(site.index, text, filters, offset=offset, limit=limit, with_facets=with_facets)
    rows = [row for each in site.search(text, _HITS_WHILE_PREPARING) if (row := site.row(each.iri))]
    rows = [row for row in rows if row.kind in filters.get("kind", [row.kind])]
    return Hits(len(rows), rows[offset : offset + limit], {}, is_widened=False, are_facets_estimated=False)


def suggestions(site: Served, text: str, limit: int) -> list[Heading]:
    """Return the access points that match a text, or else those of the records that a wider search finds."""
    if matches := site.search(text, limit):
        return matches
    rows = hits_of(site, text, {}, 0, limit).rows
    return [Heading(row.id, row.iri, "authorized", row.heading) for row in rows if row.heading]


def is_valid_filter(site: Served, name: str, values: list[str]) -> bool:
    try:
        if name in ("born", "died", "gender", "country"):
            hits_of(site, "-", {name: values}, 0, 0)
    except UsageError:
        return False
    return True


def variant_meant(row: PersonRow, text: str, *, is_widened: bool) -> str | None:
    """Return the variant name that explains a hit better than its heading does, if there is one."""
    wanted = [word for word in words(text)[:_MOST_WORDS] if not word.isdigit()]

    def has(own: list[str], word: str) -> bool:
        return any(each.startswith(word) for each in own) or (
            is_widened and bool(get_close_matches(word, own, 1, 0.75))
        )

    def shared(name: str) -> int:
        return sum(has(words(name), word) for word in wanted)

    best = max(row.variants, key=lambda name: (shared(name), -len(name)), default="") if wanted else ""
    return best if shared(best) > shared(row.heading or "") else None


class BareName(NamedTuple):
    """A name or number was pasted in place of a record. For a name, `start` shows how its record could begin."""

    text: str
    hits: Hits
    start: str | None


def bare_name(site: Served, text: str) -> BareName | None:
    is_number = len(text) < 200 and bool(iri_in(text))
    if not is_number and not (_NAME.fullmatch(text) and len(text.split()) <= _LONGEST_NAME):
        return None
    return BareName(text, hits_of(site, text, {}, 0, _FOUND_FOR_A_NAME), None if is_number else _as_record(text))


def _as_record(text: str) -> str:
    """Guess the PICA3 of a name: its last word is the surname, and a lower-case word before that starts a prefix."""
    dates = ""
    if years := _YEARS.search(text):
        text, dates = text[: years.start()], f"\n548 {years[1]}{f'$b{years[2]}' if years[2] else ''}$4datl"
    *others, last = text.split()
    if "," in text:
        return f"100 {text}{dates}"
    if not others or last.endswith("."):
        return f"100 $P{text}{dates}"
    start = next((at for at, word in enumerate(others) if at and word.islower()), len(others))
    prefix = " ".join(others[start:])
    return f"100 {last}, {' '.join(others[:start])}{f'$c{prefix}' if prefix else ''}{dates}"


def namesakes(index: Index, name: str, but: str, limit: int) -> list[PersonRow]:
    """Return the records other than `but` that have this name, preferred or variant, whatever their years."""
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
    page: list[Pair]
    is_current: bool
    """The pairs are not current while the records are being compared, or after an error."""
    error: str | None


class StoredDuplicates:
    """The records are compared in another process: when the pairs are first asked for, and again after an update."""

    def __init__(self, site: Served) -> None:
        self._site, self._lock = site, threading.Lock()
        self._process = TimeLimitedProcess(int)
        self._comparing: threading.Thread | None = None
        self._started = 0.0
        self._found: tuple[object, list[tuple[str, str]]] = None, []
        self._error: str | None = None

    def close(self) -> None:
        self._process.close()

    def page(self, language: str, offset: int, limit: int, patience: float) -> Pairs:
        """Return one page of pairs. If a comparison takes over `patience` seconds, they are those of the last one."""
        if not self._site.is_searchable:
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
        page = [pair for iris in pairs[offset : offset + limit] if (pair := _explained(register, iris, language))]
        return Pairs(len(pairs), page, compared == state, self._error)

    def _compare(self, folder: Path, state: object) -> None:
        try:
            self._found = state, self._process.run(partial(_pairs_in, folder), _LONGEST_COMPARISON, is_last=True)
            self._error = None
        except (GndgraphError, TimeoutError) as error:
            self._error = str(error)


def _pairs_in(folder: Path) -> list[tuple[str, str]]:
    with StoreFolder.open(folder).reading() as db:
        return [(each.iri, each.other_iri) for each in duplicates_in(Register(Index(db)))]


def _explained(register: Register, iris: tuple[str, str], language: str) -> Pair | None:
    """Return a pair with its score and reasons, or None if the two are no longer alike after an update."""
    entries = register.entries_at(iris)
    if len(entries) < 2 or not (verdict := as_duplicates(entries[0].facts, entries[1].facts, register.rarity)):
        return None
    rows = [row for iri in iris if (row := row_at(register.index, iri))]
    return Pair(rows, pair_score(verdict), [reason.text(language) for reason in verdict.reasons])
