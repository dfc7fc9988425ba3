"""This module cuts a stream into portions, since `itertools.batched` needs Python 3.12."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

_Item = TypeVar("_Item")


def in_portions(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    """Return the items in lists of this size. The last may be shorter, and none is read before it is asked for."""
    rest = iter(items)
    return iter(lambda: list(islice(rest, size)), [])
