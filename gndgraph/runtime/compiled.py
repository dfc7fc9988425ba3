"""This module imports the readers and the mapping as machine code, if `python -m gndgraph.compiling` has built it.

A build is named after the source that it was made from. So after any change there, the source itself runs again.
"""

import os
import sys
from collections.abc import Sequence
from hashlib import blake2b
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).parents[1]
BUILDS = PACKAGE / "_compiled"
SOURCES = (
    "identifiers.py", "formats/records/families.py",
    "formats/rdf/lines.py", "formats/rdf/reading.py", "formats/rdf/terms.py",
    "formats/records/iso2709.py", "formats/records/marc.py", "formats/records/plain_marcxml.py",
    "formats/records/subfields.py", "formats/records/pica.py", "formats/records/text.py",
    "formats/records/marc_names.py", "formats/records/pica_delimited.py",
    "formats/records/marc_writer.py", "formats/records/pica3_writer.py",
    "mapping/builder.py", "mapping/dates.py", "mapping/dnb_rdf.py", "mapping/irregularities.py",
    "mapping/name_fields.py", "mapping/nodes.py", "mapping/notes.py",
    "mapping/record.py", "mapping/relations.py", "mapping/life.py", "mapping/losses.py", "mapping/plain.py",
)  # fmt: skip
"""Compiled classes lose their annotations, which a store reads, so the model of a record is not among these."""


def current_build() -> Path:
    """Return the folder of the build that fits the present source, whether or not that folder exists."""
    digest = blake2b(EXTENSION_SUFFIXES[0].encode(), digest_size=8)
    for name in SOURCES:
        digest.update((PACKAGE / name).read_bytes())
    return BUILDS / digest.hexdigest()


class _Finder:
    def __init__(self, build: Path) -> None:
        suffix = EXTENSION_SUFFIXES[0]
        self._files = {
            ".".join(file.relative_to(build).parts).removesuffix(suffix): file for file in build.rglob(f"*{suffix}")
        }

    def find_spec(self, name: str, _path: Sequence[str] | None, _target: ModuleType | None = None) -> ModuleSpec | None:
        return spec_from_file_location(name, self._files[name]) if name in self._files else None


def is_in_use() -> bool:
    return any(isinstance(finder, _Finder) for finder in sys.meta_path)


if os.environ.get("GNDGRAPH_COMPILED") != "0" and BUILDS.is_dir() and (_build := current_build()).is_dir():
    sys.meta_path.insert(0, _Finder(_build))
