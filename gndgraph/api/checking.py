"""This module has the public functions `validate` and `rules`, and writes the reports of their commands."""

import os
from collections.abc import Iterator
from itertools import chain
from typing import Any

from gndgraph.api.choosing import choose_with_notices, rules_that_run
from gndgraph.api.sources import Source, reading_of
from gndgraph.api.storing import findings_of
from gndgraph.comparing.baseline import Baseline
from gndgraph.reports.findings import Report, room_for
from gndgraph.reports.overview import Overview
from gndgraph.runtime.output import Output, write
from gndgraph.validation.findings import Finding
from gndgraph.validation.profiles import point_to_current
from gndgraph.validation.rulebook import Names, Paths, Rule, choose, rulebook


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
) -> Iterator[Finding]:
    """Return the findings of single records in the order of the input, then those of the rules that span records.

    `select` and `ignore` name rules or groups. `shapes` are files with further SHACL shapes. The records of
    `against` are there for links and namesakes, and get no findings; a record of `source` stands in for its number.
    With `baseline`, an earlier report, the results are `ComparedFinding`s: the new ones, then the resolved ones.
    """
    reading, has_against = reading_of(source), against is not None
    choice = choose_with_notices(
        profile, select, ignore, shapes, engine, lang, notify=reading.notify, has_against=has_against
    )
    found = findings_of(reading, choice, against)
    if baseline is None:
        return found
    earlier = Baseline(baseline, reading, rules_that_run(choice, has_against=has_against))
    return chain(earlier.new(found), earlier.resolved())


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
    **options: Any,
) -> Overview:
    """Write the findings in one of the command's formats. `options` are the arguments of `validate`."""
    reading, has_against = reading_of(source), against is not None
    choice = choose_with_notices(**options, notify=reading.notify, has_against=has_against)
    report = Report(reading, choice, Overview(room_for(format)))
    if baseline:
        report.baseline = Baseline(baseline, reading, rules_that_run(choice, has_against=has_against))
    write(report.written(findings_of(reading, report.choice, against, output), format, complete=complete), output)
    point_to_current(report.choice, reading.tally.recent, reading.tally.mapped, reading.notify)
    return report.overview
