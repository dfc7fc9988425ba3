"""Stores of format 1, which are read as they are until an update migrates them.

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
from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import GND
from gndgraph.mapping.record import describe
from gndgraph.mapping.reverse import record_of
from gndgraph.store.databases import LockedError, connect, locked

INDEX, GRAPH = "index.sqlite", "graph"

_BLOCK, _HEADER = 32768, 7
"""The framing of RocksDB's manifest."""


def _generations(folder: Path) -> list[Path]:
    """The oldest first."""
    found = [each for each in folder.glob("generation-*") if each.name.partition("-")[2].isdecimal()]
    return sorted(found, key=lambda each: int(each.name.partition("-")[2]))


def _has_records(generation: Path) -> bool:
    with suppress(sqlite3.Error), closing(connect(generation / INDEX, "mode=ro", 0)) as db:
        return bool(db.execute("SELECT 1 FROM records").fetchone())
    return False


def is_in(folder: Path) -> bool:
    """Whether a load was ever finished here, by the generations alone."""
    return any(_has_records(each) or (each / GRAPH / "CURRENT").exists() for each in _generations(folder))


def generation_in(folder: Path, number: int | None) -> Path:
    """Without the manifest's number, it is the newest whose index was completed."""
    if number is not None:
        return folder / f"generation-{number}"
    found = _generations(folder)
    return next((each for each in reversed(found) if (each / GRAPH).is_dir()), found[0])


def adapt(db: sqlite3.Connection) -> None:
    """Lets the queries of the present format run. What it adds is kept in memory."""
    db.execute("PRAGMA temp_store = MEMORY")
    db.execute("CREATE TEMP VIEW records AS SELECT *, '' AS notation FROM main.records")
    db.execute("CREATE TEMP TABLE state (key, value)")


def has_whole_manifest(graph: Path) -> bool:
    """RocksDB takes one that is cut short for the trace of a crash, and opens what came before without a word."""
    try:
        data, at = (graph / (graph / "CURRENT").read_text(encoding="ascii").strip()).read_bytes(), 0
    except (OSError, ValueError):
        return False
    while at < len(data):
        left = _BLOCK - at % _BLOCK
        at += left if left < _HEADER else _HEADER + int.from_bytes(data[at + 4 : at + 6], "little")
    return 0 < at == len(data)


def unlinked_record(description: Description) -> Record | None:
    """The record behind one with an unresolved link, if its triples tell all of it. Format 1 kept nothing else."""
    if not (
        description.triples.has(gg.unresolved) or any(description.triples.has(gg.target, f"<{GND}{x}") for x in "09")
    ):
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
    pairs = ((predicate, value) for _, predicate, value in description.triples.statements() if value[0] != "_")
    return Counter(pair for pair in pairs if pair[0] != gg.identityDigest)


def remove_unused(folder: Path) -> None:
    """A reader's open transaction keeps its generation until a later update."""
    for generation in _generations(folder):
        try:
            with suppress(sqlite3.DatabaseError), locked(generation / INDEX):
                pass
        except LockedError:
            continue
        shutil.rmtree(generation, ignore_errors=True)
