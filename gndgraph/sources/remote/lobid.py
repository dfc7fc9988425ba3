"""This module fetches records in JSON from lobid-gnd."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from gndgraph.errors import GndgraphError
from gndgraph.identifiers import bare_number
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.runtime.notices import Notice
from gndgraph.sources.remote.fetching import Hit, quoted_words
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.replies import MOST_FAILURES, ConnectionLostError, RefusedError, may_be_one_record

ACCEPT = "application/json, application/x-jsonlines"


class Lobid:
    format, start, end = "lobid", b"", b""
    faults = 0
    total: int | None = None

    def __init__(self, client: Client) -> None:
        self._client = replace(client, least_pause=_least_pause)

    def by_number(self, numbers: Sequence[str]) -> Iterator[Hit]:
        """Yield the records. One search finds many, but only a record's own address leads on from a retired number."""
        if len(numbers) == 1 and (hit := self._one(numbers[0])):
            yield hit
            return
        # This also tells a number that is not there from a wrong address, which gets 404 for a search too.
        left = dict.fromkeys(numbers)
        try:
            for hit in self._many({"q": " OR ".join(f'gndIdentifier:"{number}"' for number in numbers)}):
                left.pop(hit.number, None)
                yield hit
        except GndgraphError as error:
            if not may_be_one_record(error):
                raise
        yield from self._one_by_one(list(left) if len(numbers) > 1 else [])

    def _one_by_one(self, numbers: list[str]) -> Iterator[Hit]:
        """Yield the records, and name each that the server fails on."""
        failures = 0
        for number in numbers:
            try:
                hit, failures = self._one(number), 0
            except GndgraphError as error:
                if not may_be_one_record(error) or (failures := failures + 1) > MOST_FAILURES:
                    raise
                hit, self.faults = None, self.faults + 1
                self._client.notify(Notice(located(number, error)))
            yield from filter(None, [hit])

    def search(self, text: str) -> Iterator[Hit]:
        return self._many({"q": " AND ".join(quoted_words(text, "")), "filter": "type:Person OR type:Family"})

    def _one(self, number: str) -> Hit | None:
        try:
            reply = self._client.request({}, f"{number}.json")
        except RefusedError as error:
            if error.status in (404, 410):
                return None
            raise
        if not (hit := _hit(reply.body)):
            raise self._client.unexpected(reply, Message("remote.expected-lobid"))
        return hit._replace(former_numbers=(*hit.former_numbers, number))

    def _many(self, parameters: dict[str, str]) -> Iterator[Hit]:
        """Yield all hits of a search. As JSON Lines they come in one answer, without pages."""
        with tempfile.TemporaryFile() as file:
            reply = self._client.request({**parameters, "format": "jsonl"}, "search", file=file)
            file.seek(0)
            lines = iter(lambda: file.readline(limits.RECORD_BYTES), b"")
            for count, line in enumerate(filter(bytes.strip, lines)):
                if hit := _hit(line):
                    yield hit
                elif count:
                    raise ConnectionLostError(self._client.service.message("remote.broke-off-after", count=count))
                else:
                    raise self._client.unexpected(reply, Message("remote.expected-lobid"))


def _least_pause(path: str) -> float:
    """Return the pause that lobid's usage policy asks for: at most 30 searches or 6,000 look-ups a minute."""
    return 60 / (30 if path == "search" else 6000)


def _hit(data: bytes) -> Hit | None:
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        entity = json.loads(data)
        former = tuple(map(bare_number, entity.get("deprecatedUri", ())))
        if "type" in entity:  # a page of results has an id too
            return Hit(json.dumps(entity, ensure_ascii=False).encode() + b"\n", bare_number(entity["id"]), former)
    return None
