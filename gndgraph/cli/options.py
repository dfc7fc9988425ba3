"""This module has the options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

IS_READ = object()
"""This marks the annotation of a parameter that names an input beside the sources, which -o must not overwrite."""

Output = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")]
FORMAT = Option("--format", help="By default what the extension of -o says, or else text.")
RowFormat = Annotated[Literal["text", "csv", "jsonl"] | None, FORMAT]
Language = Annotated[Literal["en", "de"], Option("--lang", envvar="GNDGRAPH_LANG", help="The language of messages.")]
Profile = Annotated[
    str, Option(metavar="rda|current|transition", envvar="GNDGRAPH_PROFILE", help="Which state of the rules to apply.")
]
Select = Annotated[list[str] | None, Option(metavar="NAMES", help="Only these rules or groups, comma-separated.")]
Ignore = Annotated[list[str] | None, Option(metavar="NAMES", help="Not these rules or groups.")]
Shapes = Annotated[list[Path] | None, Option(metavar="FILE", help="Check these SHACL shapes too."), IS_READ]
Jobs = Annotated[int | None, Option("--jobs", "-j", metavar="N", help="Processes; by default one a core.")]
Ids = Annotated[
    Path | None,
    Option(metavar="FILE", help="Only the persons whose numbers are in this list, table, titles or edition."),
    IS_READ,
]
Decisions = Annotated[
    list[Path] | None, Option(metavar="FILE", help="An earlier list with your decisions; may be repeated."), IS_READ
]
Level = Literal["error", "warning", "info", "never"]
GndOnly = Annotated[bool, Option("--gnd-only", help="Only what the DNB's RDF would say, without gg: terms.")]
Infer = Annotated[bool, Option("--infer", help="Add what subclass, subproperty, inverse and symmetric axioms imply.")]
Timeout = Annotated[float, Option(metavar="SECONDS", help="For each request.")]
