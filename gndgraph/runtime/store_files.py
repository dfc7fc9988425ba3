"""This module names the files of a store. Sources and outputs need the names too, so they lie below `store`.

gndgraph.sqlite         the records and all that is known about them; an update is one transaction in it
gndgraph-store.json     the format version, for any gndgraph to read first
writer.lock             held by the one process that may write
graph/                  copies for SPARQL, made when a query needs one
generation-N/           the records and the graph, in format 1
"""

from pathlib import Path

MANIFEST = "gndgraph-store.json"
DATABASE = "gndgraph.sqlite"
UNFINISHED = f"{DATABASE}-unfinished"
"""The database has this name during a first load or a migration."""
WRITER_LOCK = "writer.lock"
GRAPHS = "graph"
GENERATION = "generation-"


def is_marked_as_store(folder: Path) -> bool:
    return any((folder / name).is_file() for name in (MANIFEST, DATABASE))


def is_name_in_store(name: str) -> bool:
    """Return whether a store uses this file name, in upper or lower case. SQLite's side files count too."""
    name = name.lower()
    is_generation = name.startswith(GENERATION) and name.removeprefix(GENERATION).isdecimal()
    return name in (MANIFEST, WRITER_LOCK, GRAPHS) or name.startswith(DATABASE) or is_generation
