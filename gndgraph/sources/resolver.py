"""This module resolves what the user names into the files, stores and endpoints that it stands for."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from gndgraph.errors import InputError, UsageError
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.graphs import graph_as_triples
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.output import Place, is_same_file, refuse_overwriting
from gndgraph.runtime.store_files import is_name_in_store
from gndgraph.sources.files import INPUT_FORMATS, File, recognised, recognised_in_folder
from gndgraph.sources.pieces import Cutting, Origin, Piece, triples_piece
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.sources.remote.sparql_records import all_records

if TYPE_CHECKING:
    import rdflib

Named: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | Endpoint"

_WORKBOOKS = (".xlsx", ".xlsm", ".ods")
_SKIP_MARK = ".gndgraph-skip"
"""A folder with a file of this name is read only if it is named itself."""
_HEADS_IN_MEMORY = 16
"""Further files forget their heads, since a folder may hold thousands."""


@dataclass
class Remote(Origin):
    endpoint: Endpoint

    @property
    def name(self) -> str:
        return self.endpoint.url

    def pieces(self, cutting: Cutting) -> Iterator[Piece]:
        return (triples_piece(self.name, None, data) for data in all_records(self.endpoint))


@dataclass
class SourceResolver:
    notify: Notify
    format: str | None = None
    encoding: str | None = None
    own_folder: Callable[[Path], Origin | Path | None] = lambda _: None
    """This function returns what to read in place of a folder that gndgraph has made."""
    outputs: list[Place] = field(default_factory=list, init=False)
    """The command writes to these. An output folder inside a source's folder is not read."""
    _opened: list[Place] = field(default_factory=list, init=False)

    def refuse_as_output(self, output: Place) -> None:
        """Raise UsageError if writing to `output` would change a source that has been opened."""
        refuse_overwriting(output, *self._opened)
        if not isinstance(output, str | os.PathLike):
            return
        target = Path(output).resolve()
        for path in (each.resolve() for each in self._opened if isinstance(each, Path)):
            if (_is_needed_by(target, path) and target.is_file()) or (
                path.parent == target and path.match("graph.*.gz")
            ):
                raise UsageError(Message("sources.output-in-source", output=output, source=path))

    def open(self, item: Named) -> Iterator[Origin]:
        """Yield the sources that a name stands for. Raises InputError if one is missing or in no known format."""
        if isinstance(item, Endpoint):
            yield Remote(item)
        elif hasattr(item, "triples"):
            stream = io.BytesIO(graph_as_triples(item).encode())  # type: ignore[arg-type]
            stream.name = "<graph>"
            yield File(Input(stream, "utf-8"), INPUT_FORMATS["nt"])
        elif not isinstance(item, str | os.PathLike):
            yield from self._file(item, self.encoding)
        elif item == "-":
            yield from self._file(sys.stdin.buffer, self.encoding)
        elif not (path := Path(item)).is_dir():
            yield from self._file(path, self.encoding)
        elif found := list(self._in_folder(path, is_named=True)):
            yield from found
        else:
            raise InputError(located(path, Message("sources.empty-folder")))

    def _in_folder(self, folder: Path, *, is_named: bool) -> Iterator[Origin]:
        if own := self.own_folder(folder):
            if not is_named:
                self.notify(Notice(Message("sources.nested-store"), str(folder)))
            self._opened.append(folder)
            yield from self._file(own, None) if isinstance(own, Path) else [own]
            return
        for path in sorted(folder.iterdir()):
            if path.name.startswith(".") or self._is_in_output_folder(path):
                continue
            if path.is_dir():
                is_left_out = path.is_symlink() or (path / _SKIP_MARK).exists()
                yield from () if is_left_out else self._in_folder(path, is_named=False)
            else:
                yield from self._file(path, self.encoding, is_named=False)

    def _is_in_output_folder(self, path: Path) -> bool:
        folders = [each for each in self.outputs if isinstance(each, str | os.PathLike) and Path(each).is_dir()]
        ways = [path, *path.resolve().parents] if path.is_symlink() else [path]
        return any(is_same_file(way, folder) for folder in folders for way in ways)

    def _file(
        self, source: Path | IO[bytes] | IO[str], encoding: str | None, *, is_named: bool = True
    ) -> Iterator[File]:
        """Yield the file with its format. A file that was only found in a folder is passed over if it has none."""
        if not is_named and isinstance(source, Path) and source.suffix.lower() in _WORKBOOKS:
            found: File | str = Message("sources.passed-workbook")
        else:
            found = (recognised if is_named else recognised_in_folder)(Input(source, encoding), self.format)
        if isinstance(found, File):
            self._opened.append(source)
            if len(self._opened) > _HEADS_IN_MEMORY:
                found.content.forget_head()
            if found.content.notice:
                self.notify(Notice(found.content.notice, found.name))
            yield found
        elif not any(is_same_file(source, output) for output in self.outputs):
            self.notify(Notice(Message("sources.passed-over", reason=found), str(source)))


def _is_needed_by(file: Path, folder: Path) -> bool:
    """Return whether a store or publication in this folder needs the file."""
    is_own = is_name_in_store(file.name) or file.name.startswith("graph.")
    return folder in file.parents and (file.parent != folder or is_own)
