"""This module writes the files that describe a publication, with its index page and checksums."""

import hashlib
import os
import shutil
from datetime import UTC, datetime
from pathlib import Path

from gndgraph.errors import UsageError
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.identifiers import GND
from gndgraph.mapping.notes import is_web_address
from gndgraph.messages import Message
from gndgraph.publishing.about import BEACON, PAGES, VOID, About, Contents
from gndgraph.publishing.batch_output import Plan
from gndgraph.publishing.dataset import dataset_description
from gndgraph.reports.overview import Overview
from gndgraph.runtime.terminal import printable

_CHECKSUMS = "SHA256SUMS"
_MARK = b"# Published with gndgraph.\n"


def source_date() -> int:
    """Return SOURCE_DATE_EPOCH, or 0. The clock is never asked, so that the same input gives the same bytes."""
    given = os.environ.get("SOURCE_DATE_EPOCH", "").strip() or "0"
    if not given.isdecimal() or int(given) >= 1 << 32:
        raise UsageError(Message("publishing.source-date", value=given))
    return int(given)


def is_publication(folder: Path) -> bool:
    return (folder / VOID).is_file() and (folder / VOID).read_bytes().startswith(_MARK)


def published_graph(folder: Path) -> Path | None:
    """Return the file to read if the folder is a publication, which has its graph in several syntaxes."""
    return graph if (folder / _CHECKSUMS).is_file() and (graph := folder / "graph.nt.gz").is_file() else None


def listed_files(folder: Path) -> set[str]:
    listing = (folder / _CHECKSUMS).read_text("utf-8", "replace") if (folder / _CHECKSUMS).is_file() else ""
    graphs = (f"graph.{syntax.extensions[0]}.gz" for syntax in SYNTAXES.values())
    return {_CHECKSUMS, *graphs, *(line.partition("  ")[2] for line in listing.splitlines())}


def describe(folder: Path, about: About, contents: Contents, overview: Overview, plan: Plan) -> None:
    from importlib.metadata import version

    from gndgraph.reports.pages import render

    day = datetime.fromtimestamp(plan.timestamp, UTC).date().isoformat() if plan.timestamp else contents.modified[:10]
    _complete_beacon(folder / BEACON, about, day, f"{PAGES}/{{ID}}.html" * plan.has_pages)
    (folder / VOID).write_bytes(_MARK + dataset_description(folder, about, contents, plan, day, version("gndgraph")))
    page = render(
        "publication.html",
        plan.choice.language,
        about=about,
        license_url=about.license if is_web_address(about.license) else None,
        contents=contents,
        overview=overview,
        plan=plan,
        day=day,
        version=version("gndgraph"),
        sizes={name: (folder / name).stat().st_size for name in _files(folder) if not name.startswith(PAGES)},
    )
    (folder / "index.html").write_bytes(page.encode())
    lines = []
    for name in _files(folder):
        with (folder / name).open("rb+") as file:
            lines.append(f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}\n")
            if not name.startswith(PAGES):  # waiting for the disk after each page would take longer than all else
                os.fsync(file.fileno())
    (folder / _CHECKSUMS).write_bytes("".join(lines).encode())


def _complete_beacon(path: Path, about: About, day: str, page: str) -> None:
    """Put the BEACON header above the numbers. Without a publisher's address, the file is a plain list."""
    fields = {
        "FORMAT": "BEACON",
        "PREFIX": GND,
        "TARGET": about.beacon_target or (about.url(page or "index.html#{ID}") if page or about.base_url else None),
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


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
