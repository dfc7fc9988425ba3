"""This module holds a server's reply, its reason for a failure, and the times that servers give."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from gndgraph.errors import InputError, QueryTimeoutError

MOST_FAILURES = 10
"""If more records than this fail in a row, the fault is taken to be the server's, and a client gives up."""


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def media_type(self) -> str:
        return self.headers.get("content-type", "").partition(";")[0].strip().lower() or "text/plain"

    @property
    def is_html(self) -> bool:
        start = self.body[:300].lower()
        return b"<html" in start or b"<!doctype html" in start

    @property
    def stated_error(self) -> str:
        """The stated error is the message of a reply in JSON. QLever has it in `exception`."""
        with suppress(ValueError, RecursionError):
            if isinstance(error := json.loads(self.body), dict):
                texts = (error.get(key) for key in ("exception", "message", "error"))
                return next((text for text in texts if isinstance(text, str)), "")
        return ""

    @property
    def reason(self) -> str:
        """The reason is the message of an error in JSON, the title of a page, or the first line of a text."""
        text = self.body[:100_000].decode(errors="replace").strip()
        if self.is_html or text.startswith("<"):
            return text.replace("TITLE>", "title>").partition("<title>")[2].partition("</title>")[0]
        return self.stated_error or ("" if text.startswith(("{", "[")) else text.partition("\n")[0])

    @property
    def retry_after(self) -> float | None:
        """The server asks for a pause of so many seconds. A date counts from the server's own clock."""
        asked = self.headers.get("retry-after", "").strip()
        if asked.isascii() and asked.isdigit():
            return float(asked)
        if not (then := _header_date(asked)):
            return None
        return max((then - (_header_date(self.headers.get("date", "")) or datetime.now(UTC))).total_seconds(), 0)


class RefusedError(InputError):
    """The server answered with the status of a failure."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status, self.is_busy = status, status in (429, 503)


class ConnectionLostError(InputError):
    """The server did not finish its answer."""


def may_be_one_record(error: Exception) -> bool:
    """Return whether a single record may have made a request fail, so that asking for fewer may help."""
    if isinstance(error, RefusedError):
        return not error.is_busy and (error.status == 413 or error.status >= 500)
    return isinstance(error, ConnectionLostError | QueryTimeoutError)


def _header_date(text: str) -> datetime | None:
    from email.utils import parsedate_to_datetime

    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def moment_of(text: str) -> datetime | None:
    """Return a day or a time in ISO 8601, or None for other text. A time without a zone is taken for UTC."""
    try:
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0).astimezone(UTC)
    except (ValueError, OverflowError):
        return None


def format_moment(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC"
