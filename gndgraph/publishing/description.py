"""The files that describe a publication: VoID and DCAT, BEACON, the index page and the checksums."""

import hashlib
import os
import shutil
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import pyoxigraph
from pyoxigraph import Literal, RdfFormat

from gndgraph.errors import UsageError
from gndgraph.identifiers import GND
from gndgraph.mapping.notes import is_web_address
from gndgraph.publishing.parts import Plan
from gndgraph.rdf.formats import SYNTAXES
from gndgraph.rdf.graphs import quads
from gndgraph.rdf.terms import AGRELON, DCTERMS, GG, GNDO, XSD, Vocabulary, dcterms, integer, rdf, xsd
from gndgraph.rdf.triples import join
from gndgraph.reports.overview import Overview
from gndgraph.reports.tables import printable

CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"
BEACON = "beacon.txt"

_CHECKSUMS, _VOID = "SHA256SUMS", "void.ttl"
_MARK = b"# Published with gndgraph.\n"
_PREFIXES = {
    "void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#", "foaf": "http://xmlns.com/foaf/0.1/",
    "dcterms": DCTERMS, "gndo": GNDO, "xsd": XSD,
}  # fmt: skip
void, dcat, foaf = (Vocabulary(_PREFIXES[prefix]) for prefix in ("void", "dcat", "foaf"))
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"


@dataclass(frozen=True)
class About:
    title: str
    publisher: str | None
    license: str
    base_url: str | None
    beacon_target: str | None

    def __post_init__(self) -> None:
        if self.base_url and not is_web_address(self.base_url):
            raise UsageError(f"--base-url needs a URL that starts with https:// or http://, not {self.base_url!r}")

    def url(self, name: str) -> str:
        """Relative, unless the publication's address is known."""
        return f"{self.base_url.rstrip('/')}/{name}" if self.base_url else name


@dataclass
class Contents:
    records: int = 0
    triples: int = 0
    classes: Counter[str] = field(default_factory=Counter)
    modified: str = ""
    """The newest change to any record."""


def source_date() -> int:
    """SOURCE_DATE_EPOCH, or 0. The clock is never asked, so that the same input gives the same bytes."""
    given = os.environ.get("SOURCE_DATE_EPOCH", "").strip() or "0"
    if not given.isdecimal() or int(given) >= 1 << 32:
        raise UsageError(f"SOURCE_DATE_EPOCH is a number of seconds since 1970, unlike {given!r}")
    return int(given)


def is_publication(folder: Path) -> bool:
    return (folder / _VOID).is_file() and (folder / _VOID).read_bytes().startswith(_MARK)


def published_graph(folder: Path) -> Path | None:
    """A publication has its graph in several syntaxes, of which one is to be read."""
    return graph if (folder / _CHECKSUMS).is_file() and (graph := folder / "graph.nt.gz").is_file() else None


def listed_files(folder: Path) -> set[str]:
    listing = (folder / _CHECKSUMS).read_text("utf-8", "replace") if (folder / _CHECKSUMS).is_file() else ""
    graphs = (f"graph.{syntax.extensions[0]}.gz" for syntax in SYNTAXES.values())
    return {_CHECKSUMS, *graphs, *(line.partition("  ")[2] for line in listing.splitlines())}


def describe(folder: Path, about: About, contents: Contents, overview: Overview, plan: Plan) -> None:
    from gndgraph.reports.pages import render

    day = datetime.fromtimestamp(plan.timestamp, UTC).date().isoformat() if plan.timestamp else contents.modified[:10]
    _complete_beacon(folder / BEACON, about, day)
    (folder / _VOID).write_bytes(_MARK + _void(folder, about, contents, plan, day))
    page = render(
        "publication.html",
        plan.choice.language,
        about=about,
        license_url=about.license if is_web_address(about.license) else None,
        contents=contents,
        overview=overview,
        plan=plan,
        day=day,
        sizes={name: (folder / name).stat().st_size for name in _files(folder)},
    )
    (folder / "index.html").write_bytes(page.encode())
    lines = []
    for name in _files(folder):
        with (folder / name).open("rb+") as file:
            lines.append(f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}\n")
            os.fsync(file.fileno())
    (folder / _CHECKSUMS).write_bytes("".join(lines).encode())


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _complete_beacon(path: Path, about: About, day: str) -> None:
    """Puts the header above the numbers."""
    fields = {
        "FORMAT": "BEACON",
        "PREFIX": GND,
        "TARGET": about.beacon_target or GND + "{ID}",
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


def _void(folder: Path, about: About, contents: Contents, plan: Plan, day: str) -> bytes:
    dataset = f"<{about.url(_VOID)}#dataset>"
    licence = f"<{about.license}>" if is_web_address(about.license) else str(Literal(about.license))
    own = [(rdf.type, void.Dataset), (rdf.type, dcat.Dataset), (dcterms["title"], str(Literal(about.title)))]
    own += [(dcterms.license, licence), (dcat.landingPage, f"<{about.url('index.html')}>")]
    own += [(dcterms.modified, f'"{day}"^^{xsd.date}')] * bool(day)
    own += [(void.triples, integer(contents.triples)), (void.entities, integer(contents.records))]
    own += [(void.uriSpace, f'"{GND}"')]
    own += [(void.vocabulary, f"<{iri}>") for iri in (GNDO, AGRELON, *([] if plan.gnd_only else [GG]))]
    nodes: list[tuple[str, list[tuple[str, str]]]] = []
    if about.publisher:
        nodes.append((dcterms.publisher, [(rdf.type, foaf.Agent), (foaf.name, str(Literal(about.publisher)))]))
    for name, count in sorted(contents.classes.items()):
        nodes.append((void.classPartition, [(void["class"], name), (void.entities, integer(count))]))
    for syntax in (SYNTAXES[name] for name in plan.syntaxes):
        file = f"graph.{syntax.extensions[0]}.gz"
        own.append((void.dataDump, f"<{about.url(file)}>"))
        distribution = [
            (rdf.type, dcat.Distribution),
            (dcat.downloadURL, f"<{about.url(file)}>"),
            (dcat.mediaType, f"<{_MEDIA_TYPES}{syntax.media_type}>"),
            (dcat.compressFormat, f"<{_MEDIA_TYPES}application/gzip>"),
            (dcat.byteSize, integer((folder / file).stat().st_size)),
        ]
        nodes.append((dcat.distribution, distribution))
    triples = [(dataset, *pair) for pair in own + [(link, f"_:part{n}") for n, (link, _) in enumerate(nodes)]]
    triples += [(f"_:part{n}", *pair) for n, (_, pairs) in enumerate(nodes) for pair in pairs]
    return pyoxigraph.serialize(quads(join(triples)), format=RdfFormat.TURTLE, prefixes=_PREFIXES) or b""
