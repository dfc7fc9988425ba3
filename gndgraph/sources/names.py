"""From what the user names, to the files, stores and endpoints that it stands for."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from gndgraph.errors import InputError
from gndgraph.notices import Notice, Notify
from gndgraph.rdf.graphs import graph_as_triples
from gndgraph.remote.sparql import Endpoint
from gndgraph.remote.sparql_records import all_records
from gndgraph.sources.files import INPUT_FORMATS, File, best_format
from gndgraph.sources.inputs import Input
from gndgraph.sources.pieces import Cutting, Origin, Piece, triples_piece

if TYPE_CHECKING:
    import rdflib

Named: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | Endpoint"


@dataclass
class Remote(Origin):
    endpoint: Endpoint

    @property
    def name(self) -> str:
        return self.endpoint.url

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        return (triples_piece(self.name, None, data) for data in all_records(self.endpoint))


@dataclass
class Opener:
    notify: Notify
    format: str | None = None
    encoding: str | None = None
    own_folder: Callable[[Path, bool], Origin | Path | None] = lambda _folder, _is_named: None
    """What to read in place of a folder that gndgraph has made. It is told whether the user named the folder itself."""

    def open(self, item: Named) -> Iterator[Origin]:
        """Raises InputError for a source that is missing, or in no known format."""
        if isinstance(item, Endpoint):
            yield Remote(item)
        elif hasattr(item, "triples"):
            stream = io.BytesIO(graph_as_triples(item).encode())  # type: ignore[arg-type]
            stream.name = "<graph>"
            yield File(Input(stream, "utf-8"), INPUT_FORMATS["nt"])
        elif not isinstance(item, str | os.PathLike):
            yield self._file(Input(item, self.encoding))
        elif item == "-":
            yield self._file(Input(sys.stdin.buffer, self.encoding))
        elif not (path := Path(item)).is_dir():
            yield self._file(Input(path, self.encoding))
        elif found := list(self._in_folder(path, is_named=True)):
            yield from found
        else:
            raise InputError(f"{path}: the folder holds no records")

    def _in_folder(self, folder: Path, *, is_named: bool) -> Iterator[Origin]:
        if own := self.own_folder(folder, is_named):
            yield self._file(Input(own)) if isinstance(own, Path) else own
            return
        for path in sorted(folder.iterdir()):
            if path.name.startswith("."):
                continue
            if path.is_dir():
                yield from () if path.is_symlink() else self._in_folder(path, is_named=False)
            elif (content := Input(path, self.encoding)).head.strip() and (self.format or best_format(content.head)):
                yield self._file(content)
            else:
                self.notify(Notice("passed over, since it is empty or in no format that gndgraph reads", content.name))

    def _file(self, content: Input) -> File:
        if not content.head.strip():
            raise InputError(f"{content.name}: the file is empty")
        if not (format := INPUT_FORMATS[self.format] if self.format else best_format(content.head)):
            raise InputError(
                f"{content.name}: this is no GND data in a format that gndgraph knows "
                "(PICA3, PICA+, MARC 21, Aleph, RDF); if it is, name the format with --from"
            )
        if content.notice:
            self.notify(Notice(content.notice, content.name))
        return File(content, format)
