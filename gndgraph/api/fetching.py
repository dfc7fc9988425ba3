"""This module has the public function `fetch`."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import IO

from gndgraph.api.sources import Ids, Sources, reading_of
from gndgraph.errors import UsageError, excerpt, one_of
from gndgraph.identifiers import parse_number
from gndgraph.messages import Message
from gndgraph.publishing.conversion import OUTPUT_FORMATS, converted
from gndgraph.references.number_lists import numbers_in
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice, Notify, log_notice
from gndgraph.runtime.output import Output, format_by_name, refuse_overwriting, write
from gndgraph.runtime.progress import during, for_bar, planning, unwatched
from gndgraph.sources.remote.fetching import Fetched, Fetching, Lookup
from gndgraph.sources.remote.service import RECORD_SERVICES, Service

_EXTENSIONS = {"lobid": ("jsonl", "ndjson", "json")} | {name: each.extensions for name, each in OUTPUT_FORMATS.items()}


def fetch(
    numbers: str | Iterable[str],
    output: Output,
    *,
    ids: Ids = None,
    search: str | None = None,
    service: str = "dnb",
    url: str | None = None,
    to: str | None = None,
    index: str | None = None,
    timeout: float = 60.0,
    pause: float = 0.2,
    progress: Callable[[int, float | None], None] | None = None,
    on_notice: Notify | None = None,
) -> Fetched:
    """Write the records with these numbers or those in the file `ids`, and the persons with all words of `search`.

    The DNB gives MARCXML, and lobid JSON Lines. They are converted if `to` or the file's extension names another
    format. `index` is the DNB's index for the words, and `pause` the seconds between two requests. Nothing is written
    until all has come.
    """
    notify = on_notice or log_notice
    wanted = [_number(each) for each in ([numbers] if isinstance(numbers, str) else numbers)]
    if not wanted and ids is None and search is None:
        raise UsageError(Message("remote.nothing-to-fetch"))
    refuse_overwriting(output, ids if isinstance(ids, str | os.PathLike) else None)
    wanted += _listed(ids, notify)
    one_of(Message("remote.service"), service, RECORD_SERVICES)
    lookup = _lookup(service, Service(RECORD_SERVICES[service] if url is None else url, timeout), index, pause, notify)
    offered = {name: _EXTENSIONS[name] for name in (lookup.format, *OUTPUT_FORMATS)}
    to = one_of(Message("publishing.output-format"), to, offered) if to else format_by_name(output, offered, "--to")
    progress = progress or unwatched
    fetching = Fetching(lookup, notify, progress)

    def written(file: IO[bytes]) -> Iterator[bytes]:
        """Fetch and yield the records. This starts once the output is open, so a wrong path costs no request."""
        with planning(progress, *[passes.CONVERTING] * (to != lookup.format)), during(progress, passes.FETCHING):
            file.writelines(fetching.file(wanted, search))
        file.seek(0)
        if to == lookup.format:
            yield from file
        elif fetching.fetched.records:
            # The lines are those of a temporary file, which nobody can open.
            sources = Sources(file, progress=for_bar(progress), on_notice=lambda each: notify(replace(each, line=None)))
            yield from converted(reading_of(sources), to)
        else:
            yield OUTPUT_FORMATS[to].start + OUTPUT_FORMATS[to].end

    with tempfile.TemporaryFile() as file:
        file.raw.name = f"<{service}>"  # type: ignore[attr-defined]
        write(written(file), output)
    return fetching.fetched


def _listed(ids: Ids, notify: Notify) -> Iterator[str]:
    for each in () if ids is None else numbers_in(ids, notify, strict=True):
        if parse_number(each):
            yield each
        else:
            notify(Notice(Message("remote.not-in-gnd", text=excerpt(each))))


def _number(text: str) -> str:
    if not (number := parse_number(text)):
        raise UsageError(Message("remote.no-number-argument", text=text))
    return number


def _lookup(service: str, address: Service, index: str | None, pause: float, notify: Notify) -> Lookup:
    from gndgraph.sources.remote import lobid, sru, xml_replies
    from gndgraph.sources.remote.http import Client

    if service == "dnb":
        return sru.Sru(Client(address, xml_replies.ACCEPT, notify, pause=pause), index)
    if index:
        raise UsageError(Message("remote.index-with-lobid"))
    return lobid.Lobid(Client(address, lobid.ACCEPT, notify, pause=pause))
