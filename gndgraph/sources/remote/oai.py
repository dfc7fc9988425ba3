"""This module harvests an OAI-PMH repository in windows of time, and narrows a window that does not come whole."""

import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from datetime import datetime, timedelta
from statistics import median_high
from typing import NamedTuple

from lxml import etree

from gndgraph.errors import GndgraphError, InputError
from gndgraph.formats.syntax.envelopes import Page, ServerError
from gndgraph.formats.syntax.xml_tree import Element
from gndgraph.messages import Message
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.replies import MOST_FAILURES, may_be_one_record, moment_of
from gndgraph.sources.remote.xml_replies import FORBIDDEN_CHARACTER, UNREADABLE, checked_page, document

WINDOW = timedelta(days=1)
_QUIET_WINDOWS = 7
"""After so many windows without a record, longer ones are tried."""
_MOST_EMPTY_PAGES = 100
_FORMAT = {"metadataPrefix": "MARC21-xml"}


class Missing(NamedTuple):
    """The server did not give a record, or, without an `identifier`, an unknown part of a period."""

    identifier: str
    start: datetime
    end: datetime
    reason: str


class _IncompleteError(InputError):
    """The server did not give the whole list, but may give a shorter one."""


class Window:
    """A window has the records that were changed from `start` up to, but not including, `end`, in a temporary file."""

    def __init__(self, start: datetime, end: datetime, url: str) -> None:
        self.start, self.end = start, end
        self.datestamps: dict[str, datetime] = {}
        """The server has listed these identifiers, also those of the `missing` records."""
        self.missing: list[Missing] = []
        self.size = 0
        """The server has announced so many records, which may be an estimate."""
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        self.file.raw.name = url  # type: ignore[attr-defined]  # findings show it
        self.file.write(b"<collection>\n")
        self.identifiers: list[str] = []
        """The file has the records with these identifiers."""
        self.has_own_record = False
        """A record that is dated within the window has come, so the server has heeded the period."""
        self._lines = [2]

    def add(self, identifier: str, text: bytes) -> None:
        self.identifiers.append(identifier)
        self._lines.append(self._lines[-1] + text.count(b"\n"))
        self.file.write(text)

    def finished(self) -> "Window":
        self.file.write(b"</collection>\n")
        self.file.seek(0)
        return self

    def identifier_at(self, line: int) -> str:
        after = bisect_right(self._lines[:-1], line)
        return self.identifiers[after - 1] if after else ""

    def close(self) -> None:
        self.file.close()


