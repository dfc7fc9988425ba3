"""This module writes a result to a stream, or to a file that is replaced only when the result is complete."""

import errno
import gzip
import os
import stat
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any

from gndgraph.errors import GndgraphError, UsageError
from gndgraph.messages import Message, joined, located
from gndgraph.runtime.atomic import new_file
from gndgraph.runtime.store_files import is_marked_as_store, is_name_in_store

Output = str | os.PathLike[str] | IO[bytes]
Place = str | os.PathLike[str] | IO[Any]

_FORMAT_EXTENSIONS = frozenset(
    """
    7z bmp bz2 csv db doc docx dot eps feather gexf gif gml graphml gv hdt htm html jpeg jpg js json jsonl jsonld marc
    marcxml mrc mrk n3 ndjson nq nt ods odt owl parquet pdf pica pica3 pkl png pp ppt pptx ps rar rdf rtf sql sqlite svg
    svgz tar tex tgz tif tiff trig tsv ttl webp xhtml xls xlsm xlsx xml xz yaml yml zip zst
    """.split()  # noqa: SIM905
)
"""Programs take a file with one of these extensions for a certain format. Other extensions mean nothing."""


def extension_of(name: str) -> str:
    return Path(name.lower().removesuffix(".gz")).suffix[1:]


def format_by_name(
    output: Place | None, formats: Mapping[str, Iterable[str]], option: str | None, why: str = ""
) -> str:
    """Return the format with the file's extension, or else the first. Raises UsageError if it belongs to another."""
    name = Path(output).name if isinstance(output, str | os.PathLike) else ""
    extension = extension_of(name)
    found = next((format for format, extensions in formats.items() if extension in extensions), None)
    if not found and extension in _FORMAT_EXTENSIONS:
        usual = dict.fromkeys(f".{next(iter(each), 'txt')}" for each in formats.values())
        *others, last = usual
        choice = Message("common.alternatives", others=tuple(others), last=last) if others else last
        advice = Message(
            "runtime.extension-or-option" if option else "runtime.extension", extensions=choice, option=option
        )
        why = why or Message("runtime.not-written", extension=extension)
        raise UsageError(located(name, joined((why, advice))))
    return found or next(iter(formats))


def is_same_file(one: Place, other: Place) -> bool:
    """Return whether two paths or streams are one file or folder, even through a link. Pipes never are."""
    try:
        states = [
            Path(each).stat() if isinstance(each, str | os.PathLike) else os.fstat(each.fileno())
            for each in (one, other)
        ]
    except (OSError, ValueError, AttributeError):
        return False
    if not (stat.S_ISREG(states[0].st_mode) or stat.S_ISDIR(states[0].st_mode)):
        return False
    if not states[0].st_ino and isinstance(one, str | os.PathLike) and isinstance(other, str | os.PathLike):
        return Path(one).resolve() == Path(other).resolve()  # some network drives number no file
    return bool(states[0].st_ino) and os.path.samestat(*states)


def refuse_overwriting(output: Place, *inputs: Place | None) -> None:
    """Raise UsageError if the output is one of the files or folders that the command reads."""
    for each in inputs:
        if each is not None and is_same_file(each, output):
            name = each if isinstance(each, str | os.PathLike) else getattr(each, "name", Message("runtime.the-input"))
            raise UsageError(Message("runtime.output-is-input", name=name))


def write(chunks: Iterable[bytes], output: Output) -> None:
    """Write the chunks, with gzip if the name ends in .gz. Raises GndgraphError if the output cannot be written."""
    if not isinstance(output, str | os.PathLike):
        try:
            output.writelines(chunks)
            output.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument. For a file, the same error means lost output.
            is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL
            if is_invalid and stat.S_ISFIFO(os.fstat(output.fileno()).st_mode):
                raise BrokenPipeError from None
            raise GndgraphError(Message("runtime.cannot-write-output", reason=error.strerror or error)) from None
        return
    _refuse_file_of_store(path := Path(output))
    with new_file(path) as file:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", 4, file, mtime=0) as compressed:
                compressed.writelines(chunks)
        else:
            file.writelines(chunks)


def _refuse_file_of_store(output: Path) -> None:
    target = Path(os.path.realpath(output))
    for part in (target, *target.parents):
        if is_name_in_store(part.name) and is_marked_as_store(part.parent):
            raise UsageError(Message("runtime.output-in-store", output=output, store=part.parent))
