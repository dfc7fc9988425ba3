"""A store's folder, and the records in it.

gndgraph-store.json     the format version, and the name of the current generation
generation-N/           never changed once it is current; a load writes the next one
    index.sqlite        each record's triples as they were mapped, and what `find` and `network` look up
    graph/              the same triples in Oxigraph, for SPARQL
"""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from gndgraph.errors import InputError
from gndgraph.mapping.record import VERSION as MAPPING_VERSION
from gndgraph.notices import Notice, Notify
from gndgraph.rdf.description import Description
from gndgraph.rdf.triples import Triples
from gndgraph.sources.pieces import Cutting, Origin, Piece
from gndgraph.tally import Tally

FORMAT_VERSION = 1
MANIFEST = "gndgraph-store.json"
WRITER_LOCK = "writer.lock"
RECORD_COLUMNS = "iri, triples, status, modified, file, line, lines"


def is_store(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


def store_in(folder: Path, notify: Notify) -> "StoreFolder | None":
    """Raises InputError if the first load into this folder is under way, or was killed."""
    if is_store(folder):
        if (store := StoreFolder.open(folder)).mapping < MAPPING_VERSION:
            older = f"the store was made by an older mapping (version {store.mapping}, now {MAPPING_VERSION})"
            notify(Notice(f"{older}; load its sources again to bring it up to date", store.name))
        return store
    if (folder / WRITER_LOCK).is_file() and (folder / "generation-1").is_dir():
        raise InputError(f"{folder}: the first load into this store has not finished; wait for it, or load again")
    return None


@dataclass(frozen=True)
class StoreFolder(Origin):
    path: Path
    generation: int
    """0 before the first load has finished."""
    mapping: int
    """The oldest version of the mapping that made any of its records."""

    @classmethod
    def open(cls, path: Path) -> "StoreFolder":
        try:
            manifest = json.loads((path / MANIFEST).read_bytes())
            if manifest["format"] != FORMAT_VERSION:
                raise InputError(
                    f"{path}: the store has format version {manifest['format']}, but this gndgraph reads version "
                    f"{FORMAT_VERSION}; upgrade gndgraph"
                )
            return cls(path, int(manifest["generation"]), int(manifest["mapping"]))
        except (ValueError, KeyError, TypeError, OSError):
            raise InputError(
                f"{path}: the store's {MANIFEST} cannot be read; load the sources into a new store"
            ) from None

    @property
    def manifest(self) -> bytes:
        content = {"format": FORMAT_VERSION, "mapping": self.mapping, "generation": self.generation}
        return json.dumps(content, indent=2).encode() + b"\n"

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def current(self) -> Path:
        return self.path / f"generation-{self.generation}"

    @property
    def index(self) -> Path:
        return self.current / "index.sqlite"

    @property
    def graph(self) -> Path:
        return self.current / "graph"

    def connect(self) -> sqlite3.Connection:
        """For reading. Its open transaction tells a load that this generation is still in use."""
        try:
            connection = sqlite3.connect(f"{self.index.absolute().as_uri()}?mode=ro", uri=True, check_same_thread=False)
            connection.execute("BEGIN").execute("SELECT 1 FROM records LIMIT 1")
        except sqlite3.Error:
            raise InputError(f"{self.path}: the store is damaged; load its sources into a new one") from None
        return connection

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        with closing(self.connect()) as connection:
            rows = connection.execute(f"SELECT {RECORD_COLUMNS} FROM records ORDER BY rowid")
            while some := rows.fetchmany(cutting.batch_records):
                yield Piece(self.name, len(some), partial(_read_rows, some))


def _read_rows(rows: list[tuple[Any, ...]], _tally: Tally) -> Iterator[Description]:
    return map(from_row, rows)


def as_row(each: Description) -> tuple[Any, ...]:
    """The values for `RECORD_COLUMNS`."""
    # Lines are kept only where they say more than the record's own line.
    lines = {key: line for key, line in each.lines.items() if line != each.line}
    packed = zlib.compress(each.triples.encode(), 1)
    return each.iri, packed, each.status, each.modified, each.file, each.line, json.dumps(lines) if lines else None


def unpacked(packed: bytes) -> Triples:
    return Triples(zlib.decompress(packed).decode())


def from_row(row: tuple[Any, ...]) -> Description:
    iri, packed, status, modified, file, line, lines = row
    return Description(iri, unpacked(packed), status, modified, file, line, json.loads(lines or "{}"))