class Repository:
    """A repository first asks for the server's time. A list of `list_limit` records may be cut, so it is divided."""

    def __init__(self, client: Client, set: str, list_limit: int, progress: Callable[[int], None]) -> None:
        self._client, self._set, self._list_limit, self._progress = client, set, list_limit, progress
        self._message, self._failures = client.service.message, 0
        root, page = self._ask({"verb": "Identify"})
        if not (now := moment_of(page.date)):
            raise InputError(self._message("remote.no-time"))
        self.now = now
        self.keeps_deletions = root.findtext("*/{*}deletedRecord", "").strip() == "persistent"
        knows_only_days = root.findtext("*/{*}granularity", "").strip() == "YYYY-MM-DD"
        self.tick = timedelta(days=1) if knows_only_days else timedelta(seconds=1)

    def floor(self, moment: datetime) -> datetime:
        """Return the start of the second, or of the day if the server knows only days."""
        return moment.replace(hour=0, minute=0, second=0) if self.tick.days else moment

    def since(self, start: datetime) -> Iterator[Window]:
        """Yield windows of a day or less up to now. The present second is not over, so the next harvest repeats it."""
        start, last, length, quiet = self.floor(start), self.floor(self.now) + self.tick, WINDOW, 0
        while start < last:
            end, quiet = min(start + length, last), quiet + 1
            for window in self._divided(start, end):
                quiet = 0 if window.datestamps else quiet
                yield window
            start, length = end, 2 * length if quiet >= _QUIET_WINDOWS else WINDOW

    def between(self, start: datetime, end: datetime) -> Iterator[Window]:
        """Yield the windows of one period. If that is empty, one request finds it out."""
        self._failures = 0
        return self._divided(start, end)

    def records(self, identifiers: Iterable[str]) -> Iterator[Window]:
        """Yield one window with these records, whenever they were changed."""
        with closing(Window(self.now, self.now, self._client.service.url)) as window:
            self._get_records(window, identifiers)
            yield window.finished()

    def _divided(self, start: datetime, end: datetime, *, is_suspect: bool = False) -> Iterator[Window]:
        """Yield a period as one window, or else in parts. What even the smallest part lacks is named as `missing`."""
        is_smallest = end - start <= self.tick
        with closing(Window(start, end, self._client.service.url)) as window:
            try:
                # Repeating a request is of little use while a record that always fails is being closed in on.
                self._list(window, retries=0 if is_suspect and not is_smallest else None)
                self._confirm_size(window)
                self._failures *= not window.has_own_record
            except GndgraphError as error:
                if not (may_be_one_record(error) or isinstance(error, _IncompleteError)):
                    raise
                if may_be_one_record(error) and (is_smallest or not is_suspect):
                    self._ask({"verb": "Identify"})  # this ends the harvest if the whole server is down
                    is_suspect = True
                if not is_smallest:
                    window.close()
                    middle = start + (end - start) // self.tick // 2 * self.tick
                    yield from self._divided(start, middle, is_suspect=is_suspect)
                    yield from self._divided(middle, end, is_suspect=is_suspect)
                    return
                self._complete_one_by_one(window, error)
            yield window.finished()

    def _list(self, window: Window, verb: str = "ListRecords", retries: int | None = None) -> None:
        """Add the server's list to the window. Raise _IncompleteError if it is too long, or is not all there."""
        period = {"from": self._written(window.start), "until": self._written(window.end - self.tick)}
        parameters = {**_FORMAT, **({"set": self._set} if self._set else {}), **period}
        length, listed, count, empty_pages = window.end - window.start, set[tuple[str, str]](), 0, 0
        while True:
            root, page = self._ask({"verb": verb, **parameters}, retries)
            is_resumed, entries = "resumptionToken" in parameters, root.find(f"{{*}}{verb}")
            if entries is None and page.total != 0:
                raise InputError(self._message("remote.no-list"))
            if entries is None and is_resumed:
                raise _IncompleteError(self._message("remote.list-broken-off", count=count))
            items = [] if entries is None else [*entries.iterchildren("{*}record", "{*}header")]
            before, count, window.size = len(listed), count + len(items), max(window.size, page.total or 0)
            # A period of more than a day is only asked whether it is empty.
            most = 1 if length > WINDOW else self._list_limit
            if length > self.tick and max(count, window.size, bool(page.token)) >= most:
                raise _IncompleteError
            for item in items:
                if (key := _identifier_and_datestamp(item)) not in listed:
                    listed.add(key)
                    self._take(window, item)
            self._progress(len(window.identifiers))
            empty_pages += not items
            if (items and len(listed) == before) or empty_pages > _MOST_EMPTY_PAGES:
                raise _IncompleteError(self._message("remote.same-page"))
            if not page.token:
                break
            parameters = {"resumptionToken": page.token}
        if len(listed) < count and len(listed) < (window.size or count):  # repeats may stand in the place of others
            raise _IncompleteError(self._message("remote.same-page"))
        # The last page of several must say that it is the last, with an empty token.
        if is_resumed and count < window.size and root.find("*/{*}resumptionToken") is None:
            raise _IncompleteError(self._message("remote.list-broken-off", count=count))

    def _confirm_size(self, window: Window) -> None:
        """Raise _IncompleteError if a list that is shorter than its announced size turns out to lack a record.

        The size may be an estimate. But some servers skip a record when another leaves the list, so it is asked for
        again in two parts, whose pages fall otherwise.
        """
        if (count := len(window.datestamps)) >= window.size:
            return
        middle = max(median_high(window.datestamps.values() or [window.start]), window.start + self.tick)
        for start, end in ((window.start, middle), (middle, window.end)):
            with closing(Window(start, end, "")) as part:
                if start < end:
                    self._list(part)
                if part.datestamps.keys() - window.datestamps.keys():
                    raise _IncompleteError(self._message("remote.list-broken-off", count=count))

    def _complete_one_by_one(self, window: Window, error: GndgraphError) -> None:
        """Get the rest of a window that cannot be divided. A list of identifiers does not fail at a broken record."""
        with closing(Window(window.start, window.end, "")) as headers:
            is_listed = False
            with suppress(GndgraphError):
                self._list(headers, "ListIdentifiers")
                is_listed = bool(headers.datestamps)
        wanted = [each for each in headers.datestamps if each not in window.datestamps]
        window.datestamps = headers.datestamps | window.datestamps
        self._get_records(window, wanted)
        if not is_listed:
            window.missing.append(Missing("", window.start, window.end, str(error)))
        self._failures = 0 if is_listed and window.has_own_record else self._failures + 1
        if self._failures > MOST_FAILURES:
            raise error

    def _get_records(self, window: Window, identifiers: Iterable[str]) -> None:
        """Add the records one by one. After many failures in a row, the rest is missing without being asked for."""
        failures, reason = 0, ""
        for identifier in identifiers:
            if failures <= MOST_FAILURES:
                try:
                    root, _ = self._ask({"verb": "GetRecord", "identifier": identifier, **_FORMAT})
                    if (record := root.find("{*}GetRecord/{*}record")) is None:
                        raise InputError(self._message("remote.no-list"))
                    self._take(window, record)
                    failures = 0
                    continue
                except GndgraphError as error:
                    failures, reason = failures + (getattr(error, "code", "") != "idDoesNotExist"), str(error)
            window.missing.append(Missing(identifier, window.start, window.end, reason))

    def _take(self, window: Window, item: Element) -> None:
        """Note a header or a record. A record's header gets the set if it has none, to show whose deletion it is."""
        identifier, datestamp = _identifier_and_datestamp(item)
        moment = max(min(self.floor(moment_of(datestamp) or window.start), window.end - self.tick), window.start)
        window.datestamps[identifier] = moment
        if (header := item.find("{*}header")) is None:
            return
        if header.find("{*}setSpec") is None and self._set:
            etree.SubElement(header, "setSpec").text = self._set
        text = etree.tostring(item, encoding="unicode", with_tail=False)
        if UNREADABLE in text:
            window.missing.append(Missing(identifier, moment, moment + self.tick, FORBIDDEN_CHARACTER))
        elif header.get("status") != "deleted" and item.find("{*}metadata/*") is None:
            window.missing.append(Missing(identifier, moment, moment + self.tick, Message("remote.no-metadata")))
        else:
            window.add(identifier, text.encode() + b"\n")
            window.has_own_record |= moment == self.floor(moment_of(datestamp) or moment)

    def _ask(self, parameters: dict[str, str], retries: int | None = None) -> tuple[Element, Page]:
        root = document(self._client, parameters, "OAI-PMH", retries)
        try:
            return root, checked_page(self._client, root)
        except ServerError as error:
            raise (_IncompleteError(str(error)) if error.code == "badResumptionToken" else error) from None

    def _written(self, moment: datetime) -> str:
        return moment.date().isoformat() if self.tick.days else moment.isoformat()[:19] + "Z"


def _identifier_and_datestamp(item: Element) -> tuple[str, str]:
    header = next(item.iter("{*}header"), item)
    return header.findtext("{*}identifier", "").strip(), header.findtext("{*}datestamp", "").strip()
