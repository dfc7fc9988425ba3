"""From what the user names, to the files, stores and endpoints that it stands for."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from gndgraph.errors import InputError, UsageError
from gndgraph.formats.rdf.graphs import graph_as_triples
from gndgraph.formats.syntax.format import Head
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.output import Place, is_same_file, refuse_overwriting
from gndgraph.runtime.store_files import is_name_in_store
from gndgraph.sources.files import INPUT_FORMATS, File, best_format, why_unread
from gndgraph.sources.inputs import Input
from gndgraph.sources.near_misses import near_miss
from gndgraph.sources.pieces import Cutting, Origin, Piece, triples_piece
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.sources.remote.sparql_records import all_records

if TYPE_CHECKING:
    import rdflib

Named: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph | Endpoint"

_RESULT = re.compile(
    rb' *\d+  \w+ +[a-z-]+\n|_:report |rule,severity,|id,iri,|\{"rule": |(<\?xml[^>]*>\s*)?<(svg|graphml)\b'
    rb"|[a-z0-9-]+  (error|warning|info)\n\n|--- .*\n\+\+\+ |(added|removed|changed|redirected|deleted)  "
)
"""How reports and pictures start. Some of them would pass for records."""
_WORKBOOKS = (".xlsx", ".xlsm", ".ods")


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
    own_folder: Callable[[Path], Origin | Path | None] = lambda _: None
    """What to read in place of a folder that gndgraph has made."""
    outputs: list[Place] = field(default_factory=list, init=False)
    """What the command writes. A folder among them is left out where a source's folder holds it."""
    _opened: list[Place] = field(default_factory=list, init=False)

    def refuse_as_output(self, output: Place) -> None:
        """Raises UsageError if writing there would change what has been opened."""
        refuse_overwriting(output, *self._opened)
        if not isinstance(output, str | os.PathLike):
            return
        target = Path(output).resolve()
        for path in (each.resolve() for each in self._opened if isinstance(each, Path)):
            if (_is_part(target, path) and target.is_file()) or (path.parent == target and path.match("graph.*.gz")):
                raise UsageError(
                    f"{output} and {path} belong together, and this command reads them; name another output"
                )

    def open(self, item: Named) -> Iterator[Origin]:
        """Raises InputError for a source that is missing, or in no known format."""
        if isinstance(item, Endpoint):
            yield Remote(item)
        elif hasattr(item, "triples"):
            stream = io.BytesIO(graph_as_triples(item).encode())  # type: ignore[arg-type]
            stream.name = "<graph>"
            yield File(Input(stream, "utf-8"), INPUT_FORMATS["nt"])
        elif not isinstance(item, str | os.PathLike):
            yield self._file(item, self.encoding)
        elif item == "-":
            yield self._file(sys.stdin.buffer, self.encoding)
        elif not (path := Path(item)).is_dir():
            yield self._file(path, self.encoding)
        elif found := list(self._in_folder(path, is_named=True)):
            yield from found
        else:
            raise InputError(f"{path}: the folder holds no records")

    def _in_folder(self, folder: Path, *, is_named: bool) -> Iterator[Origin]:
        if own := self.own_folder(folder):
            if not is_named:
                self.notify(
                    Notice("this store or publication lies in a source's folder, so it is read too", str(folder))
                )
            self._opened.append(folder)
            yield self._file(own, None) if isinstance(own, Path) else own
            return
        for path in sorted(folder.iterdir()):
            if path.name.startswith(".") or self._is_in_output_folder(path):
                continue
            if path.is_dir():
                yield from () if path.is_symlink() else self._in_folder(path, is_named=False)
            elif self._holds_records(path):
                yield self._file(path, self.encoding)
            elif not any(is_same_file(path, output) for output in self.outputs):
                self.notify(Notice(f"passed over, since {self._why_passed_over(path)}", str(path)))

    def _why_passed_over(self, path: Path) -> str:
        if path.suffix.lower() in _WORKBOOKS:
            return "it is a workbook"
        if _RESULT.match(head := Input(path, self.encoding).head):
            return "it is a report or a picture"
        return near_miss(Head(head)) or "it is empty or in no format that gndgraph reads"

    def _is_in_output_folder(self, path: Path) -> bool:
        folders = [each for each in self.outputs if isinstance(each, str | os.PathLike) and Path(each).is_dir()]
        ways = [path, *path.resolve().parents] if path.is_symlink() else [path]
        return any(is_same_file(way, folder) for folder in folders for way in ways)

    def _holds_records(self, path: Path) -> bool:
        if path.suffix.lower() in _WORKBOOKS:
            return False
        head = Input(path, self.encoding).head
        return bool(head.strip() and not _RESULT.match(head) and (self.format or best_format(head)))

    def _file(self, source: Path | IO[bytes] | IO[str], encoding: str | None) -> File:
        self._opened.append(source)
        content = Input(source, encoding)
        if not content.head.strip():
            raise InputError(f"{content.name}: the file is empty")
        if not (format := INPUT_FORMATS[self.format] if self.format else best_format(content.head)):
            raise InputError(f"{content.name}: {why_unread(content.head)}")
        if content.notice:
            self.notify(Notice(content.notice, content.name))
        return File(content, format)


def _is_part(file: Path, folder: Path) -> bool:
    """Whether a store or publication in this folder needs the file."""
    is_own = is_name_in_store(file.name) or file.name.startswith("graph.")
    return folder in file.parents and (file.parent != folder or is_own)
