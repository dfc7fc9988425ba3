"""This module writes what the batches give into the files of a publication."""

import re
import sqlite3
from collections.abc import Iterable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from pyoxigraph import Literal

from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import gndo, iri_term, is_iri, rdfs
from gndgraph.formats.rdf.triples import Triple, Triples, join
from gndgraph.identifiers import number_of
from gndgraph.mapping.links import Place
from gndgraph.mapping.notes import is_web_address
from gndgraph.messages import Message
from gndgraph.networks.clusters import all_clusters
from gndgraph.publishing.about import ADDITIONS, BEACON, About, Contents
from gndgraph.publishing.batch_output import BatchOutput, Packed, Plan, gzip_member, pack
from gndgraph.publishing.own_statements import OwnStatements
from gndgraph.reports import tables
from gndgraph.reports.findings import KEYS, Report, room_for
from gndgraph.reports.networks import written_clusters
from gndgraph.reports.overview import Overview
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import counted
from gndgraph.sources.reading import Reading
from gndgraph.store.index import Index, IndexWriter, Version
from gndgraph.validation.findings import Finding
from gndgraph.views.access_points import Heading

WRITING_PAGES = Pass(Message("publishing.writing-pages"), 200)
_LABELS_AT_A_TIME = 10_000


class PublicationWriter(ExitStack):
    def __init__(self, folder: Path, plan: Plan, reading: Reading) -> None:
        super().__init__()
        self.contents, self.superseded, self.messages = Contents(), set[Place](), list[str]()
        self.report = Report(reading, plan.choice, Overview(room_for("html")))
        self._folder, self._plan, self._memberships, self._excluded = folder, plan, set[Triple](), set[str]()
        self._progress = reading.progress
        self._still_naming, self._quoting = list[str](), list[str]()
        self._index = IndexWriter(self.enter_context(closing(sqlite3.connect(""))))
        self._index.db.execute("CREATE TABLE places (id INTEGER PRIMARY KEY, piece, position)")
        self._index.db.execute("CREATE TABLE target_labels (iri, label, PRIMARY KEY (iri, label)) WITHOUT ROWID")
        names = {name: f"graph.{SYNTAXES[name].extensions[0]}.gz" for name in plan.syntaxes}
        names |= {"headings": "headings.csv", "findings": "findings.csv", "beacon": BEACON}
        self._files = {key: self.enter_context((folder / name).open("wb")) for key, name in names.items()}
        self._files["headings"].write(tables.csv_start(tables.keys_of(Heading)))
        self._files["findings"].write(tables.csv_start(KEYS))
        self._write_frame("start")

    def _write_frame(self, which: str) -> None:
        for name in self._plan.syntaxes:
            if (text := getattr(SYNTAXES[name], which)) or which == "start":
                self._files[name].write(gzip_member(text, self._plan))

    def add(self, output: BatchOutput) -> None:
        for piece in output.graph:
            self._add_triples(piece if isinstance(piece, Packed) else self._without_repeats(piece))
        self._files["headings"].write(output.headings)
        self._files["beacon"].write(output.beacon)
        self._add_findings(output.findings)
        self.contents.classes += output.classes
        self._excluded |= output.excluded
        self._still_naming += output.still_naming
        self._quoting += output.quoting
        for file, modified in output.sources.items():
            name = self._public_name(file)
            self.contents.sources[name] = max(self.contents.sources.get(name, ""), modified[:10])
        db = self._index.db
        db.executemany("INSERT OR IGNORE INTO target_labels VALUES (?, ?)", output.target_labels)
        for place, entry in output.entries:
            self.contents.records += entry.row[2] == "live"
            self.contents.modified = max(self.contents.modified, entry.modified)
            if (version := Version.of(db, entry.iri)) and version.is_newer_than(entry):
                self.superseded.add(place)
                continue
            if version:
                older = db.execute("SELECT piece, position FROM places WHERE id = ?", (version.id,)).fetchone()
                self.superseded.add(Place(*older))
            db.execute("REPLACE INTO places VALUES (?, ?, ?)", (self._index.put(entry, version and version.id), *place))

    def _public_name(self, file: str) -> str:
        """Return a source's name without its folders or parameters, or nothing if it would reveal somebody."""
        name = file.partition("?")[0] if is_web_address(file) else re.split(r"[/\\]", file)[-1]
        exclusion = self._plan.exclusion
        is_revealing = exclusion and (exclusion.is_numbered_in(name) or exclusion.is_named_in(name))
        return "" if is_revealing or name.startswith("<") else name

    def _without_repeats(self, triples: Triples) -> Packed:
        """Pack the triples without memberships written before. No other triple can be stated by two records."""

        def is_new(triple: Triple) -> bool:
            if triple[1] != gndo.memberOfTheFamily or not (is_iri(triple[0]) and is_iri(triple[2])):
                return True
            was_written = triple in self._memberships
            self._memberships.add(triple)
            return not was_written

        return pack([join(filter(is_new, triples.statements()))], self._plan)

    def _add_triples(self, packed: Packed) -> None:
        if self.contents.triples:
            self._write_frame("between")
        for name, member in packed.members.items():
            self._files[name].write(member)
        self.contents.triples += packed.triples

    def _add_findings(self, findings: Iterable[Finding]) -> None:
        rows = ([getattr(each, key) for key in KEYS] for each in self.report.overview.watching(findings))
        self._files["findings"].write(tables.csv_lines(rows))

    def _add_target_labels(self) -> None:
        """Give each link target that has no record here one label: the fullest that a link gives."""
        rows = self._index.db.execute("""
            SELECT iri, label FROM target_labels AS own
            WHERE iri NOT IN (SELECT iri FROM records) AND label = (
                SELECT label FROM target_labels WHERE iri = own.iri ORDER BY length(label) DESC, label LIMIT 1)""")
        while some := rows.fetchmany(_LABELS_AT_A_TIME):
            labels = join((iri_term(iri), rdfs.label, str(Literal(label))) for iri, label in some)
            self._add_triples(pack([labels], self._plan))

    def add_own_statements(self, own: OwnStatements) -> None:
        """Write the publisher's statements into files of their own, so that nobody takes them for the GND's."""
        if not own.triples:
            return
        self.contents.own_triples = own.triples.size
        self.contents.own_files = tuple(filter(None, map(self._public_name, own.files)))
        for syntax in (SYNTAXES[name] for name in self._plan.syntaxes):
            data = gzip_member(syntax.start + syntax.part(own.triples) + syntax.end, self._plan)
            (self._folder / f"{ADDITIONS}.{syntax.extensions[0]}.gz").write_bytes(data)
        index = Index(self._index.db)
        if not any(index.known(index.resolve(iri) or iri) for iri in set(own.triples.iris())):
            self.messages.append(Message("publishing.own-without-record"))

    def add_pages(self, about: About, own: OwnStatements) -> None:
        from gndgraph.publishing.record_pages import RecordPages  # the templates take long to import

        self._index.finish()
        pages = RecordPages(Index(self._index.db), own.triples, about, self._plan.choice.language)
        pages.write(self._folder, partial(counted, self._progress, WRITING_PAGES, total=lambda: self.contents.records))
        if not (about.base_url or about.beacon_target):
            self.messages.append(Message("publishing.relative-beacon"))

    def finish(self, findings: Iterable[Finding]) -> None:
        self._add_target_labels()
        self._write_frame("end")
        self._add_findings(findings)
        index = Index(self._index.db)
        (self._folder / "findings.html").write_bytes(self.report.html(self.contents.records))
        with (self._folder / "pseudonym-clusters.csv").open("wb") as file:
            file.writelines(written_clusters(all_clusters(index), "csv"))
        with (self._folder / "redirects.csv").open("wb") as file:
            file.writelines(tables.as_csv(_redirects(index), ("id", "status", "successor")))
        if self._plan.exclusion:
            self.messages.append(Message("publishing.excluded", count=len(self._excluded)))
        for records, id in ((self._still_naming, "publishing.still-named"), (self._quoting, "publishing.quoted")):
            if records:
                self.messages.append(Message(id, count=len(records), numbers=tuple(records)))


def _redirects(index: Index) -> tables.Rows:
    """Yield a row for each redirected or deleted record. A chain of redirects is followed to its end."""
    for iri, current, is_deleted in index.retired():
        status = "deleted" if is_deleted else "redirected" if current else "loop"
        successor = (number_of(current) or current) if current and not is_deleted else None
        yield {"id": number_of(iri) or iri, "status": status, "successor": successor}
    for (iri,) in index.db.execute("SELECT iri FROM records WHERE status = 'deleted' ORDER BY iri"):
        yield {"id": number_of(iri) or iri, "status": "deleted", "successor": None}
