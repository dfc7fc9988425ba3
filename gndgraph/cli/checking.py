"""This module has the commands `validate` and `rules`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from gndgraph import Sources
from gndgraph.api.checking import rules_as_turtle, write_report
from gndgraph.api.explaining import rules_named
from gndgraph.cli import options
from gndgraph.cli.shared import destination, emit, example, format_for, reads_sources, reporting
from gndgraph.reports.rules import explanation, written_rules


@example("validate records.xml --ignore country-code --format html -o report.html")
@reads_sources
def validate(
    sources: Sources,
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "shacl", "ids", "html", "xlsx"] | None, options.FORMAT] = None,
    everything: Annotated[
        bool, Option("--all", help="In text, show all findings, not the first of each rule.")
    ] = False,
    profile: options.Profile = "rda",
    select: options.Select = None,
    ignore: options.Ignore = None,
    shapes: options.Shapes = None,
    baseline: Annotated[
        Path | None, Option(metavar="REPORT", help="Only what is new or resolved since this report."), options.IS_READ
    ] = None,
    engine: Annotated[Literal["compiled", "pyshacl"], Option(help="pyshacl is the slow reference.")] = "compiled",
    fail_on: Annotated[options.Level, Option(help="Exit with 1 for findings at this level or a graver one.")] = "error",
    lang: options.Language = "en",
    against: Annotated[
        list[str] | None,
        Option(metavar="SOURCE", help="Check links and namesakes against this, best a store."),
        options.IS_READ,
    ] = None,
    decisions: options.Decisions = None,
    ids: options.Ids = None,
) -> bool:
    """Check records against the cataloguing rules."""
    return write_report(
        sources, destination(output), format_for(format, output, "shacl", "ids", "html", "xlsx"), complete=everything,
        against=against or None,
        profile=profile, select=select or (), ignore=ignore or (), shapes=shapes or (), engine=engine, lang=lang,
        baseline=baseline, decisions=decisions, ids=ids,
    ).reaches(fail_on)  # fmt: skip


@example("rules life-dates-once")
def rules(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="A rule to explain, or a group to list.")] = None,
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "ttl"] | None, options.FORMAT] = None,
    profile: Annotated[str | None, Option(metavar="rda|current|transition", help="Only the rules of this one.")] = None,
    lang: options.Language = "en",
) -> None:
    """List the rules, explain one, or write those of a profile as SHACL (--format ttl)."""
    with reporting(lang):
        chosen = rules_named(name, profile, lang)
        if (written_as := format_for(format, output, "ttl")) == "ttl":
            emit([rules_as_turtle(profile or "rda", name or (), lang)], output)
        elif written_as == "text" and [rule.rule for rule in chosen] == [name]:
            emit((f"{line}\n".encode() for line in explanation(chosen[0], lang)), output)
        else:
            emit(written_rules(chosen, written_as, lang), output)
