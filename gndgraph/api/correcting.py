"""This module has the public function `fix`."""

from contextlib import nullcontext

from gndgraph.api.checking import index_against, reading_behind
from gndgraph.api.choosing import choose_with_notices, rules_that_run
from gndgraph.api.sources import Source, reading_of
from gndgraph.corrections.against import without_rules
from gndgraph.corrections.decided_findings import DecidedFindings
from gndgraph.corrections.fixing import Fixed, Fixing, record_files
from gndgraph.messages import Message
from gndgraph.runtime.output import Output, extension_of, format_by_name, write
from gndgraph.sources.decisions import DecisionFiles
from gndgraph.sources.files import File
from gndgraph.validation.rulebook import DUPLICATE_RULE, Names, choose


def fix(
    source: Source,
    output: Output,
    *,
    diff: bool = False,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    against: "Source | None" = None,
    decisions: DecisionFiles | None = None,
    changed_only: bool = False,
    lang: str = "en",
) -> Fixed:
    """Write the records again with every fix, and all else byte for byte; with `diff`, only the changes.

    `decisions` are lists of findings: a proposal decided `yes` is made too, and a finding decided `no` is left. The
    records of `against` are there for links. With `changed_only`, only the changed records are written.
    `lang` is the language of the diff's heading.

    The output is a binary stream, or a file, which is replaced atomically. Raises UsageError if it is one of the
    sources or has the extension of another format, if a source holds triples, and if several files cannot become one.
    """
    reading, has_against = reading_of(source), against is not None
    choice = choose_with_notices(profile, select, ignore, notify=reading.notify, has_against=has_against)
    choice = without_rules(rules_that_run(choice, has_against=has_against), DUPLICATE_RULE)
    decided = DecidedFindings(decisions, choice, reading.notify)
    reading.will_write(output)
    if diff:
        format_by_name(output, {"diff": ("diff",)}, None, Message("correcting.diff-is-text"))
    elif isinstance(first := reading.open()[0], File):
        name, extensions = first.format.name, filter(None, (extension_of(first.name), *first.format.extensions))
        format_by_name(output, {name: tuple(extensions)}, None, Message("correcting.same-format", format=name))
    record_files(reading, are_joined=not diff)  # before a large source is read for nothing
    behind = None if against is None else reading_behind(reading, against, output)
    with index_against(reading, behind, choice) if behind else nullcontext() as index:
        fixing = Fixing(reading, choice, index, decided, choose(lang=lang).language)
        write(fixing.written(as_diff=diff, changed_only=changed_only), output)
    return fixing.fixed
