"""This module writes a publication: a folder with the graph, the access points, the findings and their description."""

import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from gndgraph.corrections.offers import OFFERS
from gndgraph.errors import GndgraphError, InputError, UsageError
from gndgraph.messages import Message
from gndgraph.publishing import description
from gndgraph.publishing.about import About
from gndgraph.publishing.batch_output import Plan, output_of
from gndgraph.publishing.exclusion import exclusion_of
from gndgraph.publishing.own_statements import OwnStatements
from gndgraph.publishing.writer import WRITING_PAGES, PublicationWriter
from gndgraph.runtime import passes
from gndgraph.runtime.atomic import new_folder
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import planning
from gndgraph.runtime.resources import ONTOLOGY, SHAPES
from gndgraph.runtime.workers import Workers
from gndgraph.sources.pieces import has_empty_answer
from gndgraph.sources.reading import Reading
from gndgraph.validation.profiles import point_to_current
from gndgraph.validation.spanning import SecondPass


@dataclass(frozen=True, slots=True)
class Publication:
    """This is the result of `publish`. `findings` counts by severity; if they stopped it, it is not `published`."""

    published: bool
    records: int
    triples: int
    findings: dict[str, int]


class _StoppedError(Exception):
    """This exception leaves the block of `new_folder`, so that the old folder stays."""


def publish(
    reading: Reading, path: Path, plan: Plan, about: About, fail_on: str, excluded: list[str], own: OwnStatements
) -> Publication:
    if path.exists() and not (path.is_dir() and (description.is_publication(path) or not any(path.iterdir()))):
        raise UsageError(Message("publishing.foreign-folder", path=path))
    try:
        with (
            planning(reading.progress, passes.PUBLISHING, *passes.SECOND_PASS, *[WRITING_PAGES] * plan.has_pages),
            new_folder(path) as folder,
            reading.workers() as workers,
        ):
            if excluded:
                plan = replace(plan, exclusion=(exclusion := exclusion_of(excluded, reading.whole, workers)))
                all_own, own = own, own.without(exclusion)
                if count := all_own.triples.size - own.triples.size:
                    reading.notify(Notice(Message("publishing.own-excluded", count=count)))
            # Only the end of the input shows which version of a record is the newest.
            while (writer := _write_files(folder, plan, reading, workers, about, own)).superseded:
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


def _write_files(
    folder: Path, plan: Plan, reading: Reading, workers: Workers, about: About, own: OwnStatements
) -> PublicationWriter:
    second_pass = SecondPass(plan.choice, reading.progress, OFFERS)
    with closing(second_pass), PublicationWriter(folder, plan, reading) as writer:
        for output in reading.run(partial(output_of, plan), passes.PUBLISHING, workers=workers, needs_gnd_records=True):
            writer.add(output)
            second_pass.add(output.link_extract)
        if not writer.superseded:
            writer.finish(second_pass.findings(workers))
            writer.add_own_statements(own)
            if plan.has_pages:
                writer.add_pages(about, own)
    return writer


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
