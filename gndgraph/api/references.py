"""This module has the function `references`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.errors import UsageError, one_of
from gndgraph.formats.tables.reading import TableFile
from gndgraph.messages import LANGUAGES, Message
from gndgraph.references.results import SEVERITIES, Reference, ReferenceCounts
from gndgraph.runtime.output import Output, is_same_file, refuse_overwriting
from gndgraph.sources.decisions import DecisionFiles, Decisions

_LEVELS = ("error", "warning", "info")


class References(Iterator[Reference]):
    """These are the references of some files. `counts` are complete when the last one has been given."""

    def __init__(self, rows: Iterator[Reference], counts: ReferenceCounts, settled: Iterable[Reference]) -> None:
        self._rows, self.counts = rows, counts
        self.settled = settled
        """These places stay as they are by the user's decisions. They can be read once, after the others."""

    def __next__(self) -> Reference:
        return next(self._rows)


def references(
    files: TableFile | Iterable[TableFile] | Sources,
    against: "Source | None" = None,
    *,
    all: bool = False,
    fix: Output | None = None,
    changed_only: bool = False,
    decisions: DecisionFiles | None = None,
    lang: str = "en",
) -> References:
    """Yield each place in titles, editions or tables whose GND number is not in order, or with `all` every place.

    Without `against`, only the numbers themselves are judged. `fix` names a file or stream for a repaired copy, or a
    folder for the copies of several files; they are written before this function returns. With `changed_only`, they
    have only the records that changed. Raises UsageError if a copy would replace an input, and InputError for a file
    that is missing or of no known kind.
    """
    # The readers would add a tenth to the start of every other command.
    from gndgraph.references.checking import REFERENCES, Check
    from gndgraph.references.files import listed
    from gndgraph.references.repairing import Destination, Spool

    one_of(Message("references.language"), lang, LANGUAGES)
    if changed_only and fix is None:
        raise UsageError(Message("references.changed-only-needs-fix"))
    reading, source = reading_of(files), None if against is None else reading_of(against)
    items: list[Any] = list(reading.items)
    found = listed(items, reading.resolver.encoding, reading.notify)
    destination = None
    if fix is not None and found:
        destination = Destination(fix, items, found, changed_only=changed_only)
        lists: Any = decisions if isinstance(decisions, list | tuple) else [decisions]
        for output in destination.outputs:
            refuse_overwriting(output, *lists)
            if source:
                source.will_write(output)
    decided = Decisions(decisions, REFERENCES, notify=reading.notify)
    check = Check(found, reading.resolver.encoding, reading.notify, reading.progress, decided, destination, all, lang)
    rows = check.references(source)
    if destination:
        spool = Spool[Reference]()
        for row in rows:
            spool.add(row)
        rows = iter(spool)
    return References(rows, check.counts, check.settled)


def failing_statuses(fail_on: str) -> set[str]:
    """Return the statuses that --fail-on names, one by one or by a level, which takes in the graver ones."""
    failing = set()
    for word in fail_on.replace(",", " ").split() or [fail_on]:  # an unset variable must not pass every file
        one_of(Message("references.level-or-status"), word, (*_LEVELS, "never", *SEVERITIES))
        levels = _LEVELS[: _LEVELS.index(word) + 1] if word in _LEVELS else ()
        failing |= {status for status, level in SEVERITIES.items() if level in levels or status == word}
    return failing


def refuse_as_report(output: Path | IO[bytes], files: list[str], fix: Path | None, decisions: list[Path]) -> None:
    """Raises UsageError if a report would replace an input or the repaired copy."""
    from gndgraph.references.files import is_input

    refuse_overwriting(output, *(sys.stdin if each == "-" else each for each in files), *decisions)
    if isinstance(output, Path) and fix and (output.resolve() == fix.resolve() or is_same_file(output, fix)):
        raise UsageError(Message("references.report-is-copy"))
    if isinstance(output, Path) and is_input(output, files):
        raise UsageError(Message("references.output-in-input", output=output))
