"""This module has the function `references`."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any

from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.errors import UsageError, one_of
from gndgraph.messages import LANGUAGES, Message
from gndgraph.references.authority import authority_of
from gndgraph.references.checking import CHECKING, REFERENCES, Check, Reference
from gndgraph.references.files import NamedFile, listed
from gndgraph.references.repairing import Destination, Spool
from gndgraph.runtime.output import Output, refuse_overwriting
from gndgraph.runtime.progress import planning
from gndgraph.sources.decisions import DecisionFiles, Decisions
from gndgraph.sources.reading import Reading


class References(Iterator[Reference]):
    """These are the references of some files. `counts` are complete when the last one has been given."""

    def __init__(self, rows: Iterator[Reference], check: Check) -> None:
        self._rows, self.counts = rows, check.counts
        self.settled: Iterable[Reference] = check.settled
        """These places stay as they are by the user's decisions. They can be read once, after the others."""

    def __next__(self) -> Reference:
        return next(self._rows)


def references(
    files: NamedFile | Iterable[NamedFile] | Sources,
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
    one_of(Message("references.language"), lang, LANGUAGES)
    if changed_only and fix is None:
        raise UsageError(Message("references.changed-only-needs-fix"))
    reading, source = reading_of(files), None if against is None else reading_of(against)
    items: list[Any] = list(reading.items)
    found = listed(items, reading.resolver.encoding, reading.notify)
    destination = None
    if fix is not None and found:
        destination = Destination(fix, items, found, changed_only=changed_only)
        refuse_overwriting(fix, *(decisions if isinstance(decisions, list | tuple) else [decisions]))  # type: ignore[arg-type]
        for output in destination.outputs if source else ():
            source.will_write(output)  # type: ignore[union-attr]
    decided = Decisions(decisions, REFERENCES, notify=reading.notify)
    check = Check(found, reading.resolver.encoding, reading.notify, reading.progress, decided, destination, all, lang)
    rows = _checked(check, source)
    if destination:
        spool = Spool[Reference]()
        for row in rows:
            spool.add(row)
        rows = iter(spool)
    return References(rows, check)


def _checked(check: Check, source: Reading | None) -> Iterator[Reference]:
    with planning(check.progress, CHECKING), authority_of(source) if source else nullcontext() as authority:
        yield from check.references(authority)
