"""This module writes a publication: a folder with the graph, the access points, the findings and their description."""

import os
import shutil
import sqlite3
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from gndgraph.corrections.offers import OFFERS
from gndgraph.errors import GndgraphError, InputError, UsageError
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import gndo, is_iri
from gndgraph.formats.rdf.triples import Triple, Triples, join
from gndgraph.identifiers import number_of
from gndgraph.mapping.links import Place
from gndgraph.messages import Message
from gndgraph.networks.clusters import all_clusters
from gndgraph.publishing import description
from gndgraph.publishing.about import BEACON, About, Contents
from gndgraph.publishing.batch_output import BatchOutput, Packed, Plan, gzip_member, output_of, pack
from gndgraph.publishing.exclusion import exclusion_of
from gndgraph.reports import tables
from gndgraph.reports.findings import KEYS, Report, room_for
from gndgraph.reports.networks import written_clusters
from gndgraph.reports.overview import Overview
from gndgraph.runtime import passes
from gndgraph.runtime.atomic import new_folder
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import planning
from gndgraph.runtime.resources import ONTOLOGY, SHAPES
from gndgraph.runtime.workers import Workers
from gndgraph.sources.pieces import has_empty_answer
from gndgraph.sources.reading import Reading
from gndgraph.store.index import Index, IndexWriter, Version
from gndgraph.validation.findings import Finding
from gndgraph.validation.profiles import point_to_current
from gndgraph.validation.spanning import SecondPass
from gndgraph.views.access_points import Heading


@dataclass(frozen=True, slots=True)
class Publication:
    """This is the result of `publish`. `findings` counts by severity; if they stopped it, it is not `published`."""

    published: bool
    records: int
    triples: int
    findings: dict[str, int]


class _StoppedError(Exception):
    """This exception leaves the block of `new_folder`, so that the old folder stays."""


def publish(reading: Reading, path: Path, plan: Plan, about: About, fail_on: str, excluded: list[str]) -> Publication:
    if path.exists() and not (path.is_dir() and (description.is_publication(path) or not any(path.iterdir()))):
        raise UsageError(Message("publishing.foreign-folder", path=path))
    try:
        with (
            planning(reading.progress, passes.PUBLISHING, *passes.SECOND_PASS),
            new_folder(path) as folder,
            reading.workers() as workers,
        ):
            if excluded:
                plan = replace(plan, exclusion=exclusion_of(excluded, reading, workers))
            # Only the end of the input shows which version of a record is the newest.
            while (writer := _write_files(folder, plan, reading, workers)).superseded:
                reading.notify(Notice(Message("publishing.older-versions", count=len(writer.superseded))))
                plan = replace(plan, superseded=frozenset(writer.superseded))
            # A server's empty answer is a result, but no reason to withdraw all that is published.
            if not reading.tally.mapped and not (has_empty_answer(reading.open()) and not any(path.glob("*"))):
                raise InputError(Message("publishing.nothing-to-publish", summary=reading.tally))
            point_to_current(plan.choice, reading.tally.recent, reading.tally.mapped, reading.notify)
            for message in writer.messages:
                reading.notify(Notice(message))
            overview = writer.report.overview
            contents, counts = writer.contents, dict[str, int](overview.by_severity.items())
            result = Publication(not overview.reaches(fail_on), contents.records, contents.triples, counts)
            if not result.published:
                raise _StoppedError
            _copy_resources(folder, plan)
            description.describe(folder, about, contents, overview, plan)
            _keep_additions(path, folder)
    except _StoppedError:
        pass
    except sqlite3.Error as error:
        raise GndgraphError(Message("publishing.temporary-file", reason=error)) from None
    return result


def _write_files(folder: Path, plan: Plan, reading: Reading, workers: Workers) -> "_Writer":
    second_pass = SecondPass(plan.choice, reading.progress, OFFERS)
    with closing(second_pass), _Writer(folder, plan, reading) as writer:
        for output in reading.run(partial(output_of, plan), passes.PUBLISHING, workers=workers, needs_gnd_records=True):
            writer.add(output)
            second_pass.add(output.link_extract)
        if not writer.superseded:
            writer.finish(second_pass.findings(workers))
    return writer


class _Writer(ExitStack):
    def __init__(self, folder: Path, plan: Plan, reading: Reading) -> None:
        super().__init__()
        self.contents, self.superseded, self.messages = Contents(), set[Place](), list[str]()
        self.report = Report(reading, plan.choice, Overview(room_for("html")))
        self._folder, self._plan, self._memberships, self._excluded = folder, plan, set[Triple](), set[str]()
        self._still_naming, self._quoting = list[str](), list[str]()
        self._index = IndexWriter(self.enter_context(closing(sqlite3.connect(""))))
        self._index.db.execute("CREATE TABLE places (id INTEGER PRIMARY KEY, piece, position)")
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
        db = self._index.db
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

    def _without_repeats(self, triples: Triples) -> Packed:
        """Pack the triples without memberships written before. No other triple can be stated by two records."""

        def is_new(triple: Triple) -> bool:
            if triple[1] != gndo.memberOfTheFamily or not (is_iri(triple[0]) and is_iri(triple[2])):
                return True
            was_written = triple in self._memberships
            self._memberships.add(triple)
            return not was_written

        return pack(join(filter(is_new, triples.statements())), self._plan)

    def _add_triples(self, packed: Packed) -> None:
        if self.contents.triples:
            self._write_frame("between")
        for name, member in packed.members.items():
            self._files[name].write(member)
        self.contents.triples += packed.triples

    def _add_findings(self, findings: Iterable[Finding]) -> None:
        rows = ([getattr(each, key) for key in KEYS] for each in self.report.overview.watching(findings))
        self._files["findings"].write(tables.csv_lines(rows))

    def finish(self, findings: Iterable[Finding]) -> None:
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


def _copy_resources(folder: Path, plan: Plan) -> None:
    for source in (ONTOLOGY, SHAPES):
        (folder / source.name).mkdir()
        for path in source.glob("*.ttl"):
            shutil.copyfile(path, folder / source.name / path.name)
    for own in plan.choice.own_shapes:
        (folder / SHAPES.name / f"own-{Path(own.name).name}").write_bytes(own.data)


def _keep_additions(old: Path, new: Path) -> None:
    """Copy the files that somebody added to the last publication, such as a server's settings, into the new one."""
    if description.is_publication(old):
        ours = description.listed_files(old)
        for path in sorted(old.rglob("*")):
            name = path.relative_to(old)
            is_addition = name.as_posix() not in ours and not os.path.lexists(new / name)
            if is_addition and (path.is_symlink() or path.is_file()):
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, new / name, follow_symlinks=False)
