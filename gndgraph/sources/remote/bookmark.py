"""This module keeps how far the harvests of a set have come, and what they still have to ask for again."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gndgraph.sources.remote.oai import Repository, Window

DOUBTED_FOR = timedelta(days=30)
"""A period without records, or a successor that did not come, is asked for again for so long."""
_LONG_SILENCE = timedelta(hours=6)
"""The GND is seldom left alone for so long, so the server may be holding records back."""


class Bookmark:
    """A bookmark is made from two JSON texts, which `saved` gives back. Earlier releases know only the first."""

    def __init__(self, url: str, marks: str | None, further: str | None) -> None:
        self._url, self._marks, noted = url, json.loads(marks or "{}"), json.loads(further or "{}")
        self.mark = _moment(self._marks.get(url) or next(reversed(self._marks.values()), None))
        """Records have been seen up to this time. A new address goes on where the latest other one ended."""
        self.until = _moment(noted.get("until")) or self.mark
        """The server has been asked up to this time."""
        self._periods = {
            (datetime.fromisoformat(start), datetime.fromisoformat(end)): _moment(expiry)
            for start, end, expiry in noted.get("periods", ())
        }
        """These periods are asked for again until their expiry. One that lacked a record has none."""
        self.successors: dict[str, tuple[str, str]] = noted.get("successors", {})
        """The store lacks the successors with these IRIs. Each has its identifier at the server, and an expiry."""

    def saved(self) -> tuple[str, str]:
        marks = {url: mark for url, mark in self._marks.items() if url != self._url} | {self._url: self.mark}
        periods = [(*period, expiry) for period, expiry in self._periods.items()]
        further = {"until": self.until, "periods": periods, "successors": self.successors}
        return json.dumps(marks, default=datetime.isoformat), json.dumps(further, default=datetime.isoformat)

    def ask_again(self, start: datetime, end: datetime, expiry: datetime | None = None) -> None:
        if start < end:
            self._periods[start, end] = expiry

    def windows(self, repository: "Repository", since: datetime) -> Iterator["Window"]:
        """Yield all windows from `since` on, and then those of the periods in doubt. The bookmark moves before each."""
        start, now = repository.floor(since), repository.now
        self._periods = {period: expiry for period, expiry in self._periods.items() if period[0] < start}
        earlier, self.mark = sorted(self._periods), self.mark or since
        for window, unseen, _ in self._noting_gaps(repository.since(since), start, repository.tick, now + DOUBTED_FOR):
            self.mark, self.until = max(self.mark, unseen - repository.tick), min(window.end, now)
            yield window
        for period in earlier:
            yield from self._asked_again(repository, *period)

    def _asked_again(self, repository: "Repository", start: datetime, end: datetime) -> Iterator["Window"]:
        expiry = self._periods.pop((start, end), None) or repository.now + DOUBTED_FOR
        windows = repository.between(start, end)
        for window, unseen, is_silent in self._noting_gaps(windows, start, repository.tick, expiry):
            is_last = window.end == end
            if not is_last or (expiry > repository.now and (is_silent or end - unseen >= _LONG_SILENCE)):
                self.ask_again(unseen, end, expiry)
            yield window
            if not is_last:  # the rest was noted only in case the harvest ends here
                self._periods.pop((unseen, end), None)

    def _noting_gaps(
        self, windows: Iterator["Window"], unseen: datetime, tick: timedelta, expiry: datetime
    ) -> Iterator[tuple["Window", datetime, bool]]:
        """Yield each window, the time since which nothing has been seen, and whether a window since then was empty."""
        is_silent = False
        for window in windows:
            for moment in sorted({*window.datestamps.values(), *(each.start for each in window.missing)}):
                if is_silent or moment - unseen >= _LONG_SILENCE:
                    self.ask_again(unseen, moment, expiry)
                unseen, is_silent = moment + tick, False
            is_silent = not (window.datestamps or window.missing)
            for each in window.missing:
                self.ask_again(each.start, each.end)
            yield window, unseen, is_silent


def _moment(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
