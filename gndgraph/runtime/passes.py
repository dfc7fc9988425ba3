"""This module lists the passes that commands make, with the words that the progress bar shows for them.

The weights are rough times for the same records. Only their ratios matter, since the speed is measured.
"""

from typing import NamedTuple

from gndgraph.messages import Message, located


class Pass(NamedTuple):
    words: str
    weight: float
    count_message: str = "passes.records"
    """The message with this id gives the count, with its unit unless the words name that already."""

    def caption(self, count: int) -> str:
        """Return the words with the count so far, such as "indexing names: 1,200 records"."""
        return located(self.words, Message(self.count_message, count=count)) if count else self.words

    def times(self, factor: float) -> "Pass":
        return self._replace(weight=self.weight * factor)


OPENING = Pass(Message("passes.opening"), 0, "passes.files")
SURVEYING = Pass(Message("passes.surveying"), 8)
SURVEYING_TREES = SURVEYING.times(2)
"""JSON and XML are slower to cut than Turtle."""
SEEKING_NAMES = Pass(Message("passes.seeking-names"), 2)
SCANNING = Pass(Message("passes.scanning"), 40)

READING = Pass(Message("passes.reading"), 100, "passes.number")
CHECKING = Pass(Message("passes.checking"), 100, "passes.number")
PUBLISHING = Pass(Message("passes.publishing"), 100, "passes.number")
CONVERTING = Pass(Message("passes.converting"), 40, "passes.number")
SELECTING = Pass(Message("passes.selecting"), 20)
EXCLUDING = Pass(Message("passes.excluding"), 35)
CORRECTING = Pass(Message("passes.correcting"), 30, "passes.changed")

REDUCING = Pass(Message("passes.reducing"), 4, "passes.number")
GATHERING = Pass(Message("passes.gathering"), 3, "passes.number")
CHECKING_LINKS = Pass(Message("passes.checking-links"), 5, "passes.number")
SECOND_PASS = (GATHERING, CHECKING_LINKS)

RENEWING = Pass(Message("passes.renewing"), 100)
MIGRATING = Pass(Message("passes.migrating"), 100)
PRUNING = Pass(Message("passes.pruning"), 2, "passes.number")
RELINKING = Pass(Message("passes.relinking"), 3)
INDEXING = Pass(Message("passes.indexing"), 5)
BUILDING_GRAPH = Pass(Message("passes.building-graph"), 100)
MERGING_GRAPH = Pass(Message("passes.merging-graph"), 20)
QUERYING = Pass(Message("passes.querying"), 0)

READING_OLD = Pass(Message("passes.reading-old"), 40, "passes.number")
READING_NEW = Pass(Message("passes.reading-new"), 40, "passes.number")
COMPARING = Pass(Message("passes.comparing"), 15, "passes.number")
LISTING_FINDINGS = Pass(Message("passes.listing-findings"), 5, "passes.findings")
LISTING_PERSONS = Pass(Message("passes.listing-persons"), 40)
MATCHING = Pass(Message("passes.matching"), 40, "passes.rows")
BLOCKING = Pass(Message("passes.blocking"), 10)
JUDGING = Pass(Message("passes.judging"), 20, "passes.pairs")

FETCHING = Pass(Message("passes.fetching"), 1000, "passes.number")
HARVESTING = Pass(Message("passes.harvesting"), 20)

FINISHING = Pass(Message("passes.finishing"), 2)
"""This pass is always still to come, so the bar is never full."""
