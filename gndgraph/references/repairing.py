"""This module writes the repaired copies of the user's files."""

import os
import pickle
import sys
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Generic, TypeVar

from gndgraph.errors import UsageError
from gndgraph.formats.tables.reading import TableFile
from gndgraph.messages import Message
from gndgraph.references.files import Listed
from gndgraph.references.model import Change
from gndgraph.references.readers.workbooks import changed_workbook
from gndgraph.references.user_file import UserFile
from gndgraph.runtime.output import Output, extension_of, format_by_name, refuse_overwriting, write

T = TypeVar("T")

_ONE_FORMAT = (("mrc", "marc"), ("xml", "marcxml"), ("csv", "tsv"))


class Spool(Generic[T]):
    """A spool holds values in a temporary file, and gives them back once."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(1 << 22)  # noqa: SIM115 - closed when it has been read
        self.count = 0

    def add(self, value: T) -> None:
        pickle.dump(value, self._file)
        self.count += 1

    def __del__(self) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[T]:
        with self._file as file:
            file.seek(0)
            yield from (pickle.load(file) for _ in range(self.count))


class Destination:
    """The destination of one file is a file or stream, and that of several files or of a folder is a folder."""

    def __init__(self, output: Output, items: list[TableFile], files: list[Listed], *, changed_only: bool) -> None:
        """Raises UsageError if a copy would replace an input, or another copy."""
        self._output, self._changed_only = output, changed_only
        folders = [Path(each) for each in items if isinstance(each, str | os.PathLike) and Path(each).is_dir()]
        path = Path(output) if isinstance(output, str | os.PathLike) else None
        self._folder = path if folders or len(files) > 1 or (path and path.is_dir()) else None
        if (folders or len(files) > 1) and (
            not path or path.is_file() or extension_of(path.name) in chain(*_ONE_FORMAT, ["xlsx"])
        ):
            raise UsageError(Message("references.needs-folder"))
        if path and any(folder.resolve() in (path.resolve(), *path.resolve().parents) for folder in folders):
            raise UsageError(Message("references.output-in-input", output=path))
        self.outputs = [output]
        """These are the output itself, and the files in it that a copy would replace."""
        if not self._folder:
            refuse_overwriting(output, *(sys.stdin if str(item) == "-" else item for item in items))
            own = extension_of(files[0].relative.name)
            if path and own not in ("", "txt", "dat"):
                extensions = next((each for each in _ONE_FORMAT if own in each), ())
                format_by_name(path, {own: (own, *extensions)}, None, Message("references.keeps-format"))
            return
        inputs = {_identity(each.source): each.source for each in files if isinstance(each.source, Path)}
        taken: set[Path] = set()
        for each in files:
            if each.relative in taken:
                raise UsageError(Message("references.same-name", name=each.relative))
            taken.add(each.relative)
            if (target := self._folder / each.relative).exists():
                refuse_overwriting(target, inputs.get(_identity(target)))
                self.outputs.append(target)

    def write(self, listed: Listed, file: UserFile, changes: Spool[Change]) -> None:
        """With `changed_only`, a folder gets no copy of an unchanged file, and neither does a single document."""
        if self._changed_only and not changes.count and (self._folder or not file.frame):
            return
        output = self._output
        if self._folder:
            output = self._folder / listed.relative
            output.parent.mkdir(parents=True, exist_ok=True)
        if self._changed_only and file.frame:
            chunks = file.encoded(_framed(changes, *file.frame))
        elif not changes.count:
            chunks = file.raw.decompressed(1 << 20)
        elif file.is_workbook:
            chunks = iter([changed_workbook(file, changes)])
        else:
            chunks = file.encoded(_changed(file.chunks(), changes))
        write(chunks, output)


def _identity(path: Path) -> object:
    state = path.stat()
    return (state.st_dev, state.st_ino) if state.st_ino else path.resolve()


def _framed(changes: Iterable[Change], opening: bytes, closing: bytes) -> Iterator[bytes]:
    """Yield the changed records alone, between the start and the end that their format needs."""
    yield opening
    between = closing[: len(closing) - len(closing.lstrip())]
    yield from (between * bool(at) + each.new for at, each in enumerate(changes))
    yield closing


def _changed(chunks: Iterator[bytes], changes: Iterable[Change]) -> Iterator[bytes]:
    """Yield a stream with the changes, which come in order and may reach across its chunks."""
    chunk, offset, done = b"", 0, 0
    for start, end, new in changes:
        while offset + len(chunk) < start:
            yield chunk[max(done - offset, 0) :]
            offset, chunk = offset + len(chunk), next(chunks)
        yield chunk[max(done - offset, 0) : start - offset] + new
        done = end
    for rest in chain([chunk], chunks):
        yield rest[max(done - offset, 0) :]
        offset += len(rest)
