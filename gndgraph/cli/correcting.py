"""This module has the command `fix`."""

from typing import Annotated

from typer import Option

import gndgraph
from gndgraph import Sources
from gndgraph.cli import options
from gndgraph.cli.shared import commonest_first, destination, example, reads_sources, tell
from gndgraph.messages import Message, located


@example("fix drafts.pica3 -o corrected.pica3")
@reads_sources
def fix(
    sources: Sources,
    output: options.Output = None,
    diff: Annotated[bool, Option("--diff", help="Show the corrections instead of the records.")] = False,
    profile: options.Profile = "rda",
    select: options.Select = None,
    ignore: options.Ignore = None,
    lang: options.Language = "en",
    against: Annotated[
        list[str] | None,
        Option(metavar="SOURCE", help="Follow and propose links to this, best a store."),
        options.IS_READ,
    ] = None,
    decisions: options.Decisions = None,
    changed_only: Annotated[bool, Option("--changed-only", help="Write only the records that were changed.")] = False,
) -> None:
    """Write the records again, with every fix, and with the proposals that --decisions approves.

    The output has the format of the input. RDF, stores and endpoints have no text to keep, so fix refuses them.
    """
    done = gndgraph.fix(
        sources, destination(output), diff=diff, profile=profile, select=select or (), ignore=ignore or (),
        against=against or None, decisions=decisions, changed_only=changed_only, lang=lang,
    )  # fmt: skip
    made = Message("cli.corrections", count=done.corrected.total(), records=done.records)
    tell(
        located(Message("cli.would-be-made", corrections=made) if diff else made, commonest_first(done.corrected)), lang
    )
    tell(located(Message("cli.findings-left", count=done.left.total()), commonest_first(done.left)), lang)
    if done.left:
        tell(Message("cli.validate-says-where"), lang)
