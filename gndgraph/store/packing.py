"""This module converts records and other values to and from the form that a store's tables hold."""

import dataclasses
import json
import zlib
from collections.abc import Callable
from functools import cache, partial
from hashlib import blake2b
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from isal import isal_zlib

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.triples import Triples

T = TypeVar("T")

RECORD_COLUMNS = "iri, triples, status, modified, file, line, lines, notation"


@cache
def _dictionary() -> bytes:
    """Return the terms that most records have. They are a part of the format: unpacking needs the very same bytes."""
    return Path(__file__).with_name("dictionary.txt").read_text(encoding="utf-8").encode()


def pack(text: str) -> bytes:
    """Compress a text into zlib's format. zlib itself would take five times as long to save a fifth of the size."""
    packer = isal_zlib.compressobj(1, zdict=_dictionary())
    return packer.compress(text.encode(errors="surrogatepass")) + packer.flush()


def unpack(packed: bytes) -> str:
    """Decompress a text, also one of format 1, which has no dictionary. Raise zlib.error if it is damaged."""
    unpacker = zlib.decompressobj(zdict=_dictionary())
    data = unpacker.decompress(packed)
    if not unpacker.eof:
        raise zlib.error("the data is cut short")
    return data.decode(errors="surrogatepass")


def unpacked(packed: bytes) -> Triples:
    return Triples(unpack(packed))


def as_row(each: Description) -> tuple[Any, ...]:
    """Return the values of a description for `RECORD_COLUMNS`."""
    # Lines are stored only where they say more than the record's own line.
    lines = {key: line for key, line in each.lines.items() if line != each.line}
    place = each.file, each.line, json.dumps(lines, separators=(",", ":")) if lines else None
    return each.iri, pack(each.triples), each.status, each.modified, *place, each.notation


def from_row(row: tuple[Any, ...]) -> Description:
    iri, packed, status, modified, file, line, lines, notation = row
    return Description(iri, unpacked(packed), status, modified, file, line, json.loads(lines or "{}"), notation)


def key_of(text: str) -> int:
    """Return a number of eight bytes that stands for the text in an index."""
    return int.from_bytes(blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest(), signed=True)


def as_json(value: object) -> str:
    """Return a dataclass or named tuple as JSON, which unlike a pickle is safe to read from a stranger's store."""
    return json.dumps(value, default=_stated_fields, ensure_ascii=False, separators=(",", ":"))


def _stated_fields(value: Any) -> dict[str, object]:
    pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {field.name: its for field, its in pairs if its != field.default}


def from_json(kind: type[T], text: str) -> T:
    """Read what `as_json` wrote. A field that the class has gained since gets its default; a lost one is left out."""
    value: T = _reader(kind)(json.loads(text))  # type: ignore[arg-type]
    return value


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"):
        return partial(_instance, kind, {name: _reader(hint) for name, hint in get_type_hints(kind).items()})
    origin, readers = get_origin(kind), [_reader(each) for each in get_args(kind) if each is not ...]
    if origin is UnionType or type(None) in get_args(kind):
        return lambda value: None if value is None else readers[0](value)
    if origin is list or (origin is tuple and ... in get_args(kind)):
        return lambda values: origin(map(readers[0], values))
    if origin is tuple:
        return lambda values: tuple(read(value) for read, value in zip(readers, values, strict=True))
    return lambda value: value


def _instance(kind: Any, readers: dict[str, Callable[[Any], Any]], values: Any) -> Any:
    pairs = values.items() if isinstance(values, dict) else zip(readers, values, strict=False)
    return kind(**{name: readers[name](value) for name, value in pairs if name in readers})
