"""This module harvests an OAI-PMH repository in windows of time, each of which comes whole or not at all."""

import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import IO

from lxml import etree

from gndgraph.errors import InputError
from gndgraph.formats.syntax.envelopes import ServerError
from gndgraph.formats.syntax.xml_tree import Element
from gndgraph.messages import Message
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.replies import RefusedError, moment_of
from gndgraph.sources.remote.xml_replies import checked_page, document

WINDOW = timedelta(days=1)
_QUIET_WINDOWS = 7
"""After so many windows without a record, longer ones are tried."""
_TRIES = 3
"""A window that cannot be made shorter is asked for this many times."""


@dataclass(frozen=True)
class Window:
    """A window has the changes up to `until`. `records` is None, or a file that lasts until the next window."""

    until: datetime
    records: IO[bytes] | None
    starts: list[tuple[int, str]]
    """Each pair is the first line of a record in the file, and the record's identifier at the server."""

    def identifier_at(self, line: int) -> str:
        after = bisect_right(self.starts, line, key=lambda start: start[0])
        return self.starts[after - 1][1] if after else ""


class _IncompleteError(InputError):
    """The server did not give the whole list, but may give a shorter one."""


class Repository:
    """A repository first asks for the server's time. A list of `list_limit` records may be cut, so it is divided."""

    def __init__(self, client: Client, set: str, list_limit: int) -> None:
        self._client, self._set, self._list_limit = client, set, list_limit
        root = document(client, {"verb": "Identify"}, "OAI-PMH")
        if not (now := moment_of(checked_page(client, root).date)):
            raise InputError(Message("remote.no-time", url=client.service.url))
        self.now = now
        knows_only_days = root.findtext("*/{*}granularity", "").strip() == "YYYY-MM-DD"
        self._tick = timedelta(days=1) if knows_only_days else timedelta(seconds=1)

    def windows(self, since: datetime, progress: Callable[[int, datetime], None]) -> Iterator[Window]:
        """Yield windows up to the start of the harvest. `progress` gets the records so far and the window's start."""
        start, length, quiet, done, tries = since, WINDOW, 0, 0, 0
        crowded_until = since

        def count(more: int) -> None:
            progress(done + more, start)

        while True:
            end = min(start + length, self.now)
            with tempfile.TemporaryFile() as file:
                file.raw.name = self._client.service.url  # type: ignore[attr-defined]  # findings show it
                try:
                    starts = self._download(start, end, file, count, is_probe=end - start > WINDOW)
                except _IncompleteError:
                    tries += end - start <= self._tick
                    if tries == _TRIES:
                        raise
                    length = min(max((end - start) // self._tick // 2, 1) * self._tick, WINDOW)
                    quiet, crowded_until = 0, max(crowded_until, end)
                    continue
                file.seek(0)
                records = len(starts)
                yield Window(end, file if records else None, starts)
            if end == self.now:
                return
            start, done, tries, quiet = end, done + records, 0, 0 if records else quiet + 1
            if quiet >= _QUIET_WINDOWS:
                length *= 2
            elif not records or start >= crowded_until:
                length = min(2 * length, WINDOW)

    def _download(
        self, start: datetime, end: datetime, file: IO[bytes], progress: Callable[[int], None], *, is_probe: bool
    ) -> list[tuple[int, str]]:
        """Write a period's records, and return the line and identifier of each.

        A probe only finds out whether a long period is empty.
        """
        url, count, total, seen = self._client.service.url, 0, 0, set[int]()
        can_be_divided = end - start > self._tick
        # Both ends belong to the period. The present second may not be over, so the next harvest repeats it.
        period = {"from": self._written(start), "until": self._written(end if end == self.now else end - self._tick)}
        parameters = {"metadataPrefix": "MARC21-xml", **({"set": self._set} if self._set else {}), **period}
        file.write(b"<collection>\n")
        starts, line = [], 2
        while True:
            root, token, size = self._page(parameters)
            records = root.findall("{*}ListRecords/{*}record")
            # A record that changes meanwhile leaves the list, and some servers then skip another. The size shows it.
            count, total = count + len(records), max(total, size or 0)
            if (is_probe and (count or token)) or (can_be_divided and max(count, total) >= self._list_limit):
                raise _IncompleteError
            content = hash(tuple(each.findtext("*/{*}identifier") for each in records) or token)
            if content in seen:
                raise InputError(Message("remote.same-page", url=url))
            seen.add(content)
            for record in records:
                starts.append((line, record.findtext("*/{*}identifier", "").strip()))
                file.write(text := self._serialized(record))
                line += text.count(b"\n")
            progress(count)
            if not token:
                break
            parameters = {"resumptionToken": token}
        if count < total:
            raise _IncompleteError(
                Message("remote.changes-missing", url=url, total=total, start=period["from"], count=count)
            )
        file.write(b"</collection>\n")
        return starts

    def _page(self, parameters: dict[str, str]) -> tuple[Element, str, int | None]:
        """Return one response to ListRecords, its resumption token, and the size of the whole list."""
        try:
            root = document(self._client, {"verb": "ListRecords", **parameters}, "OAI-PMH")
            page = checked_page(self._client, root)
        except ServerError as error:
            raise (_IncompleteError(str(error)) if error.code == "badResumptionToken" else error) from None
        except RefusedError as error:
            raise (_IncompleteError(str(error)) if error.status == 413 else error) from None
        if page.total != 0 and root.find("{*}ListRecords") is None:
            raise InputError(Message("remote.no-list", url=self._client.service.url))
        return root, page.token, page.total

    def _serialized(self, record: Element) -> bytes:
        """Return a record as XML. Its header gets the set if it has none, since the set shows whose deletion it is."""
        header = record.find("{*}header")
        if header is not None and header.find("{*}setSpec") is None and self._set:
            etree.SubElement(header, "setSpec").text = self._set
        return etree.tostring(record, encoding="unicode", with_tail=False).encode() + b"\n"

    def _written(self, moment: datetime) -> str:
        return moment.date().isoformat() if self._tick.days else moment.isoformat()[:19] + "Z"
