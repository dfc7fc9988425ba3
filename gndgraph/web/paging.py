"""This module divides a long list into pages, and makes links that change one parameter of a request."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from starlette.requests import Request

_NEIGHBOURS = 2


def offset_of(request: Request) -> int:
    given = request.query_params.get("from", "")
    return int(given) if given.isdecimal() and len(given) < 12 else 0


def link_with(request: Request, path: str, changes: Mapping[str, Sequence[str]]) -> str:
    """Return the request's link with some parameters changed. It leads to the first page unless `from` is one."""
    others = [pair for pair in request.query_params.multi_items() if pair[1] and pair[0] not in (*changes, "from")]
    query = urlencode(others + [(name, value) for name, values in changes.items() for value in values])
    return f"{path}?{query}" if query else path


@dataclass(frozen=True)
class Paging:
    request: Request
    offset: int
    size: int
    total: int
    anchor: str = ""

    @property
    def current(self) -> int:
        return self.offset // self.size + 1

    @property
    def last(self) -> int:
        return -(-self.total // self.size)

    @property
    def numbers(self) -> list[int]:
        near = range(max(self.current - _NEIGHBOURS, 1), min(self.current + _NEIGHBOURS, self.last) + 1)
        return sorted({1, *near, self.last})

    def link(self, number: int) -> str:
        offset = [str((number - 1) * self.size)] * (number > 1)
        return link_with(self.request, self.request.url.path, {"from": offset}) + self.anchor
