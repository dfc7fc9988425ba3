"""This module has the public functions `validate` and `rules`, and writes the reports of their commands."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

from gndgraph.api.choosing import choose_with_notices, rules_that_run
from gndgraph.api.sources import Ids, Source, Sources, reading_of
from gndgraph.comparing.baseline import Baseline
from gndgraph.corrections.against import findings_of_drafts
from gndgraph.corrections.decided_findings import DecidedFindings
from gndgraph.corrections.offers import OFFERS
from gndgraph.corrections.remedies.links import UNLINKED_RULE
from gndgraph.corrections.store_tables import CHECKS
from gndgraph.reports.findings import Report, room_for
from gndgraph.reports.overview import Overview
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.output import Output, write
from gndgraph.runtime.progress import during, planning
from gndgraph.sources.decisions import DecisionFiles
from gndgraph.sources.reading import Reading
from gndgraph.store.access import store_of
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.index import Index
from gndgraph.store.link_targets import LinkTargetTables
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_groups import LinkTables
from gndgraph.validation.profiles import point_to_current
from gndgraph.validation.rulebook import DUPLICATE_RULE, Choice, Names, Paths, Rule, choose, rulebook
from gndgraph.validation.run import findings, without_harvested_lines


def validate(
    source: Source,
    *,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    shapes: Paths = (),
    engine: str = "compiled",
    lang: str = "en",
    against: "Source | None" = None,
    baseline: str | os.PathLike[str] | None = None,
    decisions: DecisionFiles | None = None,
    ids: Ids = None,
) -> Iterator[Finding]:
    """Return the findings of single records in the order of the input, then those of the rules that span records.

    `select` and `ignore` name rules or groups. `shapes` are files with further SHACL shapes. The records of
    `against` are there for links and namesakes, and get no findings; a record of `source` stands in for its number.
    With `baseline`, an earlier report, the results are `ComparedFinding`s: the new ones, then the resolved ones.
    A finding that `decisions`, an earlier list, answers with `no` stays out. `ids` select records.
    """
    options = {"profile": profile, "select": select, "ignore": ignore, "shapes": shapes, "engine": engine, "lang": lang}
    report, found = _begin(source, None, against, baseline, decisions, ids, options)
    return chain(report.standing(found), report.baseline.resolved() if report.baseline else ())


def rules(*, lang: str = "en") -> Iterator[Rule]:
    """Return the rules of all profiles, group by group."""
    return iter(rulebook().rules(choose(lang=lang).language))


def rules_as_turtle(profile: str, select: Names, lang: str) -> bytes:
    """Return the shapes of a profile as one file of plain SHACL."""
    from gndgraph.validation.standalone import as_turtle

    return as_turtle(choose(profile, select, lang=lang))


def write_report(
    source: Source,
    output: Output,
    format: str,
    *,
    complete: bool,
    against: "Source | None" = None,
    baseline: os.PathLike[str] | None = None,
    decisions: DecisionFiles | None = None,
    ids: Ids = None,
    **options: Any,
) -> Overview:
    """Write the findings in one of the command's formats. `options` are the arguments of `validate`."""
    report, found = _begin(source, output, against, baseline, decisions, ids, options)
    report.overview, reading = Overview(room_for(format)), report.reading
    write(report.written(found, format, complete=complete), output)
    point_to_current(report.choice, reading.tally.recent, reading.tally.mapped, reading.notify)
    return report.overview


def _begin(
    source: Source,
    output: Output | None,
    against: "Source | None",
    baseline: str | os.PathLike[str] | None,
    decisions: DecisionFiles | None,
    ids: Ids,
    options: dict[str, Any],
) -> tuple[Report, Iterator[Finding]]:
    """Return a report and the findings for it, which are still to be checked. Bad arguments raise an error at once."""
    reading, has_against = reading_of(source), against is not None
    choice = choose_with_notices(**options, notify=reading.notify, has_against=has_against)
    running = rules_that_run(choice, has_against=has_against)
    selection = None if ids is None else reading_of(source, ids).selection
    iris = selection.iris if selection else None
    report = Report(reading, choice, Overview(), decisions=DecidedFindings(decisions, running, reading.notify, iris))
    if baseline is not None:
        report.baseline = Baseline(baseline, reading, running, iris)
    if against is None:
        return report, without_harvested_lines(findings(reading, choice, OFFERS, CHECKS, iris))
    behind = reading_behind(reading, against, output)

    def of_drafts() -> Iterator[Finding]:
        with index_against(reading, behind, choice) as index:
            yield from (each for each in findings_of_drafts(reading, index, choice) if iris is None or each.iri in iris)

    return report, of_drafts()


def reading_behind(reading: Reading, against: Source, output: Output | None) -> Reading:
    """Return the reading of the records that drafts are checked against. Raises UsageError if they are the output."""
    behind = reading_of(against)
    if not isinstance(against, Sources):  # it is read like the drafts, but its format and encoding are its own

        def notify(notice: Notice) -> None:
            if notice.kind != "warning" or not notice.line:  # remarks on single records are not about the drafts
                reading.notify(notice)

        resolver = reading_of(Sources(*behind.items, on_notice=notify)).resolver
        behind = replace(reading, items=behind.items, resolver=resolver)
    if output:
        behind.will_write(output)
    return behind


@contextmanager
def index_against(reading: Reading, behind: Reading, choice: Choice) -> Iterator[Index]:
    """Yield the index of the records behind the drafts, with the tables that the chosen rules need."""
    from gndgraph.matching.store_tables import PersonTables  # matching takes long to import

    reading.open()
    needed: dict[str, type[DerivedTables]] = {DUPLICATE_RULE: PersonTables, UNLINKED_RULE: LinkTargetTables}
    tables = [each for rule, each in needed.items() if rule in choice.rules]
    with (
        planning(reading.progress, *passes.SECOND_PASS),
        store_of(behind, LinkTables, *tables, answers_links=True) as store,
        store.reading() as db,
        during(reading.progress, passes.CHECKING),
    ):
        yield Index(db)
