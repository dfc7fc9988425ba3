"""This module reads stores of format 1, which stay as they are until an update migrates them.

generation-N/           the manifest names the current one, which never changes
    index.sqlite        the tables of `index.py`
    graph/              the same triples in Oxigraph; it was begun only when the index was complete
"""

import shutil
import sqlite3
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg, is_blank
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import GND
from gndgraph.mapping.record import describe
from gndgraph.mapping.reverse import record_of
from gndgraph.store.databases import LockedError, connect, locked

INDEX, GRAPH = "index.sqlite", "graph"

_BLOCK, _HEADER = 32768, 7
"""RocksDB's manifest has blocks and record headers of these sizes."""


def _generations(folder: Path) -> list[Path]:
    """Return the folders of a store's generations, the oldest first."""
    found = [each for each in folder.glob("generation-*") if each.name.partition("-")[2].isdecimal()]
    return sorted(found, key=lambda each: int(each.name.partition("-")[2]))


def _has_records(generation: Path) -> bool:
    with suppress(sqlite3.Error), closing(connect(generation / INDEX, "mode=ro", 0)) as db:
        return bool(db.execute("SELECT 1 FROM records").fetchone())
    return False


def is_in(folder: Path) -> bool:
    """Return whether the folder's generations show that a load was ever finished here."""
    return any(_has_records(each) or (each / GRAPH / "CURRENT").exists() for each in _generations(folder))


def generation_in(folder: Path, number: int | None) -> Path:
    """Return the generation with the manifest's number, or else the newest whose index was completed."""
    if number is not None:
        return folder / f"generation-{number}"
    found = _generations(folder)
    return next((each for each in reversed(found) if (each / GRAPH).is_dir()), found[0])


def adapt(db: sqlite3.Connection) -> None:
    """Add temporary tables to a database of format 1, so that the queries of the present format run on it."""
    db.execute("PRAGMA temp_store = MEMORY")
    db.execute("CREATE TEMP VIEW records AS SELECT *, '' AS notation FROM main.records")
    db.execute("CREATE TEMP TABLE state (key, value)")


def has_whole_manifest(graph: Path) -> bool:
    """Return whether a graph's manifest is complete. With one that is cut short, RocksDB silently opens older data."""
    try:
        data, at = (graph / (graph / "CURRENT").read_text(encoding="ascii").strip()).read_bytes(), 0
    except (OSError, ValueError):
        return False
    while at < len(data):
        left = _BLOCK - at % _BLOCK
        at += left if left < _HEADER else _HEADER + int.from_bytes(data[at + 4 : at + 6], "little")
    return 0 < at == len(data)


def unlinked_record(description: Description) -> Record | None:
    """Return the record behind a description with an unresolved link, if the triples tell all of it, and else None."""
    has_idn = any(iri.startswith((f"{GND}0", f"{GND}9")) for iri in description.triples.texts(gg.target))
    if not (has_idn or description.triples.has(gg.unresolved)):
        return None

    def as_read() -> Record:
        record = record_of(description)
        for link in (*record.relations, *record.successors):
            # No GND number of a person starts like this, so it is an IDN that no record answered to.
            if link.name and link.number.startswith(("0", "9")) and "-" not in link.number:
                link.idn, link.number = link.number, ""
        return record

    return None if _facts(description) - _facts(describe(as_read(), description.iri, {})) else as_read()


def _facts(description: Description) -> Counter[tuple[str, str]]:
    pairs = ((predicate, value) for _, predicate, value in description.triples.statements() if not is_blank(value))
    return Counter(pair for pair in pairs if pair[0] != gg.identityDigest)


def remove_unused(folder: Path) -> None:
    """Remove the old generations, except those in which a reader still has a transaction open."""
    for generation in _generations(folder):
        try:
            with suppress(sqlite3.DatabaseError), locked(generation / INDEX):
                pass
        except LockedError:
            continue
        shutil.rmtree(generation, ignore_errors=True)
