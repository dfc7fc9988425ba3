"""This module gives the site its search results and namesakes."""

import re
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from gndgraph.api.matching import search_persons
from gndgraph.api.serving import Served
from gndgraph.errors import UsageError
from gndgraph.identifiers import number_of
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.browsing import Hits
from gndgraph.matching.finding import iri_in, search, what_became_of
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.store.index import Index
from gndgraph.views.access_points import Heading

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
    return Hits(len(rows), rows[offset : offset + limit], {}, is_widened=False)


class Fate(NamedTuple):
    """The number that was searched for has no live record of its own. Its page says more."""

    iri: str
    reason: str


def fate_of(site: Served, text: str) -> Fate | None:
    iri = iri_in(text)
    return Fate(iri, reason) if iri and number_of(iri) and (reason := what_became_of(site.index, iri)) else None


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
