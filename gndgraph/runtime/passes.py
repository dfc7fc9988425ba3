"""The passes that commands make, in the words of the progress bar.

The weights are rough times for the same records. Only their ratios matter, since the speed is measured.
"""

from typing import NamedTuple


class Pass(NamedTuple):
    words: str
    weight: float
    unit: str = "records"

    def times(self, factor: float) -> "Pass":
        return self._replace(weight=self.weight * factor)


OPENING = Pass("opening the sources", 0, "files")
SURVEYING = Pass("looking over the file", 8)
SURVEYING_TREES = SURVEYING.times(2)
"""JSON and XML are slower to cut than Turtle."""
SEEKING_NAMES = Pass("looking for names", 2)
SCANNING = Pass("collecting names", 40)

READING = Pass("reading records", 100)
CHECKING = Pass("checking records", 100)
PUBLISHING = Pass("publishing records", 100)
CONVERTING = Pass("converting records", 40)
EXCLUDING = Pass("finding what to exclude", 35)
CORRECTING = Pass("writing corrections", 30, "changed")

REDUCING = Pass("reading linked records", 4)
GATHERING = Pass("finding linked records", 3)
CHECKING_LINKS = Pass("checking linked records", 5)
SECOND_PASS = (GATHERING, CHECKING_LINKS)

RENEWING = Pass("renewing the store", 100)
MIGRATING = Pass("converting the store", 100)
PRUNING = Pass("removing records", 2)
RELINKING = Pass("resolving links", 3)
INDEXING = Pass("indexing names", 5)
BUILDING_GRAPH = Pass("building the graph", 100)
MERGING_GRAPH = Pass("compacting the graph", 20)
QUERYING = Pass("running the query", 0)

READING_OLD = Pass("reading the old records", 40)
READING_NEW = Pass("reading the new records", 40)
COMPARING = Pass("comparing records", 15)
LISTING_FINDINGS = Pass("listing findings", 5, "findings")
LISTING_PERSONS = Pass("listing persons", 40)
MATCHING = Pass("matching names", 40, "rows")
BLOCKING = Pass("grouping names", 10)
JUDGING = Pass("comparing persons", 20, "pairs")

FETCHING = Pass("fetching records", 1000)
HARVESTING = Pass("harvesting changes", 20)

FINISHING = Pass("finishing", 2)
"""It is always still to come, so the bar is never full."""
