"""This module completes the BEACON file, which says that the publisher has something on these GND numbers."""

import shutil
from pathlib import Path

from gndgraph.identifiers import GND
from gndgraph.publishing.about import BEACON, About
from gndgraph.runtime.terminal import printable


def complete_beacon(path: Path, about: About, day: str) -> None:
    """Put the header above the numbers. Without any address of the publisher's, the file is a plain list."""
    fields = {
        "FORMAT": "BEACON",
        "PREFIX": GND,
        "TARGET": about.beacon_target or (about.base_url and about.url("index.html#{ID}")),
        "NAME": about.title,
        "INSTITUTION": about.publisher,
        "HOMEPAGE": about.base_url and about.url(""),
        "FEED": about.base_url and about.url(BEACON),
        "TIMESTAMP": day,
    }
    numbers = path.rename(path.with_suffix(".part"))
    with path.open("wb") as file, numbers.open("rb") as lines:
        file.write("".join(f"#{name}: {printable(text)}\n" for name, text in fields.items() if text).encode() + b"\n")
        shutil.copyfileobj(lines, file)
    numbers.unlink()
