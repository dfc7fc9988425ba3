"""This module has the function `diff`."""

from collections.abc import Iterator

from gndgraph.api.sources import Source, reading_of
from gndgraph.comparing.differences import Difference, differences
from gndgraph.errors import UsageError
from gndgraph.messages import Message


def diff(old: Source, new: Source) -> Iterator[Difference]:
    """Return the records that differ, in the order of `new`, and then those that `new` lacks.

    Order, notation, labels of blank nodes and the date of change are no difference. Both sources are read before the
    first result comes, into a temporary file of about 2 kB for each record.
    """
    before, after = reading_of(old), reading_of(new)
    if any(item == "-" for item in before.items) and any(item == "-" for item in after.items):
        raise UsageError(Message("api.stdin-twice"))
    before.open()
    after.open()
    return differences(before, after)
